"""How the error falls with the evaluations spent."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.evaluation.checkpoints import checkpoint_steps, share_of_targets
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS


def checkpoint_curves(
    checkpoints: pd.DataFrame, budget: Callable[[str, int], int | None]
) -> pd.DataFrame:
    """Return the error's quartiles and the share of targets reached, by case and checkpoint.

    Made, stored and imported runs all have checkpoints. `budget` takes an entry and a dimension.
    """
    rows, all_errors = [], checkpoints[list(CHECKPOINT_COLUMNS)].to_numpy()
    for (name, function, dim), subset in sorted(checkpoints.groupby(ROW).indices.items()):
        errors, steps = all_errors[subset], checkpoint_steps(budget(name, dim), dim)
        quartiles = np.quantile(errors, [0.25, 0.5, 0.75], axis=0)
        columns = zip(steps, *quartiles, share_of_targets(errors).mean(axis=0), strict=True)
        rows += [(name, function, dim, *values) for values in columns]
    curves = pd.DataFrame(rows, columns=[*ROW, "step", "q25", "median", "q75", "targets_hit"])
    return curves.drop_duplicates([*ROW, "step"])  # A tiny budget repeats a step.


def run_length_ecdf(curves: pd.DataFrame) -> pd.DataFrame:
    """Return the share of (function, run, target) triples reached within each evaluation count.

    An algorithm that lacks a function is left out of that dimension.
    """
    rows = []
    for dim, of_dim in curves.groupby("dim"):
        for algorithm, subset in of_dim.groupby("algorithm"):
            hits = subset.pivot(index="step", columns="function", values="targets_hit")
            if hits.shape[1] == of_dim["function"].nunique():
                share = hits.ffill().fillna(0.0).mean(axis=1)
                rows += [(algorithm, dim, step, value) for step, value in share.items()]
    return pd.DataFrame(rows, columns=["algorithm", "dim", "step", "targets_hit"])
