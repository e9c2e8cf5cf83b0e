"""Exchange numbers with a program through two named pipes, and notice when it cannot go on."""

import os
import select
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from ipog_mvmo.evaluation.processes import kill_with_children, process_group
from ipog_mvmo.numerics.memory import Array

IDLE_SECONDS = 30.0  # Without a request, output or CPU time. Then it hangs.
_TICK = 0.25
_TICKS_TO_DEADLOCK = 4
_GRACE = 1.0  # Seconds for the program to see that the run has ended, and flush its output.
_CHUNK, _TAIL = 1 << 16, 1500  # Bytes.


class ProgramError(ValueError):
    """A program cannot be started, or broke the protocol."""


class Connection:
    """Our ends of the pipes. Each is open both ways, so that no `open` waits for the other."""

    def __init__(self, process: "subprocess.Popen[bytes]", answers: int, requests: int) -> None:
        assert process.stdout
        self._process, self._answers, self._requests = process, answers, requests
        self._output = [process.stdout.fileno()]  # Empty once the program has closed it.
        self._received = bytearray()
        self.tail = b""

    def send(self, numbers: Array) -> None:
        """Write an answer."""
        rest = memoryview(numbers.astype("<f8", copy=False).tobytes())
        while rest:
            try:
                rest = rest[os.write(self._answers, rest) :]
            except BlockingIOError:
                if not self._wait([], [self._answers]):
                    raise ProgramError("ended without reading its answer.") from None

    def receive(self, count: int, may_end: bool = False) -> Any:
        """Read numbers. Return None if the program `may_end` here, and has."""
        size = 8 * count
        while len(self._received) < size:
            if self._wait([self._requests], []):
                self._received += os.read(self._requests, _CHUNK)
            elif may_end and not self._received:
                return None
            else:
                raise ProgramError("ended in the middle of a request.")
        numbers = np.frombuffer(self._received[:size], "<f8")
        del self._received[:size]
        return numbers

    def _wait(self, reading: list[int], writing: list[int]) -> bool:
        """Wait until a pipe is ready. Return False if the program has ended well instead."""
        idle, status = 0.0, None
        spent = object()
        while True:
            timeout = 0 if status is not None else _TICK if self._output else 0.002
            readable, writable, _ = select.select(reading + self._output, writing, [], timeout)
            has_printed = bool(self._output) and self._output[0] in readable
            if has_printed:
                self._pass_on_output()
            if writable or len(readable) > has_printed:
                return True
            if status is not None and not has_printed:
                break
            status = self._process.poll()
            if status is None and not has_printed:
                before, spent = spent, self._cpu_time()
                idle = idle + timeout / _TICK if spent == before else 0
                self._refuse_to_hang(idle)
        if status:
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise ProgramError(f"crashed: {cause}.")
        return False

    def _pass_on_output(self) -> None:
        if text := os.read(self._output[0], _CHUNK):
            self.tail = (self.tail + text)[-_TAIL:]
            sys.stdout.write(text.decode(errors="replace"))
        else:
            self._output.clear()

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            program = psutil.Process(self._process.pid)
            return [program, *program.children(recursive=True)]
        return []

    def _cpu_time(self) -> object:
        """Return what changes for as long as the program works."""
        with suppress(psutil.Error):
            family = self._family()
            if all(member.status() != psutil.STATUS_RUNNING for member in family):
                return [(member.pid, member.cpu_times()) for member in family]
        return object()

    def _refuse_to_hang(self, ticks: float) -> None:
        advice = "Does it flush each request, and send as many numbers as it announces?"
        if ticks >= _TICKS_TO_DEADLOCK and any(map(self._reads_answers, self._family())):
            raise ProgramError(f"waits for an answer, but no whole request has come. {advice}")
        if ticks * _TICK >= IDLE_SECONDS:
            raise ProgramError(f"has done nothing for {IDLE_SECONDS:g} s. {advice}")

    def _reads_answers(self, member: psutil.Process) -> bool:
        """Linux shows the first argument of the system call in which a process waits."""
        with suppress(OSError, IndexError, ValueError):
            if "pipe_read" in Path(f"/proc/{member.pid}/wchan").read_text():
                descriptor = int(Path(f"/proc/{member.pid}/syscall").read_text().split()[1], 16)
                waits_for = Path(f"/proc/{member.pid}/fd/{descriptor}").stat()
                return os.path.samestat(waits_for, os.fstat(self._answers))
        return False

    def finish(self) -> None:
        """Pass on what the program prints while it ends, once the pipes are closed."""
        for _ in range(100):  # It may print for ever.
            if self._output and select.select(self._output, [], [], _GRACE)[0]:
                self._pass_on_output()
            else:
                break
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_TICK)


@contextmanager
def connected(command: Sequence[str]) -> Iterator[Connection]:
    """Start a program, and end it with all that it has started when the block ends."""
    with ExitStack() as stack, ExitStack() as pipes:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ipog-mvmo-"))
        paths = {f"IPOG_MVMO_{end}": str(Path(folder, end)) for end in ("IN", "OUT")}
        ends = []
        for path in paths.values():
            os.mkfifo(path)
            ends.append(os.open(path, os.O_RDWR | os.O_NONBLOCK))
            pipes.callback(os.close, ends[-1])
        reaping = stack.enter_context(ExitStack())  # After its group has been killed.
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=os.environ | paths,
                process_group=stack.enter_context(process_group()),
            )
        except OSError as error:
            raise ProgramError(
                f"The program {command[0]} cannot be started: {error.strerror}."
            ) from None
        reaping.enter_context(process)
        connection, failure = Connection(process, *ends), None
        try:
            yield connection
        except ProgramError as error:
            failure = error
        finally:
            pipes.close()
            connection.finish()
            if process.poll() is None:  # It may have left the group.
                kill_with_children(process.pid)
    if failure:
        tail = connection.tail.decode(errors="replace").strip()
        output = f"Its output ends with:\n{tail}" if tail else "It printed nothing."
        raise ProgramError(f"The program `{' '.join(command)}` {failure} {output}")
