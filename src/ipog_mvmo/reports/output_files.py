"""The tables and figures of an experiment, as files.

Which of them exist depends on the data, so making them leaves a list for the next start to read.
They are made in a process of their own, because matplotlib is not thread-safe, and the caller's
settings must not reach them.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from ipog_mvmo.evaluation.processes import kill_with_children
from ipog_mvmo.experiment.executor import Executor
from ipog_mvmo.experiment.plan import digest_of
from ipog_mvmo.locations import package_path
from ipog_mvmo.numerics import ONE_THREAD

_LISTINGS = "outputs-"
# Ctrl-C ends it without a traceback. Collecting garbage less often saves a tenth of its time.
_SERVE = """
import gc, signal
signal.signal(signal.SIGINT, signal.SIG_DFL)
gc.set_threshold(200_000)
from ipog_mvmo.reports.choice import serve
serve()
"""


class OutputFiles:
    """Makes a pipeline's tables and figures, and lists those that the last invocation made.

    Parameters
    ----------
    pipeline : Pipeline

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.workflow import OutputFiles, Pipeline, choose_experiment
    >>> _ = Path("mine.yaml").write_text("studies: {main: {algorithms: de, dims: 10, seeds: 2}}")
    >>> OutputFiles(Pipeline(choose_experiment([Path("mine.yaml")], {}), cores=1)).known
    []
    """

    def __init__(self, pipeline: Executor) -> None:
        self._pipeline, self._results, self._figures = pipeline, pipeline.results, pipeline.figures
        self.listing = self._current_listing()
        self.known = self._listed(self.listing) if self.listing.exists() else []
        self._waiting: list[subprocess.Popen[bytes]] = []

    def prepare(self) -> None:
        """Let a comparison's reporter load its libraries while the runs are made."""
        if self._pipeline.experiment.subject and self._pipeline.cores > 1:
            self._waiting.append(_start_reporter())

    def _current_listing(self) -> Path:
        pipeline = self._pipeline
        imports = [folder / "runs.csv" for folder in pipeline.imports.values()]
        inputs = filter(Path.exists, [*reporting_sources(), *imports])
        times = [path.stat().st_mtime for path in inputs]
        # With the folders, or the list in a copy would name the original's files.
        version = digest_of(pipeline.stamp().name, times, self._results, self._figures)
        return pipeline.scratch / f"{_LISTINGS}{version}"

    def make_all(self) -> None:
        """Make all tables and figures, and remove those that only an earlier grid had."""
        earlier = list(self.listing.parent.glob(f"{_LISTINGS}*"))
        self._make(self.listing, str(self._pipeline.cores))
        output_folders = (self._results / "tables", self._figures)
        stale = {
            path
            for listing in earlier
            for path in self._listed(listing)
            if path.parent in output_folders
        }
        for path in {*stale, *earlier} - {*self._listed(self.listing), self.listing}:
            path.unlink(missing_ok=True)
        # A rule may have made an import since this start, and the next will look by that.
        self._current_listing().write_bytes(self.listing.read_bytes())

    def make_one(self, path: str) -> None:
        """Make one table or figure."""
        self._make(Path(path))

    def _make(self, path: Path, *processes: str) -> None:
        reporter = self._waiting.pop() if self._waiting else _start_reporter()
        request = [str(self._results), str(self._figures), str(path), *processes]
        try:
            cause = reporter.communicate(json.dumps(request).encode())[1].decode(errors="replace")
        except BaseException:
            kill_with_children(reporter.pid)
            raise
        if reporter.returncode:
            raise ValueError(f"The tables and figures could not be made. {cause.strip()}")
        print(cause, end="", file=sys.stderr)

    def are_current(self) -> bool:
        """Return whether all exist, and were made after the CSVs by today's code."""
        files = [self.listing, self._results / "report.html", *self.known]
        since = (self._results / "runs.csv").stat().st_mtime_ns
        return all(path.exists() and path.stat().st_mtime_ns >= since for path in files)

    def close(self) -> None:
        """End a reporter that was not needed."""
        while self._waiting:
            with self._waiting.pop() as reporter:
                reporter.kill()

    def _listed(self, listing: Path) -> list[Path]:
        """Return the paths in a listing, which holds them relative to the results folder."""
        homes = {
            Path(os.path.relpath(f, self._results)): f
            for f in (self._results / "tables", self._figures)
        }
        paths = map(Path, listing.read_text("utf-8").splitlines())
        return [homes.get(path.parent, path.parent) / path.name for path in paths]


def reporting_sources() -> list[Path]:
    """Return the files whose edit makes the report out of date."""
    package = Path(__file__).parents[1]
    folders = [package / name for name in ("analysis", "reporting", "paper")]
    files = (path for f in [*folders, package_path("data/published")] for path in f.rglob("[!.]*"))
    return sorted(path for path in files if path.is_file() and path.suffix != ".pyc")


def _start_reporter() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-c", _SERVE]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, env=os.environ | ONE_THREAD
    )
