"""How the error falls with the evaluations spent."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW, checkpoint_steps, share_of_targets
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS

Budgets = Callable[[str, int], int | None]  # Takes an entry and a dimension.

_TARGETS_PER_DECADE = 5
_SHARE_WITHIN_TARGETS = 0.95


def checkpoint_curves(checkpoints: pd.DataFrame, budget: Budgets) -> pd.DataFrame:
    """Return the error's quartiles, by case and checkpoint."""
    quartiles = partial(np.quantile, q=[0.25, 0.5, 0.75], axis=0)
    return _by_checkpoint(checkpoints, budget, quartiles, ["q25", "median", "q75"])


def targets_for(errors: pd.Series, lowest_exponent: int) -> np.ndarray:
    """Return targets from 1e-8 up to the first power of ten that most final errors are below."""
    finite, bottom = errors[np.isfinite(errors)], round(math.log10(ZERO_BELOW))
    high = finite.quantile(_SHARE_WITHIN_TARGETS) if len(finite) else 0.0
    top = max(lowest_exponent, math.ceil(math.log10(max(high, ZERO_BELOW))))
    return np.logspace(bottom, top, _TARGETS_PER_DECADE * (top - bottom) + 1)


def targets_reached(
    checkpoints: pd.DataFrame, budget: Budgets, targets: np.ndarray
) -> pd.DataFrame:
    """Return the share of the targets that is reached, by case and checkpoint."""

    def shares(errors: np.ndarray) -> np.ndarray:
        return share_of_targets(errors, targets).mean(axis=0, keepdims=True)

    return _by_checkpoint(checkpoints, budget, shares, ["targets_hit"])


def _by_checkpoint(
    checkpoints: pd.DataFrame,
    budget: Budgets,
    statistics: Callable[[np.ndarray], np.ndarray],
    names: list[str],
) -> pd.DataFrame:
    """Apply `statistics` to each case's runs, whether made, stored or imported."""
    rows, errors = [], checkpoints[list(CHECKPOINT_COLUMNS)].to_numpy()
    for (name, function, dim), subset in sorted(checkpoints.groupby(ROW).indices.items()):
        steps = checkpoint_steps(budget(name, dim), dim)
        columns = zip(steps, *statistics(errors[subset]), strict=True)
        rows += [(name, function, dim, *values) for values in columns]
    curves = pd.DataFrame(rows, columns=[*ROW, "step", *names])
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
