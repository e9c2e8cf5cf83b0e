"""Compare L-SHADE, jSO and L-SRTDE with their authors' medians, and store the outcome.

docs/baselines.md names the sources. The exit code is 1 if one falls short or the control passes.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

from ipog_mvmo import load_results
from ipog_mvmo.analysis.summary import CASE, summarise
from ipog_mvmo.exchange.statistics_csv import read_statistics
from ipog_mvmo.paper.checks.outcomes import are_close
from ipog_mvmo.reporting.wording import function_list
from ipog_mvmo.text.names import squash

CONTROL, REQUIRED = "shade", 0.9

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("authors", type=Path, help="a CSV of their results; a `note` leaves a row out")
parser.add_argument("outcome", type=Path, help="gets a Markdown table")
parser.add_argument("results", type=Path, nargs="+", help="of modern_check.yaml and cec2017.yaml")
arguments = parser.parse_args()

try:
    runs = pd.concat([load_results(folder).runs for folder in arguments.results], ignore_index=True)
    theirs = pd.DataFrame(read_statistics(arguments.authors, ["median"])).query("note == ''")
except (ValueError, OSError) as error:
    sys.exit(f"error: {error}")

lines = ["| authors' | suite | D | ours | runs | close on | not on |", "|---" * 7 + "|"]
failed = False
for (author, suite, dim), rows in theirs.groupby(["algorithm", "suite", "dim"]):
    for name, own in summarise(runs.query("suite == @suite and dim == @dim")).groupby("algorithm"):
        if name == CONTROL or squash(name) == squash(author):
            both = own.merge(rows, on=CASE, suffixes=("", "_theirs"))
            close = are_close(both["median"], both["median_theirs"])
            failed |= (close.mean() >= REQUIRED) == (name == CONTROL)
            counts = f"{both['runs'].min()} | {close.sum()} of {len(close)}"
            misses = function_list(both["function"][~close])
            lines.append(f"| {author} | {suite} | {dim} | `{name}` | {counts} | {misses} |")
arguments.outcome.write_text("\n".join(lines) + "\n", "utf-8")
print(*lines, sep="\n")
sys.exit(int(failed))
