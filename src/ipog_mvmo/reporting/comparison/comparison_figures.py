"""The figures of any comparison: ranks, run lengths, convergence and final errors."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import LEVEL
from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.statistics_tables import friedman_rows
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.wording import ZERO, listed, plural
from ipog_mvmo.results.targets import TARGETS

_PANELS_ACROSS = 4


def critical_difference(comparison: Comparison) -> Chart | None:
    from scikit_posthocs import critical_difference_diagram  # Slow to import.

    if not comparison.friedman:
        return None
    height = 0.75 + 0.13 * len(comparison.entries)
    figure, axes = style.panels(len(comparison.friedman), 1, height)
    for ax, (group, test) in zip(axes.flat, comparison.friedman.items(), strict=True):
        drawn = critical_difference_diagram(
            test.ranks,
            test.pairwise_p,
            alpha=LEVEL,
            ax=ax,
            label_fmt_left="{label}",
            label_fmt_right="{label}",
            color_palette={
                name: style.look(comparison, name)["color"] for name in test.ranks.index
            },
            text_h_margin=0.15,
            crossbar_props={"color": "#555555", "linewidth": 3},
        )
        for text in drawn["labels"]:
            name = text.get_text()
            text.set(text=f" {comparison.label(name)} ({test.ranks[name]:.2f}) ", color="black")
        ax.spines["top"].set_visible(True)
        ax.set_xlim(0.8, len(comparison.entries) + 0.2)
        ax.set_xticks(range(1, len(comparison.entries) + 1))
        title = f"{group}: mean rank over {plural(test.cases, 'case')}"
        ax.set_title(f"{title}, critical difference {test.critical_difference:.2f}", pad=16)
    caption = (
        f"Friedman ranks by mean {comparison.measure}; lower is better. A thick bar joins entries "
        f"that Nemenyi's test cannot tell apart at the {LEVEL:.0%} level."
    )
    return Chart(figure, friedman_rows(comparison), caption)


def ecdf(comparison: Comparison) -> Chart | None:
    data = comparison.ecdf
    if data.empty:
        return None
    dims = sorted(set(data["dim"]))
    figure, axes = style.panels(1, len(dims), 2.5, sharey=True)
    for ax, dim in zip(axes.flat, dims, strict=True):
        panel = data[data["dim"] == dim]
        is_fine = panel["step"].min() == 1  # Whole traces, not checkpoints.
        (style.step_axis if is_fine else style.count_axis)(ax, panel["step"])
        for name, own in panel.groupby("algorithm"):
            look = _line(comparison, name, own) | ({"drawstyle": "steps-post"} if is_fine else {})
            ax.plot(own["step"], own["targets_hit"], **look)
        ax.set(title=f"D = {dim}", xlabel="Evaluations")
        ax.grid(axis="y")
    axes[0, 0].set(ylabel="Share of targets reached", ylim=(0, None))
    style.entry_legend(figure, comparison, data)
    caption = (
        f"Run-length distributions (ECDFs): the share of {len(TARGETS)} targets from "
        f"{TARGETS[-1]:g} to {ZERO} that is reached, over all functions and runs; higher is "
        "better. A marker ends each curve."
    )
    return Chart(figure, data, caption)


def convergence(dims: Sequence[int], comparison: Comparison) -> Chart | None:
    data = comparison.checkpoint_curves.drop(columns="targets_hit")
    data = data[data["dim"].isin(dims)]
    if data.empty:
        return None
    figure, panels = _function_panels(comparison, data, "Evaluations")
    for ax, panel in panels:
        zero = style.error_axis(ax, panel[["q25", "median", "q75"]].stack(), most_ticks=5)
        style.count_axis(ax, panel["step"])
        for name, own in panel.groupby("algorithm"):
            look = _line(comparison, name, own)
            low, median, high = (own[key].clip(lower=zero) for key in ("q25", "median", "q75"))
            ax.fill_between(own["step"], low, high, color=look["color"], alpha=0.14, linewidth=0)
            ax.plot(own["step"], median, **look)
    style.entry_legend(figure, comparison, data)
    caption = (
        f"Convergence at D = {listed(dims)}: the median error, in a band that holds the middle "
        f"half of the runs. {_zero_band(comparison)}"
    )
    return Chart(figure, data, caption)


def box_plots(dims: Sequence[int], comparison: Comparison) -> Chart | None:
    runs = comparison.runs[comparison.runs["dim"].isin(dims)]
    if runs.empty:
        return None
    data = comparison.above_the_best(runs, "error")[[*ROW, "seed", "error"]]
    figure, panels = _function_panels(comparison, data, "")
    for ax, panel in panels:
        zero = style.error_axis(ax, panel["error"], most_ticks=5)
        for name, errors in panel.groupby("algorithm")["error"]:
            look, place = style.look(comparison, name), comparison.entries.index(name)
            line = {"color": look["color"], "linewidth": 0.7}
            drawn = ax.boxplot(
                errors.clip(lower=zero),
                positions=[place],
                widths=0.7,
                whis=(0, 100),
                showcaps=False,
                showfliers=False,
                manage_ticks=False,
                patch_artist=True,
                boxprops={
                    "facecolor": (look["color"], 0.25),
                    "edgecolor": look["color"],
                    "linewidth": 0.7,
                },
                whiskerprops=line,
                medianprops=line,
            )
            ax.plot(place, drawn["medians"][0].get_ydata()[0], **look)
        ax.set(xlim=(-0.7, len(comparison.entries) - 0.3), xticks=[])
    style.entry_legend(figure, comparison, data, linestyle="")
    caption = (
        f"Final errors at D = {listed(dims)}. A box holds the middle half of the runs, its marker "
        "is the median, and its whiskers reach the best and the worst run. "
        f"{_zero_band(comparison)}"
    )
    return Chart(figure, data, caption)


def _zero_band(comparison: Comparison) -> str:
    plain = " Where no optimum is known, the best value that any run found stands in for it."
    return "The shaded band at the bottom holds errors of zero." + plain * bool(comparison.plain)


def _line(comparison: Comparison, name: str, points: pd.DataFrame) -> dict[str, Any]:
    """A marker ends each curve."""
    return style.look(comparison, name) | {"markevery": [len(points) - 1]}


def _function_panels(
    comparison: Comparison, data: pd.DataFrame, x_label: str
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    suite, functions = comparison.suite, data.groupby("function")
    across = min(_PANELS_ACROSS, functions.ngroups)
    figure, axes = style.panels(
        -(-functions.ngroups // across), across, 1.25 if across > 2 else 2.2
    )
    used = list(axes.flat)[: functions.ngroups]
    for ax in list(axes.flat)[functions.ngroups :]:
        ax.remove()
    for ax, function in zip(used, functions.groups, strict=True):
        ax.set_title(
            f"{suite.label(function)}, {suite.class_of[function]}"
            if len(suite.classes) > 1
            else suite.label(function)
        )
    for ax in used[::across]:
        ax.set_ylabel("Above the best" if comparison.plain else "Error")
    for ax in used[-across:]:
        ax.set_xlabel(x_label)
    return figure, zip(used, (panel for _, panel in functions), strict=True)
