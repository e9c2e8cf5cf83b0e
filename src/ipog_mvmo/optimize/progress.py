"""The progress bar of `minimize`."""

import math
import time
from typing import Any


class ProgressBar:
    """Shows the evaluations, the best value and the time left."""

    def __init__(self, budget: int, deadline: float) -> None:
        self._budget, self._deadline = budget, deadline
        self._bar: Any = None

    def show(self, evaluations: int, maxcv: float, value: float) -> None:
        """Move the bar to this count, and show the best point's violation or value."""
        if self._bar is None:  # It starts here, so that replayed points do not count as speed.
            from tqdm.auto import tqdm

            self._bar = tqdm(total=self._budget, initial=evaluations, unit="eval", smoothing=0.05)
        text = f"infeasible by {maxcv:.3g}" if 0 < maxcv < math.inf else f"best {value:.8g}"
        self._bar.set_postfix_str(text, refresh=False)
        if self._deadline < math.inf and (rate := self._bar.format_dict["rate"]):
            in_time = evaluations + int(rate * max(self._deadline - time.monotonic(), 0))
            self._bar.total = min(self._budget, in_time)
        self._bar.update(evaluations - self._bar.n)

    def close(self) -> None:
        """Leave the last state on the screen."""
        if self._bar is not None:
            self._bar.close()
