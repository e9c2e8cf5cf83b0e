from ipog_mvmo.paper.agreement import compare_rows
from ipog_mvmo.paper.centre_bias import compare_variants, misses_at_origin, origin_effect
from ipog_mvmo.paper.printed import printed_errors


def test_only_the_official_misses_are_followed_to_the_origin(runs_of):
    printed = printed_errors()
    official = runs_of({("ipog-mvmo", f, 10): [e] * 9 for f, e in {1: 0, 12: 30, 13: 30}.items()})
    origin = runs_of(
        {("ipog-mvmo-small-t0", f, 10): [e] * 9 for f, e in {1: 0, 12: 0, 13: 5, 14: 0}.items()}
    )
    cases = misses_at_origin(compare_rows(printed, official), compare_variants(printed, origin))
    assert cases[["function", "verdict"]].values.tolist() == [[12, "better"], [13, "worse"]]


def test_lower_errors_at_the_origin_are_wins(runs_of):
    official = runs_of({("a", 1, 10): [5] * 9, ("b", 1, 10): [5] * 9})
    origin = runs_of({("a", 1, 10): [0] * 9, ("b", 1, 10): [5] * 9, ("c", 1, 10): [0] * 9})
    effect = origin_effect(official, origin)[["algorithm", "win", "tie", "loss"]]
    assert effect.values.tolist() == [["a", 1, 0, 0], ["b", 0, 1, 0]]
