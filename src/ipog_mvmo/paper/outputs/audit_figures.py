"""The headline figure: IPOG-MVMO's errors as printed and as reproduced."""

import pandas as pd

from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.paper.audit import CLOSEST, Audit
from ipog_mvmo.paper.centre_bias import SMALL_T0
from ipog_mvmo.paper.printed import METHOD
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.wording import plural

_PRINTED = {"color": "#222222", "marker": "o", "markerfacecolor": "none", "markersize": 7}
_OFFSETS = {"closest_mean": -0.28, "origin_small_t0_mean": 0.28}
_DOUBTFUL = {"color": "#222222", "marker": "x", "markersize": 5, "linestyle": ""}


def headline(audit: Audit) -> Chart | None:
    rows, origin = audit.agreement, audit.origin_summary
    data = rows[rows["algorithm"].eq(METHOD) & rows["mean"].notna()]
    if data.empty:
        return None
    origin = origin.loc[origin["algorithm"] == SMALL_T0, [*CASE, "mean", "runs"]]
    data = data[[*CASE, "printed_mean", "mean_outside_range", "mean", "verdict"]].merge(
        origin.set_index(CASE).add_prefix("origin_small_t0_").reset_index(), on=CASE, how="left"
    )
    closest = audit.three_agreement.loc[
        audit.three_agreement["algorithm"] == CLOSEST, [*CASE, "mean", "runs"]
    ]
    data = data.merge(
        closest.set_index(CASE).add_prefix("closest_").reset_index(), on=CASE, how="left"
    )
    series = {
        "printed_mean": ("Printed in the paper", _PRINTED),
        "mean": ("Our default reading", style.look(audit, METHOD)),
        "closest_mean": (
            "The closest reading",
            {"color": "#009E73", "marker": "s", "markersize": 3.5},
        ),
        "origin_small_t0_mean": (
            "Optimum at the origin, small t0",
            {"color": "#332288", "marker": "<"},
        ),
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
            ax.plot(x + _OFFSETS.get(key, 0), y[key], **look)
        doubtful = panel["mean_outside_range"]
        ax.plot(x[doubtful], y.loc[doubtful, "printed_mean"], **_DOUBTFUL)
        runs = plural(len(audit.study.seeds), "run")
        if pd.notna(at_origin := panel["origin_small_t0_runs"].min()):
            runs += f", and {at_origin:.0f} at the origin"
        if pd.notna(of_closest := panel["closest_runs"].min()):
            runs += f"; {of_closest:.0f} of the closest reading"
        ax.set_title(f"IPOG-MVMO, D = {dim} ({runs})")
        ax.set_ylabel("Mean error")
        ax.tick_params(axis="x", labelsize=6.5)
    keys = list(series.values())
    if data["mean_outside_range"].any():
        keys.insert(1, ("Outside its own range: a lost minus sign or a misprint", _DOUBTFUL))
    style.legend(figure, keys)
    caption = (
        f"IPOG-MVMO's mean error as printed and as reproduced on {audit.suite.title}; lower is "
        "better. A line spans each gap, and the shaded band holds errors of zero."
    )
    return Chart(figure, data, caption)
