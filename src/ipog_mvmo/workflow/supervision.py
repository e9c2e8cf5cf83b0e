"""End a workflow at once, with no process left behind."""

import contextlib
import os
import signal
import threading
from typing import NoReturn

import psutil


def cancel_scheduler_timers() -> None:
    """Cancel the timers of Snakemake's rate limit, which would delay the exit by a second."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            module = getattr(thread.function, "__module__", None) or ""
            if module.startswith("snakemake.sched"):
                thread.cancel()


def terminate_on_signals() -> None:
    """Stop at once, where Snakemake would first wait for every run that it has queued."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda caught, _: terminate("Interrupted.", 128 + caught))


def terminate(reason: str, status: int) -> NoReturn:
    """End this process and all that it started."""
    message = f"\n{reason}\nFinished runs are kept. The same command resumes from here.\n"
    with contextlib.suppress(OSError):
        os.write(2, message.encode())
    children = psutil.Process().children(recursive=True)
    for child in children:
        with contextlib.suppress(psutil.Error):
            child.kill()
    psutil.wait_procs(children, timeout=1)
    os._exit(status)
