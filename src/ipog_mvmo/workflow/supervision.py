"""End a workflow at once, with no stale lock and no process left behind."""

import contextlib
import fcntl
import os
import signal
import threading
from pathlib import Path
from typing import NoReturn

import psutil


def lock_folder(folder: Path) -> None:
    """Hold a folder until this process ends.

    Unlike Snakemake's own lock, the kernel releases this one even after SIGKILL.
    """
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder / ".lock", os.O_CREAT | os.O_WRONLY, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise ValueError(f"Another workflow is running in {folder}. Wait for it to end.") from None
    except OSError:
        pass  # some network file systems have no locks; records are written atomically anyway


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
