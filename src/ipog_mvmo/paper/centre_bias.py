"""Does an optimum at the centre of the box explain the printed errors?"""

import pandas as pd

from ipog_mvmo.analysis.significance import rank_sum_tests, win_tie_loss
from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper.agreement import VERDICTS, WORSE, compare_with_method
from ipog_mvmo.paper.printed import METHOD

SMALL_T0, LARGE_T0 = "ipog-mvmo-small-t0", "ipog-mvmo-large-t0"
VARIANTS = (SMALL_T0, METHOD, LARGE_T0)


def compare_variants(printed: pd.DataFrame, origin_runs: pd.DataFrame) -> pd.DataFrame:
    """Judge each uncapped variant's runs at the origin against IPOG-MVMO's printed rows."""
    return compare_with_method(printed, origin_runs[origin_runs["algorithm"].isin(VARIANTS)])


def misses_at_origin(official: pd.DataFrame, at_origin: pd.DataFrame) -> pd.DataFrame:
    """The verdicts at the origin in those cases where IPOG-MVMO is worse on the official suite."""
    misses = official[official["algorithm"].eq(METHOD) & official["verdict"].eq(WORSE)]
    return at_origin[at_origin["verdict"].isin(VERDICTS)].merge(misses[CASE])


def origin_effect(official_runs: pd.DataFrame, origin_runs: pd.DataFrame) -> pd.DataFrame:
    """Each entry at the origin against itself on the official suite: wins, ties and losses."""
    both = pd.concat(
        [origin_runs, official_runs.assign(algorithm="official/" + official_runs["algorithm"])],
        ignore_index=True,
    )
    pairs = [(name, f"official/{name}") for name in sorted(origin_runs["algorithm"].unique())]
    return win_tie_loss(rank_sum_tests(both, pairs)).drop(columns="rival")
