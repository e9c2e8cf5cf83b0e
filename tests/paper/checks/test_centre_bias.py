from ipog_mvmo.paper.checks.centre_bias import origin_effect


def test_lower_errors_at_the_origin_are_wins(runs_of):
    official = runs_of({("a", 1, 10): [5] * 9, ("b", 1, 10): [5] * 9})
    origin = runs_of({("a", 1, 10): [0] * 9, ("b", 1, 10): [5] * 9, ("c", 1, 10): [0] * 9})
    effect = origin_effect(official, origin)[["algorithm", "win", "tie", "loss"]]
    assert effect.values.tolist() == [["a", 1, 0, 0], ["b", 0, 1, 0]]
