import numpy as np
import pytest

from ipog_mvmo.exchange import import_results, read_imported

# Three runs whose curves cross, so that no transposition or shift leaves them equal.
CURVES = [
    (1.0e7, 5.5, 4.25, 3.0, 3.0, 2.5, 1.5, 1.5, 0.25, 0.125, 0.0),
    (2.5e3, 90.5, 80.5, 70.5, 60.5, 50.5, 40.5, 30.5, 20.5, 10.5, 1.5e-5),
    (7.5e4, 7.5, 7.5, 7.5, 7.5, 7.5, 7.5, 7.5, 7.5, 7.5, 7.5),
]
ROWS = list(zip(*CURVES, strict=True))


def table(rows=ROWS, delimiter=" ", spell=repr):
    return "".join(delimiter.join(map(spell, row)) + "\n" for row in rows)


def comma(value):
    return repr(value).replace(".", ",")


def three_digit_exponent(value):
    return np.format_float_scientific(value, precision=6, unique=False, exp_digits=3)


@pytest.fixture
def load(tmp_path):
    def load(content, name="alg_9_10.txt", **options):
        source = tmp_path / "source"
        source.mkdir(exist_ok=True)
        (source / name).write_bytes(content.encode() if isinstance(content, str) else content)
        import_results(source, "theirs", tmp_path / "theirs", **options)
        return read_imported(tmp_path / "theirs")

    return load


SAVED_AS = {
    "plain": table(),
    "CRLF with trailing blanks": table().replace("\n", " \r\n"),
    "CR": table().replace("\n", "\r"),
    "byte-order mark": table().encode("utf-8-sig"),
    "UTF-16": table().encode("utf-16"),
    "UTF-16 without a mark": table().encode("utf-16-be"),
    "tabs": table(delimiter="\t"),
    "commas": table(delimiter=","),
    "commas and blanks": table(delimiter=", "),
    "trailing commas": table(delimiter=",").replace("\n", ",,\n"),
    "semicolons, decimal commas": table(delimiter=";", spell=comma),
    "tabs, decimal commas": table(delimiter="\t", spell=comma),
    "quoted decimal commas": table(delimiter=",", spell=lambda value: f'"{comma(value)}"'),
    "1.0e+007": table(spell=three_digit_exponent),
    "title and blank lines": "Results on F9, D = 10, 3 runs\n\n" + table().replace("\n", "\n\n"),
    "title in a code page": ("Résultats\n" + table()).encode("cp1252"),
    "comments": "# tolerance 1e-8\n% F9 10 3\n" + table(),
    "header": "Run 1\tRun 2\tRun 3\n" + table(delimiter="\t"),
    "transposed": table(CURVES),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them_give_the_same_runs(load, form):
    runs = load(SAVED_AS[form])
    assert [run.checkpoints for run in runs] == CURVES
    assert [run[:6] for run in runs] == [
        ("cec2013", 9, 10, 1, 0.0, None),
        ("cec2013", 9, 10, 2, 1.5e-5, None),
        ("cec2013", 9, 10, 3, 7.5, None),
    ]


@pytest.mark.parametrize("name", ["ALG_9_10.TXT", "alg__9_10.txt", "a_2_F09_D10.csv"])
def test_spellings_of_the_file_name(load, name):
    assert {(run.function, run.dim) for run in load(table(), name)} == {(9, 10)}


@pytest.mark.parametrize("transposed", [False, True])
def test_a_square_file_is_read_the_way_in_which_errors_fall(load, transposed):
    curves = (CURVES * 4)[:11]
    runs = load(table(curves if transposed else zip(*curves, strict=True)))
    assert [run.checkpoints for run in runs] == curves


REFUSED = {
    "line 3: 'oops' is not a finite number": table().replace("80.5", "oops"),
    "line 1: 'oops' is not a finite number": table(CURVES).replace("10000000.0", "oops"),
    "line 1: '#NUM!' is not a finite number": table().replace("10000000.0", "#NUM!"),
    "line 1: 'NaN' is not a finite number": table([["NaN"] * 11, *CURVES], spell=str),
    "line 3: '1e999' is not a finite number": table().replace("80.5", "1e999"),
    "line 3: a value is missing": table(delimiter=";").replace("80.5", ""),
    "line 3: 2 values, but line 1 has 3": table().replace(" 80.5", ""),
    "line 10: the file ends after 10 rows of 3": table(ROWS[:10]),
    "line 3: the error of run 2 rises from 90.5 to 99": table().replace("80.5", "99"),
    "line 11: -1400 is negative": table().replace("1.5e-05", "-1400"),
    "line 3: '80,5' and .* mix commas and points": table().replace("80.5", "80,5"),
    "line 1: '1,234' is ambiguous": "1,234\t1,234\n" * 11,
    "line 1: the commas may separate runs or decimals": "7,5\n" * 11,
    "line 1: the runs of this square file": table([[22 - row] * 11 for row in range(11)]),
    "holds no numbers": "Results\n",
    "is not a text file": b"PK\x03\x04\x00\x00",
    "limit of 1000 runs": table([[1.5] * 1001] * 11),
}


@pytest.mark.parametrize("message", REFUSED)
def test_doubtful_files_are_refused_by_file_and_line(load, tmp_path, message):
    with pytest.raises(ValueError, match=f"alg_9_10.txt.*{message}"):
        load(REFUSED[message])
    assert not (tmp_path / "theirs").exists()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("alg_29_10.txt", "alg_29_10.txt: A function must be .* 1 to 28"),
        ("alg_9_11.txt", "alg_9_11.txt: cec2013 has no dimension 11"),
        ("ALG__9_10.txt", "both hold F9 at D = 10"),
        ("alg_8_10 (1).txt", "looks like a result file"),
        ("other_8_10.txt", "several algorithms"),
    ],
)
def test_doubtful_neighbours_are_refused(load, name, message):
    load(table())
    with pytest.raises(ValueError, match=message):
        load(table(), name, replace=True)


def test_one_algorithm_of_several_can_be_chosen_and_notes_are_left_alone(load):
    load(table())
    load("About these files", "README.txt", replace=True)
    runs = load(table(), "other_8_10.txt", algorithm="Other", replace=True)
    assert {run.function for run in runs} == {8}
