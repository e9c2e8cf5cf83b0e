# Functions that the rules share.

import contextlib
import time
import traceback

from ipog_mvmo.workflow import REFERENCE, compare_with_reference, store_reference


@contextlib.contextmanager
def plain_errors():
    """Show a user's mistake without a traceback."""
    try:
        yield
    except ValueError as error:
        raise WorkflowError(str(error)) from None


def runs_are_forced():
    asked = workflow.dag_settings  # which is not yet set while this file is read
    return asked.forceall or bool({"run", "run_bundle"} & set(map(str, asked.forcerun)))


def program_of(wildcards):
    program = pipeline.programs.get(wildcards.entry)
    return ancient(program.kept) if program else []


def finished_runs(wildcards):
    most = len(gather.bundles("{scatteritem}"))
    if most == 1:
        return [pipeline.scratch / f"batch-{name}.done" for name in pipeline.batches]
    return [pipeline.scratch / f"bundle-{name}.done" for name in pipeline.bundles(most)]


def write_comparison(path):
    comparison = compare_with_reference(pipeline.results, in_project(REFERENCE))
    Path(path).write_text(f"{comparison}\n", encoding="utf-8")


def replace_reference():
    store_reference(pipeline.results, REFERENCE)
    shell("rm -rf {REFERENCE}/tables figures/reference")
    shell("{sys.executable:q} -P -m ipog_mvmo report {REFERENCE} figures/reference")


@contextlib.contextmanager
def log_to(path):
    """Write a job's duration, or its traceback, to its log."""
    start = time.perf_counter()
    try:
        yield
    except Exception:
        Path(path).write_text(traceback.format_exc(), encoding="utf-8")
        raise
    Path(path).write_text(f"Finished in {time.perf_counter() - start:.1f} s.\n", encoding="utf-8")
