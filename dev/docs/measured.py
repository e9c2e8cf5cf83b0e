"""The docs' tables and sentences that follow from the stored runs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from ipog_mvmo import load_results
from ipog_mvmo.analysis.ranking import mean_error_ranks
from ipog_mvmo.analysis.summary import summarise
from ipog_mvmo.reporting.wording import listed, ordinal
from ipog_mvmo.results.folder import Results
from ipog_mvmo.results.schema import MAIN_STUDY
from ipog_mvmo.results.stored import AUDITED

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "data/reference"
_NOT_RANKED = ("closest", "readings", "origin", "leads", "design")
_EQUAL = "IPOG-MVMO (equal)"


@cache
def stored(name: str = "") -> Results:
    return load_results(REFERENCE / name)


def _experiments() -> list[str]:
    return ["", *sorted(path.parent.name for path in REFERENCE.glob("*/experiment.json"))]


def table(
    headings: Sequence[str], rows: Iterable[Iterable[object]], widths: Sequence[int] = ()
) -> str:
    lines = [headings, ["---" * width for width in widths or [1] * len(headings)], *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _hours(name: str = "") -> float:
    return stored(name).provenance["solver_seconds"] / 3600


def time_in_short() -> str:
    return (
        f"That takes {_hours():.1f} CPU hours. `make verdict` also remakes every other run behind "
        f"the verdict, in {sum(map(_hours, ('', *AUDITED))):.0f}.\n"
    )


def times() -> str:
    commands = {name: f"make {name or 'reproduce'}" for name in _experiments()}
    return table(
        ["command", "runs", "CPU hours", "minutes on 2 cores", "on 16", "on 256"],
        (
            [
                *(f"`{command}`", f"{len(stored(name).runs):,}", f"{_hours(name):.1f}"),
                *(f"{max(60 * _hours(name) / cores, 1):.0f}" for cores in (2, 16, 256)),
            ]
            for name, command in commands.items()
        ),
    )


def speed_in_short() -> str:
    """Quote the headline rows of the recorded benchmark."""
    headlines = (
        "Mean of the 28 functions, D = 30, batches",
        "L-SHADE per evaluation, D = 50",
        "NBIPOP-aCMA-ES per evaluation, D = 50 / pycma",
        "Whole workflow",
    )
    lines = (ROOT / "data/measurements/speed.md").read_text("utf-8").splitlines()
    rows = (line.strip("| ").split(" | ") for line in lines)
    return "".join(f"- {row[0]}: {row[1]}\n" for row in rows if row[0].startswith(headlines))


@cache
def _runs_by_grid() -> dict[tuple[str, int], pd.DataFrame]:
    """By suite and dimension, the runs stored at the usual budget."""
    parts = []
    for results in (stored(name) for name in _experiments() if name not in _NOT_RANKED):
        if MAIN_STUDY in results.studies:
            runs = results.select(results.runs, results.main)
            entries = runs["algorithm"].map(results.entries)
            labelled = runs.assign(algorithm=[entry.label for entry in entries])
            parts.append(labelled[[bool(entry.evaluations_per_dim) for entry in entries]])
    grids = pd.concat(parts, ignore_index=True).groupby(["suite", "dim"])
    whole = [(grid, runs) for grid, runs in grids if runs["algorithm"].eq(_EQUAL).any()]
    return dict(sorted(whole, key=lambda item: item[0][0] == "bbob"))


@cache
def _ranks_by_grid() -> dict[tuple[str, int], pd.Series]:
    return {grid: mean_error_ranks(summarise(r)).mean() for grid, r in _runs_by_grid().items()}


def title(suite: str) -> str:
    return suite.upper().replace("CEC", "CEC ")


def standing_in_short() -> str:
    places = defaultdict(dict)
    for (suite, dim), ranks in _ranks_by_grid().items():
        if suite != "cec2013":
            places[suite, len(ranks)][dim] = ordinal(int(ranks.rank(method="min")[_EQUAL]))
    return "".join(
        f"- On {title(suite)}, of {count} algorithms, it ranks "
        f"{listed(f'{place} at D = {dim}' for dim, place in by_dim.items())}.\n"
        for (suite, count), by_dim in places.items()
    )


def standing() -> str:
    ranks = pd.DataFrame({f"{title(s)}, D = {d}": r for (s, d), r in _ranks_by_grid().items()})
    ranks = ranks.sort_values(ranks.columns[0])
    cells = ranks.apply(lambda column: bold_best(column, "{:.1f}"))
    return table(["algorithm", *cells], cells.itertuples())


def bold_best(numbers: pd.Series, form: str, best: str = "min") -> pd.Series:
    texts = numbers.map(form.format, na_action="ignore").fillna("")
    return texts.mask(numbers == numbers.agg(best), "**" + texts + "**")


def stored_grids() -> str:
    grids = defaultdict(list)
    for (suite, dim), runs in _runs_by_grid().items():
        grids[suite, runs["seed"].nunique()].append(dim)
    return "".join(
        f"- {title(suite)} at D = {listed(dims)}, with {seeds} runs\n"
        for (suite, seeds), dims in grids.items()
    )
