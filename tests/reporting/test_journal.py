"""The largest usual comparison, in the journals' own classes."""

import json
import re
import shutil
import subprocess

import pytest

from ipog_mvmo.reports.choice import write_tables

RIVALS = ["ipog-mvmo-equal", "nbipop-acma", "mvmo-sh", *(f"Long-rival-{k}" for k in range(11))]
USUAL_RIVALS = [*RIVALS[:2], "l-shade", "jso", "l-srtde", "pso", "de", "gwo", "woa"]
TABLES = ["errors", "win_tie_loss", "win_tie_loss_by_class", "overall", "score", "friedman"]

pytestmark = pytest.mark.skipif(
    not shutil.which("kpsewhich")
    or subprocess.run(["kpsewhich", "IEEEtran.cls", "ptmr7t.tfm"], capture_output=True).returncode
    != 0,
    reason="needs pdflatex and the publishers' classes",
)


@pytest.fixture
def compare(make_results):
    def write(rivals, **grid):
        grid = grid | {"entries": ["mine", *rivals], "seeds": 7}
        folder = make_results(grid, level=lambda _, n, f, __: 10.0 ** (f - 9) * len(n))
        described = json.loads((folder / "experiment.json").read_text()) | {"subject": "mine"}
        (folder / "experiment.json").write_text(json.dumps(described))
        write_tables(folder, folder / "tables")
        return folder

    return write


@pytest.fixture
def folder(compare):
    return compare(RIVALS, functions=[1, *range(3, 31)], suite="cec2017")


def compiled(folder, name, preamble, body):
    (folder / f"{name}.tex").write_text(
        rf"\documentclass{preamble}\begin{{document}}Text.{body}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", name]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def test_the_tables_fit_each_class_even_without_a_package_to_shrink_them(folder):
    classes = {
        "preprint": "[preprint,12pt]{elsarticle}",
        "columns": "[5p,twocolumn]{elsarticle}",
        "ieee": "[journal]{IEEEtran}",
    }
    body = "".join(rf"\input{{tables/{name}}}" for name in TABLES)
    for name, preamble in classes.items():
        log = compiled(folder, name, preamble + r"\usepackage{booktabs}", body)
        assert not re.findall("Overfull.*|Float too large.*", log), name
        labels = re.findall(
            r"newlabel\{tab:\w+:(\w+)\}\{\{([^}]+)", (folder / f"{name}.aux").read_text()
        )
        assert sorted(dict(labels)) == sorted(TABLES)
        assert len({number for _, number in labels}) == len(TABLES)


@pytest.mark.parametrize("preamble", ["[5p,twocolumn]{elsarticle}", "[journal]{IEEEtran}"])
@pytest.mark.parametrize(
    "grid",
    [
        {"suite": "cec2022", "functions": list(range(1, 13)), "dims": [10, 20]},
        {"suite": "cec2017", "functions": [1, *range(3, 31)], "dims": [30]},
    ],
    ids=lambda grid: grid["suite"],
)
def test_the_errors_of_ten_algorithms_take_one_page(compare, grid, preamble):
    folder = compare(USUAL_RIVALS, **grid)
    packages, body = r"\usepackage{booktabs,graphicx}", r"\clearpage\input{tables/errors}"
    log = compiled(folder, "paper", preamble + packages, body)
    assert not re.findall("Overfull.*|Float too large.*", log)
    assert "paper.pdf (2 pages" in log
    assert (folder / "paper.aux").read_text().count(r"\contentsline {table}") == len(grid["dims"])


def test_one_bibliography_serves_a_paper_with_two_comparisons(compare, tmp_path_factory):
    paper = tmp_path_factory.mktemp("paper")
    for suite, rival in ("cec2022", "gwo"), ("cec2017", "jso"):
        shutil.copytree(compare([rival], suite=suite, functions=[1, 3]) / "tables", paper / suite)
    body = r"\input{cec2022/setup}\input{cec2017/setup}"
    body += r"\bibliographystyle{IEEEtran}\bibliography{cec2022/references}"
    compiled(paper, "paper", "{IEEEtran}", body)
    subprocess.run(["bibtex", "paper"], cwd=paper, check=True, capture_output=True)
    listed = set(re.findall(r"\\bibitem\{(.+?)\}", (paper / "paper.bbl").read_text()))
    assert {"cec2022", "cec2017", "gwo", "jso"} <= listed
    assert "woa" not in listed
