import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ipog_mvmo.exchange import export_results, import_results
from ipog_mvmo.results.stored import find_results

HEADER = "suite,algorithm,function,dim,seed,at_1," + ",".join(f"at_{p}0" for p in range(1, 11))
FALLING = [float(value) for value in range(11, 0, -1)]


def checkpoints(*rows):
    return "\n".join([HEADER, *(",".join(map(str, row)) for row in rows)])


def test_a_file_has_one_column_a_seed_and_counts_tiny_errors_as_zero(tmp_path):
    content = checkpoints(
        ("cec2013", "shade", 9, 10, 10, *FALLING[:10], 9e-9),
        ("cec2013", "shade", 9, 10, 2, *FALLING),
        ("cec2013", "yypo", 9, 10, 2, *FALLING),
        ("cec2013-origin", "shade", 9, 10, 3, *FALLING),
    )
    (tmp_path / "checkpoints.csv.gz").write_bytes(gzip.compress(content.encode()))
    files = export_results(tmp_path, tmp_path / "out", algorithms=["SHADE"])
    assert files == [tmp_path / "out" / "shade_9_10.txt"]
    assert np.loadtxt(files[0]).T.tolist() == [FALLING, [*FALLING[:10], 0.0]]
    with pytest.raises(ValueError, match=r"shade_9_10\.txt exists"):
        export_results(tmp_path, tmp_path / "out")
    assert not (tmp_path / "out" / "yypo_9_10.txt").exists()


CURVE = st.lists(st.floats(1e-8, 1e300), min_size=11, max_size=11).map(lambda c: sorted(c)[::-1])


@given(st.lists(CURVE, min_size=1, max_size=4))
def test_export_then_import_keeps_every_bit(tmp_path_factory, curves):
    folder = tmp_path_factory.mktemp("round-trip")
    rows = [("cec2013", "a_1", 3, 30, seed, *curve) for seed, curve in enumerate(curves)]
    (folder / "checkpoints.csv").write_text(checkpoints(*rows))
    export_results(folder, folder / "out")
    runs = import_results(folder / "out", "back", folder / "back")
    assert [list(run.checkpoints) for run in runs] == curves


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("cec2013", "../up", 9, 10, 1, *FALLING), "cannot be part of a file's name"),
        (("cec2013", "shade", 9, 10, 1, 5.0), "line 2: damaged"),
        (("cec2013-origin", "shade", 9, 10, 1, *FALLING), "no runs on the suite cec2013"),
    ],
)
def test_bad_results_are_refused(tmp_path, row, message):
    (tmp_path / "checkpoints.csv").write_text(checkpoints(row))
    with pytest.raises(ValueError, match=message):
        export_results(tmp_path, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "content",
    [b"rubbish", gzip.compress(b"", mtime=0)[:10] + b"\xff" * 20],
    ids=["no header", "bad stream"],
)
def test_a_damaged_archive_is_named(tmp_path, content):
    (tmp_path / "checkpoints.csv.gz").write_bytes(content)
    with pytest.raises(ValueError, match=r"Cannot read .*checkpoints\.csv\.gz"):
        export_results(tmp_path, tmp_path / "out")


def test_cec_2017_goes_out_renumbered_and_2022_with_its_own_mark_of_a_solved_run(tmp_path):
    export_results(find_results("cec2017"), tmp_path / "2017", algorithms=["jso"], renumbered=True)
    assert {int(path.stem.split("_")[1]) for path in (tmp_path / "2017").iterdir()} == {
        *range(1, 30)
    }
    export_results(find_results("cec2022"), tmp_path / "2022", algorithms=["jso"])
    assert set(np.loadtxt(tmp_path / "2022/jso_1_10.txt")[15]) == {1e-8}
