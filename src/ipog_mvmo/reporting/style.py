"""The look that all figures share: one colour per entry, and error axes that can show zero."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import (
    EngFormatter,
    FixedFormatter,
    FixedLocator,
    LogLocator,
    MaxNLocator,
    NullLocator,
)

from ipog_mvmo.analysis.comparison import Comparison

WIDTH = 7.4  # Inches: a journal's full page.
RC: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "figure.labelsize": 8,
    "figure.titlesize": 7.5,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.6,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # A $ in a name is a dollar sign.
}


class Look(NamedTuple):
    """An entry's colour, marker and line style."""

    color: str
    marker: str
    linestyle: str = "-"


# Okabe and Ito's palette, then Paul Tol's. Markers and dashes tell entries apart in grey too.
_BUILT_IN = {
    "ipog-mvmo": Look("#D55E00", "o"),
    "ipog-mvmo-equal": Look("#E69F00", "D", "--"),
    "mvmo": Look("#0072B2", "s"),
    "pvade": Look("#009E73", "^", "-."),
    "nbipop-acma": Look("#CC79A7", "v"),
    "yypo": Look("#56B4E9", "P", "--"),
    "shade": Look("#000000", "X", ":"),
    "mvmo-sh": Look("#332288", ">"),
    "l-shade": Look("#117733", "<", "--"),
    "jso": Look("#999933", "p", "-."),
    "l-srtde": Look("#777777", "h"),
    "pso": Look("#44AA99", "d", ":"),
    "de": Look("#AA4499", "H", "-."),
    "gwo": Look("#661100", "8", "--"),
    "woa": Look("#6699CC", "*", ":"),
    "auto": Look("#EE3377", "o", "--"),
}
_OTHER_COLORS = ("#CC0033", "#882255", "#DDCC77", "#225555", "#EE99AA", "#997700")
_OTHER_MARKERS = "o1234"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Chart(NamedTuple):
    """A figure with its data and its caption."""

    figure: Figure
    data: pd.DataFrame
    caption: str


def look(comparison: Comparison, name: str) -> dict[str, Any]:
    """Return an entry's line properties. The subject is bolder, and on top."""
    chosen = _BUILT_IN.get(name.removesuffix("-built-in")) if _is_rival(comparison, name) else None
    if chosen is None:
        others = [
            n for n in comparison.entries if n not in _BUILT_IN or not _is_rival(comparison, n)
        ]
        index = others.index(name)
        color = _OTHER_COLORS[index % len(_OTHER_COLORS)]
        chosen = Look(color, _OTHER_MARKERS[index % len(_OTHER_MARKERS)], "--")
    is_subject = not _is_rival(comparison, name)
    return chosen._asdict() | (
        {"linewidth": 1.6, "linestyle": "-", "zorder": 3} if is_subject else {}
    )


def _is_rival(comparison: Comparison, name: str) -> bool:
    return name != comparison.results.subject


