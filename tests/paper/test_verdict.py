import re
from functools import cache

import pytest

from ipog_mvmo import load_results
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.outputs.answers import answers
from ipog_mvmo.paper.outputs.fairness import in_fairness
from ipog_mvmo.paper.outputs.findings import all_findings
from ipog_mvmo.paper.outputs.verdict import verdict_markdown
from ipog_mvmo.reporting.wording import function_list

FOUR = {"entries": [*paper.RIVALS, "ipog-mvmo"], "functions": range(1, 29), "seeds": 10}


@cache
def audit_of(folder):
    return Audit(load_results(folder))


def verdict(folder):
    return verdict_markdown(audit_of(folder))


def findings(folder):
    """What the report says, details included."""
    return "\n".join(each.text for each in all_findings(audit_of(folder)))


def solving(last):
    """IPOG-MVMO solves F1 to F`last` and fails badly on the rest, where its rivals do better."""
    return lambda suite, name, f, dim: 1e9 if name != "ipog-mvmo" else 0 if f <= last else 1e10


@pytest.mark.parametrize(
    ("solved", "words"),
    [(26, "reproduce on"), (14, "reproduce only in part on"), (13, "mostly do not reproduce on")],
)
def test_the_headline_follows_the_data(make_results, solved, words):
    folder = make_results(FOUR, level=solving(solved))
    text = verdict(folder)
    assert f"printed errors {words} the official CEC 2013 suite, in the 28 of 84 cases run" in text
    assert f"{solved} of 28 cases with our default reading" in text
    assert f"and worse in {28 - solved}." in findings(folder)
    assert f"F1-F{solved}." in findings(folder)


def test_a_partial_grid_is_never_set_against_a_claim_over_84_cases(make_results):
    text = findings(make_results(FOUR, level=solving(7)))
    assert "lowest best error in 7 of 28 cases" in text
    assert "In those same cases the paper's tables give 26, 25 and 17." in text
    assert "68" not in text


def test_the_whole_grid_is_set_against_the_claims(make_results):
    folder = make_results(FOUR | {"dims": paper.DIMS}, level=solving(7), subset=False)
    text = findings(folder)
    assert "lowest best error in 21 of 84 cases" in text
    assert "The paper claims 68, 59 and 33." in text
    assert "50 runs a case, to our 10" in text
    assert "against NBIPOPaCMA 21/0/63, PVADE 21/0/63 and MVMO 21/0/63." in findings(folder)
    assert "4.0 times the evaluations" in text
    assert "without YYPO" in verdict(folder)


def test_a_few_seeds_give_no_verdict(make_results):
    assert verdict(make_results()).startswith("**No verdict on the paper from 3 runs per case.**")


def test_the_origin_is_credited_with_the_misses_that_it_recovers(make_results):
    grid = {"entries": ["ipog-mvmo"], "functions": [1, 11, 12, 13], "seeds": 10}
    origin = grid | {"name": "centre-bias", "suite": "cec2013-origin"}

    def level(suite, name, function, dim):
        return 0 if function in ([1] if suite == "cec2013" else [1, 11, 12]) else 50

    folder = make_results(grid, origin, level=level)
    report = findings(folder)
    assert "default t0, 2 of 3 beat the printed errors and 0 agree (10 runs at D = 10)" in report
    assert "every worse case of F11, F12; in no worse case of F13. The origin more often" in report


def test_a_function_recovered_in_one_dimension_is_not_credited_with_the_others(make_results):
    grid = {"entries": ["ipog-mvmo"], "functions": [9], "dims": [10, 30], "seeds": 10}
    origin = grid | {"name": "centre-bias", "suite": "cec2013-origin"}

    def level(suite, name, function, dim):
        return 0 if (suite, dim) == ("cec2013-origin", 30) else 50

    folder = make_results(grid, origin, level=level)
    assert "1 of 2 beats the printed errors" in findings(folder)
    assert "those printed in some worse cases of F9." in findings(folder)


def test_the_lead_at_the_origin_is_set_against_the_same_printed_cases(make_results):
    entries = [*paper.RIVALS, "ipog-mvmo-small-t0"]
    origin = FOUR | {"name": "centre-bias", "suite": "cec2013-origin", "entries": entries}

    def level(suite, name, function, dim):
        return 1e9 if name in paper.RIVALS else 0 if "t0" in name and function <= 20 else 1e10

    text = findings(make_results(FOUR, origin, level=level))
    assert "lowest best error in 20 of 28 cases and the lowest mean in 20;" in text
    assert "in those cases the paper's tables give 26 and 25." in text


def test_function_lists_join_only_real_runs():
    assert function_list([9, 1, 2, 3, 5, 6]) == "F1-F3, F5, F6, F9"


def short_answers(folder):
    return {answer.topic.split()[-1]: answer.text for answer in answers(audit_of(folder))}


@pytest.mark.parametrize(("error", "word", "place"), [(0, "Yes.", "1st"), (1e10, "No.", "4th")])
def test_the_answers_follow_the_data_either_way(make_results, error, word, place):
    entries = [*FOUR["entries"], "ipog-mvmo-equal"]
    levels = {"ipog-mvmo": error, "ipog-mvmo-equal": 1e10 - error}
    folder = make_results(FOUR | {"entries": entries}, level=lambda s, n, f, d: levels.get(n, 1e9))
    given = short_answers(folder)
    assert given["rivals?"].startswith(word)
    assert given["reproduce?"].startswith("Yes." if error == 0 else "Mostly not.")
    assert place in given["rivals?"]
    # The equal-budget entry is ranked, not the uncapped one.
    points = [p for group in in_fairness(Audit(load_results(folder))).values() for p in group]
    assert ["4th" in p.text for p in points if p.topic == "At equal cost"] == [True] * (error == 0)


def test_a_phase_is_credited_only_if_leaving_it_out_does_harm(make_results):
    levels = {"ipog-mvmo-equal": 1, "ipm-mvmo": 1, "ogm-mvmo": 9, "ipm-only": 0.1}
    study = FOUR | {"name": "ablation", "entries": list(levels), "functions": [9, 10]}
    folder = make_results(FOUR, study, level=lambda s, name, f, d: levels.get(name, 1))
    helps = audit_of(folder).phases_help
    assert helps.to_dict() == {"interior point": 2, "opposite gradient": 0, "mapping": -2}
    assert short_answers(folder)["help?"].startswith("Not each.")


def test_no_stored_answer_has_more_than_two_numbers():
    given = answers(Audit(load_results()))
    assert len(given) == 6
    assert [a.text for a in given if len(re.findall(r"\d[\d.,]*", a.text)) > 2] == []


def test_a_lead_of_one_case_in_many_is_no_win(make_results):
    def level(suite, name, function, dim):
        return 1 if (name, function) == ("ipog-mvmo", 1) else 0 if function > 1 else 5

    assert short_answers(make_results(FOUR, level=level))["rivals?"].startswith("No.")
