"""The headline figure: a strip for each trial, and a dot for each of its cases."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ipog_mvmo.paper import printed as paper
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks.outcomes import MARGIN, MISSED, REACHED, UNDECIDED
from ipog_mvmo.paper.facts import Facts
from ipog_mvmo.paper.tables.outcome_tables import format_counts
from ipog_mvmo.paper.verdict import headline as title
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.style import Chart

_COLOURS = {REACHED: "#0072B2", UNDECIDED: "#A8A8A8", MISSED: "#E8822A"}
_CUT = 1000


def headline(audit: Audit) -> Chart | None:
    """Draw each case's mean error over the printed one."""
    cases, facts = audit.trial_cases, Facts(audit)
    if cases.empty:
        return None
    ratio = (cases["mean"] + MARGIN.floor) / (cases["level"] + MARGIN.floor)
    data = cases[["role", "algorithm", "function", "dim", "mean", "level", "lead"]].assign(
        ratio=ratio, outcome=cases["verdict"]
    )
    roles = list(facts.counts.index)
    figure, axes = style.panels(1, 1, 0.9 + 0.34 * len(roles))
    ax = axes[0, 0]
    figure.set_layout_engine("constrained", rect=(0, 0, 0.98, 1))
    ax.set(xscale="log", xlim=(1 / (1.4 * _CUT), 1.4 * _CUT))
    ax.axvspan(1 / MARGIN.factor, MARGIN.factor, color="#ececec", linewidth=0, zorder=0)
    _strips(ax, data.assign(ratio=ratio.clip(1 / _CUT, _CUT)), roles)
    ax.set_yticks(range(len(roles)), [textwrap.fill(facts.label(role), 28) for role in roles])
    ticks = {0.001: "1/1000\nor less", 0.01: "1/100", 0.1: "1/10", 1: "as\nprinted"}
    ticks |= {10: "10", 100: "100", 1000: "1000\nor more"}
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xticks([], minor=True)
    ax.set(ylabel="", xlabel="Our mean error over the printed one, after adding 1 to each")
    if 0 < (rivals := sum(role in paper.RIVALS for role in roles)) < len(roles):
        ax.axhline(rivals - 0.5, color="#555555", linewidth=0.6)
    _counts(ax, facts.counts)
    dot = {"marker": "o", "linestyle": "", "markersize": 4.5}
    keys = {outcome: dot | {"color": colour} for outcome, colour in _COLOURS.items()}
    keys["a large printed lead"] = dot | {"color": "black", "markerfacecolor": "white"}
    style.legend(ax, list(keys.items()))
    figure.suptitle(title(facts).replace(". ", ".\n"), fontsize=9.5, fontweight="bold")
    caption = (
        "Each dot is a case, and further right is worse than printed. The band marks a factor of "
        "two, and rings mark the leads. The literal reading follows the printed algorithms "
        "exactly, and the default adds our refinements."
    )
    return Chart(figure, data, caption)


def _strips(ax: Axes, data: pd.DataFrame, roles: list[str]) -> None:
    with _same_jitter():
        for is_lead, dots in data.groupby("lead"):
            sns.stripplot(
                dots,
                x="ratio",
                y="role",
                hue="outcome",
                order=roles,
                palette=_COLOURS,
                jitter=0.3,
                size=4.2 if is_lead else 3,
                edgecolor="black",
                linewidth=0.7 if is_lead else 0,
                legend=False,
                ax=ax,
            )


@contextmanager
def _same_jitter() -> Iterator[None]:
    """Seed NumPy's global generator, from which seaborn jitters, so that the figure repeats."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(0)  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _counts(ax: Axes, counts: pd.DataFrame) -> None:
    beside = ax.get_yaxis_transform()
    key = "reached / undecided / missed"
    ax.text(1.19, 1.055, key, ha="center", fontsize=6.5, transform=ax.transAxes)
    for x, prefix, heading in ((1.1, "", "all cases"), (1.29, "lead_", "leads")):
        ax.text(x, 1.01, heading, ha="center", fontweight="bold", transform=ax.transAxes)
        for y, (_, row) in enumerate(counts.iterrows()):
            ax.text(x, y, format_counts(row, prefix), ha="center", va="center", transform=beside)
