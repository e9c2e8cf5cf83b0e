import gzip
import json

import pytest

from ipog_mvmo import load_results
from ipog_mvmo.analysis.comparison import Comparison

RUNS = """suite,algorithm,function,dim,seed,error,evaluations
cec2013,NA,1,10,1,0.30000000000000004,100
cec2013,NA,1,10,2,1.2345678901234567e-05,100
cec2013,NA,1,10,3,9.0,100
cec2013-origin,NA,1,10,1,9.0,100
cec2013,007,1,10,51,2.0,
"""


@pytest.fixture
def folder(tmp_path):
    entries = [
        {"name": n, "label": n, "options": {}, "evaluations_per_dim": 10, "imported": n == "007"}
        for n in ("NA", "007")
    ]
    study = {"name": "main", "suite": "cec2013", "entries": ["NA", "007"]}
    study |= {"functions": [1], "dims": [10], "seeds": [1, 2]}
    experiment = {"format_version": 1, "name": "x", "subset": True, "entries": entries}
    (tmp_path / "experiment.json").write_text(json.dumps(experiment | {"studies": [study]}))
    (tmp_path / "runs.csv").write_text(RUNS)
    return tmp_path


def test_a_study_has_its_own_seeds_and_every_imported_one_with_no_digit_lost(folder):
    assert Comparison(load_results(folder)).runs[["algorithm", "error"]].values.tolist() == [
        ["NA", 0.1 + 0.2],
        ["NA", 1.2345678901234567e-05],
        ["007", 2.0],
    ]


def test_a_gzipped_table_is_read(folder):
    (folder / "gaps.csv.gz").write_bytes(gzip.compress(b"choice\nt0\n"))
    assert load_results(folder).table("gaps.csv")["choice"].tolist() == ["t0"]


def test_a_corrupt_archive_is_named(folder):
    (folder / "gaps.csv.gz").write_bytes(gzip.compress(b"")[:10] + b"\xff" * 20)
    with pytest.raises(ValueError, match=r"Cannot read .*gaps\.csv\.gz"):
        load_results(folder).table("gaps.csv")


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("runs.csv", "1,10,2,", "1,10,7,", "lacks the run of NA on cec2013 F1, D = 10, seed 2"),
        ("runs.csv", "1,10,3,", "1,10,1,", "repeats the run of NA .* seed 1"),
        ("runs.csv", "2.0,", ",", "no finite error for 007 .* seed 51"),
        ("runs.csv", "2.0,", "two,", "Cannot read .*runs.csv.*two"),
        ("runs.csv", ",error,", ",value,", "no column error"),
        ("experiment.json", 'version": 1', 'version": 2', "its format is 2, not 1"),
        ("experiment.json", '"seeds"', '"runs"', "'seeds' is missing"),
    ],
)
def test_damage_is_refused_by_name(folder, file, old, new, message):
    (folder / file).write_text((folder / file).read_text().replace(old, new))
    with pytest.raises(ValueError, match=message):
        load_results(folder)


def test_without_a_folder_the_stored_runs_are_loaded_wherever_one_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = load_results()
    assert len(results.runs) == len(results.checkpoints) == results.provenance["runs"]
    assert set(results.runs["algorithm"]) == set(results.entries)
    assert list(results.curves)[:4] == list(results.phases)[:4] == list(results.runs)[:4]
