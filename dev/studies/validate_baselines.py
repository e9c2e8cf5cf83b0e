"""Compare the baselines with results published for them elsewhere, and write validation.csv.

The exit code is 1 if a baseline falls short. The sources are:

- PVADE: the authors' files for F8-F28, in the repository P-N-Suganthan/CEC2013, commit d087389.
  Their released program is six months younger than those files.
- SHADE: the medians in Tanabe and Fukunaga, "Evaluating the performance of SHADE on CEC 2013
  benchmark problems".
- NBIPOP-aCMA-ES: means at D = 10 that name no source, in the repository
  framg/EvolutionaryAlgorithms, commit 6b4d45b.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

from ipog_mvmo import load_results
from ipog_mvmo.analysis.comparison import Comparison
from ipog_mvmo.paper.checks.validation import read_outside, validate

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("results", type=Path, help="holds runs.csv; gets validation.csv")
parser.add_argument("pvade", type=Path, help="the folder of the authors' competition files")
parser.add_argument("shade", type=Path, help="a CSV with the columns function, dim and median")
parser.add_argument("nbipop_acma", type=Path, help="a CSV with the columns function, dim and mean")
arguments = parser.parse_args()

sources = {"pvade": arguments.pvade, "shade": arguments.shade, "nbipop-acma": arguments.nbipop_acma}
try:
    summary = Comparison(load_results(arguments.results)).summary
    table = pd.concat(
        validate(name, summary, read_outside(name, source)) for name, source in sources.items()
    )
    table.to_csv(arguments.results / "validation.csv", index=False, lineterminator="\n")
except (ValueError, OSError) as error:
    sys.exit(f"error: {error}")
print(table.to_string(index=False))
sys.exit(int(table["close"].lt(table["required"]).any()))
