"""Compare L-SHADE, jSO and L-SRTDE with their authors' results, and store the outcome.

The exit code is 1 if one falls short or the control passes.
The CSV needs the columns suite, algorithm, function, dim and mean. Medians are used where it has
them. First run: snakemake results --cores all --configfile config/modern_check.yaml

Two errors are close if, after adding 1 to each, they are within a factor of two. The sources are:

- L-SHADE: its authors' Table I.
- L-SRTDE: repository VladimirStanovov/L-SRTDE_CEC-2024, commit fa72910, less the cases on which
  its program does not give its files' values.
- jSO: its competition files, in the repository mmalk03/cec2017, commit 4ece045.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

from ipog_mvmo import load_results
from ipog_mvmo.analysis.summary import CASE, summarise
from ipog_mvmo.exchange.importing.statistics import read_statistics
from ipog_mvmo.paper.checks.outcomes import are_close
from ipog_mvmo.reporting.wording import function_list
from ipog_mvmo.text.names import squash

CONTROL, REQUIRED = "shade", 0.9

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("authors", type=Path, help="a CSV of their results; a `note` leaves a row out")
parser.add_argument("outcome", type=Path, help="gets a Markdown table")
parser.add_argument("results", type=Path, nargs="+", help="of modern_check.yaml, and CEC 2017's")
arguments = parser.parse_args()

try:
    runs = pd.concat([load_results(folder).runs for folder in arguments.results], ignore_index=True)
    theirs = pd.DataFrame(read_statistics(arguments.authors, ["median", "mean"]))
except (ValueError, OSError) as error:
    sys.exit(f"error: {error}")

lines = ["| authors' | suite | D | ours | runs | by | close on | not on |", "|---" * 8 + "|"]
failed = False
for (author, suite, dim), rows in theirs.query("note == ''").groupby(["algorithm", "suite", "dim"]):
    by = "median" if rows["median"].notna().all() else "mean"
    for name, subset in summarise(runs.query("suite == @suite and dim == @dim")).groupby(
        "algorithm"
    ):
        if name == CONTROL or squash(name) == squash(author):
            both = subset.merge(rows, on=CASE, suffixes=("", "_theirs"))
            close = are_close(both[by], both[f"{by}_theirs"])
            failed |= (close.mean() >= REQUIRED) == (name == CONTROL)
            counts = f"{both['runs'].min()} | {by} | {close.sum()} of {len(close)}"
            misses = function_list(both["function"][~close])
            lines.append(f"| {author} | {suite} | {dim} | `{name}` | {counts} | {misses} |")
arguments.outcome.write_text("\n".join(lines) + "\n", "utf-8")
print(*lines, sep="\n")
sys.exit(int(failed))
