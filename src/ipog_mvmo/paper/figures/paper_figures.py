"""Figures 1-4 in the paper's panel layout: its four algorithms, all, or beside the print."""

from collections.abc import Callable, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.paper import notes
from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.table import sort_rows
from ipog_mvmo.reporting.wording import function_list, listed

_AXIS_NOTES = {
    "iterations": (
        "An iteration is a generation of a population method and one child of MVMO or MVMO-SH. "
        "IPOG-MVMO's iteration 0 comes after its first two phases, whose cost this axis hides."
    ),
    "evaluations": "Every evaluation counts, finite differences included.",
}


def _letter(index: int) -> str:
    return ascii_lowercase[index % 26] * (index // 26 + 1)


def as_in_the_paper(
    draw: Callable[[Audit, Sequence[str]], Chart | None], audit: Audit
) -> Chart | None:
    """Draw a figure with the paper's four algorithms and a user's, or else with those that ran."""
    chart = draw(audit, audit.present(audit.shown) or audit.entries)
    return chart and chart._replace(caption=f"{chart.caption} {notes.mvmo(audit)}")


def extended(draw: Callable[[Audit, Sequence[str]], Chart | None], audit: Audit) -> Chart | None:
    """Draw a figure with every entry, if the paper's layout leaves some out."""
    chart = draw(audit, audit.entries) if set(audit.entries) - set(audit.shown) else None
    return chart and chart._replace(caption=chart.caption.replace(".", ", with every entry.", 1))


def errors(number: int, audit: Audit, names: Sequence[str]) -> Chart | None:
    """Draw one of Figures 1-3."""
    data = _of_figure(audit.summary, number, names)[[*ROW, "mean", "best", "runs", "evaluations"]]
    if data.empty:
        return None
    figure, panels = _error_panels(data, names)
    for ax, statistic, panel in panels:
        zero = style.error_axis(ax, panel[statistic])
        for name, subset in panel.groupby("algorithm"):
            look: dict[str, Any] = style.look(audit, name) | {
                "linestyle": "",
                "markeredgewidth": 0.2,
            }
            ax.plot(subset["x"], subset[statistic].clip(lower=zero), **look)
    style.entry_legend(figure, audit, data, linestyle="")
    caption = f"Figure {number}. Mean and best error on {function_list(data['function'])}."
    return Chart(figure, data, caption + " The shaded band holds errors of zero.")


def beside_printed(number: int, audit: Audit) -> Chart | None:
    """Draw one of Figures 1-3 with each printed value joined to the reproduced one."""
    names = audit.present(audit.four)
    data = _of_figure(audit.agreement.dropna(subset="mean"), number, names)
    if data.empty:
        return None
    data = data[[*ROW, "printed_mean", "mean", "printed_best", "best"]]
    figure, panels = _error_panels(data, names)
    for ax, statistic, panel in panels:
        keys = [f"printed_{statistic}", statistic]
        zero = style.error_axis(ax, panel[keys].stack())
        for name, subset in panel.groupby("algorithm"):
            look: dict[str, Any] = style.look(audit, name) | {"linestyle": ""}
            printed, ours = (subset[key].clip(lower=zero) for key in keys)
            ax.vlines(subset["x"], printed, ours, color=look["color"], linewidth=0.6, alpha=0.6)
            ax.plot(subset["x"], printed, **look, markerfacecolor="white", markersize=4.8)
            ax.plot(subset["x"], ours, **look, markersize=2.8)
    dot: dict[str, Any] = {"color": "#222222", "marker": "o", "linestyle": ""}
    kinds: list[tuple[str, dict[str, Any]]] = [
        ("Printed (hollow)", dot | {"markerfacecolor": "white", "markersize": 4.8}),
        ("Reproduced (filled)", dot),
    ]
    style.legend(
        figure,
        [*((audit.label(n), style.look(audit, n) | {"linestyle": ""}) for n in names), *kinds],
    )
    caption = (
        f"Figure {number}, printed beside reproduced: mean and best error on "
        f"{function_list(data['function'])}. The printed values are those of Tables 2-8."
    )
    return Chart(figure, data, f"{caption} {notes.mvmo(audit)}")


def _of_figure(rows: pd.DataFrame, number: int, names: Sequence[str]) -> pd.DataFrame:
    return rows[
        rows["function"].isin(paper.FIGURE_FUNCTIONS[number]) & rows["algorithm"].isin(names)
    ]


def _error_panels(
    data: pd.DataFrame, names: Sequence[str]
) -> tuple[Figure, list[tuple[Axes, str, pd.DataFrame]]]:
    """Lay out a row for each dimension, with the mean on the left and the best on the right.

    Each panel's rows come with their place `x` in their function's lane.
    """
    functions, dims = sorted(set(data["function"])), sorted(set(data["dim"]))
    offsets = (np.arange(len(names)) - (len(names) - 1) / 2) * min(0.8 / len(names), 0.2)
    lanes = data["function"].map(functions.index)
    data = data.assign(x=lanes + data["algorithm"].map(dict(zip(names, offsets, strict=True))))
    figure, axes = style.panels(len(dims), 2, 2.1)
    panels = []
    for row, dim in enumerate(dims):
        for ax, statistic in zip(axes[row], ("mean", "best"), strict=True):
            style.function_axis(ax, functions)
            ax.set_title(f"({_letter(row)}) D = {dim}, {statistic} error")
            panels.append((ax, statistic, data[data["dim"] == dim]))
        axes[row, 0].set_ylabel("Error")
    return figure, panels


def convergence(axis: str, audit: Audit, names: Sequence[str]) -> Chart | None:
    """Draw Figure 4, with a row for each dimension and a column for each function."""
    run = audit.study.functions
    functions = [f for f in paper.CONVERGENCE_FUNCTIONS if f in run] or run[:4]
    curves = audit.curves[audit.curves["algorithm"].isin(names)]
    data = curves[curves["axis"].eq(axis) & curves["function"].isin(functions)]
    if axis == "iterations":  # A user's algorithm may count none.
        counts = data.groupby("algorithm")["step"].transform("max") > 0
        data = data[counts | ~data["algorithm"].isin(audit.additions)]
    if data.empty:
        return None
    remarks = _remarks_on_curves(audit, data, names, axis)
    data = sort_rows(data[[*ROW, "step", "mean"]], "dim", "function", "algorithm", "step")
    dims = sorted(set(data["dim"]))

    figure, axes = style.panels(len(dims), len(functions), 1.75)
    for index, ax in enumerate(axes.flat):
        dim, function = dims[index // len(functions)], functions[index % len(functions)]
        panel = data[data["dim"].eq(dim) & data["function"].eq(function)]
        ax.set_title(f"({_letter(index)}) F{function}, D = {dim}")
        if panel.empty:
            continue
        zero = style.error_axis(ax, panel["mean"])
        start = style.step_axis(ax, panel["step"], label_every=2)
        for name in reversed(audit.entries):  # The first entry ends up on top.
            subset = panel[panel["algorithm"] == name]
            if not subset.empty:
                x, y = subset["step"].clip(lower=start), subset["mean"].clip(lower=zero)
                ax.plot(x, y, markevery=[len(subset) - 1], **style.look(audit, name))
    for ax in axes[-1]:
        ax.set_xlabel(axis.capitalize())
    for ax in axes[:, 0]:
        ax.set_ylabel("Mean error")
    style.entry_legend(figure, audit, data)
    caption = f"Figure 4. Mean error against {axis}; a marker ends each curve. {_AXIS_NOTES[axis]}"
    if remarks:  # The image may be seen without its caption.
        figure.supxlabel(remarks)
    return Chart(figure, data, f"{caption} {remarks}".strip())


def _remarks_on_curves(audit: Audit, data: pd.DataFrame, names: Sequence[str], axis: str) -> str:
    remarks = []
    if absent := [audit.label(name) for name in names if name not in set(data["algorithm"])]:
        remarks.append(f"Not shown, for lack of a record of {axis}: {listed(absent)}.")
    ours = [name for name in names if not audit.results.entries[name].imported]
    stored = data[data["algorithm"].isin(ours) & data["runs"].ne(len(audit.study.seeds))]
    if not stored.empty:
        labels = listed(map(audit.label, stored["algorithm"].unique()))
        remarks.append(f"The curves of {labels} are over all {stored['runs'].max()} stored runs.")
    return " ".join(remarks)
