"""One HTML file that holds the verdict, every table and figure, and every run."""

import base64
import shlex
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import jinja2
import pandas as pd

from ipog_mvmo.analysis import Analysis, paper
from ipog_mvmo.analysis.agreement import VERDICTS, WORSE
from ipog_mvmo.reporting import verdict, wording
from ipog_mvmo.reporting.audit_tables import AGREEMENT_RULE
from ipog_mvmo.reporting.figures import SavedFigure
from ipog_mvmo.reporting.findings import all_findings
from ipog_mvmo.reporting.table import Row, Sample, Table, scientific

# Each section's tables and figures, in reading order.
SECTIONS = {
    "Audit": [
        *("audit_summary", "audit_claims", "audit_convergence"),
        *("audit_rows", "audit_zero_error", "audit_impossible"),
    ],
    "Tables 1-9": [*(f"table_{n}" for n in range(1, 10)), "extended_errors", "extended_zero_error"],
    "Figures 1-4": [
        "figure_1",
        "figure_2",
        "figure_3",
        "figure_4_iterations",
        "figure_4_evaluations",
    ],
    "Statistics": ["win_tie_loss", "critical_difference", "friedman", "ecdf", "rank_sum"],
    "Centre bias": ["centre_bias_effect", "centre_bias", "centre_bias_errors"],
    "Ablation": ["ablation", "phases", "ablation_errors"],
    "Checks": ["validation", "gaps"],
}
_OPEN_UP_TO_ROWS = 20
_SYMBOLS = {"agrees": "=", "better": "▼", "unclear": "?", "worse": "▲", "slightly-worse": "△"}


class Tile(NamedTuple):
    sample: Sample
    symbol: str
    shade: str
    hint: str


class MapRow(NamedTuple):
    dim: int
    tiles: dict[int, Tile]


def render_report(
    analysis: Analysis, tables: Mapping[str, Table], figures: Mapping[str, SavedFigure]
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ipog_mvmo.reporting"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    samples = dict(_samples(analysis))
    sections = {
        title: [name for name in names if name in tables or name in figures]
        for title, names in SECTIONS.items()
    }
    return environment.get_template("report.html").render(
        results=analysis.results,
        headline=verdict.headline(analysis),
        scope=wording.scope(analysis),
        findings=all_findings(analysis),
        functions=analysis.study.functions,
        agreement_map=dict(_agreement_map(analysis)),
        rank_map=dict(_rank_map(analysis)),
        symbols=_SYMBOLS,
        rules=AGREEMENT_RULE,
        sections={title: names for title, names in sections.items() if names},
        tables=tables,
        open_up_to_rows=_OPEN_UP_TO_ROWS,
        figures=figures,
        images={name: base64.b64encode(f.png.read_bytes()).decode() for name, f in figures.items()},
        sample_index={sample: index for index, sample in enumerate(samples)},
        samples=list(samples.values()),
    )


def _map_rows(tiles: list[Tile]) -> list[MapRow]:
    return [
        MapRow(dim, {tile.sample.function: tile for tile in tiles if tile.sample.dim == dim})
        for dim in sorted({tile.sample.dim for tile in tiles})
    ]


def _agreement_map(analysis: Analysis) -> Iterator[tuple[str, list[MapRow]]]:
    def tile(study: str, row: Row) -> Tile:
        shade = "slightly-worse" if row["verdict"] == WORSE and row["close"] else row["verdict"]
        hint = (
            f"F{row['function']}, D = {row['dim']}: {row['verdict']}. Mean "
            f"{scientific(row['mean'])}, printed {scientific(row['printed_mean'])}"
        )
        sample = Sample(study, row["algorithm"], row["function"], row["dim"])
        return Tile(sample, _SYMBOLS[shade], shade, hint)

    groups = [("main", paper.METHOD), *(("origin", name) for name in analysis.results.entries)]
    groups += [("main", name) for name in paper.RIVALS]
    for study, name in groups:
        rows = analysis.agreement if study == "main" else analysis.origin_agreement
        rows = rows[rows["algorithm"].eq(name) & rows["verdict"].isin(VERDICTS)]
        if not rows.empty:
            heading = wording.label(analysis, name) + (
                " at the origin" if study == "origin" else ""
            )
            yield heading, _map_rows([tile(study, row) for row in rows.to_dict("records")])


def _rank_map(analysis: Analysis) -> Iterator[tuple[str, list[MapRow]]]:
    def tile(row: Row) -> Tile:
        rank = int(row["mean_rank"])
        hint = f"F{row['function']}, D = {row['dim']}: rank {rank}. Mean {scientific(row['mean'])}"
        sample = Sample("main", row["algorithm"], row["function"], row["dim"])
        return Tile(sample, str(rank), f"rank-{min(rank, 4)}", hint)

    for name in analysis.subjects:
        rows = analysis.summary[analysis.summary["algorithm"] == name].to_dict("records")
        yield wording.label(analysis, name), _map_rows([tile(row) for row in rows])


def _samples(analysis: Analysis) -> Iterator[tuple[Sample, dict[str, Any]]]:
    """What the page shows when a cell is opened."""
    printed = {
        tuple(row[key] for key in paper.ROW): ", ".join(
            f"{statistic} {scientific(row[statistic])}" for statistic in paper.STATISTICS
        )
        for row in analysis.printed.to_dict("records")
    }
    studies = {
        "main": analysis.runs,
        "origin": analysis.origin_runs,
        "ablation": analysis.ablation_runs,
    }
    for study, runs in studies.items():
        for (suite, *key), own in runs.sort_values("seed").groupby(["suite", *paper.ROW]):
            name, function, dim = key
            yield (
                Sample(study, name, function, dim),
                {
                    "title": f"{wording.label(analysis, name)} on F{function}, D = {dim} ({suite})",
                    "printed": printed.get((name, function, dim)),
                    "command": repeat_command(analysis, suite, name, function, dim),
                    "seeds": own["seed"].tolist(),
                    "errors": own["error"].tolist(),
                    "evaluations": [None if pd.isna(n) else int(n) for n in own["evaluations"]],
                },
            )


def repeat_command(
    analysis: Analysis, suite: str, name: str, function: int, dim: int
) -> str | None:
    """The command that repeats a run, up to its seed; None for a run made elsewhere."""
    if analysis.results.entries[name].imported:
        return None
    options = {
        "config": analysis.results.config_file,
        "suite": suite if suite != "cec2013" else None,
        "algorithm": name,
        "function": str(function),
        "dim": str(dim),
    }
    words = ["ipog-mvmo", "run"]
    for option, value in options.items():
        if value:
            words += [f"--{option}={value}"] if value.startswith("-") else [f"--{option}", value]
    return shlex.join([*words, "--seed"])
