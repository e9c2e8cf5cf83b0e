"""Snakemake's usual options and targets."""

import json
import re
import shutil
import zipfile

import pytest

CONFIG = """
{subject: yypo, studies: main, algorithms: [yypo, scipy-de], functions: 9, dims: 2, seeds: 2,
 evaluations_per_dim: 20, entries: {yypo: {label: LABEL}}}
"""


@pytest.mark.slow
def test_targets_forcing_and_another_directory(project):
    """One story, because each start of Snakemake costs seconds."""
    scratch = project.folder.parent / "scratch"
    results, figures = scratch / "data/results/mine", scratch / "figures/mine"

    def snakemake(more="", label="First", status=0):
        (project / "mine.yaml").write_text(CONFIG.replace("LABEL", label))
        command = f"{more} --cores 2 --configfile mine.yaml --directory ../scratch"
        return project.snakemake(command, status)

    def started():
        records = sorted(results.glob("records/*/*/*/*.json"))
        return [json.loads(path.read_text())["started"] for path in records]

    output = snakemake("figures/mine/ecdf.pdf data/results/mine/tables/erors.md", status=1)
    assert "Did you mean 'errors'?" in output
    assert [path.name for path in figures.iterdir()] == ["ecdf.pdf"]
    assert not (project / "data").exists()

    first = started()
    (figures / "notes.txt").touch()
    snakemake(label="Second")
    table = results / "tables/errors.md"
    assert "Second" in table.read_text()
    assert started() == first

    assert (figures / "notes.txt").exists()

    snakemake("--report report.zip", label="Second")
    (archive,) = scratch.parent.rglob("report.zip")
    names = {name.rpartition("/")[2] for name in zipfile.ZipFile(archive).namelist()}
    assert {"ecdf.png", "errors.md"} <= names

    table.unlink()
    assert re.search(r"^report +1$", snakemake("-n", label="Second"), re.MULTILINE)
    snakemake("results --forceall --set-scatter bundles=2")
    assert min(started()) > max(first)
    shutil.rmtree(results / "records")
    assert re.search(r"^run +4$", snakemake("results -n"), re.MULTILINE)
