"""Every reasonable reading of the paper against its printed errors (config/readings.yaml)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ipog_mvmo.analysis.summary import round_for_portability
from ipog_mvmo.paper.checks.outcomes import REACHED, compare_with_printed
from ipog_mvmo.paper.printed import METHOD, SUITE
from ipog_mvmo.results.folder import Results

OFFICIAL, ORIGIN = "official", "origin"
CHOICES = {
    "optimum": "Optimum",
    "phase3": "Phase 3",
    "t0": "t0",
    "polishing": "Polishing",
    "ogm_sweeps": "Phase 2 sweeps",
}
LEVELS = ("not at all", "in details", "in length", "contradicts it")


def choices(options: Mapping[str, Any]) -> dict[str, str]:
    """Describe a reading's choices in words."""
    phase3 = {"swarm": "swarm, NP children", "swarm-sweeps": "swarm, NP sweeps"}.get(
        options["phase3"], "as printed" if options["selection"] == "all" else "default"
    )
    if options["children"] > 1:
        phase3 += f", {options['children']} x the children"
    return {
        "phase3": phase3,
        "t0": f"{options['t0']:g}",
        "polishing": "on" if options["polished"] else "off",
        "ogm_sweeps": "all" if options["ogm_schedule"] == "literal" else "skipping",
    }


def departures(options: Mapping[str, Any]) -> dict[str, str]:
    """Describe how far a reading departs from the text, and in what. The text gives no t0."""
    is_swarm = options["phase3"] != "archive"
    found = [
        (3, is_swarm, "a swarm, against Algorithms 4 and 6"),
        (2, options["phase3"] == "swarm-sweeps", "NP children for each particle"),
        (2, options["children"] > 1, f"{options['children']} NP children"),
        (1, not is_swarm and options["selection"] != "all", "maps some coordinates"),
        (1, not is_swarm and options["statistics"] != "all", "counts distinct values"),
        (1, options["polished"] > 0, "adds polishing"),
        (1, options["ogm_schedule"] != "literal", "skips stalled sweeps"),
    ]
    held = [(level, text) for level, holds, text in found if holds]
    level = max((level for level, _ in held), default=0)
    return {"departs": LEVELS[level], "departures": "; ".join(text for _, text in held) or "none"}


def judge_cases(printed: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Judge each reading in each case, by both measures."""
    parts = [
        compare_with_printed(printed, METHOD, runs).assign(
            optimum=OFFICIAL if suite == SUITE else ORIGIN
        )
        for suite, runs in results.runs.groupby("suite")
    ]
    cases = pd.concat(parts, ignore_index=True).rename(columns={"algorithm": "reading"})
    return cases.assign(
        reached=cases["verdict"] == REACHED,
        matches=cases["close"],
        distance=np.log10((cases["mean"] + 1) / (cases["printed_mean"] + 1)).abs(),
    )


def score(cases: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Return one row for each reading, best first by the rule that picks the closest."""
    table = cases.groupby(["reading", "optimum"], as_index=False).agg(
        cases=("verdict", "size"),
        reached=("reached", "sum"),
        matches=("matches", "sum"),
        distance=("distance", "mean"),
        evaluations=("evaluations", "mean"),
    )
    options = [results.entries[name].options for name in table["reading"]]
    described = pd.DataFrame([choices(each) | departures(each) for each in options])
    table = pd.concat([table, described], axis=1).assign(
        distance=table["distance"].map(round_for_portability)
    )
    table = table.sort_values(
        ["reached", "matches", "distance"], ascending=[False, False, True], kind="stable"
    )
    official = table.index[table["optimum"] == OFFICIAL]
    columns = ["reading", *CHOICES, "cases", "reached", "matches", "distance"]
    columns += ["evaluations", "departs", "departures"]
    return table[columns].assign(closest=table.index.isin(official[:1])).reset_index(drop=True)
