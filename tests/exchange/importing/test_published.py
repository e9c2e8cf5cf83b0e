"""Results as people publish them: containers, wide tables, and means copied from papers."""

import gzip
import io
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

from ipog_mvmo.exchange import import_results, read_imported, read_summaries

FINALS = np.random.default_rng(0).lognormal(0, 5, (28, 3))
WIDE = pd.DataFrame(FINALS, [f"F{n}" for n in range(1, 29)], ["Run 1", "Run 2", "Run 3"])
CURVES = "".join(f"{n}.5 {n + 1}.5\n" for n in range(11, 0, -1))


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(name, content=None, **options):
        if content is not None:
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        load.notes = []
        import_results(name, "x", "out", replace=True, say=load.notes.append, **options)
        return read_imported("out") or read_summaries("out")

    return load


def finals(runs, dim=10):
    return np.reshape([run.error for run in runs if run.dim == dim], (-1, 3)).tolist()


def bare(matrix, delimiter=" "):
    return pd.DataFrame(matrix).to_csv(sep=delimiter, header=False, index=False)


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


TABLES = {
    "a column a run": WIDE.to_csv(),
    "a column a function": WIDE.T.to_csv(index_label="run"),
    "functions alone as the header": WIDE.T.to_csv(index=False),
    "numbered, under a title": "Errors, 3 runs\n\n"
    + WIDE.set_axis(range(1, 29)).to_csv(index_label="Function"),
    "semicolons, decimal commas": WIDE.to_csv(sep=";", decimal=","),
    "with their mean": WIDE.assign(Mean=1.5, Std=2.5).to_csv(),
    "no header": WIDE.to_csv(header=False, sep=" "),
    "bare": bare(FINALS),
    "bare and turned": bare(FINALS.T, "\t"),
}


@pytest.mark.parametrize("form", TABLES)
def test_tables_of_final_errors(load, form):
    runs = load("mine_D10.txt", TABLES[form])
    assert finals(runs) == FINALS.tolist()
    assert [run[1:4] for run in runs[2:4]] == [(1, 10, 3), (2, 10, 1)]


def test_a_workbook_with_a_sheet_for_each_dimension_or_algorithm(load):
    with pd.ExcelWriter("dims.xlsx") as book:
        WIDE.to_excel(book, sheet_name="10D", startrow=2, startcol=1)
        (2 * WIDE).T.to_excel(book, sheet_name="D=30")
        pd.DataFrame(["About these results"]).to_excel(
            book, sheet_name="Notes", index=False, header=False
        )
    runs = load("dims.xlsx")
    np.testing.assert_allclose([finals(runs), finals(runs, 30)], [FINALS, 2 * FINALS], rtol=1e-15)
    assert load.notes[0] == "Not used: dims.xlsx/Notes."

    with pd.ExcelWriter("both.xlsx") as book:
        WIDE.to_excel(book, sheet_name="jSO")
        (2 * WIDE).to_excel(book, sheet_name="L-SHADE")
    with pytest.raises(ValueError, match=r"--algorithm:\s+'L-SHADE'.*\s+'jSO'"):
        load("both.xlsx")
    with pytest.raises(ValueError, match="Pass --dim"):
        load("both.xlsx", algorithm="jso")
    np.testing.assert_allclose(
        finals(load("both.xlsx", algorithm="lshade", dim=10)), 2 * FINALS, rtol=1e-15
    )


def test_matlab_files(load):
    scipy.io.savemat("r.mat", {"errors_10D": FINALS, "errors_30D": FINALS.T, "runs": 3, "by": "me"})
    runs = load("r.mat")
    assert finals(runs) == finals(runs, 30) == FINALS.tolist()
    scipy.io.savemat("alg_9_10.mat", {"result": np.loadtxt(io.StringIO(CURVES))})
    assert [(run.function, run.error) for run in load("alg_9_10.mat")] == [(9, 1.5), (9, 2.5)]


