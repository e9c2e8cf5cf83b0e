from pathlib import Path

import pytest

from ipog_mvmo.workflow.pipeline import Pipeline, choose_experiment


@pytest.fixture(autouse=True)
def in_the_project(project, monkeypatch):
    monkeypatch.chdir(project.folder)


def plan(**overrides):
    return Pipeline(choose_experiment([], overrides), cores=1)


def test_a_selection_shares_records_with_its_file_and_quick_shares_nothing():
    paper, part, quick = plan(), plan(dims=10), plan(experiment="config/quick.yaml")
    assert paper.records == part.records != quick.records
    assert len({paper.results, part.results, quick.results}) == 3
    assert len({paper.figures, part.figures, quick.figures}) == 3
    assert set(part.runs) < set(paper.runs)
    with pytest.raises(ValueError, match="one config file"):
        choose_experiment([Path("config/tiny.yaml")], {"experiment": "config/quick.yaml"})


def test_bundles_divide_exactly_the_pending_runs_evenly():
    pipeline = plan(studies="main", seeds=1)
    done, *pending = pipeline.runs
    Path(done).parent.mkdir(parents=True)
    Path(done).touch()
    shares = []
    for name in pipeline.bundles(most=64):
        pipeline.list_bundle(name, "listing")
        shares.append(Path("listing").read_text().splitlines())
    assert sorted(map(len, shares)) == [167, 168, 168, 168]
    assert sorted(path for share in shares for path in share) == sorted(pending)
    assert len(pipeline.bundles(most=2)) == 2


def test_aggregation_is_redone_for_a_new_label_or_import_though_no_record_changes():
    def stamp(text, *imports):
        Path("mine.yaml").write_text(text)
        pipeline = plan(experiment="mine.yaml")
        for name in imports:
            pipeline.hand_in(name, Path(name))
        return pipeline.stamp()

    plain = stamp("seeds: 2")
    assert plain == stamp("seeds: 2 # a comment")
    others = (
        stamp("seeds: 1"),
        stamp("seeds: 2", "x"),
        stamp("{seeds: 2, entries: {yypo: {label: Y}}}"),
    )
    assert len({plain, *others}) == 4


def test_a_second_workflow_in_one_folder_is_refused():
    with plan(seeds=1), pytest.raises(ValueError, match="Another workflow"):
        plan(seeds=1).__enter__()
    with plan(seeds=1):  # The lock has been released.
        pass
