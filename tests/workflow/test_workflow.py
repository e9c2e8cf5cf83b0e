"""The real workflow on tiny grids."""

import os
import shutil

import pytest

from ipog_mvmo.results.archive import store_reference
from ipog_mvmo.results.rows import Rows
from ipog_mvmo.verify.folder import verify

TINY = "--configfile config/tiny.yaml"


def contents(files):
    return {name: path.read_bytes() for name, path in files.items()}


@pytest.fixture(scope="module")
def finished(new_project):
    """A project after one whole run, with a plug-in and an outside program, and its output."""
    project = new_project()
    shutil.copy(project / "workflow/examples/handed_in.smk", project / "plugins")
    with (project / "config/tiny.yaml").open("a") as config:
        config.write("add: [scipy-de]\n")
    return project, project.snakemake(f"--cores 2 {TINY}")


def test_the_terminal_shows_progress_and_the_log_the_jobs(finished):
    project, output = finished
    assert "100%" in output
    assert "localrule run" not in output
    assert "localrule run" in min((project / ".snakemake/log").iterdir()).read_text()
    assert "Finished" in (project / "data/results/tiny/.workflow/logs/report.log").read_text()


def test_a_plug_in_and_an_outside_program_join_the_outputs(finished):
    project, _ = finished
    assert (project / "figures/tiny/figure_1.pdf").stat().st_size
    report = (project / "data/results/tiny/report.html").read_text(encoding="utf-8")
    assert "SciPy DE" in report
    assert "random-search" in report
    rows = list(Rows(project / "data/results/tiny/runs.csv"))
    assert len(rows) == (8 + 10 + 3 + 2) * 2 * 2
    assert sum(row["algorithm"] == "random-search" for row in rows) == 4


def test_editing_comments_redoes_nothing(finished):
    project, _ = finished
    for name in "Snakefile", "workflow/rules/runs.smk", "config/paper.yaml", "plugins/scipy_de.py":
        with (project / name).open("a") as source:
            source.write("\n# a comment\n")
    assert "Nothing to be done" in project.snakemake(f"--cores 2 {TINY}")


def test_a_selection_makes_only_new_runs_and_leaves_the_whole_alone(finished, project):
    shutil.copytree(finished[0] / "data/results/tiny", project / "data/results/tiny")
    results = project / "data/results/tiny"
    store_reference(results, project / "data/reference")
    first, whole = contents(project.record_files("tiny")), (results / "runs.csv").read_bytes()
    output = project.snakemake(
        f"compare --cores 2 {TINY} --config seeds=3 algorithms=YYPO functions=F11 name=more"
    )
    assert "4 of 4 shared runs are bitwise identical" in output
    assert "lacks 1 runs" in output
    now = contents(project.record_files("tiny"))
    assert (len(now), {name: now[name] for name in first}) == (len(first) + 1, first)
    assert (results / "runs.csv").read_bytes() == whole
    assert len(list(Rows(project / "data/results/tiny-more/runs.csv"))) == 5


def test_one_core_and_bundles_give_bitwise_identical_records(finished, project):
    shutil.copy(finished[0] / "config/tiny.yaml", project / "config")
    project.snakemake(f"results --cores 1 --set-scatter bundles=2 {TINY}")
    assert project.records("tiny") == finished[0].records("tiny")


@pytest.mark.slow
def test_the_csvs_follow_a_config_that_goes_back_and_a_damaged_record_stops_them(project):
    def set_budget(budget):
        grid = "algorithms: yypo\nstudies: main\ndims: 2\nseeds: 2\nfunctions: F9\n"
        settings = f"{grid}evaluations_per_dim: {budget}"
        (project / "mine.yaml").write_text(settings, encoding="utf-16")

    def evaluations():
        project.snakemake("results --cores 1 --config experiment=mine.yaml")
        return [row["evaluations"] for row in Rows(project / "data/results/mine/runs.csv")]

    set_budget(10)
    assert evaluations() == ["20", "20"]
    damaged = min(project.record_files("mine").values())
    set_budget(20)
    assert evaluations() == ["40", "40"]

    set_budget(10)
    written = damaged.stat()
    damaged.write_text("")
    os.utime(damaged, ns=(written.st_atime_ns, written.st_mtime_ns))
    output = project.snakemake("results --cores 1 --config experiment=mine.yaml", status=1)
    assert "yypo on cec2013 F9, D = 2, seed 1" in output
    assert not (project / "data/results/mine/runs.csv").exists()
    damaged.unlink()
    assert evaluations() == ["20", "20"]


@pytest.mark.slow
def test_the_reference_is_stored_with_its_tables_and_figures(project):
    project.snakemake(f"reference --cores 2 {TINY}")
    assert (project / "figures/reference/figure_1.png").exists()
    assert (project / "data/reference/tables/table_2.csv").exists()
    assert verify(project / "data/reference", sample=0, tables=False) == []


def test_a_mistake_in_the_config_stops_it_before_any_job(project):
    output = project.snakemake("--cores 1 --config algorithms=shdae", status=1)
    assert "Did you mean 'shade'?" in output
    assert "Traceback" not in output
    assert not (project / "data").exists()
