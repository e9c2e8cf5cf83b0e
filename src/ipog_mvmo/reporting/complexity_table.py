"""The competitions' table of an algorithm's own time."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.experiment.complexity import EVALUATIONS, TIMED_RUNS
from ipog_mvmo.experiment.provenance import environment
from ipog_mvmo.reporting.table import DIM, Column, Table
from ipog_mvmo.reporting.typeset import typeset


def write_complexity(
    rows: Sequence[Mapping[str, float]], label: str, suite: Suite, is_compiled: bool, folder: Path
) -> str:
    """Write it in every format, and return it as Markdown."""
    rules = suite.protocol.complexity
    assert rules
    times = [Column(key, key.upper(), "{:#.6g}".format) for key in ("t0", "t1", "t2")]
    table = Table(
        f"The complexity of {label} on {suite.title}.",
        pd.DataFrame(rows),
        [DIM, *times, Column("ratio", "(T2 - T1) / T0", "{:#.4g}".format)],
        [
            f"CPU seconds on {environment()['cpu']}. T0: the competition's loop, in "
            f"{'compiled code' if is_compiled else 'plain Python'}, like the algorithm. T1: "
            f"{EVALUATIONS:,} evaluations of F{rules.function} alone, in the algorithm's batches. "
            f"T2: the algorithm with as many, the mean of {TIMED_RUNS} runs."
        ],
    )
    folder.mkdir(parents=True, exist_ok=True)
    files = typeset("complexity", table, prefix=suite.name)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return files["complexity.md"]
