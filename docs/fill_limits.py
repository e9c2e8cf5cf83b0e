"""The limits and settings of the code that the docs state."""

from pathlib import Path

import yaml

from ipog_mvmo.algorithms.solvers import auto
from ipog_mvmo.evaluation.tally import MAX_DIM
from ipog_mvmo.exchange import competition, containers, lines, reading
from ipog_mvmo.experiment import config, config_file, watchdog
from ipog_mvmo.results import archive, files
from ipog_mvmo.text.values import MAX_SEEDS
from ipog_mvmo.workflow import pipeline

_SLURM = yaml.safe_load((Path(__file__).parents[1] / "profiles/slurm/config.yaml").read_text())

LIMITS = {
    "variables": MAX_DIM,
    "enough_for_de": auto.ENOUGH_FOR_DE,
    "quiet_seconds": round(watchdog.QUIET_SECONDS),
    "config_mb": config_file.MAX_BYTES // 10**6,
    "config_values": config_file.MAX_VALUES,
    "seeds": MAX_SEEDS,
    "experiment_runs": config.MAX_RUNS,
    "import_mb": lines.MAX_FILE_BYTES >> 20,
    "import_runs": reading.MAX_RUNS,
    "competition_runs": competition.MAX_RUNS_PER_FILE,
    "lines": lines.MAX_LINES,
    "line_length": lines.MAX_LINE_LENGTH,
    "tidy_cells": lines.MAX_CELLS,
    "workbook_cells": containers.MAX_WORKBOOK_CELLS,
    "format_version": files.FORMAT_VERSION,
    "table_mb": files.MAX_BYTES >> 20,
    "packed_mb": files.MAX_UNPACKED_BYTES >> 20,
    "reference_mb": archive.MAX_BYTES // 10**6,
    "runs_a_batch": pipeline.RUNS_PER_BATCH,
    "runs_a_bundle": pipeline.MIN_RUNS_PER_BUNDLE,
    "bundles": _SLURM["set-scatter"]["bundles"],
    "bundle_mb": _SLURM["set-resources"]["run_bundle"]["mem_mb"],
    "bundle_minutes": _SLURM["set-resources"]["run_bundle"]["runtime"],
    "cluster_jobs": _SLURM["jobs"],
}
