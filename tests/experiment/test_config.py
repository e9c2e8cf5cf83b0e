import re
from pathlib import Path

import pytest

from ipog_mvmo.experiment.config import load_experiment


def select(**overrides):
    return load_experiment(overrides=overrides)


def test_the_default_is_the_full_grid_with_shared_runs_made_once():
    experiment = load_experiment()
    main, centre, high, ablation = 8 * 84 * 50, 10 * 28 * 50, 2 * 56 * 10, 3 * 28 * 50
    assert len(experiment.runs) == main + centre + high + ablation
    assert (experiment.name, experiment.subset) == ("paper", False)
    assert experiment.entries["ipog-mvmo"].evaluations_per_dim is None
    assert experiment.entries["ipog-mvmo-equal"].evaluations_per_dim == 10_000
    assert experiment.entries["nbipop-acma"].options["bounded"] is False


def test_quick_has_every_entry_at_full_budget_and_a_name_of_its_own():
    quick, paper = load_experiment("config/quick.yaml"), load_experiment()
    assert (quick.name, quick.config_name, quick.subset) == ("quick", "quick", True)
    assert quick.used_entries == paper.used_entries
    assert {(run.dim, run.seed) for run in quick.runs} == {(10, 1), (10, 2), (10, 3)}
    assert len({run.function for run in quick.runs}) == 28


@pytest.mark.parametrize(
    "overrides",
    [
        {"dims": 10},
        {"seeds": 49},
        {"functions": "1-27"},
        {"algorithms": "shade"},
        {"suite": "cec2013-origin"},
        {"evaluations_per_dim": 100},
        {"dims": 10, "name": "paper"},
    ],
)
def test_a_selection_neither_passes_for_the_full_run_nor_takes_its_folder(overrides):
    selected = select(**overrides)
    assert selected.subset
    assert selected.name.startswith("paper-")
    assert selected.config_name == "paper"


def test_the_name_follows_the_meaning_of_a_selection():
    assert select(functions="F9").name == select(function=[9]).name != select(functions=8).name
    assert select(seeds=50).name == "paper"
    assert select(dims=10, name="low").name == "paper-low"
    assert select(entries={"shade": {"label": "S"}}).name != "paper"


def test_main_takes_a_selection_and_other_studies_keep_what_they_share():
    studies = select(algorithms="NBIPOPaCMA, ipm-only", dims=[2, 10], seeds="49-52").studies
    grids = {name: (study.entries, study.dims, study.seeds) for name, study in studies.items()}
    assert grids == {
        "main": (("nbipop-acma", "ipm-only"), (2, 10), (49, 50, 51, 52)),
        "centre-bias": (("nbipop-acma",), (10,), (49, 50)),
        "ablation": (("ipm-only",), (10,), (49, 50)),
    }
    assert list(select(studies="Ablation").studies) == ["ablation"]


def test_a_common_budget_leaves_uncapped_entries_uncapped():
    entries = select(evaluations_per_dim="1e2").entries
    assert entries["shade"].evaluations_per_dim == 100
    assert entries["ipog-mvmo"].evaluations_per_dim is None


def test_changing_one_option_of_an_entry_keeps_the_rest(load):
    entry = load("entries: {IPM_only: {options: {T0: 1e5}}}").entries["ipm-only"]
    assert (entry.options["t0"], entry.options["use_ogm"]) == (1e5, False)
    assert entry.label == "IPM alone"


def test_a_file_with_studies_of_its_own_stands_alone(load):
    experiment = load("studies: {trial: {algorithms: nbipop-acma, functions: F9, dims: 2}}")
    assert len(experiment.runs) == 50
    assert experiment.entries["nbipop-acma"].options["bounded"] is True


def test_one_line_adds_a_plugin_and_changes_no_other_run(load):
    before = {run.record_name for run in load("seeds: 1").runs}
    Path("plugins/my_search.py").write_text("LABEL = '<b>50%'\ndef solve(problem, rng): ...")
    experiment = load("seeds: 1\nadd: [My Search]")
    assert experiment.studies["main"].entries[-1] == "my-search"
    assert experiment.entries["my-search"].label == "<b>50%"
    after = {run.record_name for run in experiment.runs}
    assert before < after
    assert len(after - before) == 84


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fucntions: 9", "Did you mean 'functions'?"),
        ("algorithms: [shdae]", "algorithms: Unknown algorithm 'shdae'. Did you mean 'shade'?"),
        ("studies: ablaton", "Did you mean 'ablation'?"),
        ("suite: cec20133", "Did you mean 'cec2013'?"),
        ("entries: {ipm-only: {options: {use_ogn: no}}}", "Did you mean 'use_ogm'?"),
        ("entries: {x: {algorithm: shade, lable: X}}", "entries: x: Unknown key 'lable'"),
        ("entries: {shade: {evaluations_per_dim: unlimited}}", "cannot be unlimited"),
        ("entries: [shade]", "key: value"),
        ("functions: F29", "from 1 to 28"),
        ("dims: 11", "no dimension 11"),
        ("dims: 10\ndimensions: 30", "dims is given twice"),
        ("algorithms: []", "selects 0 runs"),
        ("{studies: ablation, dims: 30}", "selects 0 runs"),
        ("{studies: ablation, add: shade}", "no study `main`"),
        ("seeds: 1e5", "1 to 1,000,000"),
        ("studies: {a: {dims: 10}}", "needs `algorithms`"),
        ("plugins: nowhere", "no folder nowhere"),
    ],
)
def test_a_mistake_is_named_with_its_place(load, text, message):
    with pytest.raises(ValueError, match=rf"^mine\.yaml: .*{re.escape(message)}"):
        load(text)


@pytest.mark.parametrize("name", ["../up", "<b>", "=1+1", "50%", "a b", "-rf", "{x}", "x" * 65])
def test_a_name_that_is_unsafe_in_a_path_or_cell_is_refused(load, name):
    for text in (
        f"entries: {{'{name}': {{algorithm: shade}}}}",
        f"studies: {{'{name}': {{algorithms: shade}}}}",
    ):
        with pytest.raises(ValueError, match="is not allowed"):
            load(text)
    with pytest.raises(ValueError, match="is not allowed"):
        select(name=name)


def test_no_config_may_take_the_folders_of_the_reference():
    Path("reference.yaml").write_text("seeds: 1")
    with pytest.raises(ValueError, match="kept for the stored full run"):
        load_experiment("reference.yaml")


def test_a_subject_joins_the_main_study_which_is_then_the_only_one():
    experiment = select(subject="IPM only")
    assert (experiment.subject, list(experiment.studies)) == ("ipm-only", ["main"])
    assert experiment.studies["main"].entries[-1] == "ipm-only"
    assert experiment.name != "paper"
