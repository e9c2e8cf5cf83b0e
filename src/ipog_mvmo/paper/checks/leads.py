"""Every reading and every varied choice on the paper's large leads (config/leads.yaml)."""

import pandas as pd

from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper.checks.outcomes import OUTCOMES, compare_with_printed
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.results.folder import Results

READING, CHOICE, PICK, RIVAL = "reading", "varied choice", "fresh seeds", "other algorithm"
_KIND_OF_STUDY = {
    "readings": READING,
    "closest": READING,
    "choices": CHOICE,
    "other": CHOICE,
    "picks": PICK,
    "rivals": RIVAL,
}


def runs_by_kind(results: Results) -> dict[str, pd.DataFrame]:
    """Return the runs of each kind. A study's name starts with a word that tells it."""
    kinds = {name: _KIND_OF_STUDY.get(name.partition("-")[0]) for name in results.studies}
    return {
        kind: results.select(results.runs, *(results.studies[n] for n in kinds if kinds[n] == kind))
        for kind in (READING, CHOICE, PICK, RIVAL)
        if kind in kinds.values()
    }


def judge(printed: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Return a row for each entry on each lead. A rival has one `name` for all its budgets."""
    parts = [
        compare_with_printed(printed, METHOD, runs).assign(kind=kind)
        for kind, runs in runs_by_kind(results).items()
    ]
    cases = pd.concat(parts, ignore_index=True).query("lead")
    algorithms = cases["algorithm"].map(lambda name: results.entries[name].algorithm)
    return cases.assign(name=cases["algorithm"].mask(cases["kind"] == RIVAL, algorithms))


def best_of(cases: pd.DataFrame, *kinds: str) -> pd.DataFrame:
    """Return each lead's row with the best outcome and then the lowest mean, among these kinds."""
    chosen = cases[cases["kind"].isin(kinds)]
    ranked = chosen.assign(place=chosen["verdict"].map(OUTCOMES.index))
    return ranked.sort_values(["place", "mean"], kind="stable").groupby(CASE).head(1)
