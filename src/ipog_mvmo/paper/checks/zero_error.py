"""Table 9, the share of functions with a run of zero error, beside ours."""

import numpy as np
import pandas as pd

from ipog_mvmo.paper.checks.outcomes import NOT_RUN
from ipog_mvmo.paper.printed import CLASS_OF, CLASSES, TRIALS

AGREES, BETTER, WORSE, TOO_FEW_RUNS = "agrees", "better", "worse", "too few runs"


def zero_error_shares(summary: pd.DataFrame) -> pd.DataFrame:
    """Compute Table 9: the percentage of a class's functions with at least one zero-error run."""
    shares = (
        summary.assign(
            function_class=summary["function"].map(CLASS_OF),
            ever=summary["solved"] > 0,
            often=10 * summary["solved"] >= summary["runs"],
        )
        .groupby(["algorithm", "function_class", "dim"], as_index=False)
        .agg(
            functions=("ever", "size"),
            ever_solved=("ever", "sum"),
            often_solved=("often", "sum"),
            runs=("runs", "min"),
            evaluations=("evaluations", "mean"),
        )
    )
    return shares.assign(percent=100 * shares["ever_solved"] / shares["functions"])


def compare_zero_error(printed: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """Return each cell of Table 9 with the reproduced percentage and a `verdict`."""
    cells = printed.rename(columns={"percent": "printed_percent"}).merge(
        shares, on=["algorithm", "function_class", "dim"], how="left"
    )
    size = cells["function_class"].map(lambda name: len(CLASSES[name]))
    printed_count = (cells["printed_percent"] * size / 100).round()
    # Fifty trials hardly miss a function that one run in ten solves, and may add one by luck.
    fewer = printed_count > cells["ever_solved"] + 1
    far_fewer = printed_count > cells["ever_solved"] + np.ceil(TRIALS / cells["runs"])
    more = printed_count < cells["often_solved"]
    incomplete = cells["functions"] != size
    return cells.assign(
        percent=cells["percent"].mask(incomplete),
        verdict=np.select(
            [incomplete, more, far_fewer, fewer],
            [NOT_RUN, BETTER, WORSE, TOO_FEW_RUNS],
            AGREES,
        ),
    )
