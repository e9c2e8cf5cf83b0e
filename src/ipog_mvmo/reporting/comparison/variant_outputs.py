"""The subject against itself: a sweep over its options, and its earlier version."""

from ipog_mvmo.analysis import variants
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.significance import BEATS, LOSES, NOT_TESTED
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.comparison.comparison_figures import draw_ranks
from ipog_mvmo.reporting.statistics_tables import (
    overall_columns,
    overall_rule,
    rank_columns,
    rank_sum_rule,
    record_columns,
)
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.table import Column, Table, text_column

_REMARKS = {BEATS: " (better)", LOSES: " (worse)", NOT_TESTED: f" ({NOT_TESTED})"}


def sweep_table(comparison: Comparison) -> Table:
    """Tabulate the swept values of each option."""
    rows = variants.sweep(comparison)
    return Table(
        f"Variants of {comparison.label(comparison.subjects[0])}.",
        rows,
        [
            text_column("option", "Option"),
            Column("value", "Value", align="l", bold=lambda row: row["default"]),
            *rank_columns(),
            *overall_columns(),
            *record_columns(group="Cases"),
        ],
        [
            "The values of one option, or the combinations of switches, are ranked among "
            "themselves. Each is tested against the usual value, which is bold.",
            overall_rule(rows),
            rank_sum_rule(comparison),
        ],
        blocks=True,
    )


def sweep_figure(comparison: Comparison) -> Chart | None:
    """Draw the mean ranks of the swept values."""
    data = variants.sweep(comparison)
    if data.empty:
        return None
    options = data.groupby("option", sort=False)
    across = min(options.ngroups, 2)
    figure, axes = style.panels(
        -(-options.ngroups // across), across, 0.2 * options.size().max() + 0.3
    )
    figure.set_figwidth(style.WIDTH if across > 1 else style.WIDTH / 2)
    usual = style.look(comparison, comparison.subjects[0])
    for ax, (option, rows) in zip(axes.flat, options, strict=False):
        looks = [
            usual if is_usual else usual | {"color": "#555555"} for is_usual in rows["default"]
        ]
        draw_ranks(ax, rows, looks)
        notes = rows["overall"].map(_REMARKS).fillna("")
        ax.set_yticks(range(len(rows)), rows["value"] + notes.mask(rows["default"], " (usual)"))
        ax.set_title(option)
    for ax in list(axes.flat)[options.ngroups :]:
        ax.remove()
    caption = (
        "The mean rank of each value among those of its option, with its interval; lower is "
        "better. Better and worse mark a significant difference from the usual value."
    )
    return Chart(figure, data, caption)


def earlier_table(comparison: Comparison) -> Table:
    """Tabulate the subject against its version before the last edit."""
    rows = variants.against_earlier(comparison)
    return Table(
        f"{comparison.label(comparison.subjects[0])} against its version before the last edit.",
        rows,
        [text_column("rival", "Kept in"), *overall_columns(), *record_columns(group="Cases")],
        [overall_rule(rows), rank_sum_rule(comparison)],
    )