def test_archives_and_sub_folders(load):
    files = {"a/X_1_10.txt": CURVES, "a/later/X_1_30.txt": CURVES, "__MACOSX/a/._X_1_10.txt": "\0"}
    assert [run.dim for run in load("x.zip", zipped(files))] == [10, 10, 30, 30]
    assert not Path("a").exists()
    zipfile.ZipFile("x.zip").extractall()
    with tarfile.open("x.tar.gz", "w:gz") as archive:
        archive.add("a")
    assert load("a") == load("x.zip") == load("x.tar.gz")
    assert finals(load("d10.csv.gz", gzip.compress(WIDE.to_csv().encode()))) == FINALS.tolist()


def test_limits_hold_for_what_an_archive_unpacks_to(load):
    with pytest.raises(ValueError, match="limit of 32 MB"):
        load("x.csv.gz", gzip.compress(b"0" * 2**25 + b"0", 1))
    with pytest.raises(ValueError, match="limit of 32 MB"):
        load("x.zip", zipped(dict.fromkeys(["a.txt", "b.txt"], b"0" * (2**24 + 1))))
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save("far.xlsx")
    with pytest.raises(ValueError, match="exceeds the limit"):
        load("far.xlsx")


@pytest.mark.parametrize("suffix", ["zip", "gz", "xlsx", "mat", "tar"])
def test_a_damaged_container_is_named(load, suffix):
    with pytest.raises(ValueError, match=rf"x\.{suffix} cannot be read"):
        load(f"x.{suffix}", b"rubbish" * 50)


MEANS = {
    "plus-minus": "F1 1.23E+02±4.5E+01\nF9 2.0E\N{MINUS SIGN}03 ± 1.0E\N{EN DASH}04\n",
    "brackets and marks": "Table 3. D = 10\nFunc\tMine\nf1\t1.23e+02 (4.5e+01) +\n"
    "f9\t2e-3 (1e-4)\N{MINUS SIGN}\n+/=/-\t1/0/1\n",
    "powers of ten": "Function,Mean ± Std\n1,1.23 \xd7 10^2 ± 4.5 \xd7 10¹\n"
    "9,2 \xd7 10⁻³ +/- 1e-4\n",
    "columns": "Function,D,Best,Mean,Std.\n1,10,1,123,45\n9,10,0,0.002,0.0001\n",
    "rows": "F1 Mean 123\n Std 45\nF9 Mean 2e-3\n Std 1e-4\n",
    "decimal commas": "Function;Mean;SD\nF1;123;45\nF9;0,002;0,0001\n",
}


@pytest.mark.parametrize("form", MEANS)
def test_means_as_papers_print_them(load, form):
    assert load("paper.txt", MEANS[form], dim=10) == [
        ("cec2013", 1, 10, 123, 45),
        ("cec2013", 9, 10, 0.002, 1e-4),
    ]


def test_one_column_of_a_papers_table_is_chosen_and_columns_may_be_dimensions(load):
    table = "Function jSO Mine\nF1 1±2 3±4\nF2 5±6 7±8\n"
    with pytest.raises(ValueError, match="Choose one with --algorithm"):
        load("t.txt", table, dim=10)
    assert [case.mean for case in load("t.txt", algorithm="mine", dim=10)] == [3, 7]
    by_dim = load("t.txt", table.replace("jSO Mine", "10D 30D"))
    assert [case[1:4] for case in by_dim] == [(1, 10, 1), (1, 30, 3), (2, 10, 5), (2, 30, 7)]


