"""How fast the error falls: the claim of Figure 4, and run-length distributions."""

import math
from collections.abc import Mapping

import pandas as pd

from ipog_mvmo.analysis.paper import CASE, CONVERGENCE_FUNCTIONS, DIMS


def compare_speed(curves: pd.DataFrame, subject: str, rival: str = "mvmo") -> pd.DataFrame:
    """In each panel of Figure 4, on each axis: who first reaches the rival's final mean error?"""
    shown = curves[curves["function"].isin(CONVERGENCE_FUNCTIONS) & curves["dim"].isin(DIMS)]
    rows = []
    for key, panel in shown.groupby(["axis", *CASE]):
        ours, theirs = (panel[panel["algorithm"] == name] for name in (subject, rival))
        if not (ours.empty or theirs.empty):
            level = theirs["mean"].min()
            steps = _first_step(ours, level), _first_step(theirs, level)
            rows.append((*key, level, *steps, steps[0] < steps[1]))
    return pd.DataFrame(rows, columns=["axis", *CASE, "level", "steps", "rival_steps", "faster"])


def count_faster(settings: Mapping[str, tuple[pd.DataFrame, str]]) -> pd.DataFrame:
    """For each setting's (curves, subject), the panels in which it is faster on each axis."""
    rows = []
    for name, setting in settings.items():
        faster = compare_speed(*setting).groupby("axis")["faster"]
        if faster.ngroups:
            rows.append({"setting": name, "panels": faster.size().max(), **faster.sum()})
    return pd.DataFrame(rows, columns=["setting", "panels", "iterations", "evaluations"])


def _first_step(curve: pd.DataFrame, level: float) -> float:
    return float(min(curve.loc[curve["mean"] <= level, "step"], default=math.inf))


def run_length_ecdf(curves: pd.DataFrame) -> pd.DataFrame:
    """The share of (function, run, target) triples reached within each number of evaluations.

    An algorithm that lacks a function is left out of that dimension.
    """
    rows = []
    for dim, of_dim in curves[curves["axis"] == "evaluations"].groupby("dim"):
        for algorithm, own in of_dim.groupby("algorithm"):
            hits = own.pivot(index="step", columns="function", values="targets_hit")
            if hits.shape[1] == of_dim["function"].nunique():
                share = hits.ffill().fillna(0.0).mean(axis=1)
                rows += [(algorithm, dim, step, value) for step, value in share.items()]
    return pd.DataFrame(rows, columns=["algorithm", "dim", "step", "targets_hit"])
