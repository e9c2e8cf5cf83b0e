from ipog_mvmo.analysis.agreement import compare_rows
from ipog_mvmo.analysis.centre_bias import compare_variants, explain_misses, origin_effect
from ipog_mvmo.analysis.paper import printed_errors


def test_a_miss_is_explained_only_if_the_origin_reaches_the_printed_row(runs_of):
    printed = printed_errors()
    official = runs_of({("ipog-mvmo", f, 10): [e] * 9 for f, e in {1: 0, 12: 30, 13: 30}.items()})
    origin = runs_of(
        {("ipog-mvmo-small-t0", f, 10): [e] * 9 for f, e in {1: 0, 12: 0, 13: 5, 14: 0}.items()}
    )
    cases = explain_misses(compare_rows(printed, official), compare_variants(printed, origin))
    assert cases[["function", "reached_officially", "reached_at_origin"]].values.tolist() == [
        [1, True, True],
        [12, False, True],
        [13, False, False],
    ]


def test_lower_errors_at_the_origin_are_wins(runs_of):
    official = runs_of({("a", 1, 10): [5] * 9, ("b", 1, 10): [5] * 9})
    origin = runs_of({("a", 1, 10): [0] * 9, ("b", 1, 10): [5] * 9, ("c", 1, 10): [0] * 9})
    effect = origin_effect(official, origin)[["algorithm", "win", "tie", "loss"]]
    assert effect.values.tolist() == [["a", 1, 0, 0], ["b", 0, 1, 0]]
