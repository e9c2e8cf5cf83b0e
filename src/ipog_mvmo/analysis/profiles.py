"""How the error falls with the evaluations spent."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.evaluation.checkpoints import checkpoint_steps
from ipog_mvmo.results.rows import CHECKPOINT_COLUMNS
from ipog_mvmo.results.targets import share_of_targets


def checkpoint_curves(
    checkpoints: pd.DataFrame, budget: Callable[[str, int], int | None]
) -> pd.DataFrame:
    """Quartiles of the error, and the share of targets reached, at each checkpoint of each case.

    Made, stored and imported runs all have checkpoints. `budget` takes an entry and a dimension.
    """
    rows, all_errors = [], checkpoints[list(CHECKPOINT_COLUMNS)].to_numpy()
    for (name, function, dim), own in sorted(checkpoints.groupby(ROW).indices.items()):
        errors, steps = all_errors[own], checkpoint_steps(budget(name, dim), dim)
        quartiles = np.quantile(errors, [0.25, 0.5, 0.75], axis=0)
        columns = zip(steps, *quartiles, share_of_targets(errors).mean(axis=0), strict=True)
        rows += [(name, function, dim, *values) for values in columns]
    curves = pd.DataFrame(rows, columns=[*ROW, "step", "q25", "median", "q75", "targets_hit"])
    return curves.drop_duplicates([*ROW, "step"])  # A tiny budget repeats a step.


def run_length_ecdf(curves: pd.DataFrame) -> pd.DataFrame:
    """The share of (function, run, target) triples reached within each number of evaluations.

    An algorithm that lacks a function is left out of that dimension.
    """
    rows = []
    for dim, of_dim in curves.groupby("dim"):
        for algorithm, own in of_dim.groupby("algorithm"):
            hits = own.pivot(index="step", columns="function", values="targets_hit")
            if hits.shape[1] == of_dim["function"].nunique():
                share = hits.ffill().fillna(0.0).mean(axis=1)
                rows += [(algorithm, dim, step, value) for step, value in share.items()]
    return pd.DataFrame(rows, columns=["algorithm", "dim", "step", "targets_hit"])
