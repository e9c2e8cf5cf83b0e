"""The competitions' conventions: their budget, their checkpoints and their threshold of zero."""

import numpy as np

ZERO_BELOW = 1e-8  # A run stops below it, and tables and exports show 0.
EVALUATIONS_PER_DIM = 10_000
CHECKPOINT_PERCENTS = (1, *range(10, 101, 10))
# The errors that run-length distributions count: five in each power of ten.
TARGETS = np.logspace(round(np.log10(ZERO_BELOW)), 2, 51)


def checkpoint_steps(budget: int | None, dim: int) -> list[int]:
    """Return the evaluations at each checkpoint. A run without a budget has the competitions'."""
    budget = int(budget or EVALUATIONS_PER_DIM * dim)
    return [max(1, budget * percent // 100) for percent in CHECKPOINT_PERCENTS]


def share_of_targets(errors: np.ndarray, targets: np.ndarray = TARGETS) -> np.ndarray:
    """Return the share of the targets that each error reaches."""
    return 1 - np.searchsorted(targets, errors) / len(targets)
