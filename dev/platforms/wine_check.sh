#!/usr/bin/env bash
# Use the package with Python for Windows under Wine, without Snakemake, and compare the bits with
# the stored ones. Run it in a clone, after `make report` and `apt-get install wine wine64`, with
# micromamba on the path. It installs nothing outside a scratch folder.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
export WINEPREFIX=$scratch/prefix WINEDEBUG=-all WINEDLLOVERRIDES=ucrtbase=n,b # NumPy 2 needs it.
trap 'wineserver --kill || true; rm -rf "$scratch"' EXIT
cd "$scratch"

micromamba create --yes --quiet --prefix "$scratch/win" --platform win-64 -c conda-forge python=3.11 >/dev/null
"$checkout/.venv/bin/uv" --quiet --system-certs pip install --target win/Lib/site-packages \
    --python "$checkout/.venv" --python-version 3.11 --python-platform windows \
    -c "$checkout/requirements.lock" "$checkout[compare]"
test ! -e win/Lib/site-packages/snakemake

mkdir work && cd work
python() { wine "$scratch/win/python.exe" "$@" </dev/null 2>&1 | cat; }
cat >mine.py <<'PYTHON'
def solve(problem, rng):
    while True:
        problem(rng.uniform(*problem.bounds.T, (50, problem.dim)))
PYTHON
cat >use.py <<'PYTHON'
import sys

from ipog_mvmo import Choice, Real, compare, minimize


def cost(x):
    return abs(x["k"] - 3) + len(x["alloy"])


def sampler(problem, rng):
    problem(problem.initial_points(200))


if __name__ == "__main__":
    space = {"k": Real(1e-3, 1e3, log=True), "alloy": Choice(["steel", "tin"])}
    result = minimize(cost, space, max_evals=40, rng=1, workers=2, timeout=60, log=sys.argv[1])
    grid = {"functions": [1, 9], "dims": [2], "seeds": 3, "budget": 200, "bias": False}
    runs = compare(sampler, against=["de"], out=sys.argv[1] + "-out", cores=2, **grid).runs
    print("bits", result.x, result.fun, runs["error"].tolist())
PYTHON
bits() { grep '^bits' | tr -d '\r'; }
python use.py windows.csv | tee used
diff <(bits <used) <("$checkout/.venv/bin/python" use.py linux.csv | bits)

printf '%s\n' function,dim,seed,error 1,10,1,0.5 1,10,2,0.25 >theirs.csv
python -m ipog_mvmo import theirs.csv --name theirs
python -m ipog_mvmo bias mine.py
python -m ipog_mvmo compare mine.py --against theirs,shade --functions 1 --seeds 2 --out out
python -m ipog_mvmo report out
python -m ipog_mvmo verify --reference out --run-code
python -m ipog_mvmo verify --no-tables ipog-mvmo:F9:10:1 shade:F23:10:1
echo "passed under Wine"
