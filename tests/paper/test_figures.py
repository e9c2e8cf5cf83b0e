import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

from ipog_mvmo import load_results
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.paper.paper_report import FIGURES, TABLES
from ipog_mvmo.reporting import style


@pytest.mark.parametrize(
    "errors", [[0], [0, 2e-10, 1e9], [0, 400], [400, 400], [210, 1900], [11, 990], [1e-3, 1, 1e3]]
)
def test_every_error_is_inside_the_axis_and_zero_has_its_own_tick(errors):
    ax = Figure().subplots()
    zero = style.error_axis(ax, pd.Series(errors, dtype=float))
    bottom, top = ax.get_ylim()
    ticks = {label.get_text(): label.get_position()[1] for label in ax.get_yticklabels()}
    assert all(zero < error < top and error > bottom for error in errors if error)
    assert ticks.get("0") == (zero if 0 in errors else None)
    assert len(ticks) > 1
    assert all(bottom < height < top for height in ticks.values())


def test_extended_figure_1_draws_each_entrys_mean_and_best_in_its_own_colour(outputs):
    analysis = Audit(load_results(outputs))
    with matplotlib.rc_context(style.RC):
        figure = FIGURES["extended_figure_1"](analysis).figure
    f9 = analysis.summary.query("function == 9").set_index("algorithm")
    colours = {style.look(analysis, name)["color"]: name for name in analysis.entries}
    assert len(colours) == len(f9)
    for ax, statistic in zip(figure.axes, ("mean", "best"), strict=True):
        drawn = {colours[line.get_color()]: line.get_ydata()[1] for line in ax.lines}
        assert drawn == f9[statistic].to_dict()
    assert "=1+1 (imported)" in [text.get_text() for text in figure.legends[0].texts]


def test_figure_4_has_the_papers_panels(make_results):
    grid = {"entries": ["mvmo"], "functions": [1, 9, 14, 15, 24], "dims": [10, 30, 50], "seeds": 1}
    chart = FIGURES["figure_4_evaluations"](Audit(load_results(make_results(grid))))
    titles = [ax.get_title() for ax in chart.figure.axes]
    assert titles[::5] + titles[-1:] == [
        "(a) F9, D = 10", "(f) F14, D = 30", "(k) F15, D = 50", "(l) F24, D = 50"
    ]  # fmt: skip
    assert chart.figure.axes[-1].lines[0].get_xydata()[-1].tolist() == [500_000, 24 * 50 * 4]


def test_the_headline_has_the_printed_error_and_ours_for_each_lead(make_results):
    grid = {"entries": ["ipog-mvmo"], "functions": [1, 14, 15], "seeds": 5}
    folder = make_results(grid, level=lambda s, n, function, d: 9 if function == 14 else 1e3)
    (ax,) = FIGURES["headline"](Audit(load_results(folder))).figure.axes
    assert [label.get_text() for label in ax.get_yticklabels()] == ["F15, D = 10", "F14, D = 10"]
    ours, printed = (line.get_xdata().tolist() for line in ax.lines)
    assert ours == pytest.approx([1000, 9], rel=1e-3)
    assert printed == pytest.approx([0.0321, 2.39e-5], rel=1e-2)


def test_an_addition_joins_the_papers_tables_and_figures_but_not_the_audit(make_results):
    grid = {"entries": ["ipog-mvmo", "pvade", "shade", "mine", "theirs"]}
    audit = Audit(load_results(make_results(grid, imported=["theirs"])))
    for name in "table_3", "table_9":
        assert set(TABLES[name](audit).rows["algorithm"]) == {
            "ipog-mvmo",
            "pvade",
            "mine",
            "theirs",
        }
    assert "theirs" in set(FIGURES["figure_1"](audit).data["algorithm"])
    curves = FIGURES["figure_4_iterations"](audit)
    assert "mine" in set(curves.data["algorithm"]) and "theirs" in curves.caption
    assert "mine" not in set(audit.agreement["algorithm"])


@pytest.mark.parametrize("name", ["figure_1", "figure_4_iterations", "figure_1_beside_printed"])
@pytest.mark.parametrize("mvmo", ["mvmo-sh", "mvmo"])
def test_the_papers_figures_have_its_four_algorithms_alone(make_results, name, mvmo):
    four = {"ipog-mvmo", "nbipop-acma", "pvade", mvmo}
    folder = make_results({"entries": sorted({*four, "mvmo", "yypo", "ipog-mvmo-equal"})})
    chart = FIGURES[name](Audit(load_results(folder)))
    assert set(chart.data["algorithm"]) == four
    assert ("inference" in chart.caption) == (mvmo == "mvmo-sh") != ("falls back" in chart.caption)
