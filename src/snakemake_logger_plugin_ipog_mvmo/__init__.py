"""A Snakemake logger that shows a progress bar and errors, and leaves the rest to the log file."""

import logging
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

__all__ = ["LogHandler"]

MAX_ERRORS = 10
_BANNERS = {LogEvent.JOB_INFO, LogEvent.SHELLCMD}
_DETAILS = {LogEvent.WORKFLOW_STARTED, LogEvent.RESOURCES_INFO, LogEvent.JOB_FINISHED}
_CHATTER = (
    "Select jobs",
    "Using shell",
    "Assuming unrestricted",
    "Rules with missing metadata",
    "Removing temporary",
    "Touching output",
)


class LogHandler(LogHandlerBase):
    """With --printshellcmds it also shows each job's banner."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._bar: tqdm | None = None
        self._jobs = 0
        self._errors = 0

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        details = vars(record)
        if event == LogEvent.JOB_STARTED:
            self._bar = self._bar or self._start_bar()
        elif event == LogEvent.PROGRESS:
            if self._bar:
                self._bar.update(details["done"] - self._bar.n)
                if details["done"] == self._jobs:
                    self._bar.close()
        elif self._is_wanted(record, event):
            self._jobs = details.get("stats", {}).get("total", self._jobs)
            self._show(self.format(record))

    def close(self) -> None:
        if self._bar:
            self._bar.close()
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
        return event not in _DETAILS and not any(text in str(record.msg) for text in _CHATTER)

    def _show(self, message: str) -> None:
        if message not in ("", "None"):
            tqdm.write(message, file=sys.stdout if self.common_settings.stdout else sys.stderr)

    def _start_bar(self) -> tqdm:
        # Runs start in random order, so the mean rate so far is the best guide to the rest.
        interval = 0.2 if sys.stderr.isatty() else 30
        return tqdm(
            total=self._jobs,
            unit="job",
            smoothing=0,
            mininterval=interval,
            maxinterval=2 * interval,
            dynamic_ncols=True,
        )
