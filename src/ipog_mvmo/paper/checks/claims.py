"""Recount the paper's claims from its own tables and from the reproduced runs."""

from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement, product

import pandas as pd

from ipog_mvmo.analysis.summary import CASE, STATISTICS, round_as_printed
from ipog_mvmo.paper.printed import CLASS_OF, CLASSES, DIMS, METHOD, RIVALS


def case_outcomes(
    summary: pd.DataFrame, subject: str, rivals: Sequence[str]
) -> dict[tuple[str, str], pd.Series]:
    """Return, for each (measure, statistic), whether it holds for the subject in each case.

    A case is left out where the subject, or a rival that the measure needs, has no value.
    """
    outcomes = {}
    for statistic in STATISTICS:
        values = summary.assign(value=round_as_printed(summary[statistic]))
        wide = values.pivot(index=CASE, columns="algorithm", values="value")
        wide = wide.reindex(columns=[subject, *rivals])
        contested = wide.dropna()
        best_rival = contested[list(rivals)].min(axis=1)
        outcomes["lowest", statistic] = contested[subject] <= best_rival
        outcomes["sole-lowest", statistic] = contested[subject] < best_rival
        outcomes["zero", statistic] = wide[subject].dropna() == 0
    return outcomes


def recount_claims(
    claims: pd.DataFrame,
    printed: pd.DataFrame,
    settings: Mapping[str, tuple[pd.DataFrame, str]],
    rivals: Sequence[str] = RIVALS,
) -> pd.DataFrame:
    """Count each claim in the printed tables, and in each setting's (summary, subject).

    A setting gets three columns: its count, the cases it covers (`_cases`), and the printed
    tables' count over those same cases (`_printed`), the only fair yardstick for a partial grid.
    """
    in_print = case_outcomes(printed, METHOD, rivals)
    reproduced = {name: case_outcomes(*setting, rivals) for name, setting in settings.items()}
    rows = []
    for claim in claims.to_dict("records"):
        key = claim["measure"], claim["statistic"]
        theirs = _within(in_print[key], claim["function_class"], claim["dim"])
        row = claim | {"cases": len(theirs), "recounted": theirs.sum()}
        for name, outcomes in reproduced.items():
            shared = theirs.index.intersection(outcomes[key].index)
            row[name] = outcomes[key].loc[shared].sum()
            row[f"{name}_cases"] = len(shared)
            row[f"{name}_printed"] = theirs.loc[shared].sum()
        rows.append(row)
    return pd.DataFrame(rows).astype({"dim": "Int64"})


def cells_behind_miscounts(claims: pd.DataFrame, most: int = 4) -> int | None:
    """Return the fewest cases whose opposite outcome would make every recount agree.

    One case enters several counts: that of all cases, of its class and of its dimension.
    """
    steps, total = list(product(CLASSES, DIMS, (1, -1))), 0
    for _, subset in claims.groupby(["measure", "statistic"]):
        rows = subset.to_dict("records")
        sizes = (
            size
            for size in range(most + 1)
            if any(
                _explains_all(rows, chosen) for chosen in combinations_with_replacement(steps, size)
            )
        )
        if (fewest := next(sizes, None)) is None:
            return None
        total += fewest
    return total


def _explains_all(claims: Sequence[Mapping], changes: Sequence[tuple[str, int, int]]) -> bool:
    def change(claim: Mapping) -> int:
        return sum(
            step
            for kind, dim, step in changes
            if (pd.isna(claim["function_class"]) or claim["function_class"] == kind)
            and (pd.isna(claim["dim"]) or claim["dim"] == dim)
        )

    return all(claim["recounted"] + change(claim) == claim["claimed"] for claim in claims)


def _within(outcomes: pd.Series, function_class: str | None, dim: int | None) -> pd.Series:
    if pd.notna(function_class):
        classes = outcomes.index.get_level_values("function").map(CLASS_OF)
        outcomes = outcomes[classes == function_class]
    if pd.notna(dim):
        outcomes = outcomes[outcomes.index.get_level_values("dim") == dim]
    return outcomes
