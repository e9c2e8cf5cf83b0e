"""Count the runs of NBIPOP-aCMA-ES whose best point lies outside the bounds, and store the counts.

The CSVs hold no points, so this repeats the first seeds of each case.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from ipog_mvmo.benchmarks import cec2013
from ipog_mvmo.experiment.config import load_experiment
from ipog_mvmo.experiment.run import execute

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("results", type=Path, help="gets outside_the_box.csv")
parser.add_argument("--seeds", default="5")
arguments = parser.parse_args()

grid = {"studies": "main", "algorithms": "nbipop-acma", "seeds": arguments.seeds}
rows = []
for run in load_experiment(overrides=grid).runs:
    x, (lower, upper) = np.array(execute(run)["x"]), cec2013(run.function, run.dim).bounds.T
    rows.append((run.function, run.dim, 1, int(np.any((x < lower) | (x > upper)))))
table = pd.DataFrame(rows, columns=["function", "dim", "runs", "outside"])
table = table.groupby(["function", "dim"], as_index=False).sum()
table.to_csv(arguments.results / "outside_the_box.csv", index=False, lineterminator="\n")
print(f"{table['outside'].sum()} of {table['runs'].sum()} best points lie outside the bounds.")
