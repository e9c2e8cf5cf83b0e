"""One HTML file that holds the findings, every table and figure, and every run."""

import base64
import io
import math
import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from PIL import Image

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.analysis.summary import ROW
from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE
from ipog_mvmo.reporting.layout import Layout
from ipog_mvmo.reporting.table import Sample, Table, TableRow, main_sample, scientific
from ipog_mvmo.reporting.wording import zeros_note

_OPEN_UP_TO_ROWS = 30


class SavedFigure(NamedTuple):
    """A figure as the report embeds it."""

    embedded: str
    caption: str


class Tile(NamedTuple):
    """One clickable case in a map of outcomes."""

    sample: Sample
    symbol: str
    shade: str
    hint: str


class MapRow(NamedTuple):
    """The tiles of one dimension."""

    dim: int
    tiles: dict[int, Tile]


def render_report(
    layout: Layout, tables: Mapping[str, Table], figures: Mapping[str, SavedFigure]
) -> str:
    """Return the report's HTML."""
    packages = dict.fromkeys([layout.templates_in, "ipog_mvmo.reporting"])
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(package) for package in packages]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    comparison, samples = layout.comparison, dict(_samples(layout))
    sections = {
        title: [name for name in names if name in tables or name in figures]
        for title, names in layout.sections.items()
    }
    return environment.get_template(layout.template).render(
        layout=layout,
        functions={f: comparison.suite.label(f) for f in comparison.study.functions},
        rank_map=dict(_rank_map(comparison)),
        sections={title: names for title, names in sections.items() if names},
        tables=tables,
        open_up_to_rows=_OPEN_UP_TO_ROWS,
        figures=figures,
        sample_index={sample: index for index, sample in enumerate(samples)},
        samples=list(samples.values()),
        zeros_note=zeros_note(comparison),
        **layout.context(),
    )


def embedded(png: Path) -> str:
    """Return a PNG in base 64, reduced to 256 colours, which takes a third of the size."""
    content = io.BytesIO()
    with Image.open(png) as image:
        image.convert("RGB").quantize(
            method=Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE
        ).save(content, "png")
    return base64.b64encode(content.getvalue()).decode()


def map_rows(tiles: list[Tile]) -> list[MapRow]:
    """Group tiles by dimension."""
    return [
        MapRow(dim, {tile.sample.function: tile for tile in tiles if tile.sample.dim == dim})
        for dim in sorted({tile.sample.dim for tile in tiles})
    ]


def _rank_map(comparison: Comparison) -> Iterator[tuple[str, list[MapRow]]]:
    def tile(row: TableRow) -> Tile:
        rank = int(row["mean_rank"])
        case = f"{comparison.suite.label(row['function'])}, D = {row['dim']}"
        hint = f"{case}: rank {rank}. Mean {scientific(row['mean'], comparison.digits)}"
        return Tile(main_sample(row), str(rank), f"rank-{min(rank, 4)}", hint)

    for name in comparison.subjects:
        rows = comparison.summary[comparison.summary["algorithm"] == name].to_dict("records")
        yield comparison.label(name), map_rows([tile(row) for row in rows])


def _samples(layout: Layout) -> Iterator[tuple[Sample, dict[str, Any]]]:
    """Yield the runs that the page shows when a cell is opened."""
    comparison = layout.comparison
    for study, runs in layout.runs.items():
        runs = runs.sort_values("seed")
        seeds, errors, spent = (runs[key].tolist() for key in ("seed", "error", "evaluations"))
        for (suite, name, function, dim), subset in sorted(
            runs.groupby(["suite", *ROW]).indices.items()
        ):
            sample = Sample(study, name, function, dim)
            case = f"{comparison.suite.label(function)}, D = {dim}"
            yield (
                sample,
                {
                    "title": f"{comparison.label(name)} on {case} ({suite})",
                    "remark": layout.remarks.get(sample, ""),
                    "command": repeat_command(comparison, suite, name, function, dim),
                    "seeds": [seeds[k] for k in subset],
                    "errors": [errors[k] if math.isfinite(errors[k]) else "inf" for k in subset],
                    "evaluations": [
                        None if math.isnan(spent[k]) else int(spent[k]) for k in subset
                    ],
                },
            )


def repeat_command(
    comparison: Comparison, suite: str, name: str, function: int, dim: int
) -> str | None:
    """Return the command that repeats a run, without its seed, or None for an import."""
    if name in comparison.results.entries and comparison.results.entries[name].imported:
        return None
    options = {
        "config": comparison.results.config_file,
        "suite": suite if suite != DEFAULT_SUITE else None,
        "algorithm": name,
        "function": str(function),
        "dim": str(dim),
    }
    words = ["ipog-mvmo", "run"]
    for option, value in options.items():
        if value:
            words += [f"--{option}={value}"] if value.startswith("-") else [f"--{option}", value]
    return shlex.join([*words, "--seed"])
