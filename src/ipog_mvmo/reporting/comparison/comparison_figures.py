"""The figures of any comparison: ranks, run lengths, convergence and final errors."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import ALPHA, NOT_TESTED
from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.statistics_tables import friedman_rows
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.wording import ZERO, function_noun, plural, power, where

_PANELS_ACROSS = 4
_MAX_HEIGHT = 8.2  # Inches of panels that fit on a journal's page, with a legend and a caption.
_MAX_BANDS = 5  # Of more algorithms, only the subject gets its band.


def critical_difference(comparison: Comparison, only_the_last: bool = False) -> Chart | None:
    """Draw the mean ranks in each dimension and overall, or only the last of those."""
    groups = list(comparison.rankings.items())[-1 if only_the_last else 0 :]
    if not groups:
        return None
    across = min(len(groups), 2)
    height = 0.3 + 0.155 * len(comparison.entries)
    figure, axes = style.panels(-(-len(groups) // across), across, height)
    figure.set_size_inches(figure.get_size_inches() - [0 if across > 1 else 3.75, 0.4])
    for ax, (group, ranking) in zip(axes.flat, groups, strict=False):
        draw_ranks(ax, ranking.ranks, [style.look(comparison, n) for n in ranking.ranks.index])
        ax.set_yticks(range(len(ranking.ranks)), map(comparison.label, ranking.ranks.index))
        for label, name in zip(ax.get_yticklabels(), ranking.ranks.index, strict=True):
            label.set_fontweight("bold" if name == comparison.subjects[0] else "normal")
        count, bars = len(ranking.ranks), ranking.tie_groups(comparison.subjects[0])
        for place, (first, last) in enumerate(bars):
            x = count + 0.03 * count * (place + 1.5)
            ax.plot([x, x], [first, last], color="#555555", linewidth=2, solid_capstyle="round")
        ax.set_xlim(1 - 0.03 * count, count + 0.03 * count * (len(bars) + 1.5))
        remark = "" if ranking.is_testable else f", {NOT_TESTED}"
        ax.set_title(f"{group}: {plural(ranking.functions, function_noun(comparison))}{remark}")
    for ax in list(axes.flat)[len(groups) :]:
        ax.remove()
    caption = (
        f"Mean ranks by mean {comparison.measure} {where(comparison)}, with {1 - ALPHA:.0%} "
        "intervals; lower is better."
    )
    testable = [ranking.is_testable for _, ranking in groups]
    if any(testable):
        caption += (
            " A grey bar joins algorithms with no significant difference, by sign tests over the "
            f"functions at the {ALPHA:.0%} level with Holm's correction."
        )
    if not all(testable):
        caption += " Not tested: there are too few functions for a significant difference."
    data = friedman_rows(comparison)
    return Chart(figure, data[data["group"].isin(list(dict(groups)))], caption)


def draw_ranks(ax: Axes, ranks: pd.DataFrame, looks: Sequence[dict[str, Any]]) -> None:
    """Draw a row for each mean rank, with its interval, the first at the top."""
    places = range(len(ranks))
    ax.hlines(places, ranks["low"], ranks["high"], [look["color"] for look in looks])
    for place, rank, look in zip(places, ranks["mean_rank"], looks, strict=True):
        ax.plot(rank, place, **look, markersize=4.5)
    ax.set(ylim=(len(ranks) - 0.4, -0.6), xlabel="Mean rank")
    ax.set_xticks(range(1, len(ranks) + 1))
    ax.grid(axis="x")


def ecdf(comparison: Comparison) -> Chart | None:
    """Draw the run-length distributions."""
    data = comparison.ecdf
    if data.empty:
        return None
    dims = sorted(set(data["dim"]))
    figure, axes = style.panels(1, len(dims), 2.5, sharey=True)
    for ax, dim in zip(axes.flat, dims, strict=True):
        panel = data[data["dim"] == dim]
        is_fine = panel["step"].min() == 1  # Whole traces, not checkpoints.
        (style.step_axis if is_fine else style.count_axis)(ax, panel["step"])
        for name, subset in panel.groupby("algorithm"):
            look = _line(comparison, name, subset) | (
                {"drawstyle": "steps-post"} if is_fine else {}
            )
            ax.plot(subset["step"], subset["targets_hit"], **look)
        ax.set(title="All problems" if dim == "all" else f"D = {dim}", xlabel="Evaluations")
        ax.grid(axis="y")
    axes[0, 0].set(ylabel="Share of targets reached", ylim=(0, None))
    style.entry_legend(figure, comparison, data)
    targets = comparison.targets
    caption = (
        f"Run-length distributions (ECDFs) {where(comparison)}: the share of "
        f"{len(targets)} targets from "
        f"{power(targets[-1])} to {ZERO} that is reached, over all functions and runs; higher is "
        "better. A marker ends each curve."
    )
    return Chart(figure, data, caption)


def convergence(dims: Sequence[int], comparison: Comparison) -> Chart | None:
    """Draw the median error against evaluations on each function."""
    data = comparison.checkpoint_curves
    data = data[data["dim"].isin(dims)]
    if data.empty:
        return None
    figure, panels = _function_panels(comparison, data, "Evaluations")
    is_shared = data.groupby("function")["step"].max().nunique() == 1
    for ax, panel in panels:
        zero = style.error_axis(ax, panel[["q25", "median", "q75"]].stack(), max_ticks=5)
        style.count_axis(ax, panel["step"])
        ax.xaxis.set_visible(bool(ax.get_xlabel()) or not is_shared)
        steps, names = panel["step"].to_numpy(), panel["algorithm"].to_numpy()
        low, median, high = panel[["q25", "median", "q75"]].to_numpy().clip(zero).T
        for name in dict.fromkeys(names):
            subset, look = names == name, style.look(comparison, name)
            if name in comparison.subjects or len(comparison.entries) <= _MAX_BANDS:
                band = {"color": look["color"], "alpha": 0.14, "linewidth": 0}
                ax.fill_between(steps[subset], low[subset], high[subset], **band)
            line = Line2D(steps[subset], median[subset], markevery=[-1], linewidth=0.8)
            line.set(**look)
            ax.add_line(line)
    style.entry_legend(figure, comparison, data)
    caption = (
        f"Convergence {where(comparison, dims)}: the median error. A band holds the middle "
        f"half of an algorithm's runs. {_zero_band(comparison)}"
    )
    return Chart(figure, data, caption)


def box_plots(dims: Sequence[int], comparison: Comparison) -> Chart | None:
    """Draw the final errors on each function."""
    runs = comparison.runs[comparison.runs["dim"].isin(dims)]
    if runs.empty:
        return None
    data = comparison.above_the_best(runs, "error")[[*ROW, "seed", "error"]]
    figure, panels = _function_panels(comparison, data, "")
    for ax, panel in panels:
        zero = style.error_axis(ax, panel["error"], max_ticks=5)
        _draw_boxes(
            ax, comparison, panel["algorithm"].to_numpy(), panel["error"].to_numpy().clip(zero)
        )
        ax.set_xlim(-0.7, len(comparison.entries) - 0.3)
        ax.xaxis.set_visible(False)
    style.entry_legend(figure, comparison, data, linestyle="")
    caption = (
        f"Final errors {where(comparison, dims)}. A box holds the middle half of the runs, its "
        "marker is the median, and its whiskers reach the best and the worst run. "
        f"{_zero_band(comparison)}"
    )
    return Chart(figure, data, caption)


def _draw_boxes(ax: Axes, comparison: Comparison, names: np.ndarray, errors: np.ndarray) -> None:
    """Draw box plots as two collections, ten times as fast as matplotlib's or seaborn's."""
    boxes, whiskers, colours = [], [], []
    for name in dict.fromkeys(names):
        x, look = comparison.entries.index(name), style.look(comparison, name)
        best, low, median, high, worst = np.quantile(errors[names == name], np.linspace(0, 1, 5))
        boxes.append([(x - 0.35, low), (x + 0.35, low), (x + 0.35, high), (x - 0.35, high)])
        whiskers.append([(x, best), (x, worst)])
        colours.append(look["color"])
        ax.add_line(Line2D([x], [median], **look, markersize=2.8))
    faces = [(colour, 0.25) for colour in colours]
    ax.add_collection(
        PolyCollection(boxes, facecolors=faces, edgecolors=colours, lw=0.6), autolim=False
    )
    ax.add_collection(LineCollection(whiskers, colors=colours, lw=0.6), autolim=False)


def _zero_band(comparison: Comparison) -> str:
    plain = " Where no optimum is known, the best value that any run found stands in for it."
    infinite = " A run without a finite value is drawn ten times above the worst."
    notes = [plain] if comparison.plain else []
    if comparison.has_constraints:
        notes.append(" A run without a feasible point is drawn ten times above the worst.")
    elif np.isinf(comparison.runs["error"]).any():
        notes.append(infinite)
    return "".join(["The shaded band at the bottom holds errors of zero.", *notes])


def _line(comparison: Comparison, name: str, points: pd.DataFrame) -> dict[str, Any]:
    """Return the style of an entry's curve, with a marker at its end."""
    return style.look(comparison, name) | {"markevery": [len(points) - 1]}


def _function_panels(
    comparison: Comparison, data: pd.DataFrame, x_label: str
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    suite, functions = comparison.suite, data.groupby("function")
    across = min(_PANELS_ACROSS, functions.ngroups)
    labels = list(map(comparison.label, comparison.entries))
    legend_rows = -(-len(labels) // style.legend_columns(labels))
    height = min(1.2 if across > 2 else 2.4, _MAX_HEIGHT / -(-functions.ngroups // across))
    figure, used = style.panel_grid(functions.ngroups, across, height, legend_rows)
    for ax, function in zip(used, functions.groups, strict=True):
        ax.set_title(
            f"{suite.label(function)}, {suite.class_of[function]}"
            if len(suite.classes) > 1 and not suite.fixed_dims
            else suite.label(function)
        )
    for ax in used[::across]:
        ax.set_ylabel("Above the best" if comparison.plain else comparison.measure.capitalize())
    for ax in used[-across:]:
        ax.set_xlabel(x_label)
    return figure, zip(used, (panel for _, panel in functions), strict=True)
