"""The figures that the paper lacks: printed beside reproduced, ranks and run lengths."""

import pandas as pd

from ipog_mvmo.analysis import Analysis
from ipog_mvmo.analysis.centre_bias import SMALL_T0
from ipog_mvmo.analysis.paper import CASE, METHOD
from ipog_mvmo.analysis.significance import LEVEL
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.statistics_tables import friedman_rows
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.wording import label, plural, suite_name

_PRINTED = {"color": "#222222", "marker": "o", "markerfacecolor": "none", "markersize": 7}
_DOUBTFUL = {"color": "#222222", "marker": "x", "markersize": 5, "linestyle": ""}


def headline(analysis: Analysis) -> Chart | None:
    rows, origin = analysis.agreement, analysis.origin_summary
    data = rows[rows["algorithm"].eq(METHOD) & rows["mean"].notna()]
    if data.empty:
        return None
    origin = origin.loc[origin["algorithm"] == SMALL_T0, [*CASE, "mean", "runs"]]
    data = data[[*CASE, "printed_mean", "mean_outside_range", "mean", "verdict"]].merge(
        origin.set_index(CASE).add_prefix("origin_small_t0_").reset_index(), on=CASE, how="left"
    )
    series = {
        "printed_mean": ("Printed in the paper", _PRINTED),
        "mean": (f"Reproduced on {suite_name(analysis)}", style.look(analysis, METHOD)),
        "origin_small_t0_mean": ("Optimum at the origin, small t0", style.look(analysis, SMALL_T0)),
    }
    series = {
        key: (text, {"markersize": 4.5} | look | {"linestyle": ""})
        for key, (text, look) in series.items()
        if data[key].notna().any()
    }
    functions, dims = sorted(set(data["function"])), sorted(set(data["dim"]))

    figure, axes = style.panels(len(dims), 1, 1.55 if len(dims) > 1 else 2.4)
    for ax, dim in zip(axes.flat, dims, strict=True):
        panel = data[data["dim"] == dim]
        zero = style.error_axis(ax, panel[list(series)].stack())
        style.function_axis(ax, functions)
        x, y = panel["function"].map(functions.index), panel[list(series)].clip(lower=zero)
        ax.vlines(x, y["printed_mean"], y["mean"], color=series["mean"][1]["color"], alpha=0.45)
        for key, (_, look) in series.items():
            ax.plot(x + (0.3 if key.startswith("origin") else 0), y[key], **look)
        doubtful = panel["mean_outside_range"]
        ax.plot(x[doubtful], y.loc[doubtful, "printed_mean"], **_DOUBTFUL)
        runs = plural(len(analysis.study.seeds), "run")
        if pd.notna(at_origin := panel["origin_small_t0_runs"].min()):
            runs += f", and {at_origin:.0f} at the origin"
        ax.set_title(f"IPOG-MVMO, D = {dim} ({runs})")
        ax.set_ylabel("Mean error")
        ax.tick_params(axis="x", labelsize=6.5)
    keys = list(series.values())
    if data["mean_outside_range"].any():
        keys.insert(1, ("Printed mean outside its own best and worst", _DOUBTFUL))
    style.legend(figure, keys)
    caption = (
        "IPOG-MVMO's mean error as printed and as reproduced; lower is better. A line spans each "
        "gap, and the shaded band holds errors of zero."
    )
    return Chart(figure, data, caption)


def critical_difference(analysis: Analysis) -> Chart | None:
    from scikit_posthocs import critical_difference_diagram  # Slow to import.

    if not analysis.friedman:
        return None
    height = 0.75 + 0.13 * len(analysis.entries)
    figure, axes = style.panels(len(analysis.friedman), 1, height)
    for ax, (group, test) in zip(axes.flat, analysis.friedman.items(), strict=True):
        drawn = critical_difference_diagram(
            test.ranks,
            test.pairwise_p,
            alpha=LEVEL,
            ax=ax,
            label_fmt_left="{label}",
            label_fmt_right="{label}",
            color_palette={name: style.look(analysis, name)["color"] for name in test.ranks.index},
            text_h_margin=0.15,
            crossbar_props={"color": "#555555", "linewidth": 3},
        )
        for text in drawn["labels"]:
            name = text.get_text()
            text.set(text=f" {label(analysis, name)} ({test.ranks[name]:.2f}) ", color="black")
        ax.spines["top"].set_visible(True)
        ax.set_xlim(0.8, len(analysis.entries) + 0.2)
        ax.set_xticks(range(1, len(analysis.entries) + 1))
        title = f"{group}: mean rank over {plural(test.cases, 'case')}"
        ax.set_title(f"{title}, critical difference {test.critical_difference:.2f}", pad=16)
    caption = (
        "Friedman ranks by mean error; lower is better. A thick bar joins entries that Nemenyi's "
        f"test cannot tell apart at the {LEVEL:.0%} level. The entries' budgets are in Table 1."
    )
    return Chart(figure, friedman_rows(analysis), caption)


def ecdf(analysis: Analysis) -> Chart | None:
    data = analysis.ecdf
    if data.empty:
        return None
    dims = sorted(set(data["dim"]))
    figure, axes = style.panels(1, len(dims), 2.5, sharey=True)
    for ax, dim in zip(axes.flat, dims, strict=True):
        panel = data[data["dim"] == dim]
        style.step_axis(ax, panel["step"])
        for name, own in panel.groupby("algorithm"):
            look = style.look(analysis, name) | {"markevery": [len(own) - 1]}
            ax.step(own["step"], own["targets_hit"], where="post", **look)
        ax.set(title=f"D = {dim}", xlabel="Evaluations")
        ax.grid(axis="y")
    axes[0, 0].set(ylabel="Share of targets reached", ylim=(0, None))
    style.entry_legend(figure, analysis, data)
    caption = (
        "Run-length distributions: the share of 51 targets from 1e2 to 1e-8 that is reached, over "
        "all functions and runs; higher is better. A marker ends each curve."
    )
    return Chart(figure, data, caption)
