"""Figures 1-4 in the paper's panel layout, with every entry."""

from string import ascii_lowercase

import numpy as np

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.table import in_order
from ipog_mvmo.reporting.wording import function_list

_AXIS_NOTES = {
    "iterations": (
        "An iteration is a generation of a population method and one child of MVMO. IPOG-MVMO's "
        "iteration 0 comes after its first two phases, whose cost this axis hides."
    ),
    "evaluations": "Every evaluation counts, finite differences included.",
}


def _letter(index: int) -> str:
    return ascii_lowercase[index % 26] * (index // 26 + 1)


def errors(number: int, analysis: Analysis) -> Chart | None:
    """Figures 1-3: a row for each dimension, the mean on the left and the best on the right."""
    data = analysis.summary[analysis.summary["function"].isin(paper.FIGURE_FUNCTIONS[number])]
    if data.empty:
        return None
    data = data[[*paper.ROW, "mean", "best", "runs", "evaluations"]]
    functions, dims = sorted(set(data["function"])), sorted(set(data["dim"]))
    count = len(analysis.entries)
    offsets = (np.arange(count) - (count - 1) / 2) * min(0.8 / count, 0.2)

    figure, axes = style.panels(len(dims), 2, 2.1)
    for row, dim in enumerate(dims):
        panel = data[data["dim"] == dim]
        for ax, statistic in zip(axes[row], ("mean", "best"), strict=True):
            zero = style.error_axis(ax, panel[statistic])
            style.function_axis(ax, functions)
            ax.set_title(f"({_letter(row)}) D = {dim}, {statistic} error")
            for name, offset in zip(analysis.entries, offsets, strict=True):
                own = panel[panel["algorithm"] == name]
                ax.plot(
                    own["function"].map(functions.index).to_numpy(float) + offset,
                    own[statistic].clip(lower=zero),
                    **style.look(analysis, name) | {"linestyle": "", "markeredgewidth": 0.2},
                )
        axes[row, 0].set_ylabel("Error")
    style.entry_legend(figure, analysis, data, linestyle="")
    caption = f"Figure {number}. Mean and best error on {function_list(functions)}."
    return Chart(figure, data, caption + " The shaded band holds errors of zero.")


def convergence(axis: str, analysis: Analysis) -> Chart | None:
    """Figure 4: a row for each dimension, and a column for each of the paper's four functions."""
    run = analysis.study.functions
    functions = [f for f in paper.CONVERGENCE_FUNCTIONS if f in run] or run[:4]
    curves = analysis.curves
    data = curves[curves["axis"].eq(axis) & curves["function"].isin(functions)]
    if data.empty:
        return None
    data = in_order(data[[*paper.ROW, "step", "mean"]], "dim", "function", "algorithm", "step")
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
        for name in reversed(analysis.entries):  # The first entry ends up on top.
            own = panel[panel["algorithm"] == name]
            if not own.empty:
                x, y = own["step"].clip(lower=start), own["mean"].clip(lower=zero)
                ax.plot(x, y, markevery=[len(own) - 1], **style.look(analysis, name))
    for ax in axes[-1]:
        ax.set_xlabel(axis.capitalize())
    for ax in axes[:, 0]:
        ax.set_ylabel("Mean error")
    style.entry_legend(figure, analysis, data)
    caption = f"Figure 4. Mean error against {axis}; a marker ends each curve. {_AXIS_NOTES[axis]}"
    return Chart(figure, data, caption)
