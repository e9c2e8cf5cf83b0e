"""The three examples of docs/extending.md, in one invocation."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from ipog_mvmo.experiment.config import plan_from
from ipog_mvmo.verify.folder import verify
from ipog_mvmo.workflow import Pipeline, import_results

PAGE = (Path(__file__).parents[2] / "docs/extending.md").read_text("utf-8")
GRID = (
    "--cores 2 --config add=sampler,opposition reuse=true studies=main functions=9 dims=10 name=x"
)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_file_a_swapped_phase_and_two_rules_join_table_3_and_figure_4(project, tmp_path):
    sampler, opposition = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    (project / "plugins/sampler.py").write_text(sampler)
    (project / "plugins/opposition.py").write_text(opposition)
    rule = (project / "workflow/examples/outside_program.smk").read_text()
    (project / "plugins/one.smk").write_text(rule)
    other = rule.replace("c-de", "c-small").replace('{name}"))', '{name}"), size=10)')
    (project / "plugins/two.smk").write_text(other)
    project.snakemake(f"{GRID} seeds=2")

    added, results = {"sampler", "opposition", "c-de", "c-small"}, project / "data/results/paper-x"
    figures = (
        project / f"figures/paper-x/figure_{n}.csv" for n in (1, "4_iterations", "4_evaluations")
    )
    for path in results / "tables/table_3.csv", results / "tables/table_9.csv", *figures:
        assert added | {"ipog-mvmo", "pvade"} <= set(pd.read_csv(path)["algorithm"]), path
    runs = pd.read_csv(results / "runs.csv").groupby("algorithm")
    assert runs["evaluations"].max()[list(added)].eq(100_000).all()
    assert runs["iterations"].max()[["c-de", "c-small"]].tolist() == [1998, 9998]

    sent, said = shutil.copytree(results, tmp_path / "sent"), []
    assert (
        verify(
            sent, cells=["c-de:9:10:1"], tables=False, may_run_code=lambda: True, say=said.append
        )
        == []
    )
    assert said[-1].endswith("identical")

    def jobs(seeds):
        return re.search(r"^run +(\d+)", project.snakemake(f"-n {GRID} seeds={seeds}"), re.M)[1]

    assert jobs(3) == "4"
    with (project / "workflow/examples/de.c").open("a") as source:
        source.write("int unused;")
    assert jobs(2) == "4"


def test_a_folder_from_init_makes_the_runs_by_default(cli):
    cli("init .")
    command = [sys.executable, "-m", "snakemake", "-n", "--configfile", "config/tiny.yaml"]
    planned = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.search(r"(?m)^report +1", planned.stdout + planned.stderr)


def test_results_that_carry_another_name_are_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("theirs.csv").write_text("function,dim,seed,error\n1,10,1,0.5\n")
    import_results("theirs.csv", "octave-es", "c-de")
    plan = plan_from(
        {"studies": {"main": {"algorithms": "de", "functions": 1, "dims": 10, "seeds": 1}}}
    )
    pipeline = Pipeline(plan, cores=1)
    pipeline.hand_in("c-de", Path("c-de"))
    with pytest.raises(ValueError, match="holds results of octave-es"):
        pipeline.aggregate()
