"""What each of IPOG-MVMO's phases gains and costs."""

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.ranking import mean_error_ranks
from ipog_mvmo.analysis.significance import (
    OUTCOMES,
    rank_sum_tests,
    win_tie_loss,
    with_sign_tests,
)
from ipog_mvmo.analysis.summary import round_for_portability, summarise, zero_small_errors
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.paper.printed import METHOD_AT_EQUAL_BUDGET

PHASES = ("ipm", "ogm", "mvmo")


def decades(errors: pd.Series) -> pd.Series:
    """Return log10 of the errors, taken as at least the threshold of zero."""
    return np.log10(errors.clip(lower=ZERO_BELOW))


def compare_combinations(runs: pd.DataFrame) -> pd.DataFrame:
    """Return each combination of phases' mean rank, and its record against all three together."""
    summary = summarise(runs)
    table = (
        summary.assign(decades=decades(summary["mean"]), solved=summary["solved"] / summary["runs"])
        .groupby("algorithm")[["decades", "solved", "evaluations"]]
        .mean()
    )
    table["decades"] = table["decades"].map(round_for_portability)
    table["mean_rank"] = mean_error_ranks(summary).mean()
    full = METHOD_AT_EQUAL_BUDGET
    record = win_tie_loss(rank_sum_tests(runs, [(n, full) for n in table.index if n != full]))
    table = table.join(record.set_index("algorithm")[list(OUTCOMES)].astype("Int64"))
    return table.sort_values("mean_rank", kind="stable").reset_index()


def phases_help(runs: pd.DataFrame) -> pd.DataFrame:
    """Test each phase: the runs with it against the runs without."""
    phase_of = {
        (METHOD_AT_EQUAL_BUDGET, "ogm-mvmo"): "interior point",
        (METHOD_AT_EQUAL_BUDGET, "ipm-mvmo"): "opposite gradient",
        (METHOD_AT_EQUAL_BUDGET, "ipm-ogm"): "mapping",
    }
    record = win_tie_loss(rank_sum_tests(runs, list(phase_of)))
    tested = record[list(OUTCOMES)].sum(axis=1).tolist()
    tests = with_sign_tests(record.rename(columns={"win": "ahead", "loss": "behind"}), tested)
    pairs = zip(tests["algorithm"], tests["rival"], strict=True)
    return tests.assign(phase=[phase_of[pair] for pair in pairs])


def phase_gains(phases: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Return the evaluations spent and the decades gained, by entry, dimension and phase.

    A gain is the fall in log10 of the mean error, averaged over functions. The first phase's
    counts from the error of the first starting point, which all entries share.
    """
    first = curves[curves["axis"].eq("evaluations") & curves["step"].eq(1)]
    rows = []
    for (algorithm, dim), subset in phases[phases["phase"].isin(PHASES)].groupby(
        ["algorithm", "dim"]
    ):
        order = [phase for phase in PHASES if phase in set(subset["phase"])]
        subset = subset.assign(error=zero_small_errors(subset["error"]))
        # A run that ends early keeps its last values through the phases that it skips.
        errors, spent = (
            subset.pivot(index=["function", "seed"], columns="phase", values=column)[order].ffill(
                axis=1
            )
            for column in ("error", "evaluations")
        )
        start = first[first["algorithm"].eq(algorithm) & first["dim"].eq(dim)]
        before, spent_before = decades(start.set_index("function")["mean"]), 0.0
        for phase in order:
            after = decades(errors[phase].groupby("function").mean())
            cost = spent[phase].mean() - spent_before
            share = cost / spent[order[-1]].mean()
            solved = (errors[phase] == 0).mean()
            gain = round_for_portability((before - after).mean())
            rows.append((algorithm, dim, phase, cost, share, gain, solved))
            before, spent_before = after, spent[phase].mean()
    columns = ["algorithm", "dim", "phase", "evaluations", "share", "gain", "solved"]
    return pd.DataFrame(rows, columns=columns)
