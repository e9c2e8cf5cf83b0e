#!/usr/bin/env bash
# Install the last commit from a wheel and from a git URL into clean environments, and use it.
# Then test it with the lowest declared versions.
# Usage: make install-check [ARGS="python3.11 python3.13"]
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
uv=("$checkout/.venv/bin/uv" --quiet --system-certs)
(($#)) || set -- python3.11 python3.13
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone --quiet "$checkout" source
"${uv[@]}" build --out-dir dist source # builds the wheel from the source distribution
wheel=file://$(ls "$scratch"/dist/*.whl)

check() (
    python=$1 url=$2
    cd "$(mktemp -d "$scratch/check.XXXX")"
    "${uv[@]}" venv --python "$python" env
    export VIRTUAL_ENV=$PWD/env PATH=$PWD/env/bin:$PATH

    "${uv[@]}" pip install "ipog-mvmo @ $url"
    python - <<'PYTHON'
from importlib.util import find_spec
from ipog_mvmo import minimize

assert not any(map(find_spec, ["snakemake", "jupyter_core", "pandas", "matplotlib"]))
assert minimize(lambda x: x @ x, [(-1, 2)] * 2, "auto", rng=1).fun < 1e-8
PYTHON
    ipog-mvmo list >/dev/null
    ipog-mvmo run --algorithm shade --function 9 --dim 10 --seed 1 | grep error
    ipog-mvmo init study >/dev/null
    cd study
    printf '%s\n' function,dim,seed,error 1,10,1,0.5 1,10,2,0.25 >theirs.csv
    ipog-mvmo import theirs.csv --name their-solver >/dev/null

    "${uv[@]}" pip install "ipog-mvmo[workflow] @ $url"
    snakemake --cores all --configfile config/tiny.yaml >log 2>&1 || { cat log; exit 1; }
    grep --quiet their-solver data/results/tiny/report.html
    ipog-mvmo verify --reference data/results/tiny --sample 3 >/dev/null
    ipog-mvmo export --results data/results/tiny >/dev/null
    mkdir ../empty && cd ../empty
    ipog-mvmo compare ../study/plugins/scipy_de.py --functions 1,9 --seeds 2 >log 2>&1 || { cat log; exit 1; }
    test -s comparison-scipy-de/report.html
    echo "passed: $(python --version), ${url%%:*}"
)

lowest() (
    cd "$scratch/source"
    "${uv[@]}" venv --python "$1" ../lowest
    export VIRTUAL_ENV=$scratch/lowest PATH=$scratch/lowest/bin:$PATH
    # Only from a requirements file does uv take our dependencies for direct ones.
    "${uv[@]}" pip install --resolution lowest-direct -r pyproject.toml --extra workflow --extra suites
    "${uv[@]}" pip install --no-deps "$wheel"
    ipog-mvmo verify --sample 5 | tail -n 1
    ipog-mvmo compare plugins/scipy_de.py --functions 1,9 --seeds 2 >log 2>&1 || { cat log; exit 1; }
    ipog-mvmo run --algorithm jso --suite cec2022 --function 1 --dim 10 --seed 1 >/dev/null
    ipog-mvmo run --algorithm jso --suite bbob --function 1 --dim 2 --seed 1 >/dev/null
    "${uv[@]}" pip install pytest hypothesis statsmodels cma pygmo
    pytest -q tests/analysis tests/exchange tests/plugins/test_plugins.py -k 'not iohinspector' | tail -n 1
    echo "passed: $(python --version), lowest versions"
)

lowest "$1"
for python in "$@"; do
    check "$python" "$wheel"
    check "$python" "git+file://$scratch/source"
done
