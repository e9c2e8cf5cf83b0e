import os
import subprocess
import sys

import pandas as pd
import pytest

from ipog_mvmo.paper.paper_report import FIGURES, SECTIONS, TABLES
from ipog_mvmo.reports.choice import write_outputs, write_tables


def command(*arguments, **environment):
    words = [sys.executable, "-m", "ipog_mvmo", "report", *arguments]
    return subprocess.run(words, capture_output=True, text=True, env=os.environ | environment)


def stems(folder, suffix):
    return {path.stem for path in folder.glob(f"*.{suffix}")}


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_every_output_with_data_is_written_in_every_format(outputs):
    tables = set(TABLES) - {f"table_{n}" for n in range(4, 9)}
    tables -= {"readings", "leads", "lead_counts", "audit_spreads", "sources"}
    figures = {name for name in FIGURES if "figure_2" not in name and "figure_3" not in name}
    figures -= {"headline"}  # Neither function is a lead.
    assert stems(outputs / "tables", "csv") == tables
    assert stems(outputs / "tables", "md") == tables | {"verdict"}
    assert stems(outputs / "tables", "tex") == tables | {"tables"}
    for suffix in ("png", "pdf", "csv"):
        assert stems(outputs / "figures", suffix) == figures


def test_the_report_has_a_place_for_every_table_and_figure():
    placed = [name for names in SECTIONS.values() for name in names]
    assert sorted([*placed, "headline"]) == sorted([*TABLES, *FIGURES])


def test_every_file_of_a_subset_says_so(outputs):
    for path in outputs.glob("*/*.csv"):
        assert pd.read_csv(path)["subset"].all(), path
    for path in [*outputs.glob("tables/*.md"), *outputs.glob("tables/*_*.tex")]:
        assert "Subset: F1, F9 of cec2013 at D = 10, 12 runs" in path.read_text(), path


def test_another_process_writes_the_same_bytes(outputs, tmp_path):
    for path in outputs.glob("*.*"):
        if path.suffix != ".html":
            (tmp_path / path.name).write_bytes(path.read_bytes())
    assert command(tmp_path, tmp_path / "figures", PYTHONHASHSEED="7").returncode == 0
    ours, theirs = contents(outputs), contents(tmp_path)
    assert [
        name for name in ours.keys() | theirs.keys() if ours.get(name) != theirs.get(name)
    ] == []


@pytest.mark.slow
def test_one_run_of_one_algorithm_replaces_what_a_larger_grid_left(make_results):
    folder = make_results({"entries": ["shade"], "functions": [1], "dims": [2], "seeds": 1})
    (folder / "tables").mkdir()
    for name in ("tables/table_3.md", "tables/notes.md", "figure_3.png"):
        (folder / name).write_text("old")
    assert write_outputs(folder, folder).exists()
    assert not (folder / "tables/findings.md").exists()
    assert [path.name for path in folder.rglob("*.*") if path.read_bytes() == b"old"] == [
        "notes.md"
    ]
    assert "| F1 | shade | **0** | **0** | **0** | \N{EN DASH} | 20,000 |" in (
        (folder / "tables/extended_errors.md").read_text()
    )


@pytest.mark.parametrize(
    "studies",
    [
        [{"entries": ["ipog-mvmo"], "seeds": 1}],
        [{"entries": ["ipog-mvmo-equal", "yypo"], "dims": [5, 100]}],
        [{"name": "gap-t0", "entries": ["a", "b"]}],
        [
            {
                "name": "centre-bias-high",
                "entries": ["ipog-mvmo-small-t0"],
                "suite": "cec2013-origin",
            }
        ],
        [{"entries": ["mvmo"]}, {"name": "ablation", "entries": ["ipm-only"], "functions": [20]}],
    ],
)
def test_any_grid_gets_its_tables(make_results, tmp_path, studies):
    write_tables(make_results(*studies), tmp_path / "tables")
    errors = pd.read_csv(tmp_path / "tables/extended_errors.csv")
    assert list(errors["algorithm"]) == 2 * studies[0]["entries"]
    for path in (tmp_path / "tables").glob("*.md"):
        assert not {"nan", "inf", "None"} & set(path.read_text().split()), path


def test_a_wrong_folder_gets_one_line_and_no_traceback(tmp_path):
    result = command(tmp_path, tmp_path)
    assert result.returncode == 2
    (line,) = result.stderr.splitlines()
    assert f"{tmp_path} is not a results folder" in line
