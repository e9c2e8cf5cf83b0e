"""Carry out a plan: make its pending runs in workers, and aggregate them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from ipog_mvmo.algorithms import BUILT_IN
from ipog_mvmo.benchmarks.registry import DEFAULT_SUITE, load_suite
from ipog_mvmo.experiment.aggregate import aggregate, describe_with_imports
from ipog_mvmo.experiment.config import import_folders
from ipog_mvmo.experiment.forecast import forecast
from ipog_mvmo.experiment.inputs import input_files, is_outdated
from ipog_mvmo.experiment.plan import Plan, Run, digest_of, make_entry
from ipog_mvmo.experiment.progress import Progress
from ipog_mvmo.experiment.reproducibility import irreproducible_entries
from ipog_mvmo.experiment.reuse import plan_reuse
from ipog_mvmo.experiment.subject_bias import write_bias
from ipog_mvmo.experiment.workers import RecordNotWritten, RunFailed, WorkerPool
from ipog_mvmo.numerics.fingerprint import fingerprint
from ipog_mvmo.plugins.loader import Plugin
from ipog_mvmo.plugins.user_files import content_digest
from ipog_mvmo.results.code_copy import check_code_folder, read_code, write_code
from ipog_mvmo.results.columns import RESULT_FILES
from ipog_mvmo.results.earlier import keep_as_earlier
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.record import Record, load_record
from ipog_mvmo.results.schema import MAIN_STUDY, Key
from ipog_mvmo.text.values import parse_name

RESULTS = Path("data/results")
_WARM_UP_PER_DIM = 1000
_FAILURES_NAMED = 10


class Executor:
    """The folders and workers of one plan. As a context manager it holds the lock and the workers.

    It raises and never exits, and leaves signals, the garbage collector and the environment alone.
    """

    def __init__(self, experiment: Plan, cores: int, say: Callable[[str], None] = print) -> None:
        self.experiment, self.cores, self.say = experiment, cores, say
        out = experiment.out
        self.records = (out or RESULTS / experiment.config_name) / "records"
        self.results = out or RESULTS / experiment.name
        self.figures = out / "figures" if out else Path("figures") / experiment.name
        self.scratch = self.results / ".workflow"
        self.logs = self.scratch / "logs"
        found = import_folders(experiment) if MAIN_STUDY in experiment.studies else {}
        self.imports = {parse_name(name): folder for name, folder in found.items()}
        self.failures: list[str] = []
        self._digests = [experiment.code(entry.name).digest for entry in experiment.used_entries]
        self._printed = self.logs / "printed.log"
        self._workers = WorkerPool(cores, experiment.time_limit, self._printed)
        if self.results.resolve() in map(Path.resolve, experiment.reuse):
            raise ValueError(f"reuse: {self.results} would be overwritten. Reuse a copy of it.")
        self._stored = plan_reuse(experiment)
        self._reuse = self._stored.checked(self.records)
        self._code, self._held = read_code([], {}), ExitStack()

    def __enter__(self) -> Self:
        self.logs.mkdir(parents=True, exist_ok=True)
        with ExitStack() as held:
            try:
                held.enter_context(FileLock(self.results / ".lock", blocking=False))
            except Timeout:
                raise ValueError(
                    f"Another workflow is running in {self.results}. Wait for it to end."
                ) from None
            held.callback(self._workers.close)
            self._printed.write_bytes(b"")
            self._code = read_code(self.experiment.plugins, {})  # Now, in case it is edited.
            if self._code.files:
                check_code_folder(self.results)
            if self._subject_was_edited():
                keep_as_earlier(self.results)
            self.say(self._count_runs(self.pending))
            self._held = held.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    @cached_property
    def runs(self) -> dict[str, Run]:
        """The runs that are not stored, and the repeats of stored ones, by their records' paths."""
        return self._by_record(self._reuse.to_make)

    def _by_record(self, keys: Iterable[Key]) -> dict[str, Run]:
        return {f"{self.records}/{run.record_name}": run for run in map(self.experiment.run, keys)}

    @cached_property
    def pending(self) -> list[str]:
        """The records that are missing or out of date."""
        return self._missing_or_outdated()

    def _missing_or_outdated(self) -> list[str]:
        return [path for path in self.runs if path in self.outdated or not Path(path).exists()]

    @cached_property
    def outdated(self) -> dict[str, float]:
        """When each run started whose inputs or libraries have changed since."""
        digests: dict[Path, str] = {}
        return {
            path: record["started"]
            for path, record, plugins in self._records_of_users_code()
            if is_outdated(record, plugins, digests)
        }

    def _records_of_users_code(self) -> Iterable[tuple[str, Record, list[Plugin]]]:
        for path, run in self.runs.items() if self.experiment.plugins else ():
            if plugins := self.experiment.plugins_of(run.entry.name, run.suite):
                with suppress(ValueError):  # Aggregation names a record that is damaged.
                    yield path, load_record(Path(path)), plugins

    def _subject_was_edited(self) -> bool:
        plan, name = self.experiment, str(self.experiment.subject)
        if name not in plan.entries or not self._has_results():
            return False
        last = open_results(self.results)
        if last.subject != name:
            return False
        has_same_code = last.provenance["fingerprints"].get(name) == plan.code(name).fingerprint
        return not (has_same_code and plan.entries[name].has_same_settings(last.entries[name]))

    def _has_results(self) -> bool:
        return all((self.results / name).exists() for name in RESULT_FILES)

    def _count_runs(self, pending: Iterable[str]) -> str:
        plan, stored = self.experiment, self._reuse.sources
        done = len(plan.keys) - len(stored) - sum(self.runs[p].key not in stored for p in pending)
        are_stored = f"{len(stored):,} are stored and " if plan.reuse else ""
        lines = [
            f"{plan.subject or plan.name}: {len(plan.keys):,} runs, of which {are_stored}{done:,} "
            "are done."
        ]
        if plan.left_out:
            lines.append(f"This selection leaves out the studies {', '.join(plan.left_out)}.")
        if self.outdated:
            lines.append(
                f"{len(self.outdated):,} runs are made again: a file or a library that they used "
                "has changed, or they found no finite value."
            )
        return "\n".join(lines)

    def forecast(self) -> str:
        """Return what a dry run prints: how many runs are left, and how long they will take."""
        pending = self._missing_or_outdated()
        keys = [self.runs[path].key for path in pending]
        times = forecast(self.experiment, keys, self.records, self.cores) if pending else []
        return "\n".join([self._count_runs(pending), *times])

    def warm_up(self) -> None:
        """Run each built-in algorithm on a small case, so that the workers need not all compile."""
        if not self.pending:
            return
        self.say("Loading the algorithms. The first time, compiling takes up to a minute.")
        if len(self.pending) >= self.cores:
            self._workers.start_all()
        needed = {self.runs[path].entry.algorithm for path in self.pending}
        # Plug-ins run on real cases only. A built-in compiles the benchmark for them.
        first, *others = [name for name in reversed(BUILT_IN) if name in needed] or ["de"]
        suite = self.runs[self.pending[0]].benchmark
        if suite.is_user_defined:  # Its functions may be expensive.
            suite = load_suite(DEFAULT_SUITE)
        function = suite.functions[-1]
        dim = suite.problems[function].dim or suite.dims[0]

        def run_briefly(algorithm: str) -> None:
            with suppress(RunFailed):  # The real runs will meet the failure and report it.
                entry = make_entry(algorithm, (), evaluations_per_dim=_WARM_UP_PER_DIM)
                plan = Plan(name="warm-up", entries={algorithm: entry})
                self._workers.run(plan.run(Key(suite.name, algorithm, function, dim, 0)), None)

        self._in_threads(run_briefly, [first], 1)  # Alone, so that shared code is compiled once.
        self._in_threads(run_briefly, others, self.cores)

    def run(self, record: str) -> None:
        """Make one record."""
        if record not in self.runs:
            raise RunFailed(f"{record} is no run of this experiment with the present code.")
        try:
            self._workers.run(self.runs[record], Path(record))
        except RunFailed as error:
            self.failures.append(str(error))
            raise

    def run_all(self, records: Sequence[str], threads: int) -> None:
        """Make all these records that can be made, and then raise RunFailed for the others."""
        before = len(self.failures)

        def run(record: str) -> None:
            try:
                self.run(record)
            except RecordNotWritten:  # All later runs would be wasted too.
                raise
            except RunFailed:
                pass
            progress.advance()

        with Progress(len(records), "run") as progress:
            self._in_threads(run, records, threads)
        if failures := self.failures[before:]:
            raise RunFailed("\n".join([*failures[:3], self.failure_message()]))

    def _in_threads(self, task: Callable[[str], None], items: Sequence[str], count: int) -> None:
        waiting = iter(items)

        def work() -> None:
            for item in waiting:
                task(item)

        with ThreadPoolExecutor(count) as threads:
            try:
                jobs = {threads.submit(work) for _ in range(count)}
                while jobs:  # On Windows, only a wait that times out lets Ctrl-C through.
                    ended, jobs = wait(jobs, 0.2, "FIRST_EXCEPTION")
                    for job in ended:
                        job.result()
            except BaseException:
                list(waiting)  # Leaves the threads nothing to start.
                self._workers.close()
                raise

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

    def is_aggregated(self) -> bool:
        """Return whether the results folder has all of today's runs and imports."""
        stamp = self.stamp()
        return (
            not self.pending
            and self._has_results()
            and stamp.exists()
            and stamp.read_text() == self._inputs_of_aggregation()
        )

    def _inputs_of_aggregation(self) -> str:
        times = [Path(path).stat().st_mtime_ns for path in self.runs]
        return digest_of(times, [content_digest(f / "runs.csv") for f in self.imports.values()])

    def write_results(self, may_run: bool = True) -> None:
        """Check the reused runs and the subject, and write the results folder."""
        for stamp in self.scratch.glob("aggregated-*"):
            stamp.unlink()
        reuse = self._stored.checked(self.records)
        for note in reuse.notes():
            self.say(note)
        if reuse.refused.keys() - self._reuse.refused.keys():
            if not may_run:
                raise RunFailed("Some stored runs did not repeat. Start again to make them afresh.")
            self.runs.update(self._by_record(reuse.to_make))
            self.run_all([path for path in self.runs if not Path(path).exists()], self.cores)
        plan, workers, records = self.experiment, self._workers, self.records
        inputs: dict[Path, set[Path]] = defaultdict(set)
        for _, record, plugins in self._records_of_users_code():
            inputs[plugins[0].folder].update(input_files(record, plugins))
        for plugin in plan.plugins:
            inputs[plugin.folder].update(plugin.built_files)
        code = read_code(plan.plugins, {folder: sorted(paths) for folder, paths in inputs.items()})
        code.files.update(self._code.files)
        with ThreadPoolExecutor(1) as meanwhile:
            try:
                bias = meanwhile.submit(write_bias, plan, workers, records, self.results)
                unrepeatable = irreproducible_entries(plan, reuse.to_make, workers, records)
                findings = {"not_reproducible": unrepeatable, "not_copied": code.not_copied}
                aggregate(plan, records, self.results, self.imports, reuse, findings)
                write_code(code, self.results)
                bias.result()
            except BaseException:
                workers.close()
                raise
        self.stamp().write_text(self._inputs_of_aggregation())

    def failure_message(self) -> str:
        """Name the runs that failed."""
        count = len(self.failures)
        heading = [f"{count:,} of {len(self.runs):,} runs failed:"] if count else []
        named = sorted(failure.splitlines()[0] for failure in self.failures)[:_FAILURES_NAMED]
        advice = "Finished runs are kept. The same command tries the rest again."
        return "\n".join([*heading, *named, *self.where_prints_went(), advice])

    def where_prints_went(self) -> list[str]:
        """Return a line that names the log of what the algorithms printed, if they did."""
        has_text = self._printed.exists() and self._printed.stat().st_size
        return [f"What the algorithms printed is in {self._printed}."] if has_text else []
