"""Whether the printed errors are nearer to ours with the optimum at the centre of the bounds."""

import numpy as np
import pandas as pd

from ipog_mvmo.paper.checks.outcomes import are_close
from ipog_mvmo.paper.printed import CLASSES, METHOD

SMALL_T0, LARGE_T0 = "ipog-mvmo-small-t0", "ipog-mvmo-large-t0"
VARIANTS = (SMALL_T0, METHOD, LARGE_T0)


def fit(cases: pd.DataFrame) -> pd.DataFrame:
    """Count, by role, the means that are near the printed ones, far below them, and far above."""
    printed = np.minimum(cases["printed_mean"], cases["printed_worst"])
    is_close, is_composition = (
        are_close(cases["mean"], printed),
        cases["function"].isin(CLASSES["composition"]),
    )
    flags = {
        "within": is_close,
        "better": ~is_close & (cases["mean"] < printed),
        "worse": ~is_close & (cases["mean"] > printed),
        "composition_within": is_composition & is_close,
        "composition_solved": is_composition & (cases["best"] == 0),
        "composition_cases": is_composition,
    }
    return pd.DataFrame(flags).groupby(cases["role"], sort=False).sum()
