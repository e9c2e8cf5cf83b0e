"""What moving the optimum to the centre of the bounds does to each entry."""

import pandas as pd

from ipog_mvmo.analysis.significance import rank_sum_tests, win_tie_loss
from ipog_mvmo.paper.printed import METHOD

SMALL_T0, LARGE_T0 = "ipog-mvmo-small-t0", "ipog-mvmo-large-t0"
VARIANTS = (SMALL_T0, METHOD, LARGE_T0)


def origin_effect(official_runs: pd.DataFrame, origin_runs: pd.DataFrame) -> pd.DataFrame:
    """Test each entry at the origin against itself on the official suite."""
    both = pd.concat(
        [origin_runs, official_runs.assign(algorithm="official/" + official_runs["algorithm"])],
        ignore_index=True,
    )
    pairs = [(name, f"official/{name}") for name in sorted(origin_runs["algorithm"].unique())]
    return win_tie_loss(rank_sum_tests(both, pairs)).drop(columns="rival")
