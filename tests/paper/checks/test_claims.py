from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.checks.claims import cells_behind_miscounts, recount_claims


def overall(summary):
    settings = {"ours": (summary, "ipog-mvmo")}
    claims = recount_claims(paper.printed_claims(), paper.printed_errors(), settings)
    return claims[claims["cases"] == 84].set_index(["measure", "statistic"])


def test_the_printed_tables_recounted():
    claims = overall(paper.printed_errors())
    assert dict(
        zip(claims.index, claims[["claimed", "recounted"]].values.tolist(), strict=True)
    ) == {
        ("lowest", "best"): [68, 67],
        ("lowest", "mean"): [59, 57],
        ("lowest", "worst"): [48, 48],
        ("lowest", "std"): [46, 46],
        ("zero", "best"): [33, 33],
        ("zero", "mean"): [13, 13],
        ("zero", "std"): [12, 12],
    }
    assert claims["ours"].equals(claims["recounted"])


def test_claims_by_class_and_by_dimension_add_up_to_their_totals():
    for _, claims in paper.printed_claims().query("measure == 'lowest'").groupby("statistic"):
        sums = claims.groupby([claims["function_class"].isna(), claims["dim"].isna()])[
            "claimed"
        ].sum()
        assert sums[True, True] == sums[True, False] == sums[False, True]


def test_a_partial_grid_is_compared_over_its_own_cases(runs_of):
    samples = {
        (name, f, d): [1] for name in paper.RIVALS for f, d in [(1, 10), (2, 10), (3, 10), (1, 2)]
    }
    samples |= {("ipog-mvmo", 1, 10): [0], ("ipog-mvmo", 2, 10): [1], ("ipog-mvmo", 3, 10): [2]}
    samples |= {("ipog-mvmo", 1, 2): [0]}  # Not a case of the paper.
    samples |= {("ipog-mvmo", 4, 10): [0], ("mvmo", 4, 10): [1]}  # Two rivals are missing.
    claims = overall(summarise(runs_of(samples)))[["ours", "ours_cases", "ours_printed"]]
    assert claims.loc["lowest", "best"].tolist() == [2, 3, 3]
    assert claims.loc["zero", "best"].tolist() == [2, 4, 4]


def test_three_cells_explain_every_miscount():
    claims = recount_claims(paper.printed_claims(), paper.printed_errors(), {})
    assert claims["claimed"].ne(claims["recounted"]).sum() == 9
    assert cells_behind_miscounts(claims) == 3
    assert cells_behind_miscounts(claims.assign(recounted=claims["claimed"])) == 0
    # A total that its own parts do not add up to has no such explanation.
    alone = claims["claimed"].mask(claims.index == 0, 0)
    assert cells_behind_miscounts(claims.assign(recounted=alone)) is None
