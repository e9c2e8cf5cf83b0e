"""Text that may change the numbers is understood or refused, and harmless text is still read."""

from pathlib import Path

import numpy as np
import pytest

from ipog_mvmo.exchange import import_results

ROWS = "F1,1.5,0.5\nF3,4.5,0.25\n"
MEANS = [(1, 10, 1.5, 0.5), (3, 10, 4.5, 0.25)]
TIMES = "\N{MULTIPLICATION SIGN}"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text, name="de_D10.csv", **flags):
        Path(name).write_text(text, "utf-8")
        load.notes = []
        results = import_results(name, "x", "out", replace=True, say=load.notes.append, **flags)
        load.suites = {result.suite for result in results}
        return [tuple(result[1:]) for result in results]

    return load


def latex(cell, preamble=""):
    rows = rf"F1 & {cell} & 0.5 \\" + "\n" + r"F3 & 4.5 & 0.25 \\"
    header = r"Function & Mean & Std \\"
    return "\n".join([preamble, r"\begin{tabular}{lcc}", header, rows, r"\end{tabular}"])


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        (f"Function,Mean (x10^3),Std\n{ROWS}", "x10^3"),
        (f"Function,Mean,Std [{TIMES}10⁻²]\n{ROWS}", f"{TIMES}10⁻²"),
        (f"Function,Mean (k),Std\n{ROWS}", "k"),
        (f"Function,Mean (FEs),Std\n{ROWS}", "FEs"),
        (f"Function,Mean (%),Std\n{ROWS}", "%"),
        (f"Function,Mean (log10),Std\n{ROWS}", "log10"),
        (f"Function,Mean,Std\n,(1e3),(1e3)\n{ROWS}", "1e3"),
        (f"Errors {TIMES} 10^-3\nFunction,Mean,Std\n{ROWS}", f"{TIMES} 10^-3"),
        (f"Function,Mean,Std\n{ROWS}All values in thousands\n", "thousands"),
        ("Function,Mean,Std\nF1 (x1e4),1.5,0.5\nF3,4.5,0.25\n", "x1e4"),
        ("Function,Mean,Std\nF1,1.5,0.5\nCEC 2022,,\nF3,4.5,0.25\n", "CEC 2022"),
    ],
)
def test_unexplained_text_is_quoted_and_the_named_flag_settles_it(load, text, quoted):
    with pytest.raises(ValueError, match="--ignore") as refusal:
        load(text)
    assert f"--ignore '{quoted}'" in str(refusal.value)
    assert load(text, ignore=quoted) == MEANS


@pytest.mark.parametrize(
    "header",
    [
        "Function,Mean (error),Std (error)",
        "Function,Mean (f - f*),Std (51 runs)",
        "Function (id),Mean (10D),Std (10D)",
        "Function,Mean [-],Std (n = 30)",
        "Function,Mean (lower is better),Std (10000D FEs)",
        f"After 3 {TIMES} 10^5 evaluations; errors below 1e-8 are 0\nFunction,Mean,Std",
        f"The budget is D {TIMES} 10^4\nFunction,Mean,Std",
    ],
)
def test_harmless_text_is_read(load, header):
    assert load(f"{header}\n{ROWS}") == MEANS


def test_brackets_may_name_the_algorithm_that_is_asked_for(load):
    text = "Function,Mean (DE),Std (DE),Mean (GA),Std (GA)\nF1,1.5,0.5,7,1\nF3,4.5,0.25,8,2\n"
    assert load(text, algorithm="de") == MEANS


@pytest.mark.parametrize(
    "text",
    [
        f"Results on CEC 2022\nFunction,Mean,Std\n{ROWS}",
        f"Function (CEC 2022),Mean,Std\n{ROWS}",
        f",CEC2022,\nFunction,Mean,Std\n{ROWS}",
        f"Function,Mean,Std\n{ROWS}These are on CEC'22\n",
    ],
)
def test_a_suite_is_obeyed_wherever_it_is_named(load, text):
    assert (load(text), load.suites) == (MEANS, {"cec2022"})
    assert not any("Assumed" in note for note in load.notes)


@pytest.mark.parametrize("title", ["CEC 2020", "CEC 2014 and CEC 2017"])
def test_an_unclear_suite_is_refused(load, title):
    with pytest.raises(ValueError, match="with --suite"):
        load(f"{title}\nFunction,Mean,Std\n{ROWS}")


def test_a_title_must_not_contradict_the_flag(load):
    with pytest.raises(ValueError, match="--ignore 'CEC 2022'"):
        load(f"CEC 2022\nFunction,Mean,Std\n{ROWS}", suite="cec2017")


def test_an_assumed_suite_is_reported(load):
    load(f"Function,Mean,Std\n{ROWS}")
    assert "Assumed the suite cec2013" in load.notes[-1]


@pytest.mark.parametrize(
    ("cell", "preamble", "mean"),
    [
        (r"$1.5\e{3}$", r"\newcommand{\e}[1]{\times 10^{#1}}", 1500),
        (r"\sci{1.5}{-1}", r"\def\sci#1#2{$#1\cdot10^{#2}$}", 0.15),
        (r"\best{1.5}", "", 1.5),
        (r"\cellcolor{gray!20}\textbf{1.5}$^{\dag}$", "", 1.5),
        (r"1.5$\times$10\textsuperscript{2}", "", 150),
    ],
)
def test_latex_commands_that_are_defined_or_only_format(load, cell, preamble, mean):
    assert load(latex(cell, preamble), "de_D10.tex")[0] == (1, 10, mean, 0.5)


@pytest.mark.parametrize(
    "cell", [r"1.5\e{3}", r"\sci{1.5}{3}", r"$\frac{1}{2}$", r"1.5\k", "$2^{3}$"]
)
def test_any_other_latex_command_is_refused(load, cell):
    with pytest.raises(ValueError, match="line 4"):
        load(latex(cell), "de_D10.tex")


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Function,Mean\nF2²,3\nF3,4.5\nF5,1.5\n", {}),
        ("F2²,0,0,0\nF3,1,3,2\nF5,3,1,2\nF6,2,3,1\n", {"layout": "function-rows"}),
    ],
)
def test_a_first_row_with_an_odd_label_is_no_header(load, text, flags):
    with pytest.raises(ValueError, match="F2²"):
        load(text, **flags)


@pytest.mark.parametrize("layout", [None, "last-row"])
def test_a_last_row_of_evaluations_is_refused_even_below_the_errors(load, layout):
    curves = [*np.linspace([9e8, 8e8], [1e6 + 0.5, 2e6 + 0.5], 1000), [300_000] * 2]
    text = "".join(f"{a:.10e} {b:.10e}\n" for a, b in curves)
    with pytest.raises(ValueError, match="evaluations"):
        load(text, "de_5_30.txt", suite="cec2017", layout=layout)
