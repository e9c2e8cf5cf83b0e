import json
from pathlib import Path

import pytest

from ipog_mvmo.exchange import import_results
from ipog_mvmo.experiment.aggregate import aggregate
from ipog_mvmo.experiment.run import read_record
from ipog_mvmo.results.rows import Rows

RECORDS, RESULTS = Path("records"), Path("results")


def rows(name):
    return list(Rows(RESULTS / name))


def test_the_tables_hold_every_run_with_every_digit(finished):
    records = [read_record(run, RECORDS) for run in finished.runs]
    assert [float(row["error"]) for row in rows("runs.csv")] == [r["error"] for r in records]
    assert [float(row["at_10"]) for row in rows("checkpoints.csv")] == [
        record["checkpoints"][1] for record in records
    ]
    assert {row["algorithm"] for row in rows("phases.csv")} == {"ipog-mvmo-equal"}
    end = [row for row in rows("curves.csv") if row["axis"] == "evaluations"][-1]
    assert (end["algorithm"], end["function"], end["step"]) == ("shade", "11", "5000")
    assert float(end["mean"]) == pytest.approx(sum(r["error"] for r in records[-3:]) / 3)
    provenance = json.loads((RESULTS / "provenance.json").read_text())
    assert provenance["runs"] == provenance["computed_on"][0]["runs"] == 12


def test_missing_and_damaged_records_stop_it_by_name_and_nothing_is_written(finished):
    (RECORDS / finished.runs[1].record_name).unlink()
    (RECORDS / finished.runs[-1].record_name).write_text("{}")
    with pytest.raises(ValueError, match="2 of 12 records") as caught:
        aggregate(finished, RECORDS, Path("again"))
    assert "ipog-mvmo-equal on cec2013 F1, D = 10, seed 2" in str(caught.value)
    assert "shade on cec2013 F11, D = 10, seed 3" in str(caught.value)
    assert not list(Path("again").iterdir())


def test_imported_runs_join_the_main_study(finished):
    Path("source").mkdir()
    Path("source/X_1_10.txt").write_text("".join(f"{n}.5 {n + 1}.5\n" for n in range(11, 0, -1)))
    import_results(Path("source"), "theirs", Path("theirs"))
    aggregate(finished, RECORDS, RESULTS, {"theirs": Path("theirs")})

    assert [row["error"] for row in rows("runs.csv")[12:]] == ["1.5", "2.5"]
    curve = [(r["step"], r["mean"]) for r in rows("curves.csv") if r["algorithm"] == "theirs"]
    assert (len(curve), curve[0], curve[-1]) == (11, ("1000", "12.0"), ("100000", "2.0"))
    described = json.loads((RESULTS / "experiment.json").read_text())
    assert described["studies"][0]["entries"] == ["ipog-mvmo-equal", "shade", "theirs"]
    assert [entry["imported"] for entry in described["entries"]] == [False, False, True]

    with pytest.raises(ValueError, match="has the name of an entry"):
        aggregate(finished, RECORDS, RESULTS, {"SHADE": Path("theirs")})