REFUSED = {
    r"28 rows of 28 cells:\n  1.0  1.0.*\nPass --layout function-rows": bare(np.ones((28, 28))),
    "27 rows of 3 cells.*Label the functions": bare(FINALS[1:]),
    "cannot tell": bare(pd.DataFrame(FINALS).set_axis(range(1, 29)).reset_index()),
    "among jSO, SHADE. Name the columns with --columns": "Function,jSO,SHADE\nF1,1,2\nF2,3,4\n",
    "line 3: 'oops' is not a finite": "Function,Run 1,Run 2\nF1,1,2\nF2,oops,4\nF3,5,6\n",
    "line 4: 'NaN' is not a finite": "Function,Run 1,Run 2\nF1,1,2\nF2,3,4\nF3,5,NaN\n",
    "runs or statistics": "F1 1.5 0.5\nF2 3.5 0.5\n",
    "this header has 4 cells": "Function Mean Std Dev\nF1 1.5 0.5\nF2 3.5 0.5\n",
    "line 3: 2 cells": "Function,Run 1,Run 2\nF1,1,2\nF2,3\nF3,5,6\n",
    "both hold F1": "Function,Run 1,Run 2\nF1,1,2\nF1,3,4\n",
    r"line 2: column 'seed': .* beyond the limit": f"function,seed,error\n1,{2**63},1\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_doubtful_table_is_shown_with_what_settles_it(load, message):
    with pytest.raises(ValueError, match=f"(?s){message}"):
        load("t.csv", REFUSED[message], dim=10)
    assert not Path("out").exists()


def test_a_flag_settles_a_square_matrix_and_a_file_of_final_errors(load):
    square = bare(np.arange(28 * 28).reshape(28, 28) + 0.5)
    assert load("t.txt", square, dim=10, layout="function-columns")[1].error == 28.5
    with pytest.raises(ValueError, match="--layout final-errors"):
        load("X_9_10.txt", "1.5 2.5 3.5\n")
    assert finals(load("X_9_10.txt", layout="final-errors")) == [[1.5, 2.5, 3.5]]


def test_function_values_are_taken_on_request_and_refused_otherwise(load):
    table = "Function,Run 1,Run 2,Run 3\nF15,100,100.5,107\nF28,1400,1700,1400.25\n"
    with pytest.raises(ValueError, match=r"--values.*--errors"):
        load("t.csv", table, dim=10)
    assert finals(load("t.csv", dim=10, errors=True))[0] == [100, 100.5, 107]
    assert finals(load("t.csv", dim=10, values=True, suite="cec2013")) == [
        [0, 0.5, 7],
        [0, 300, 0.25],
    ]
    assert load.notes == []
    with pytest.raises(ValueError, match="line 2: 99 is below the optimum"):
        load("t.csv", table.replace("107", "99"), dim=10, values=True)


def test_cec_2017_has_fourteen_rows_and_two_ways_to_count(load):
    Path("in").mkdir()
    for function in 1, 2, 29:
        Path(f"in/X_{function}_30.txt").write_text(
            "".join(f"{n}.5 {n}.5\n" for n in range(14, 0, -1))
        )
    with pytest.raises(ValueError, match="--renumbered"):
        load("in", suite="cec2017")
    runs = load("in", suite="cec2017", renumbered=True)
    assert [run.function for run in runs[::2]] == [1, 3, 30]
    assert runs[0].checkpoints[:3] == (14.5, 10.5, 9.5)  # 1 %, then 10 % and 20 %.
    Path("in/X_29_30.txt").rename("in/X_30_30.txt")
    assert [run.function for run in load("in", suite="cec2017")[::2]] == [1, 30]
    assert load.notes == ["Left out F2, which was withdrawn from cec2017."]


@pytest.mark.slow
def test_huge_cells_are_no_numbers(load):
    with pytest.raises(ValueError, match="line 1"):
        load("m.csv", ("F1,1 (" + "1" * 3000 + "\n") * 2600, dim=10)


OVERSIZE = {
    "long line": "1" * 100_001,
    "many cells": "F1,F2,F3\n" + "1,2,3\n" * 84_000,
    # The bad first row shows that the limit is met before any number is read.
    "many runs": "function,dim,seed,error\n1,10,0,x\n" + "1,10,1,1\n" * 50_000,
}


@pytest.mark.parametrize("kind", OVERSIZE)
def test_oversize_input_is_refused_before_it_is_parsed(kind, tmp_path):
    (tmp_path / "big.csv").write_text(OVERSIZE[kind])
    with pytest.raises(ValueError, match="the limit of"):
        import_results(tmp_path / "big.csv", "big", tmp_path / "out", dim=10)


def test_a_windows_code_page_keeps_its_names_and_signs(tmp_path):
    (tmp_path / "means.csv").write_text("Function;Mü;Mö\nF1;1,5±0,5;2,5±0,1\n", "cp1252")
    (found,) = import_results(tmp_path / "means.csv", "m", tmp_path / "out", dim=10, algorithm="Mö")
    assert found[-2:] == (2.5, 0.1)
