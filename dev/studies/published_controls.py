"""Set the paper's printed rows beside other publications' results, and store the outcome.

The CSVs need the columns algorithm, function, dim and mean, and may have best, worst and std.
Run `make report` afterwards. The sources, whose values are not in this repository, are:

- PVADE's own files: repository P-N-Suganthan/CEC2013, commit d087389.
- Tanabe and Fukunaga's tables: repository ryojitanabe/ryojitanabe.github.io, commit 788f74c.
- EFADE, and competition entries at second hand: the supplement to doi:10.1007/s00500-017-2777-2.
- CMA-ES variants at second hand: repositories Jagorius/EvolutionAlgorithms, commit 7d6c3ee, and
  framg/EvolutionaryAlgorithms, commit 6b4d45b.
"""

import argparse
import sys
from pathlib import Path

from ipog_mvmo.paper.checks.controls import equal_rows, far_below, read_published
from ipog_mvmo.paper.printed import printed_errors

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("results", type=Path, help="gets far_below.csv and equal_rows.csv")
parser.add_argument("published", type=Path, help="a folder with cec2013_published*.csv, or a CSV")
arguments = parser.parse_args()

try:
    published = read_published(arguments.published)
    below, equal = (check(printed_errors(), published) for check in (far_below, equal_rows))
    for name, table in ("far_below", below), ("equal_rows", equal):
        table.to_csv(arguments.results / f"{name}.csv", index=False, lineterminator="\n")
except (ValueError, OSError) as error:
    sys.exit(f"error: {error}")
print(below.groupby(["algorithm", "times_lower"]).size().unstack(fill_value=0))
print(equal.to_string(index=False))
