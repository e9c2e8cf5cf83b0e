"""A Snakemake logger that shows a progress bar and errors, and leaves the rest to the log file."""

import logging
import re
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from ipog_mvmo.experiment.progress import Progress

__all__ = ["LogHandler"]

MAX_ERRORS = 3
_BANNERS = {LogEvent.JOB_INFO, LogEvent.SHELLCMD}
_DETAILS = {LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO, LogEvent.JOB_FINISHED}
# Where a failed run passed through the workflow, which says nothing about its cause.
_OUR_FRAMES = re.compile(
    r'RuleException:\nRunFailed in file "[^"]*runs\.smk", .*\n'
    r'|\n  File "[^"]*(runs\.smk|common\.smk|pipeline\.py|executor\.py|workers\.py)", .*'
)
_CHATTER = (
    "Assuming unrestricted",
    "Building DAG",
    "Complete log",
    "Elapsed time",
    "Missing metadata for file",
    "Rules with missing metadata",
    "Select jobs",
    "temporary output",
    "Touching output",
    "Using shell",
    "Using workflow specific profile",
)


class LogHandler(LogHandlerBase):
    """With --printshellcmds it also shows each job's banner."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._progress: Progress | None = None
        self._jobs = 0
        self._errors = 0

    def emit(self, record: logging.LogRecord) -> None:
        details = vars(record)
        event = details.get("event")
        if event == LogEvent.JOB_STARTED:
            self._progress = self._progress or Progress(self._jobs, "job")
        elif event == LogEvent.PROGRESS:
            if self._progress:
                self._progress.advance(details["done"])
        elif event == LogEvent.RUN_INFO and not self.common_settings.dryrun:
            self._jobs = details.get("stats", {}).get("total", self._jobs)
        elif self._is_wanted(record, event):
            text = self.format(record)
            self._show(_OUR_FRAMES.sub("", text) if "RunFailed" in text else text)

    def close(self) -> None:
        if self._progress:
            self._progress.__exit__()
        super().close()

    def _is_wanted(self, record: logging.LogRecord, event: LogEvent | None) -> bool:
        if event in _BANNERS:
            return self.common_settings.printshellcmds
        if event == LogEvent.JOB_ERROR and vars(record).get("rule_name") == "run":
            return False  # the exception has already named the run and the cause
        if record.levelno >= logging.ERROR and str(record.msg).startswith("RuleException"):
            self._errors += 1
            if self._errors == MAX_ERRORS + 1:
                self._show("Further errors go to the log only.")
            return self._errors <= MAX_ERRORS
        is_chatter = event in _DETAILS or any(text in str(record.msg) for text in _CHATTER)
        return record.levelno >= logging.ERROR or not is_chatter

    def _show(self, message: str) -> None:
        if message not in ("", "None"):
            tqdm.write(message, file=sys.stdout if self.common_settings.stdout else sys.stderr)
