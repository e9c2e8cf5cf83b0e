import shutil
import subprocess

import pandas as pd
import pytest

from ipog_mvmo.algorithms import load_algorithm
from ipog_mvmo.paper.printed import printed_parameters
from ipog_mvmo.reporting import escape
from ipog_mvmo.reports.choice import write_tables


def grid(path):
    lines = [line for line in path.read_text().splitlines() if line.startswith("| ")]
    return [line[2:-2].split(" | ") for line in lines[2:]]


def test_the_papers_tables_keep_its_algorithms_and_mark_the_lowest(outputs):
    rows = grid(outputs / "tables/table_3.md")
    assert [[row[0], row[1], row[4], row[6]] for row in rows[:4]] == [
        ["F9", "NBIPOPaCMA", "9.90e+02", "100,000"],
        ["", "PVADE", "4.50e+02", "100,000"],
        ["", "MVMO", "3.60e+02", "100,000"],
        ["", "IPOG-MVMO", "8.10e+02", "400,000"],
    ]
    assert [row[4] for row in rows[4:]] == ["**2.70e+02**", "6.30e+02", "6.30e+02"]  # Additions.
    assert (
        r"\textbf{\boldmath $2.70{\times}10^{2}$}" in (outputs / "tables/table_3.tex").read_text()
    )
    assert [row[:2] for row in grid(outputs / "tables/table_9.md")[:5]] == [
        [name, "**100**"] for name in ("NBIPOPaCMA", "PVADE", "MVMO", "YYPO", "IPOG-MVMO")
    ]


def test_the_csv_has_every_digit(outputs):
    runs, table = (pd.read_csv(outputs / name) for name in ("runs.csv", "tables/table_3.csv"))
    errors = runs.query("suite == 'cec2013' and function == 9").groupby("algorithm")["error"]
    assert table["d10_worst"].tolist() == errors.max()[table["algorithm"]].tolist()
    assert table["d10_mean_lowest"].tolist() == [False] * 4 + [True, False, False]


def test_labels_stay_text_in_markdown_and_imports_are_marked(outputs):
    rows = grid(outputs / "tables/extended_errors.md")
    assert {len(row) for row in rows} == {7}
    assert rows[7][1] == r"&lt;b&gt;x&lt;/b&gt; 5% \$\\y\$ a\|b &amp; #1"
    assert rows[8][1] == "=1+1 (imported)"


def test_a_name_is_never_a_spreadsheet_formula(make_results, tmp_path):
    write_tables(make_results({"entries": ["=1+1", "@x"], "functions": [1]}), tmp_path)
    assert list(pd.read_csv(tmp_path / "extended_errors.csv")["algorithm"]) == ["'=1+1", "'@x"]


def test_latex_escapes():
    assert escape.latex("[a_b]\n5% é中") == r"{[}a\_b{]} 5\% \'{e}(U+4E2D)"
    assert escape.latex("(μ+λ)±Σ") == r"{}($\mu$+$\lambda$)$\pm$$\Sigma$"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_all_tables_compile_and_fit_the_page(outputs, tmp_path):
    result = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", f"-output-directory={tmp_path}", "tables.tex"],
        cwd=outputs / "tables",
        capture_output=True,
        errors="replace",
    )
    assert result.returncode == 0, result.stdout[-2000:]
    assert "Overfull" not in result.stdout
    assert (tmp_path / "tables.pdf").read_bytes().startswith(b"%PDF")


def test_table_1_finds_each_printed_parameter_among_the_real_defaults():
    defaults = load_algorithm("ipog-mvmo").defaults
    printed = printed_parameters().set_index("option")["printed"]
    options = printed.drop(["dims", "search_range", "trials"])
    assert {name: f"{defaults[name]:,g}" for name in options.index} == options.to_dict()
