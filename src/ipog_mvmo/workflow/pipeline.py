"""The state and actions behind the Snakemake rules."""

import gc
import os
import secrets
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ipog_mvmo._compat import warn_of_move
from ipog_mvmo.algorithms import BUILT_IN
from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite
from ipog_mvmo.compare.reproducibility import irreproducible_entries
from ipog_mvmo.compare.subject_bias import write_bias
from ipog_mvmo.experiment.aggregate import aggregate, describe_with_imports
from ipog_mvmo.experiment.config import DEFAULT_CONFIG, import_folders, load_experiment
from ipog_mvmo.experiment.forecast import forecast
from ipog_mvmo.experiment.plan import Plan, Run, digest_of, make_entry
from ipog_mvmo.experiment.reuse import plan_reuse
from ipog_mvmo.experiment.workers import RecordNotWritten, RunFailed, WorkerPool
from ipog_mvmo.numerics.fingerprint import fingerprint
from ipog_mvmo.results.code_copy import check_code_folder, read_code, write_code
from ipog_mvmo.results.columns import RESULT_FILES
from ipog_mvmo.results.earlier import keep_as_earlier
from ipog_mvmo.results.files import PROJECT_VARIABLE, package_path
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.schema import MAIN_STUDY, Key
from ipog_mvmo.text.values import parse_name
from ipog_mvmo.workflow.supervision import (
    cancel_scheduler_timers,
    lock_folder,
    terminate,
    terminate_on_signals,
)

__all__ = ["Pipeline", "choose_experiment"]

RESULTS = Path("data/results")
RUNS_PER_BATCH = 200
_WARM_UP_PER_DIM = 1000
MIN_RUNS_PER_BUNDLE = 200  # about a minute, so that starting the cluster job is worth it


def choose_experiment(
    configfiles: Sequence[Path], overrides: Mapping[str, Any], project: str | None = None
) -> Plan:
    """Load the experiment that Snakemake was asked for.

    Parameters
    ----------
    configfiles : sequence of path
        At most one file. Default: config/paper.yaml.
    overrides : dict
        The values of ``--config``, where ``experiment`` may name the file.
    project : str, optional
        The folder that supplies the inputs which the working directory lacks.

    Returns
    -------
    Plan
        With its ``entries`` and ``studies``.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.workflow import choose_experiment
    >>> _ = Path("mine.yaml").write_text("studies: {main: {algorithms: de, dims: 10, seeds: 2}}")
    >>> choose_experiment([Path("mine.yaml")], {"functions": "1-3"}).main.size
    6
    """
    gc.set_threshold(200_000)  # Planning makes very many objects, and hardly any garbage.
    overrides = dict(overrides)
    if project and "out" not in overrides:  # `compare` borrows the package's Snakefile.
        os.environ[PROJECT_VARIABLE] = str(project)
    files = list(configfiles)
    if "experiment" in overrides:
        files.append(Path(str(overrides.pop("experiment"))))
    if len(files) > 1:
        raise ValueError(f"Give one config file, not {len(files)}.")
    return load_experiment(files[0] if files else DEFAULT_CONFIG, overrides)


