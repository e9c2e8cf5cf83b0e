"""The claim of Figure 4: that IPOG-MVMO converges faster than MVMO."""

import math
from collections.abc import Mapping

import pandas as pd

from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper.printed import CONVERGENCE_FUNCTIONS, DIMS, ITERATIONS

RACES = {  # The axis, and whether the rival gets no more iterations than IPOG-MVMO may use.
    "equal_iterations": ("iterations", True),
    "iterations": ("iterations", False),
    "evaluations": ("evaluations", False),
}


def compare_speed(curves: pd.DataFrame, subject: str, rival: str) -> pd.DataFrame:
    """Find who first reaches the rival's last mean error, in each panel of Figure 4 and race."""
    shown = curves[curves["function"].isin(CONVERGENCE_FUNCTIONS) & curves["dim"].isin(DIMS)]
    rows = []
    for race, (axis, is_cut) in RACES.items():
        for case, panel in shown[shown["axis"] == axis].groupby(CASE):
            ours, theirs = (panel[panel["algorithm"] == name] for name in (subject, rival))
            if ours.empty or theirs.empty:
                continue
            end = max(ours["step"].max(), ITERATIONS) if is_cut else math.inf
            level = theirs.loc[theirs["step"] <= end, "mean"].min()
            rows.append((race, *case, _first_step(ours, level) < _first_step(theirs, level)))
    return pd.DataFrame(rows, columns=["race", *CASE, "faster"])


def count_faster(settings: Mapping[str, tuple[pd.DataFrame, str]], rival: str) -> pd.DataFrame:
    """Count the panels in which each setting's (curves, subject) is faster in each race."""
    rows = []
    for name, setting in settings.items():
        faster = compare_speed(*setting, rival).groupby("race")["faster"]
        if faster.ngroups:
            rows.append({"setting": name, "panels": faster.size().max(), **faster.sum()})
    return pd.DataFrame(rows, columns=["setting", "panels", *RACES])


def _first_step(curve: pd.DataFrame, level: float) -> float:
    return float(min(curve.loc[curve["mean"] <= level, "step"], default=math.inf))
