"""The competitions' conventions: their budget, their checkpoints and their threshold of zero."""

ZERO_BELOW = 1e-8  # A run stops below it, and tables and exports show 0.
EVALUATIONS_PER_DIM = 10_000
CHECKPOINT_PERCENTS = (1, *range(10, 101, 10))


def checkpoint_steps(budget: int | None, dim: int) -> list[int]:
    """The evaluations at each checkpoint. A run without a budget has the competitions'."""
    budget = int(budget or EVALUATIONS_PER_DIM * dim)
    return [max(1, budget * percent // 100) for percent in CHECKPOINT_PERCENTS]
