"""The reader returns exactly the numbers that were written, or refuses."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ipog_mvmo.exchange import ImportedRun, import_results

MEANS = {(1, 10): (1.5, 0.5), (3, 10): (4.5, 0.25)}
RUNS = {(1, 10): [1.5, 2.5, 3.5], (3, 10): [4.5, 5.5, 6.5]}
ROWS = "F1,1.5,2.5,3.5\nF3,4.5,5.5,6.5\n"


def read(path, text=None, **flags):
    if text is not None:
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
    found = {}
    for each in import_results(path, "x", path.parent / ".out", replace=True, say=print, **flags):
        if isinstance(each, ImportedRun):
            found.setdefault((each.function, each.dim), []).append(each.error)
        else:
            found[each.function, each.dim] = each.mean, each.std
    return found


LATEX = r"""
\begin{table}\caption{Errors at $D = 10$.}
\begin{tabular}{l@{}cccc}\toprule
 & \multicolumn{2}{c}{GA} & \multicolumn{2}{c}{PSO} \\ \cmidrule(lr){2-3}
Function & Mean & Std & Mean & Std \\ \midrule % a comment & more
$f_{1}$ & \textbf{1.5}$^{\dagger}$ & $5.0\times10^{-1}$ & 7 & 8 \\
$f_3$ & $\mathbf{4.5}$\tnote{a} & 0.25 & 9 & 1 \\ \hline
+/=/- & & & 1/0/1 & \\ \bottomrule
\end{tabular}\end{table}
"""
OF_MEANS = {
    "quartiles": "Function,Mean,Std,Q1,Q3\nF1,1.5,0.5,1,2\nF3,4.5,0.25,4,5",
    "times": "Func,Avg time,Std time,Ave,SD\nF1,9,8,1.5,0.5\nF3,9,7,4.5,0.25",
    "a count of runs": "Function,Runs,Best,Mean,Std\nF1,51,1,1.5,0.5\nF3,51,4,4.5,0.25",
    "units": "Function,Mean,Std,Time\n,-,-,(s)\nF1,1.5,0.5,3\nF3,4.5,0.25,4",
    "serial numbers": "No.,Function,Mean,Std\n1,1,1.5,0.5\n2,3,4.5,0.25",
    "footnotes": "Function,Mean¹,Std\nF1*,1.50E+00²,5.0E-01†\nF3,4.5[a],0.25",
    "names": "Std,Mean,Function\n0.5,1.5,F1: Sphere\n0.25,4.5,F3 (Bent cigar)",
    "totals": "Function,Mean,Std\nF1,1.5,0.5\nF3,4.5,0.25\nAverage,3,0.375",
    "groups": "Function,Mean,Std\nUnimodal,,\nF1,1.5,0.5\nOthers,,\nF3,4.5,0.25",
    "spaced": "function, dim, mean, std\n1, 10, 1.5, 0.5\n3, 10, 4.5, 0.25",
    "a heading over all": "Details,Values,,\nFunction,Dim,Mean,Std\nF1,10,1.5,0.5\nF3,10,4.5,0.25",
    "turned": ",F1,F3\nBest,1,4\nMean,1.5,4.5\nStd,0.5,0.25",
    "two levels": ",Error,,Time,\nFunction,mean,std,mean,std\nF1,1.5,0.5,9,8\nF3,4.5,0.25,9,7",
    "Markdown": "# A\n\n| func_id | Error |\n|:--|--:|\n| 1 | **1.5** ± 0.5 |\n| 3 | 4.5 (0.25) |",
}
OF_TWO_ALGORITHMS = {
    "LaTeX": LATEX,
    "a column": "Method,Function,Mean,Std\nGA,F1,1.5,0.5\n,F3,4.5,0.25\nPSO,F1,7,8",
    "an unknown column": "Who,Function,Mean,Std\nGA,F1,1.5,0.5\nGA,F3,4.5,0.25\nPSO,F5,7,8",
    "joined headings": "f,GA_mean,GA_std,PSO_mean,PSO_std\n1,1.5,0.5,7,8\n3,4.5,0.25,9,1",
    "rows": "F,Metric,PSO,GA\nF1,Mean,7,1.5\n,Std,8,0.5\n,Rank,2,1\nF3,Mean,9,4.5\n,Std,1,0.25",
    "turned": "Algorithm,Stat,F1,F3\nGA,Mean,1.5,4.5\n,Std,0.5,0.25\nPSO,Mean,7,9\n,Std,8,1",
}
OF_RUNS = {
    "an index": ",Function,0,1,2\n0,F1,1.5,2.5,3.5\n1,F3,4.5,5.5,6.5",
    "a time": "Function,Run 1,Run 2,Run 3,Time\nF1,1.5,2.5,3.5,9\nF3,4.5,5.5,6.5,8",
    "turned": ",seed,F1,F3,seconds\n0,7,1.5,4.5,9\n1,8,2.5,5.5,9\n2,9,3.5,6.5,8",
    "long": "problem,trial,best_fitness,time\n"
    + "\n".join(f"F{f},{k},{e},1" for (f, _), es in RUNS.items() for k, e in enumerate(es)),
}


@pytest.mark.parametrize("form", OF_MEANS)
def test_means(tmp_path, form):
    assert read(tmp_path / "de_D10.txt", OF_MEANS[form]) == MEANS


@pytest.mark.parametrize("form", OF_TWO_ALGORITHMS)
def test_one_of_two_algorithms(tmp_path, form):
    assert read(tmp_path / "D10.txt", OF_TWO_ALGORITHMS[form], algorithm="GA") == MEANS
    if form != "an unknown column":
        with pytest.raises(ValueError, match="--algorithm"):
            read(tmp_path / "D10.txt")


@pytest.mark.parametrize("form", OF_RUNS)
def test_runs(tmp_path, form):
    assert read(tmp_path / "de_D10.csv", OF_RUNS[form]) == RUNS


@pytest.mark.parametrize("header", ["Iter1,Iter2,Iter3", "DE1,DE2,DE3", "100,200,300", "A,B,C"])
def test_columns_are_runs_only_if_the_user_says_so(tmp_path, header):
    with pytest.raises(ValueError, match="--columns"):
        read(tmp_path / "D10.csv", f"Function,{header}\n{ROWS}")
    first, _, last = header.split(",")
    assert read(tmp_path / "D10.csv", columns=f"runs={first}..{last}") == RUNS


def test_the_user_states_roles_by_heading_or_number(tmp_path):
    text = "Nr,Aufgabe,Mittel,Streuung\n1,1,1.5,0.5\n2,3,4.5,0.25"
    for columns in "function=Aufgabe,mean=mittel,std=Streuung", "function=2,mean=3,std=4":
        assert read(tmp_path / "D10.csv", text, columns=columns) == MEANS
    with pytest.raises(ValueError, match="Did you mean 'Mittel'"):
        read(tmp_path / "D10.csv", columns="function=Aufgabe,mean=Mitel")


@pytest.mark.parametrize(
    ("name", "dim"),
    [("DE_NP50_D10", 10), ("cec2013_D30", 30), ("a_50_30D", 30), ("30D25runs", 30), ("dim_50", 50)],
)
def test_the_dimension_in_a_name(tmp_path, name, dim):
    assert {d for _, d in read(tmp_path / f"{name}.csv", f"Function,R1,R2,R3\n{ROWS}")} == {dim}


@pytest.mark.parametrize(
    ("name", "text", "flags", "message"),
    [
        ("D10_vs_D30", "Function,Mean\nF1,1", {}, "Choose one with --dim"),
        ("a", "Function,D,Mean\nF1,30,1", {"dim": 10}, "says D = 30, but --dim"),
        ("a", "Table 2: D = 30\nFunction,Mean\nF1,1", {"dim": 10}, "says D = 30, but --dim"),
        ("D10", "Function,Mean\nF12022,1", {"suite": "cec2017"}, "says cec2022, but --suite"),
        ("D10", "Function,Best,Worst,Time\nF1,1,2,3", {}, "runs or means"),
        ("D10", "Function,A,B\nF1,1.5 (1),2.5 (2)", {"algorithm": "A"}, "may be ranks"),
        ("D10", "Function,Mean\nF1,10²", {}, "not a finite number"),
        ("D10", "Function,D,Mean\nF1,10,1\nF2,10,1\nF3,,1", {}, "line 4"),
    ],
)
def test_what_is_refused(tmp_path, name, text, flags, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path / f"{name}.csv", text, **flags)


def test_rows_that_name_a_dimension_hold_for_those_below(tmp_path):
    text = "Function,Mean\nD = 10,\nF1,1.5\nD = 30,\nF1,2.5"
    assert read(tmp_path / "a.csv", text) == {(1, 10): (1.5, None), (1, 30): (2.5, None)}


def test_values_are_measured_from_the_optimum_of_their_instance(tmp_path):
    cocoex = pytest.importorskip("cocoex")
    optima = {i: cocoex.BareProblem("bbob", 1, 10, i).best_value() for i in (2, 7)}
    rows = [f"1,10,{i},1,{optimum + i}" for i, optimum in optima.items()]
    text = "\n".join(["function,dim,instance,run,value", *rows])
    assert read(tmp_path / "a.csv", text, suite="bbob", values=True) == {
        (1, 10): pytest.approx([2, 7])
    }


def test_how_it_was_read_is_said(tmp_path):
    (source := tmp_path / "D10.csv").write_text(OF_RUNS["a time"])
    notes, account = [], []
    import_results(source, "x", tmp_path / "out", say=notes.append, describe=account.append)
    assert "Time" in notes[0]
    assert all(part in "\n".join(account) for part in ("Run 1, Run 2, Run 3", "1.5, 2.5, 3.5"))


@pytest.mark.parametrize("rows", [1000, 1001])
def test_the_layout_of_cec_2024(tmp_path, rows):
    np.savetxt(source := tmp_path / "A_F2_D30.txt", np.arange(rows)[::-1, None] + [0.0, 0.5])
    first, second = import_results(source, "x", tmp_path / "out", suite="cec2017", renumbered=True)
    assert (first.function, first.checkpoints[:2], second.error) == (3, (990, 900), 0.5)
    with pytest.raises(ValueError, match="--suite cec2017"):
        import_results(source, "x", tmp_path / "other")


def test_checkpoints_that_rise_can_give_their_last_row(tmp_path):
    text = "9.5 8.5\n" * 5 + "9.75 1.5\n" * 5 + "2.5 1.5\n"
    with pytest.raises(ValueError, match="--layout last-row"):
        read(tmp_path / "A_1_10.txt", text)
    assert read(tmp_path / "A_1_10.txt", layout="last-row") == {(1, 10): [2.5, 1.5]}


@pytest.mark.parametrize(
    ("name", "program"),
    [("bbobexp_f1_DIM10.dat", "COCO"), ("IOHprofiler_f1_DIM10.dat", "IOHprofiler")],
)
def test_logs_are_named_for_what_they_are(tmp_path, name, program):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs" / name).write_text("1 2.5\n2 1.5\n")
    with pytest.raises(ValueError, match=program):
        read(tmp_path / "logs")


STRAYS = [
    "Time (s)",
    "Q1",
    "Q3",
    "Iterations",
    "Iter1",
    "DE1",
    "NP",
    "Median",
    "Worst",
    "Note",
    "x",
]


def laid_out(errors, layout):
    """A table of these errors, and what it holds."""
    runs = {(function, 10): list(row) for function, row in errors.iterrows()}
    means = {case: (np.mean(row), np.std(row)) for case, row in runs.items()}
    table = pd.DataFrame(means.values(), errors.index, ["Mean", "Std"])
    if layout == "long":
        table = errors.melt(var_name="run", value_name="error", ignore_index=False)
    elif layout == "plus-minus":
        table = (table["Mean"].astype(str) + " ± " + table["Std"].astype(str)).to_frame("Mine")
    elif layout != "means":
        table = errors.rename(columns=layout.format)
    return table.reset_index(names="Function"), means if layout in ("means", "plus-minus") else runs


@settings(max_examples=200)
@example(
    seed=0, layout="V{}", strays=[], label="F{}", saved_as=",", has_index=True, is_transposed=False
)
@given(
    seed=st.integers(0, 999),
    layout=st.sampled_from(["long", "means", "plus-minus", "Run {}", "{}", "seed_{}", "V{}"]),
    strays=st.lists(st.sampled_from(STRAYS), unique=True, max_size=3),
    label=st.sampled_from(["F{}", "{}", "f{:02}", "F{}: name"]),
    saved_as=st.sampled_from([",", ";", "\t", "|"]),
    has_index=st.booleans(),
    is_transposed=st.booleans(),
)
def test_any_layout_gives_its_own_numbers_or_is_refused(
    tmp_path_factory, seed, layout, strays, label, saved_as, has_index, is_transposed
):
    rng = np.random.default_rng(seed)
    functions = np.sort(rng.choice(np.arange(1, 29), rng.integers(1, 9), replace=False))
    errors = pd.DataFrame(rng.lognormal(0, 3, (len(functions), rng.integers(2, 8))), functions)
    table, expected = laid_out(errors.rename(columns=lambda k: k + 1), layout)
    table["Function"] = table["Function"].map(label.format)
    for stray in strays:
        numbers = rng.integers(1, 29, len(table)) if seed % 2 else rng.uniform(1, 9, len(table))
        table.insert(rng.integers(table.shape[1] + 1), stray, numbers)
    if is_transposed:
        text = table.T.to_csv(sep=saved_as, header=has_index)
    else:
        text = table.to_csv(sep=saved_as, index=has_index, decimal="," if saved_as == ";" else ".")
    try:
        found = read(Path(tmp_path_factory.getbasetemp(), "any", "D10.csv"), text)
    except ValueError:
        assert layout == "V{}" or is_transposed, text  # All others are clear.
    else:
        assert found == expected, text
