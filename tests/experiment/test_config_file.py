from pathlib import Path

import pytest

from ipog_mvmo.experiment.config_file import MAX_BYTES, read_config_file

TEXT = "# Grüße\nentries:\n  shade:\n    label: Süd\nseeds: 3\n"


def read(content):
    Path("c.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_config_file(Path("c.yaml"))


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("  ", "\t"),
        TEXT.replace(" ", "\N{NO-BREAK SPACE}"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    assert read(content) == {"entries": {"shade": {"label": "Süd"}}, "seeds": 3}


def test_numbers_are_neither_octal_nor_sexagesimal_nor_a_thousandth():
    assert read("a: 010\nb: 1:10\nc: 10.000") == {"a": 10, "b": "1:10", "c": "10.000"}


def test_a_legacy_code_page_is_harmless_in_a_comment():
    assert read("# Grüße\nseeds: 3".encode("cp1252")) == {"seeds": 3}


def test_anchors_and_merges_work():
    assert read("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


BILLION_LAUGHS = "l0: &l0 [x]\n" + "".join(
    f"l{n + 1}: &l{n + 1} [{f'*l{n}, ' * 10}]\n" for n in range(9)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("seeds: 1\nseeds: 2", "Line 2 .* seeds is given twice"),
        ("a: 1\nb: [", "Line 2"),
        ("a: !!python/object/apply:os.getcwd []", "Line 1"),
        ("just words", "key: value"),
        ("", "key: value"),
        pytest.param("#" * (MAX_BYTES + 1), "at most 1,000,000 bytes", id="large"),
        pytest.param("- " * 2000, "valid YAML", id="deep"),
        pytest.param(BILLION_LAUGHS, "at most 100,000 values", id="aliases"),
        ("a: &a [*a]", "at most 100,000 values"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_a_missing_file_is_a_value_error():
    with pytest.raises(ValueError, match="No such file"):
        read_config_file(Path("absent.yaml"))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_file_from_windows_reads_as_a_clean_one(encoding):
    assert read("a: 1\r\nb: Süd".encode(encoding)) == {"a": 1, "b": "Süd"}
