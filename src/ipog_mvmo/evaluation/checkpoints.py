"""The budget that the field's competitions use, and where in a budget errors are recorded."""

EVALUATIONS_PER_DIM = 10_000
CHECKPOINT_PERCENTS = (1, *range(10, 101, 10))


def checkpoint_steps(budget: int | None, dim: int) -> list[int]:
    """The evaluations at each checkpoint. A run without a budget has the competitions'."""
    budget = int(budget or EVALUATIONS_PER_DIM * dim)
    return [max(1, budget * percent // 100) for percent in CHECKPOINT_PERCENTS]