def panel_grid(
    count: int, across: int, height: float, legend_rows: int
) -> tuple[Figure, list[Axes]]:
    """Lay out many small panels at fixed positions, which is faster than a layout engine."""
    rows, top, bottom = -(-count // across), 0.35 + 0.155 * legend_rows, 0.4
    figure = Figure(figsize=(WIDTH, rows * height + top + bottom - 0.45))
    inches = figure.get_figheight()
    margins = {"left": 0.08, "right": 0.985, "top": 1 - top / inches, "bottom": bottom / inches}
    grid = figure.add_gridspec(
        rows, across, wspace=0.08 * across + 0.02, hspace=0.45 / (height - 0.45), **margins
    )
    panels = [figure.add_subplot(grid[divmod(place, across)]) for place in range(count)]
    for ax in panels:
        ax.xaxis.set_label_coords(0.5, -0.24 / (height - 0.45))
        ax.yaxis.set_label_coords(-0.066 * across, 0.5)
        ax.tick_params(left=False, pad=0, axis="y")
    return figure, panels


def legend_columns(labels: Sequence[str]) -> int:
    """Return how many of these labels fit side by side."""
    return max(1, min(5, 130 // (max(map(len, labels)) + 8)))


def panels(rows: int, columns: int, height: float, **shared: Any) -> tuple[Figure, np.ndarray]:
    """Return a figure with `height` inches for each row of panels, and room for a legend."""
    figure = Figure(figsize=(WIDTH, rows * height + 0.9), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def legend(above: Figure | Axes, looks: Sequence[tuple[str, Mapping[str, Any]]]) -> None:
    """Add a legend above a figure or a panel."""
    handles = [Line2D([], [], **properties) for _, properties in looks]
    labels = [text for text, _ in looks]
    columns = legend_columns(labels)
    if isinstance(above, Figure):
        place: Any = "outside upper center" if above.get_layout_engine() else "upper center"
        above.legend(handles, labels, loc=place, ncols=columns, handlelength=2.6)
    else:
        tight: dict[str, Any] = {"handletextpad": 0, "columnspacing": 0.8, "borderaxespad": 0}
        above.legend(
            handles, labels, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, **tight
        )


def entry_legend(
    figure: Figure, comparison: Comparison, data: pd.DataFrame, **changes: Any
) -> None:
    """Add a legend of the entries that the data has."""
    shown = [name for name in comparison.entries if name in set(data["algorithm"])]
    legend(figure, [(comparison.label(name), look(comparison, name) | changes) for name in shown])


def power_of_ten(exponent: int) -> str:
    """Format a power of ten with a raised exponent."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def _log_ticks(low: float, high: float, most: int, *, decades_only: bool) -> dict[float, str]:
    """Round values between 10^low and 10^high, with their labels."""
    if decades_only:
        exponents = MaxNLocator(most, integer=True, steps=[1, 2, 4]).tick_values(low, high)
        return {10.0**e: power_of_ten(int(e)) for e in exponents if low <= e <= high}
    locator = LogLocator(subs=(1, 2, 5)) if high - low > 0.9 else MaxNLocator(4, steps=[1, 2, 5])
    values = locator.tick_values(10**low, 10**high)
    return {value: f"{value:g}" for value in values if 10**low <= value <= 10**high}


def error_axis(ax: Axes, errors: pd.Series, max_ticks: int = 8) -> float:
    """Fit a log axis to the errors, and return the height at which to draw a zero.

    Zeros get a shaded band of their own, below the smallest positive error.
    """
    errors = errors[errors < math.inf]
    positive = errors[errors > 0]
    low, high = np.log10([positive.min(), positive.max()]) if len(positive) else (-8.0, -7.0)
    has_zero = len(positive) < errors.count()
    if has_zero:
        low, high = math.floor(low), max(high, math.floor(low) + 1)
    else:
        low, high = low - 0.05, high + 0.05
    ticks = _log_ticks(low, high, max_ticks, decades_only=has_zero or high - low > 2.2)

    pad = 0.03 * (high - low)
    zero, bottom = 10 ** (low - 3.5 * pad), 10 ** (low - (5.5 if has_zero else 1) * pad)
    if has_zero:
        ticks[zero] = "0"
        ax.axhspan(bottom, 10 ** (low - 1.5 * pad), color="#000000", alpha=0.07, linewidth=0)
    ax.set_yscale("log")
    ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_locator(FixedLocator(list(ticks)))
    ax.yaxis.set_major_formatter(FixedFormatter(list(ticks.values())))
    ax.set_ylim(bottom, 10 ** (high + 2 * pad))
    ax.grid(axis="y")
    return zero


def step_axis(ax: Axes, steps: pd.Series, label_every: int = 1) -> float:
    """Fit a log axis to counts of steps, and return the place at which to draw step 0."""
    top = max(math.log10(max(steps.max(), 1)), 1)
    ticks = {10.0**e: "" if e % label_every else power_of_ten(e) for e in range(int(top) + 1)}
    zero = 10 ** (-0.2 * top)
    if steps.min() == 0:
        ticks[zero] = "0"
    ax.set_xscale("log")
    ax.set_xlim(min(ticks) / 10 ** (0.03 * top), 10 ** (1.04 * top))
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xticks([], minor=True)
    return zero


def count_axis(ax: Axes, steps: pd.Series) -> None:
    """Set up a linear axis of evaluations, for curves that have only the checkpoints."""
    ax.set_xlim(0, 1.06 * steps.max())
    ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]))
    ax.xaxis.set_major_formatter(EngFormatter(sep=""))


def function_axis(ax: Axes, functions: Sequence[int], prefix: str = "F") -> None:
    """Set up an axis with the functions at 0, 1, 2 and so on."""
    ax.set_xlim(-0.5, len(functions) - 0.5)
    ax.set_xticks(range(len(functions)), [f"{prefix}{function}" for function in functions])
    ax.tick_params(axis="x", length=0)
    edges = np.arange(1, len(functions)) - 0.5
    ax.vlines(edges, 0, 1, transform=ax.get_xaxis_transform(), color="#d8d8d8", lw=0.5, zorder=0)
