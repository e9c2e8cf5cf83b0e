"""IOHprofiler's format: a JSON file for each function, and a trace for each of its dimensions."""

import json
import math
from collections.abc import Iterator, Mapping
from itertools import groupby

from ipog_mvmo.benchmarks.suite import Suite
from ipog_mvmo.evaluation.checkpoints import checkpoint_steps
from ipog_mvmo.results.columns import CHECKPOINT_COLUMNS
from ipog_mvmo.results.rows import Row
from ipog_mvmo.results.schema import Entry

_VERSION = "0.3.18"  # Of the IOHexperimenter whose layout this is.


def files(
    cases: Mapping[tuple[str, int, int], list[Row]], suite: Suite, entries: Mapping[str, Entry]
) -> Iterator[tuple[str, str]]:
    """Yield each file's name and text."""
    worst: dict[tuple[int, int], float] = {}
    for (_, function, dim), runs in cases.items():
        firsts = filter(math.isfinite, (abs(float(run[CHECKPOINT_COLUMNS[0]])) for run in runs))
        worst[function, dim] = max([worst.get((function, dim), 1.0), *firsts])
    for (name, function), subset in groupby(cases.items(), key=lambda case: case[0][:2]):
        scenarios = []
        for (_, _, dim), runs in subset:
            path = f"data_f{function}/IOHprofiler_f{function}_DIM{dim}.dat"
            steps = checkpoint_steps(entries[name].budget(suite, dim), dim)
            traces = [_trace(run, steps, 10 * worst[function, dim]) for run in runs]
            lines = (
                line
                for t in traces
                for line in ["evaluations raw_y", *(f"{n} {y!r}" for n, y in t)]
            )
            yield f"{name}/{path}", "\n".join(lines) + "\n"
            instances = [suite.case(function, dim, int(run["seed"])).instance for run in runs]
            described = [
                {
                    "instance": instance,
                    "evals": trace[-1][0],
                    "best": {"evals": _first_best(trace), "y": trace[-1][1], "x": []},
                }
                for instance, trace in zip(instances, traces, strict=True)
            ]
            scenarios.append({"dimension": dim, "path": path, "runs": described})
        meta = {
            "version": _VERSION,
            "suite": suite.name,
            "function_id": function,
            "function_name": suite.label(function),
            "maximization": False,
            "algorithm": {"name": name, "info": entries[name].label},
            "attributes": ["evaluations", "raw_y"],
            "scenarios": scenarios,
        }
        yield f"{name}/IOHprofiler_f{function}.json", json.dumps(meta, indent=1) + "\n"


def _trace(run: Row, steps: list[int], unknown: float) -> list[tuple[int, float]]:
    """Return a run's (evaluations, error) pairs.

    Readers find a run by its first evaluation, whose error the CSVs do not keep. Their analyses
    fail on infinity, so `unknown`, which is worse than every error, replaces both.
    """
    end = int(run.get("evaluations", steps[-1]))
    passed = {n: float(run[c]) for n, c in zip(steps, CHECKPOINT_COLUMNS, strict=True) if n < end}
    trace = {1: unknown} | passed | {end: float(run["error"])}
    return [(count, error if math.isfinite(error) else unknown) for count, error in trace.items()]


def _first_best(trace: list[tuple[int, float]]) -> int:
    return next(count for count, error in trace if error == trace[-1][1])
