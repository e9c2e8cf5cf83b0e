"""The files of a results folder, and the one declaration of their columns.

To add an optional column, declare it here and put a field of that name into a run's record
(experiment/run.py). Older records and folders stay valid.
"""

from typing import NamedTuple

from ipog_mvmo.evaluation.checkpoints import CHECKPOINT_PERCENTS
from ipog_mvmo.results.schema import Key


class ColumnSpec(NamedTuple):
    """A column of a stored CSV."""

    name: str
    dtype: str | None  # For pandas. None: the analysis can do without it, and pandas infers it.
    is_optional: bool = False  # It is written only if some row has it.


KEY_COLUMNS = Key._fields
CHECKPOINT_COLUMNS = tuple(f"at_{share}" for share in CHECKPOINT_PERCENTS)
# For a suite whose competition has other checkpoints.
COMPETITION_COLUMNS = tuple(f"own_{number}" for number in range(1, 101))
SOURCE = "source"
MADE, STORED, IMPORTED = "made", "stored", "imported"  # The values of that column.

_CASE = (
    ColumnSpec("suite", "str"),
    ColumnSpec("algorithm", "str"),
    ColumnSpec("function", "int64"),
    ColumnSpec("dim", "int64"),
)
_RUN = (*_CASE, ColumnSpec("seed", "int64"))
_ERROR = ColumnSpec("error", "float64")
_EVALUATIONS = ColumnSpec("evaluations", "float64")  # An import may leave it empty.

TABLES = {
    "runs.csv": (
        *_RUN,
        _ERROR,
        _EVALUATIONS,
        ColumnSpec("iterations", None),
        ColumnSpec("stop", None),
        ColumnSpec("seconds", None),
        ColumnSpec(SOURCE, "str", is_optional=True),
        ColumnSpec("x", "str", is_optional=True),
        # Of a constrained problem. An infeasible run has the error inf.
        ColumnSpec("cost", "float64", is_optional=True),
        ColumnSpec("violation", "float64", is_optional=True),
        ColumnSpec("constraints", "str", is_optional=True),
        ColumnSpec("uses_constraints", "float64", is_optional=True),
    ),
    "phases.csv": (*_RUN, ColumnSpec("phase", "str"), _EVALUATIONS, _ERROR),
    "checkpoints.csv": (
        *_RUN,
        *(ColumnSpec(name, "float64") for name in CHECKPOINT_COLUMNS),
        *(ColumnSpec(name, "float64", is_optional=True) for name in COMPETITION_COLUMNS),
    ),
    "curves.csv": (
        *_CASE,
        ColumnSpec("axis", "str"),
        ColumnSpec("step", "int64"),
        ColumnSpec("runs", None),
        ColumnSpec("mean", "float64"),
        ColumnSpec("targets_hit", "float64"),
    ),
}
PER_RUN_FILES = ("runs.csv", "phases.csv", "checkpoints.csv")
CHECKSUMMED_FILES = (*TABLES, "experiment.json")
RESULT_FILES = (*CHECKSUMMED_FILES, "provenance.json")
SUMMARY = "summary.txt"  # Beside a comparison's tables.


def required_columns(file: str) -> list[str]:
    """Return the names of the columns that every such file has."""
    return [column.name for column in TABLES.get(file, ()) if not column.is_optional]
