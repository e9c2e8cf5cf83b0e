"""Count the available cores, and let no process outlive the one that started it."""

import ctypes
import math
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil

_PR_SET_PDEATHSIG = 1
# A killed process can end nothing. So a shell waits for its pipe to close, and kills its own group.
_KILL_GROUP = "read _; kill -s KILL 0"


def available_cores() -> int:
    """Return the number of cores that a scheduler, `taskset` or a container leaves this process."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):  # There is no quota.
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def cpu_seconds() -> float:
    """Return the CPU time of this process and of the programs that it has seen end."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def kill_with_children(pid: int) -> None:
    """Kill a process and all that it has started."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        family = [process, *process.children(recursive=True)]
        for member in reversed(family) if pid == os.getpid() else family:
            with suppress(psutil.Error):
                member.kill()


def die_with_parent() -> None:
    """On Linux, end this process with its parent, even while compiled code holds the GIL."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def become_worker(parent: int) -> None:
    """End this process with its parent, and the programs that it starts with this process."""
    die_with_parent()
    threading.Thread(target=_end_after, args=(parent,), daemon=True).start()
    if sys.platform != "win32":
        with suppress(PermissionError):  # It leads a session already.
            os.setpgid(0, 0)
        waiting, held = os.pipe()
        subprocess.run(["/bin/sh", "-c", f"exec 3<&0; ({_KILL_GROUP}) <&3 &"], stdin=waiting)
        os.close(waiting)
        open_here = [held]
        os.register_at_fork(after_in_child=partial(_close_all, open_here))


@contextmanager
def process_group() -> Iterator[int]:
    """Give the number of a new process group, which ends with the block or with this process."""
    command = ["/bin/sh", "-c", _KILL_GROUP]
    with subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0) as guard:
        try:
            yield guard.pid
        finally:
            os.killpg(guard.pid, signal.SIGKILL)


def _close_all(descriptors: list[int]) -> None:
    while descriptors:
        os.close(descriptors.pop())


def _end_after(parent: int) -> None:
    """Serve where `die_with_parent` is unavailable or came too late."""
    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent).wait()
    kill_with_children(os.getpid())
