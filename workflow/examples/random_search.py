"""Random search, standing in for any outside program: it prints one CSV row for each run.

usage: python random_search.py SUITE FUNCTION DIM SEED...
"""

import sys

import numpy as np

from ipog_mvmo.benchmarks import cec2013

suite = sys.argv[1]
function, dim, *seeds = map(int, sys.argv[2:])
f = cec2013(function, dim, suite)
lower, upper = f.bounds.T

print("suite,function,dim,seed,error,evaluations")
for seed in seeds:
    rng = np.random.default_rng([function, dim, seed])
    best = min(f(rng.uniform(lower, upper, (10_000, dim))).min() for _ in range(dim))
    print(suite, function, dim, seed, best - f.f_opt, 10_000 * dim, sep=",")
