"""Show how far the runs have come."""

import sys
import threading
import time
from typing import Self

from tqdm import tqdm

_SECONDS_BETWEEN_LINES = 30


class Progress:
    """A live bar on a terminal or in a notebook, and elsewhere a line now and then."""

    def __init__(self, total: int, unit: str) -> None:
        self._total, self._unit, self._done = total, unit, 0
        is_hidden = True if not total else False if "ipykernel" in sys.modules else None
        # The mean rate so far is the best guide to the time left.
        self._bar = tqdm(total=total, unit=unit, smoothing=0, dynamic_ncols=True, disable=is_hidden)
        self._started = self._printed = time.monotonic()
        self._lock = threading.Lock()

    def advance(self, done: int | None = None) -> None:
        """Show that one more is done, or so many."""
        with self._lock:
            self._done, now = self._done + 1 if done is None else done, time.monotonic()
            if not self._bar.disable:
                self._bar.update(self._done - self._bar.n)
            elif self._done == self._total or now - self._printed >= _SECONDS_BETWEEN_LINES:
                self._printed, spent = now, now - self._started
                meter = tqdm.format_meter(self._done, self._total, spent, unit=self._unit)
                print(meter, file=sys.stderr, flush=True)
            if self._done == self._total:
                self._bar.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()
