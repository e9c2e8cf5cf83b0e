"""Where each algorithm's runs came from."""

from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.reporting import wording
from ipog_mvmo.reporting.table import (
    Column,
    Table,
    text_column,
    whole,
)
from ipog_mvmo.results.columns import IMPORTED, MADE, STORED


def sources(comparison: Comparison) -> Table:
    """Tabulate where each algorithm's runs came from."""
    provenance, rows = comparison.results.provenance, comparison.sources
    notes = [
        "Stored: taken from a stored experiment with the same algorithm, options and budget. "
        "Imported: made by another program, whose evaluations nothing here has counted."
    ]
    for name, count in provenance.get("repeated", {}).items():
        differing = provenance["made_afresh"].get(name)
        outcome = f"{differing} differed, so none is used" if differing else "all were identical"
        notes.append(
            f"Other code stored the runs of {comparison.label(name)}. "
            f"{wording.plural(count, 'run')} were repeated, and {outcome}."
        )
    for suite in provenance.get("rounded_otherwise", []):
        notes.append(
            f"The stored runs on {suite} are from a machine where its library rounds differently. "
            "They are as valid as new ones, but would not be bitwise identical here."
        )
    return Table(
        "Where the runs came from.",
        rows.assign(budget=[wording.budget(comparison, name) for name in rows["algorithm"]]),
        [
            wording.algorithm_column(comparison),
            text_column("budget", "Budget"),
            *(Column(key, key.capitalize(), whole, "Runs") for key in (MADE, STORED, IMPORTED)),
        ],
        notes,
    )
