import pytest

from ipog_mvmo.exchange import ImportedRun, import_results

CLEAN = "function,dim,seed,error,evaluations\n9,10,1,0.5,100000\n9,30,2,1.25e-07,\n"
RUNS = [
    ImportedRun("cec2013", 9, 10, 1, 0.5, 100_000, None),
    ImportedRun("cec2013", 9, 30, 2, 1.25e-7, None, None),
]


@pytest.fixture
def load(tmp_path):
    def load(content, algorithm=None):
        path = tmp_path / "runs.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_results(path, "x", tmp_path / "out", algorithm=algorithm, say=print)

    return load


SAVED_AS = {
    "plain": CLEAN,
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons, decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "title and empty rows": "Our runs, May\n,,,,\n" + CLEAN + ",,,,\n",
    "other spellings": " Function ,D,Run,ERROR,nfev\nF9,10.0,1,.5,1e5\nf9,30,2,1.25E-007,NA\n",
    "other columns": "note,seed,error,dim,function,evals\na,1,0.5,10,9,1e5\n,2,1.25e-7,30,9,\n",
    "header as a comment": "# " + CLEAN,
    "joined files": CLEAN.replace("9,30", CLEAN.splitlines()[0] + "\n9,30"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them_give_the_same_runs(load, form):
    assert load(SAVED_AS[form]) == RUNS


REFUSED = {
    "line 1: cannot tell which numbers(.|\\n)*eror.*--columns": CLEAN.replace("error", "eror"),
    "line 1: both dim and D may be the dim": CLEAN.replace("evaluations", "D"),
    "line 1: no runs follow": CLEAN.splitlines()[0],
    "line 2: 6 cells, but the header has 5": CLEAN.replace("0.5", "0,5"),
    "line 2: column 'error': a value is missing": CLEAN.replace("0.5", ""),
    "line 2: column 'evaluations': '100.000' is ambiguous": CLEAN.replace("100000", "100.000"),
    "line 3: column 'seed': '2.5' is not a whole number": CLEAN.replace(",2,", ",2.5,"),
    "line 3: seed 1 of F9 at D = 10 is already on line 2": CLEAN.replace("30,2", "10,1"),
    "line 2: .*Did you mean 'cec2013'": "suite,function,dim,seed,error\ncec20133,1,10,1,0\n",
    "line 2: column 'function': .*'#REF!'": CLEAN.replace("9,10", "#REF!,10"),
    "is empty": "",
}


@pytest.mark.parametrize("message", REFUSED)
def test_doubtful_files_are_refused_by_file_and_line(load, message):
    with pytest.raises(ValueError, match=f"runs.csv.*{message}"):
        load(REFUSED[message])


def test_algorithms_are_never_pooled(load):
    content = "algorithm,function,dim,seed,error\nA,1,10,1,1\nB,1,10,2,2\n"
    with pytest.raises(ValueError, match=r"--algorithm:\s+'A': .*line 2\s+'B': .*line 3"):
        load(content)
    assert [run.error for run in load(content, "b")] == [2.0]
