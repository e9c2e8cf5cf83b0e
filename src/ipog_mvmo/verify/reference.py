"""Compare the runs that the workflow has just made with the stored reference."""

from collections import Counter
from functools import partial
from pathlib import Path

from ipog_mvmo.experiment.stored_runs import Source, differences, source_finder
from ipog_mvmo.results.columns import SOURCE, STORED
from ipog_mvmo.results.folder import open_results
from ipog_mvmo.results.rows import key_of


def compare_with_reference(results: Path, reference: Path) -> str:
    """Say how many of a folder's runs the reference has, and how many are bitwise identical.

    Parameters
    ----------
    results, reference : Path
        Two results folders.

    Returns
    -------
    str

    Examples
    --------
    >>> from ipog_mvmo import load_results
    >>> from ipog_mvmo.workflow import compare_with_reference
    >>> origin, paper = load_results("origin").folder, load_results().folder
    >>> print(compare_with_reference(origin, paper).splitlines()[-1])
    The reference lacks 560 runs with these settings.
    """
    if not (reference / "runs.csv").exists():
        return f"There is no reference in {reference} to compare with."
    fresh = open_results(results)
    find_source = source_finder(fresh, [open_results(reference)])
    # A reused run would agree with the reference whatever the code does, so it is left out.
    reused = {key_of(row) for row in fresh.rows("runs.csv") if row.get(SOURCE) == STORED}
    made = [key for key in fresh.keys if key not in reused]
    shared = {key: source for key in made if (source := find_source(key))}
    found = {}
    for key, source in shared.items():
        rows = partial(Source(fresh, key.algorithm).rows, key=key)
        if difference := next(differences(key, rows, source), None):
            found[key] = difference
    lines = [
        f"Compared with {reference}: {len(shared) - len(found):,} of {len(shared):,} shared "
        f"runs are bitwise identical, and {len(found):,} differ."
    ]
    if len(shared) < len(made):
        lines.append(f"The reference lacks {len(made) - len(shared):,} runs with these settings.")
    examples = {key.algorithm: difference for key, difference in reversed(found.items())}
    for name, count in Counter(key.algorithm for key in found).items():
        lines.append(f"{count:,} of {name} differ. {examples[name]}")
    return "\n".join(lines)
