"""The headline figure: the printed errors and ours, on the paper's large leads."""

import numpy as np

from ipog_mvmo.analysis.summary import CASE
from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks import leads
from ipog_mvmo.paper.checks.outcomes import MARGIN
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.style import Chart

_LOOKS = {
    "level": {"marker": "D", "color": "black", "markerfacecolor": "white", "markersize": 5.5},
    "mean": {"marker": "o", "color": "#999999", "markersize": 5},
    "best_mean": {"marker": "o", "color": "#CC0033", "markersize": 6.5},
}


def headline(audit: Audit) -> Chart | None:
    """Draw a row for each lead."""
    cases = audit.trial_cases
    data = cases.loc[cases["role"].eq("default") & cases["lead"], [*CASE, "level", "mean"]]
    if data.empty:
        return None
    labels = {"level": "Printed in the paper", "mean": "Ours, default reading"}
    if audit.leads:
        best = leads.best_of(audit.lead_cases, leads.READING, leads.CHOICE)
        data = data.merge(best[[*CASE, "mean"]].rename(columns={"mean": "best_mean"}))
        labels["best_mean"] = "Ours, best of all variants"
    data = data.assign(limit=MARGIN.limit(data["level"]))
    ours = list(labels)[-1]
    data = data.iloc[np.argsort(-data[ours] / data["limit"], kind="stable")]
    places, left = np.arange(len(data)), ZERO_BELOW / 4

    figure, axes = style.panels(1, 1, 0.8 + 0.19 * len(data))
    ax = axes[0, 0]
    ax.barh(places, data["limit"] - left, 0.7, left, color="#DDEEDD", zorder=0)
    for key in reversed(labels):
        ax.plot(data[key].clip(lower=ZERO_BELOW), places, linestyle="", **_LOOKS[key])
    ax.set(xscale="log", xlabel="Mean error (lower is better)", ylim=(len(data) - 0.4, -0.6))
    ax.set_xlim(left=left)
    exponents = range(-6, int(np.log10(max(data[["mean", "limit"]].max()))) + 1, 2)
    ax.set_xticks(
        [ZERO_BELOW, *(10.0**k for k in exponents)], ["0", *map(style.power_of_ten, exponents)]
    )
    ax.set_xticks([], minor=True)
    ax.set_yticks(places, [f"F{f}, D = {d}" for f, d in data[["function", "dim"]].to_numpy()])
    keys = [(text, _LOOKS[key] | {"linestyle": ""}) for key, text in labels.items()]
    style.legend(
        ax,
        [
            *keys,
            (
                "Counts as reached",
                {"color": "#DDEEDD", "marker": "s", "markersize": 8, "linestyle": ""},
            ),
        ],
    )
    caption = (
        "IPOG-MVMO's mean errors where the paper prints a large lead. The bar ends at twice the "
        "printed error, plus 1. A dot to its right is worse than that."
    )
    return Chart(figure, data, caption)
