"""What the workflow costs: per job, in memory, as the grid grows, and in all beside pygmo.

Each figure comes from a real `snakemake results` in a scratch copy of the project, with the
compile cache warm.
"""

import csv
import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import yaml

from dev.speed.functions import pygmo_seconds
from dev.speed.timing import Row, at_most, speedup

PROJECT = Path(__file__).parents[2]
_PEER_PASSES = 5
UNCAPPED = ("ipog-mvmo", "ipog-mvmo-small-t0", "ipog-mvmo-large-t0")


@dataclass(frozen=True)
class Cost:
    """One invocation. CPU time and memory cover Snakemake and its workers."""

    runs: int
    cores: int
    wall_seconds: float
    cpu_seconds: float
    solver_seconds: float
    planning_seconds: float  # until the first run starts
    aggregation_seconds: float  # after the last run ends
    snakemake_mb: float
    worker_mb: float
    evaluations: dict[tuple[int, int], int]  # by (function, dimension)


def job_overhead(cores: int = 2) -> dict[str, float]:
    """Queue the full default grid, and a tenth of it, with budgets cut to next to nothing.

    The overhead is all that is not the solvers' own time, as CPU time and as cores x clock time.
    The two `growth` figures are 1 if a stage costs the same per run on both grids.
    """
    settings = {
        "entries": {name: {"evaluations_per_dim": 10} for name in UNCAPPED},
        "evaluations_per_dim": 10,
    }
    _measure(settings | {"functions": 1, "seeds": 1}, cores)  # fills the compile cache
    tenth = _measure(settings | {"seeds": 5}, cores)
    full = _measure(settings, cores)
    size = full.runs / tenth.runs
    return {
        "jobs": full.runs,
        "cpu_ms_per_job": 1e3 * (full.cpu_seconds - full.solver_seconds) / full.runs,
        "core_ms_per_job": 1e3 * (cores * full.wall_seconds - full.solver_seconds) / full.runs,
        "snakemake_mb": full.snakemake_mb,
        "planning_seconds": full.planning_seconds,
        "aggregation_seconds": full.aggregation_seconds,
        "planning_growth": full.planning_seconds / tenth.planning_seconds / size,
        "aggregation_growth": full.aggregation_seconds / tenth.aggregation_seconds / size,
    }


def whole_workflow(cores: int = 2) -> dict[str, float]:
    """Run one seed of the main study, and time pygmo on as many evaluations of each case."""
    _measure({"functions": 1, "dims": 10, "seeds": 1}, cores)  # fills the compile cache
    cost = _measure({"studies": "main", "seeds": 1}, cores)
    # A busy moment would inflate pygmo's time, and so the ratio. The least of some passes counts.
    passes = [[pygmo_seconds(*case) for case in cost.evaluations] for _ in range(_PEER_PASSES)]
    least = map(min, zip(*passes, strict=True))
    peer = sum(count * each for count, each in zip(cost.evaluations.values(), least, strict=True))
    return {
        "runs": cost.runs,
        "evaluations": sum(cost.evaluations.values()),
        "cpu_seconds": cost.cpu_seconds,
        "wall_seconds": cost.wall_seconds,
        "pygmo_seconds": peer,
        "speedup": peer / cost.cpu_seconds,
        "worker_mb": cost.worker_mb,
    }


def _measure(settings: dict[str, object], cores: int) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copy(PROJECT / "Snakefile", folder)
        for name in ("workflow", "profiles", "config"):
            shutil.copytree(PROJECT / name, folder / name)
        (folder / "config/timed.yaml").write_text(yaml.safe_dump(settings))
        command = [sys.executable, "-m", "snakemake", "results", "--cores", str(cores)]
        started, cpu_before = time.time(), _children_cpu_seconds()
        with (folder / "output.txt").open("w") as output:
            process = psutil.Popen(
                [*command, "--configfile", "config/timed.yaml"],
                cwd=folder,
                stdout=output,
                stderr=output,
            )
            snakemake_mb, worker_mb = _watch_memory(process)
        ended, cpu_seconds = time.time(), _children_cpu_seconds() - cpu_before
        if process.returncode:
            raise RuntimeError((folder / "output.txt").read_text())

        results = folder / "data/results/timed"
        written = [path.stat().st_mtime for path in results.glob("records/*/*/*/*.json")]
        evaluations: Counter[tuple[int, int]] = Counter()
        with (results / "runs.csv").open() as stream:
            rows = list(csv.DictReader(stream))
        for row in rows:
            evaluations[int(row["function"]), int(row["dim"])] += int(row["evaluations"])
        if len(rows) != len(written):
            raise RuntimeError(f"{len(written)} records gave {len(rows)} rows.")
        return Cost(
            runs=len(rows),
            cores=cores,
            wall_seconds=ended - started,
            cpu_seconds=cpu_seconds,
            solver_seconds=json.loads((results / "provenance.json").read_text())["solver_seconds"],
            planning_seconds=min(written) - started,
            aggregation_seconds=(results / "provenance.json").stat().st_mtime - max(written),
            snakemake_mb=snakemake_mb,
            worker_mb=worker_mb,
            evaluations=dict(evaluations),
        )


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _watch_memory(process: psutil.Popen) -> tuple[float, float]:
    """Wait for the process, and return its peak memory and that of its largest child, in MB."""
    subset = child = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            subset = max(subset, process.memory_info().rss)
            # Between fork and exec a child still shows its parent's memory.
            workers = [p for p in process.children() if "serve(" in " ".join(p.cmdline())]
            child = max([child, *(worker.memory_info().rss for worker in workers)])
        with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
            process.wait(0.5)
    return subset / 1e6, child / 1e6


def rows() -> Iterator[Row]:
    whole, queued = whole_workflow(), job_overhead()
    what = f"Whole workflow, one seed ({whole['evaluations'] / 1e6:.0f} million evaluations)"
    peer = whole["pygmo_seconds"]
    what += " / pygmo's evaluations alone"
    yield speedup(what, whole["cpu_seconds"], peer, 50, "s", floor=30)
    what = f"Workflow overhead per job, {queued['jobs']:,} queued"
    yield at_most(f"{what}: CPU time", queued["cpu_ms_per_job"], 30, " ms")
    yield at_most(f"{what}: cores x clock time", queued["core_ms_per_job"], 30, " ms")
    yield at_most("Memory of a worker", whole["worker_mb"], 500, " MB")
    yield at_most("Memory of Snakemake, full grid", queued["snakemake_mb"], 1500, " MB")
    for stage in "planning", "aggregation":
        what = f"Time for {stage}, full grid ({queued[f'{stage}_seconds']:.0f} s) / a tenth of it"
        yield at_most(what, 10 * queued[f"{stage}_growth"], 12, "x")
