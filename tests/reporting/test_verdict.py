import pytest

from ipog_mvmo.analysis import Analysis, load_results, paper
from ipog_mvmo.reporting.verdict import verdict_markdown
from ipog_mvmo.reporting.wording import function_list

FOUR = {"entries": [*paper.RIVALS, "ipog-mvmo"], "functions": range(1, 29), "seeds": 10}


def verdict(folder):
    return verdict_markdown(Analysis(load_results(folder)))


def solving(last):
    """IPOG-MVMO solves F1 to F`last` and fails badly on the rest, where its rivals do better."""
    return lambda suite, name, f, dim: 1e9 if name != "ipog-mvmo" else 0 if f <= last else 1e10


@pytest.mark.parametrize(
    ("solved", "words"),
    [(26, "reproduce on"), (14, "reproduce only in part on"), (13, "mostly do not reproduce on")],
)
def test_the_headline_follows_the_data(make_results, solved, words):
    text = verdict(make_results(FOUR, level=solving(solved)))
    assert f"printed errors {words} the official CEC 2013 suite, in the 28 of 84 cases run" in text
    assert f"and worse in {28 - solved}." in text
    assert f"F1-F{solved}." in text


def test_a_partial_grid_is_never_set_against_a_claim_over_84_cases(make_results):
    text = verdict(make_results(FOUR, level=solving(7)))
    assert "lowest best error in 7 of 28 cases" in text
    assert "In those same cases the paper's tables give 26, 25 and 17." in text
    assert "68" not in text


def test_the_whole_grid_is_set_against_the_claims(make_results):
    text = verdict(make_results(FOUR | {"dims": paper.DIMS}, level=solving(7), subset=False))
    assert "lowest best error in 21 of 84 cases" in text
    assert "The paper claims 68, 59 and 33." in text
    assert "50 runs a case, to our 10" in text
    assert "against NBIPOPaCMA 21/0/63, PVADE 21/0/63 and MVMO 21/0/63." in text
    assert "4.0 times the evaluations" in text
    assert "Subset" not in text


def test_a_few_seeds_give_no_verdict(make_results):
    assert verdict(make_results()).startswith("**No verdict on the paper from 3 runs per case.**")


def test_the_origin_is_credited_with_the_misses_that_it_recovers(make_results):
    grid = {"entries": ["ipog-mvmo"], "functions": [1, 11, 12, 13], "seeds": 10}
    origin = grid | {"name": "centre-bias", "suite": "cec2013-origin"}

    def level(suite, name, function, dim):
        return 0 if function in ([1] if suite == "cec2013" else [1, 11, 12]) else 50

    text = verdict(make_results(grid, origin, level=level))
    assert "default t0, 2 of 3 beat the printed errors and 0 agree (D = 10, 10 runs)" in text
    assert "on F11, F12, but not on F13. It more often beats" in text


def test_function_lists_join_only_real_runs():
    assert function_list([9, 1, 2, 3, 5, 6]) == "F1-F3, F5, F6, F9"
