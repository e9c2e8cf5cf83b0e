"""Compare the settings that the sources leave open (config/gaps.yaml)."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ipog_mvmo.evaluation.checkpoints import ZERO_BELOW
from ipog_mvmo.results.folder import Results, load_results
from ipog_mvmo.results.schema import Study

_PAIRING = ("function", "dim", "seed")
_TIED_DECIMALS = 3  # Of log10(error): two runs in the same local minimum tie.


def compare_settings(results: Results) -> pd.DataFrame:
    """Return one row for each entry of each study, whose first entry is the default."""
    return pd.DataFrame(
        [row for study in results.studies.values() for row in _rows(results, study)]
    )


def write_gaps(results: Path, table: Path) -> None:
    """Write a CSV that ranks the entries of each study, whose first entry is the default.

    Parameters
    ----------
    results : Path
        A results folder, usually that of config/gaps.yaml.
    table : Path

    Examples
    --------
    >>> from pathlib import Path
    >>> from ipog_mvmo.workflow import write_gaps
    >>> write_gaps(Path("origin"), Path("gaps.csv"))
    >>> Path("gaps.csv").read_text().partition(",")[0]
    'choice'
    """
    compare_settings(load_results(results)).to_csv(table, index=False)


def _rows(results: Results, study: Study) -> list[dict[str, Any]]:
    runs = results.select(results.runs, study)
    runs = runs.assign(log_error=np.log10(runs["error"].clip(lower=ZERO_BELOW)))
    paired = runs["log_error"].round(_TIED_DECIMALS).groupby([runs[c] for c in _PAIRING])
    runs = runs.assign(rank=paired.rank(), solved=runs["error"] <= ZERO_BELOW)
    means = runs.groupby("algorithm")[["rank", "log_error", "solved", "evaluations"]].mean()
    entries = [results.entries[name] for name in study.entries]
    default = entries[0]
    varied = [k for k, v in default.options.items() if any(e.options[k] != v for e in entries)]
    return [
        {
            "choice": study.name.removeprefix("gap-").removesuffix("-origin"),
            "algorithm": default.name,
            "suite": study.suite,
            "setting": ", ".join(f"{key} = {entry.options[key]}" for key in varied),
            "default": entry is default,
            "mean_rank": means.at[entry.name, "rank"],
            "mean_log_error": means.at[entry.name, "log_error"],
            "solved": means.at[entry.name, "solved"],
            "mean_evaluations": means.at[entry.name, "evaluations"],
        }
        for entry in entries
    ]
