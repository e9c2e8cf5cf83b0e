"""Results folders that were cut short, saved again or blown up."""

import gzip
import shutil
from pathlib import Path

import pytest

from ipog_mvmo import load_results
from ipog_mvmo.exchange import export_results
from ipog_mvmo.results import files
from ipog_mvmo.results.columns import CHECKSUMMED_FILES

STORED = Path(__file__).parents[2] / "data/reference/bbob"


@pytest.fixture
def folder(tmp_path):
    copy = shutil.copytree(STORED, tmp_path / "results")
    for packed in copy.glob("*.csv.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    return copy


@pytest.mark.parametrize("has_checksums", [True, False])
@pytest.mark.parametrize("lost", ["digits", "row"])
@pytest.mark.filterwarnings("ignore:.*changed after aggregation")
def test_checkpoints_that_were_cut_short_are_refused(folder, lost, has_checksums):
    path = folder / "checkpoints.csv"
    *rows, last = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(rows) + (last[:-3] if lost == "digits" else b""))
    if not has_checksums:
        (folder / "provenance.json").unlink()
    with pytest.raises(ValueError, match=r"checkpoints\.csv"):
        export_results(folder, folder / "out")
    assert not (folder / "out").exists()
    if has_checksums or lost == "row":
        with pytest.raises(ValueError, match=r"checkpoints\.csv (lacks|ends within a line)"):
            _ = load_results(folder).checkpoints


def test_an_edited_table_opens_with_a_warning(folder):
    path = folder / "runs.csv"
    path.write_text(path.read_text().replace(",budget,", ",Budget,", 1))
    with pytest.warns(UserWarning, match=r"runs\.csv changed after aggregation"):
        load_results(folder)


def test_windows_line_ends_and_a_byte_order_mark_alter_nothing(folder):
    for path in [*folder.glob("*.csv"), *folder.glob("*.json")]:
        path.write_text(path.read_text(), "utf-8-sig", newline="\r\n")
    assert not any(map(load_results(folder).is_altered, CHECKSUMMED_FILES))
    assert load_results(folder).checkpoints.equals(load_results(STORED).checkpoints)


def test_a_packed_table_is_not_unpacked_beyond_the_limit(folder, monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 2**20)
    (folder / "curves.csv").unlink()
    (folder / "curves.csv.gz").write_bytes(gzip.compress(bytes(2**21)))
    with pytest.raises(ValueError, match=r"curves\.csv\.gz holds more than the limit of 1 MB"):
        _ = load_results(folder).curves
