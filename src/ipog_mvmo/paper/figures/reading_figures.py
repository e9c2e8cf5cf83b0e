"""The specification curve, and the map of the printed cases that any reading attains."""

import numpy as np
import seaborn as sns
from matplotlib.colors import LinearSegmentedColormap

from ipog_mvmo.paper import notes
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.checks import readings
from ipog_mvmo.paper.tables.reading_tables import ran
from ipog_mvmo.reporting import style
from ipog_mvmo.reporting.style import Chart
from ipog_mvmo.reporting.wording import function_list

_COLOURS = {readings.OFFICIAL: "#D55E00", readings.ORIGIN: "#332288"}
_PLACES = {readings.OFFICIAL: "Official suite", readings.ORIGIN: "Optimum at the origin"}
_MEASURES = {"reached": "Reaches the printed mean", "matches": "Matches the printed mean"}


def specification_curve(audit: Audit) -> Chart | None:
    """Draw the readings sorted by outcome, above their choices."""
    if not audit.readings:
        return None
    data = audit.reading_scores[::-1].reset_index(drop=True)
    colours = data["optimum"].map(_COLOURS)
    figure, axes = style.panels(3, 1, 1.75, sharex=True, height_ratios=[1, 1, 1.9])
    for ax, (measure, title) in zip(axes.flat, _MEASURES.items(), strict=False):
        ax.scatter(data.index, data[measure], c=colours, s=14, clip_on=False)
        ax.set(title=f"{title}, in functions", ylim=(0, data["cases"].max()))
        ax.set_yticks(np.linspace(0, data["cases"].max(), 5).round())
        ax.grid(axis="y")

    grid, row, ticks = axes[2, 0], 0.0, {}
    for choice, heading in readings.CHOICES.items():
        for value in sorted(set(data[choice]), key=float if choice == "t0" else str):
            chosen = data.index[data[choice] == value]
            grid.scatter(chosen, [row] * len(chosen), c=colours[chosen], s=11, marker="s")
            ticks[row] = f"{heading}: {value}"
            row += 1
        row += 0.7
    grid.set_yticks(list(ticks), list(ticks.values()))
    grid.set(
        ylim=(row - 1, -0.8), xlim=(-1, len(data)), xticks=[], xlabel="Readings, best on the right"
    )
    grid.tick_params(axis="y", length=0)
    grid.grid(axis="y")

    is_official = data["optimum"] == readings.OFFICIAL
    marked = {name: is_official & data["reading"].eq(name) for name in ("literal", "default")}
    for name, is_marked in (marked | {"closest": data["closest"]}).items():
        for place in data.index[is_marked]:
            for ax in axes.flat:
                ax.axvline(place, color="#999999", linewidth=0.6, zorder=0)
            top = 0.97 * data["cases"].max()
            side = "right" if place > len(data) / 2 else "left"  # Clear of the better readings.
            axes[0, 0].text(place, top, name, rotation=90, va="top", ha=side)
    looks = {
        key: {"color": colour, "marker": "o", "linestyle": ""} for key, colour in _COLOURS.items()
    }
    style.legend(figure, [(_PLACES[key], look) for key, look in looks.items()])
    caption = (
        f"Each column is one reading, above the choices that make it. {notes.TWO_MEASURES} "
        f"{ran(audit)}"
    )
    return Chart(figure, data, caption)


def attained_map(audit: Audit) -> Chart | None:
    """Draw how many readings attain each printed case."""
    if not audit.readings:
        return None
    data = readings.attained(audit.reading_cases)
    figure, axes = style.panels(2, 1, 0.62)
    shades = LinearSegmentedColormap.from_list("attained", ["#cfe3f2", "#2166ac"]).with_extremes(
        under="#fcd7b4"
    )
    for ax, (measure, title) in zip(axes.flat, _MEASURES.items(), strict=True):
        counts, totals = (
            data.pivot_table(v, "optimum", "function", "sum") for v in (measure, "readings")
        )
        places = [f"{_PLACES[key]} (of {n})" for key, n in totals.max(axis=1).items()]
        sns.heatmap(
            counts / totals,
            vmin=1e-9,
            vmax=1,
            cmap=shades,
            cbar=False,
            annot=counts,
            annot_kws={"fontsize": 6.5},
            xticklabels=[f"F{function}" for function in counts.columns],
            yticklabels=places,
            ax=ax,
        )
        ax.set(title=f"{title}: how many readings", xlabel="", ylabel="")
        ax.tick_params(length=0, labelrotation=0)
        ax.tick_params(axis="x", labelsize=6)
    never = data[data["reached"] == 0]
    missed = {key: set(never.loc[never["optimum"] == key, "function"]) for key in _PLACES}
    caption = (
        "Which printed cases any reading attains; orange marks none. Functions on which no reading "
        f"reaches the printed mean: {function_list(missed[readings.OFFICIAL])} on the "
        f"official suite, and {function_list(set.intersection(*missed.values()))} wherever the "
        f"optimum is. {ran(audit)}"
    )
    return Chart(figure, data, caption)
