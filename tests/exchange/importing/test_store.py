import pytest

from ipog_mvmo.exchange import import_results, read_imported
from ipog_mvmo.exchange.importing import lines, sources


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "theirs.csv"
    path.write_text("function,dim,seed,error\n1,10,1,0.1\n1,10,2,0.30000000000000004\n")
    return path


def test_no_digit_is_lost(source, tmp_path):
    returned = import_results(source, "L-SHADE_1.0", tmp_path / "out")
    assert read_imported(tmp_path / "out") == returned
    assert [run.error for run in returned] == [0.1, 0.1 + 0.2]


@pytest.mark.parametrize("name", ["../up", "<b>x", "=1+1", "100%", "a/b", ".hidden", "", "a\n"])
def test_names_that_are_unsafe_as_a_folder_are_refused(source, tmp_path, name):
    with pytest.raises(ValueError, match="is not allowed"):
        import_results(source, name, tmp_path / "imported" / name)
    assert list(tmp_path.iterdir()) == [source]


def test_an_import_is_replaced_only_on_request_and_only_by_a_good_one(source, tmp_path):
    out = tmp_path / "out"
    first = import_results(source, "a", out)
    source.write_text("function,dim,seed,error\n2,10,1,oops\n")
    with pytest.raises(ValueError, match="--replace"):
        import_results(source, "a", out)
    with pytest.raises(ValueError, match="oops"):
        import_results(source, "a", out, replace=True)
    assert read_imported(out) == first

    source.write_text("function,dim,seed,error\n2,10,1,7\n")
    import_results(source, "a", out, replace=True)
    assert [run.error for run in read_imported(out)] == [7.0]
    assert sorted(tmp_path.iterdir()) == [out, source]


def test_a_folder_that_is_no_import_is_never_replaced(source, tmp_path):
    with pytest.raises(ValueError, match="is not an import"):
        import_results(source, "a", tmp_path, replace=True)
    assert source.exists()


def test_a_lost_row_is_noticed(source, tmp_path):
    import_results(source, "a", tmp_path / "out")
    stored = tmp_path / "out" / "runs.csv"
    stored.write_text("\n".join(stored.read_text().splitlines()[:-1]))
    with pytest.raises(ValueError, match="holds 1 of its 2 runs"):
        read_imported(tmp_path / "out")


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (lines, "MAX_FILE_BYTES"),
        (sources, "MAX_IMPORTED_RUNS"),
        (lines, "MAX_CELLS"),
        (lines, "MAX_LINES"),
    ],
)
def test_size_limits(source, tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(ValueError, match=r"theirs\.csv .* limit"):
        import_results(source, "a", tmp_path / "out")


def test_an_interrupted_replacement_keeps_the_earlier_import(source, tmp_path, monkeypatch):
    first = import_results(source, "a", tmp_path / "out")
    source.write_text("function,dim,seed,error\n2,10,1,7\n")
    rename = type(source).rename

    def interrupt(path, target):
        if path.name == "new":
            raise KeyboardInterrupt
        return rename(path, target)

    monkeypatch.setattr(type(source), "rename", interrupt)
    with pytest.raises(KeyboardInterrupt):
        import_results(source, "a", tmp_path / "out", replace=True)
    assert read_imported(tmp_path / "out") == first
