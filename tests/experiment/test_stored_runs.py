import json
from pathlib import Path

import pytest

from ipog_mvmo.results import archive
from ipog_mvmo.results.archive import store_reference
from ipog_mvmo.results.files import read_stored
from ipog_mvmo.verify.reference import compare_with_reference

RESULTS, STORED = Path("results"), Path("stored")


def test_storing_keeps_every_byte_and_leaves_other_files(finished):
    STORED.mkdir()
    (STORED / "gaps.csv").write_text("kept")
    (STORED / "curves.csv").write_text("left from an older reference")
    store_reference(RESULTS, STORED)
    for path in RESULTS.iterdir():
        assert read_stored(STORED / path.name) == path.read_bytes()
    assert (STORED / "gaps.csv").read_text() == "kept"


def test_results_that_are_too_large_or_edited_are_not_stored(finished, monkeypatch):
    monkeypatch.setattr(archive, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="the limit is 1,000"):
        store_reference(RESULTS, STORED)
    (RESULTS / "phases.csv").write_text("edited")
    with pytest.raises(ValueError, match=r"phases\.csv in results changed"):
        store_reference(RESULTS, STORED)
    assert not STORED.exists()


def test_the_comparison_counts_equal_different_and_absent_runs(finished):
    assert "no reference" in compare_with_reference(RESULTS, STORED)
    store_reference(RESULTS, STORED)
    assert "12 of 12 shared runs are bitwise identical" in compare_with_reference(RESULTS, STORED)

    *lines, last = (STORED / "runs.csv").read_text().splitlines()
    (STORED / "runs.csv").write_text("\n".join([*lines, last.replace(",5000,", ",5001,")]))
    described = json.loads((STORED / "experiment.json").read_text())
    described["studies"][0]["seeds"] = [2, 3]
    (STORED / "experiment.json").write_text(json.dumps(described))
    comparison = compare_with_reference(RESULTS, STORED)
    assert "7 of 8 shared runs are bitwise identical, and 1 differ" in comparison
    assert "lacks 4 runs" in comparison
    assert "shade on cec2013 F11, D = 10, seed 3" in comparison


def test_runs_with_other_settings_are_not_compared(finished):
    store_reference(RESULTS, STORED)
    described = STORED / "experiment.json"
    described.write_text(described.read_text().replace('_per_dim": 500', '_per_dim": 9', 1))
    assert "6 of 6 shared runs" in compare_with_reference(RESULTS, STORED)
