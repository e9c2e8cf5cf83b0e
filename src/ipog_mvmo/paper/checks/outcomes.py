"""The one rule for whether our runs reach a printed mean (docs/article.md)."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.significance import ALPHA
from ipog_mvmo.analysis.summary import CASE, ROW, STATISTICS, summarise, zero_small_errors
from ipog_mvmo.paper.printed import METHOD

REACHED, UNDECIDED, MISSED = OUTCOMES = ("reached", "undecided", "missed")
NOT_RUN = "not run"
MIN_RUNS = 5  # With fewer, no case can be reached.


class Margin(NamedTuple):
    """How much worse than printed an error may be: `factor` times, after adding `floor` to both."""

    factor: float = 2.0
    floor: float = 1.0

    def limit(self, printed: Any) -> Any:
        """Return the largest error that counts as reaching a printed one."""
        return self.factor * (printed + self.floor) - self.floor


MARGIN = Margin()
OTHER_MARGINS = (Margin(factor=1.25), Margin(factor=10.0), Margin(floor=1e-6))


def are_close(a: Any, b: Any) -> Any:
    """Return whether each of two numbers, or columns, is within the margin of the other."""
    return (a <= MARGIN.limit(b)) & (b <= MARGIN.limit(a))


def printed_level(printed: pd.DataFrame) -> pd.Series:
    """Return the highest mean that each row allows. The worst run caps one that lost a sign."""
    mean, worst = (printed[key] + printed[f"{key}_digit"] for key in ("mean", "worst"))
    return np.minimum(mean, worst)


def judge(errors: np.ndarray, level: float, margin: Margin = MARGIN) -> str:
    """Return whether the runs reach a printed level, miss it, or are too few to decide."""
    limit, runs = margin.limit(level), len(errors)
    within = int((errors <= limit).sum())
    # A one-sided sign test: the chance of so many runs within the limit, if half of all are.
    chance = sum(math.comb(runs, k) for k in range(within, runs + 1)) / 2**runs
    if chance <= ALPHA and errors.mean() <= limit:
        return REACHED
    # If the true mean is within the limit, this product passes 1 / ALPHA with a chance of at most
    # ALPHA, for any distribution and whenever the runs stop (Ville's inequality).
    log_product = np.log((errors + margin.floor) / (limit + margin.floor)).sum()
    return MISSED if log_product >= -math.log(ALPHA) else UNDECIDED


def leads(printed: pd.DataFrame, of_best_runs: bool = False) -> pd.Series:
    """Return, by case, whether every printed rival is above IPOG-MVMO's limit."""
    highest_best = printed["best"] + printed["best_digit"]
    levels = printed.assign(level=highest_best if of_best_runs else printed_level(printed))
    levels = levels.pivot(index=CASE, columns="algorithm", values="level")
    best_rival = levels.drop(columns=METHOD).min(axis=1)
    return (best_rival > MARGIN.limit(levels[METHOD])).rename("lead")


def compare_rows(printed: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Return each printed row with our statistics, its `verdict`, and whether it is `close`."""
    by_row = zero_small_errors(runs["error"]).groupby([runs[column] for column in ROW])
    samples = {key: errors.to_numpy() for key, errors in by_row}
    rows = printed[[*ROW, *STATISTICS]].rename(columns={s: f"printed_{s}" for s in STATISTICS})
    rows["level"] = printed_level(printed)
    keys = rows[ROW].itertuples(index=False, name=None)
    rows["verdict"] = [
        judge(samples[key], level) if key in samples else NOT_RUN
        for key, level in zip(keys, rows["level"], strict=True)
    ]
    rows = rows.merge(summarise(runs), on=ROW, how="left")
    return rows.assign(close=are_close(rows["mean"], rows["printed_mean"]))


def compare_with_printed(printed: pd.DataFrame, name: str, runs: pd.DataFrame) -> pd.DataFrame:
    """Judge every entry of `runs`, in the cases that it has, by the printed rows of `name`."""
    subset = printed[printed["algorithm"] == name]
    entries = runs["algorithm"].unique() if len(runs) else [name]
    rows = compare_rows(pd.concat(subset.assign(algorithm=entry) for entry in entries), runs)
    return rows[rows["verdict"] != NOT_RUN].join(leads(printed), on=CASE)


def count_outcomes(rows: pd.DataFrame, by: str = "algorithm") -> pd.DataFrame:
    """Count, in each group, the cases with each outcome and those that are `close`."""
    judged = rows[rows["verdict"] != NOT_RUN]
    flags = pd.DataFrame({outcome: judged["verdict"] == outcome for outcome in OUTCOMES})
    return flags.assign(close=judged["close"], cases=1).groupby(judged[by], sort=False).sum()


def count_with_leads(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """Count as `count_outcomes` does, and also among the leads alone, as `lead_<name>`."""
    counts = count_outcomes(rows, by)
    among_leads = count_outcomes(rows[rows["lead"]], by).reindex(counts.index, fill_value=0)
    return counts.join(among_leads.add_prefix("lead_"))


def count_best_runs(cases: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """Count, by role, the cases in which our best run is within the limit of the printed best.

    This is no test. The leads here are those of the printed best runs.
    """
    digits = printed[[*ROW, "best_digit"]].rename(columns={"algorithm": "printed"})
    rows = cases.drop(columns="lead").merge(digits).join(leads(printed, of_best_runs=True), on=CASE)
    is_within = rows["best"] <= MARGIN.limit(rows["printed_best"] + rows["best_digit"])
    rows = rows.assign(within=is_within, lead_within=is_within & rows["lead"])
    return rows.groupby("role", sort=False).agg(
        fewest_runs=("runs", "min"),
        most_runs=("runs", "max"),
        cases=("within", "size"),
        within=("within", "sum"),
        lead_cases=("lead", "sum"),
        lead_within=("lead_within", "sum"),
    )
