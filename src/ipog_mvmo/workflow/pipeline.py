"""What Snakemake needs besides an executor: batches, bundles, triggers and signals."""

import gc
import os
import secrets
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ipog_mvmo.experiment.config import DEFAULT_CONFIG, load_experiment, with_plugin
from ipog_mvmo.experiment.executor import Executor
from ipog_mvmo.experiment.plan import Plan
from ipog_mvmo.experiment.workers import RecordNotWritten
from ipog_mvmo.locations import PROJECT_VARIABLE
from ipog_mvmo.reports.output_files import reporting_sources
from ipog_mvmo.results.files import read_json
from ipog_mvmo.results.record import load_record
from ipog_mvmo.results.schema import MAIN_STUDY
from ipog_mvmo.text.names import squash
from ipog_mvmo.text.values import parse_name
from ipog_mvmo.workflow.programs import BuiltProgram, write_plugin
from ipog_mvmo.workflow.supervision import cancel_scheduler_timers, terminate, terminate_on_signals

__all__ = ["Pipeline", "choose_experiment"]

RUNS_PER_BATCH = 200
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


class Pipeline(Executor):
    """The folders, jobs and workers of one invocation of the workflow.

    A rule of your own needs only ``results``, the output folder, `add_program` and `hand_in`.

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

    reporting_sources = staticmethod(reporting_sources)

    def __init__(self, experiment: Plan, cores: int, is_forced: Callable[[], bool] = bool) -> None:
        super().__init__(experiment, cores)
        self._is_forced, self._is_local = is_forced, True
        self._handed_in: dict[str, Path] = {}
        self.programs: dict[str, BuiltProgram] = {}
        # In the names of batches and bundles, or a marker that a failed attempt left behind would
        # stand for a record that has since been deleted.
        self._invocation = secrets.token_hex(6)

    @cached_property
    def pending(self) -> list[str]:
        return list(self.runs) if self._is_forced() else self._missing_or_outdated()

    @cached_property
    def batches(self) -> dict[str, list[str]]:
        """The records' paths in batches, by name."""
        paths = list(self.runs)
        firsts = range(0, len(paths), RUNS_PER_BATCH)
        return {f"{i}-{self._invocation}": paths[i : i + RUNS_PER_BATCH] for i in firsts}

    def add_program(self, name: str, rule: Any, **options: Any) -> None:
        """Add the `Program` that a rule builds to the main study, with these default options."""
        if self._takes(name := parse_name(name).replace("_", "-")):
            rule, folder = getattr(rule, "rule", rule), self.records.with_name("programs")
            program = self.programs[name] = write_plugin(name, rule, options, folder)
            imports = self.imports
            super().__init__(with_plugin(self.experiment, program.plugin), self.cores)
            self.imports = imports

    def hand_in(self, name: str, folder: Path) -> None:
        """Add imported results to the main study. A rule may yet have to make the folder."""
        if self._takes(name := parse_name(name)):
            self.imports[name] = self._handed_in[name] = folder

    def _takes(self, name: str) -> bool:
        """Return whether rules may add to this experiment. That of `compare` is as it was asked."""
        if name in self.programs or name in self._handed_in:
            raise ValueError(f"Two rules add an algorithm named {name}. Rename one.")
        return MAIN_STUDY in self.experiment.studies and self.experiment.imports is None

    def start(self, *, local: bool, say: Callable[[str], None]) -> None:
        """Prepare for the jobs: take the lock and fill the compile cache."""
        self._is_local, self.say = local, say
        self.__enter__()
        for left_behind in self.scratch.glob("*.done"):
            left_behind.unlink()
        if local:  # on a cluster, Snakemake must get the signal, to cancel the jobs
            terminate_on_signals()
        self.warm_up()

    def close(self) -> None:
        """End the workers, once the last job has ended."""
        self.__exit__()
        cancel_scheduler_timers()

    def run(self, record: str) -> None:
        """Make one record."""
        try:
            super().run(record)
        except RecordNotWritten as error:
            terminate(str(error), 1)  # all later runs would be wasted too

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
        self.run_all([path for path in listed if not Path(path).exists()], threads)

    def force_rerun_input(self) -> list[str]:
        """Return a temporary file that makes Snakemake rerun the aggregation, if that is due.

        Snakemake overlooks a missing stamp or record while all that follows from it exists.
        """
        if not self.pending and self.stamp().exists():
            return []
        self._trigger = tempfile.NamedTemporaryFile(prefix="changed-plan-")  # noqa: SIM115
        return [self._trigger.name]

    def aggregate(self, _stamp: object = None) -> None:
        """Redo the outdated runs that no job has, since their records exist. Then aggregate."""
        for name, folder in self._handed_in.items():
            with read_json(folder / "import.json") as manifest:
                theirs = manifest["name"]
            if squash(theirs) != squash(name):
                raise ValueError(f"{folder} is handed in as {name}, but holds results of {theirs}.")
        gc.freeze()  # or each collection would walk Snakemake's jobs, which grow with the grid
        outdated = self.outdated.items()
        unmade = [path for path, then in outdated if load_record(Path(path))["started"] == then]
        self.run_all(unmade, self.cores)
        self.write_results(may_run=self._is_local)  # On a cluster, this job is on the login node.

    def success_message(self) -> str:
        """Say where the results are."""
        report, comparison = self.results / "report.html", self.results / "comparison.txt"
        lines = [*self.where_prints_went(), f"Results are in {self.results}."]
        if self._is_current(report):
            lines.append(f"Open {report}. The figures are also in {self.figures}.")
        if self._is_current(comparison):
            lines.append(comparison.read_text(encoding="utf-8").strip())
        return "\n".join(lines)

    def _is_current(self, output: Path) -> bool:
        source = self.results / "runs.csv"
        return (
            output.exists() and source.exists() and output.stat().st_mtime >= source.stat().st_mtime
        )