class Pipeline:
    """The folders, jobs and workers of one invocation of the workflow.

    A rule of your own needs only ``results``, the output folder, and `hand_in`.

    Parameters
    ----------
    experiment : Plan
        From `choose_experiment`.
    cores : int
        The number of worker processes.
    is_forced : callable, optional
        Says whether finished runs are to be made again.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.workflow import Pipeline, choose_experiment
    >>> _ = Path("mine.yaml").write_text("studies: {main: {algorithms: de, dims: 10, seeds: 2}}")
    >>> len(Pipeline(choose_experiment([Path("mine.yaml")], {}), cores=1).pending)
    56
    """

    def __init__(self, experiment: Plan, cores: int, is_forced: Callable[[], bool] = bool) -> None:
        self.experiment, self._is_forced = experiment, is_forced
        self._digests = [experiment.code(entry.name).digest for entry in experiment.used_entries]
        out = experiment.out
        self.records = (out or RESULTS / experiment.config_name) / "records"
        self.results = out or RESULTS / experiment.name
        self.figures = out / "figures" if out else Path("figures") / experiment.name
        self.scratch = self.results / ".workflow"
        self.logs = self.scratch / "logs"
        found = import_folders(experiment) if MAIN_STUDY in experiment.studies else {}
        self.imports = {parse_name(name): folder for name, folder in found.items()}
        self.failures: list[str] = []
        self.cores = cores
        # In the names of batches and bundles, or a marker that a failed attempt left behind would
        # stand for a record that has since been deleted.
        self._invocation = secrets.token_hex(6)
        self._printed = self.logs / "printed.log"
        self._workers = WorkerPool(cores, experiment.time_limit, self._printed)
        if self.results.resolve() in map(Path.resolve, experiment.reuse):
            raise ValueError(f"reuse: {self.results} would be overwritten. Reuse a copy of it.")
        self._stored = plan_reuse(experiment)
        self._reuse = self._stored.checked(self.records)
        self._is_local, self._code = True, read_code([])
        self._log: Callable[[str], None] = print

    @cached_property
    def runs(self) -> dict[str, Run]:
        """The runs that are not stored, and the repeats of stored ones, by their records' paths."""
        return self._by_record(self._reuse.to_make)

    def _by_record(self, keys: Iterable[Key]) -> dict[str, Run]:
        return {f"{self.records}/{run.record_name}": run for run in map(self.experiment.run, keys)}

    @cached_property
    def pending(self) -> list[str]:
        is_forced = self._is_forced()
        return [path for path in self.runs if is_forced or not Path(path).exists()]

    @cached_property
    def batches(self) -> dict[str, list[str]]:
        """The records' paths in batches, by name."""
        paths = list(self.runs)
        firsts = range(0, len(paths), RUNS_PER_BATCH)
        return {f"{i}-{self._invocation}": paths[i : i + RUNS_PER_BATCH] for i in firsts}

    def hand_in(self, name: str, folder: Path) -> None:
        """Add imported results to the main study. A rule may yet have to make the folder."""
        if MAIN_STUDY in self.experiment.studies and self.experiment.imports is None:
            self.imports[parse_name(name)] = folder

    def start(self, *, local: bool, say: Callable[[str], None]) -> None:
        """Prepare for the jobs: take the lock and fill the compile cache."""
        lock_folder(self.results)
        self.logs.mkdir(parents=True, exist_ok=True)
        self._printed.write_bytes(b"")
        for left_behind in self.scratch.glob("*.done"):
            left_behind.unlink()
        if local:  # on a cluster, Snakemake must get the signal, to cancel the jobs
            terminate_on_signals()
        self._is_local, self._log = local, say
        self._code = read_code(self.experiment.plugins)  # Now, in case it is edited meanwhile.
        if self._code.files:
            check_code_folder(self.results)
        if self._subject_was_edited():
            keep_as_earlier(self.results)
        say(self._count_runs(self.runs[path].key for path in self.pending))
        if self.pending:
            say("Loading the algorithms. The first time, compiling takes up to a minute.")
            self._fill_compile_cache()

    def _subject_was_edited(self) -> bool:
        plan = self.experiment
        if plan.subject not in plan.entries or not all(
            (self.results / n).exists() for n in RESULT_FILES
        ):
            return False
        last, name = open_results(self.results), str(plan.subject)
        if last.subject != name:
            return False
        has_same_code = last.provenance["fingerprints"].get(name) == plan.code(name).fingerprint
        return not (has_same_code and plan.entries[name].has_same_settings(last.entries[name]))

    def _count_runs(self, pending: Iterable[Key]) -> str:
        plan, stored = self.experiment, self._reuse.sources
        done = len(plan.keys) - len(stored) - sum(key not in stored for key in pending)
        are_stored = f"{len(stored):,} are stored and " if plan.reuse else ""
        lines = [
            f"{plan.subject or plan.name}: {len(plan.keys):,} runs, of which {are_stored}{done:,} "
            "are done."
        ]
        if plan.left_out:
            lines.append(f"This selection leaves out the studies {', '.join(plan.left_out)}.")
        if done and plan.plugins:
            lines.append(
                "A data file that your code reads while it loads is watched for changes. One that "
                "it reads during a run is not: if that has changed, pass --forceall."
            )
        return "\n".join(lines)

    def forecast(self) -> str:
        """Return what a dry run prints: how many runs are left, and how long they will take."""
        pending = [run.key for path, run in self.runs.items() if not Path(path).exists()]
        times = forecast(self.experiment, pending, self.records, self.cores) if pending else []
        return "\n".join([self._count_runs(pending), *times])

    def close(self) -> None:
        """End the workers, once the last job has ended."""
        self._workers.close()
        cancel_scheduler_timers()

    def run(self, record: str) -> None:
        """Make one record."""
        if record not in self.runs:
            raise RunFailed(f"{record} is no run of this experiment with the present code.")
        try:
            self._workers.run(self.runs[record], Path(record))
        except RecordNotWritten as error:
            terminate(str(error), 1)  # all later runs would be wasted too
        except RunFailed as error:
            self.failures.append(str(error).splitlines()[0])
            raise

    def bundles(self, most: int) -> list[str]:
        """Name the cluster jobs among which the pending runs are divided."""
        count = min(most, -(-len(self.pending) // MIN_RUNS_PER_BUNDLE))
        return [f"{index}-of-{count}-{self._invocation}" for index in range(1, count + 1)]

    def list_bundle(self, bundle: str, listing: str) -> None:
        """Assign runs to bundles round-robin, to balance the load, and write one bundle's list."""
        index, _, count, _ = bundle.split("-")
        share = self.pending[int(index) - 1 :: int(count)]
        for path in share:  # As Snakemake does with the outputs of a forced job.
            Path(path).unlink(missing_ok=True)
        Path(listing).write_text("\n".join(share), encoding="utf-8")

    def run_bundle(self, listing: str, threads: int) -> None:
        """Make all the listed records that can be made, then report those that cannot."""
        listed = Path(listing).read_text(encoding="utf-8").splitlines()
        self._run_all(listed, threads)

    def _run_all(self, records: Iterable[str], threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            jobs = [pool.submit(self.run, path) for path in records if not Path(path).exists()]
        if errors := [str(job.exception()) for job in jobs if job.exception()]:
            raise RunFailed("\n".join(errors))

    def stamp(self) -> Path:
        """Return an output whose name changes with all that file times do not show."""
        digest = digest_of(
            describe_with_imports(self.experiment, self.imports),
            self._digests,
            [suite.fingerprint for suite in self.experiment.suites.values()],
            (bool(self.experiment.reuse), self.experiment.bias),
            [each.provenance for each in self._stored.folders],
            fingerprint(aggregate.__module__),
        )
        return self.scratch / f"aggregated-{digest}"

    def news(self) -> list[str]:
        """Call `force_rerun_input`. Released Snakefiles use this name."""
        warn_of_move("Pipeline.news", "Pipeline.force_rerun_input")
        return self.force_rerun_input()

    def force_rerun_input(self) -> list[str]:
        """Return a temporary file that makes Snakemake rerun the aggregation, if that is due.

        Snakemake overlooks a missing stamp or record while all that follows from it exists.
        """
        if not self.pending and self.stamp().exists():
            return []
        self._trigger = tempfile.NamedTemporaryFile(prefix="changed-plan-")  # noqa: SIM115
        return [self._trigger.name]

    def aggregate(self, stamp: str) -> None:
        """Check the reused runs and the subject, and write the results folder."""
        for outdated in self.scratch.glob("aggregated-*"):
            outdated.unlink()
        gc.freeze()  # or each collection would walk Snakemake's jobs, which grow with the grid
        reuse = self._stored.checked(self.records)
        for note in reuse.notes():
            self._log(note)
        if reuse.refused.keys() - self._reuse.refused.keys():
            if not self._is_local:  # This job is on the cluster's login node.
                raise RunFailed("Some stored runs did not repeat. Start again to make them afresh.")
            self.runs.update(self._by_record(reuse.to_make))
            self._run_all(self.runs, self.cores)
        plan, workers, records = self.experiment, self._workers, self.records
        with ThreadPoolExecutor(1) as meanwhile:
            bias = meanwhile.submit(write_bias, plan, workers, records, self.results)
            findings = {
                "not_reproducible": irreproducible_entries(plan, reuse.to_make, workers, records),
                "not_copied": self._code.not_copied,
            }
            aggregate(plan, records, self.results, self.imports, reuse, findings)
            write_code(self._code, self.results)
            bias.result()
        Path(stamp).touch()

    def success_message(self) -> str:
        """Say where the results are."""
        report, comparison = self.results / "report.html", self.results / "comparison.txt"
        lines = [*self._where_prints_went(), f"Results are in {self.results}."]
        if self._is_current(report):
            lines.append(f"Open {report}. The figures are also in {self.figures}.")
        if self._is_current(comparison):
            lines.append(comparison.read_text(encoding="utf-8").strip())
        return "\n".join(lines)

    def failure_message(self) -> str:
        """Name the runs that failed."""
        count = len(self.failures)
        heading = [f"{count:,} of {len(self.runs):,} runs failed:"] if count else []
        advice = "Finished runs are kept. The same command tries the rest again."
        return "\n".join(
            [*heading, *sorted(self.failures)[:10], *self._where_prints_went(), advice]
        )

    def _where_prints_went(self) -> list[str]:
        has_text = self._printed.exists() and self._printed.stat().st_size
        return [f"What the algorithms printed is in {self._printed}."] if has_text else []

    @staticmethod
    def reporting_sources() -> Iterable[Path]:
        """Return the files whose edit makes the report out of date."""
        package = Path(__file__).parents[1]
        folders = (
            *(package / n for n in ("analysis", "reporting", "paper")),
            package_path("data/published"),
        )
        files = (path for folder in folders for path in folder.rglob("[!.]*"))
        return sorted(path for path in files if path.is_file() and path.suffix != ".pyc")

    def _is_current(self, output: Path) -> bool:
        source = self.results / "runs.csv"
        return (
            output.exists() and source.exists() and output.stat().st_mtime >= source.stat().st_mtime
        )

    def _fill_compile_cache(self) -> None:
        """Run each built-in algorithm on a small case, so that the workers need not all compile."""
        needed = {self.runs[path].entry.algorithm for path in self.pending}
        # Plug-ins run on real cases only. A built-in compiles the benchmark for them.
        first, *others = [name for name in reversed(BUILT_IN) if name in needed] or BUILT_IN[-1:]

        suite = self.runs[self.pending[0]].benchmark
        if suite.is_user_defined:  # Its functions may be expensive.
            suite = load_suite(DEFAULT_SUITE)
        function = suite.functions[-1]
        dim = suite.problems[function].dim or suite.dims[0]

        def warm_up(algorithm: str) -> None:
            with suppress(RunFailed):  # the real runs will meet the failure and report it
                entry = make_entry(algorithm, (), evaluations_per_dim=_WARM_UP_PER_DIM)
                plan = Plan(name="warm-up", entries={algorithm: entry})
                self._workers.run(plan.run(Key(suite.name, algorithm, function, dim, 0)), None)

        warm_up(first)  # alone, so that shared code is compiled once
        with ThreadPoolExecutor(self.cores) as threads:
            list(threads.map(warm_up, others))
