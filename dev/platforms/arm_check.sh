#!/usr/bin/env bash
# Repeat stored runs on aarch64 under qemu-user, and compare their bits. Run it in a clone on
# Debian 12, after `make report` and `apt-get install qemu-user`. It installs nothing outside a
# scratch folder. Arguments go to `ipog-mvmo verify`; by default it repeats a run of each of the
# paper's algorithms, and runs of `auto` on the later suites, on design problems and with named variables.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mkdir -p lists/partial cache root
touch status
apt=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::Lists=$PWD/lists"
    -o "Dir::Cache=$PWD/cache" -o "Dir::State::status=$PWD/status" -o APT::Sandbox::User="$(id -un)")
apt-get "${apt[@]}" update
apt-get "${apt[@]}" download python3.11-minimal libpython3.11-{minimal,stdlib} libc6 libexpat1 \
    zlib1g libssl3 libffi8 libbz2-1.0 liblzma5 libgcc-s1 libstdc++6 libuuid1
for package in *.deb; do dpkg-deb -x "$package" root; done

uv=("$checkout/.venv/bin/uv" --quiet --system-certs)
"${uv[@]}" pip install --target site --python "$checkout/.venv" --python-version 3.11 \
    --python-platform aarch64-manylinux_2_36 -c "$checkout/requirements.lock" "$checkout"

cat >model.py <<'PYTHON'
from ipog_mvmo import Choice, Integer, Real, minimize

space = {"k": Real(1e-4, 1e4, log=True), "y": (1e-3, 9), "n": Integer(0, 30), "c": Choice([1, 2])}
seen = []
cost = lambda x: seen.append(x) or abs(x["k"] - x["n"] - 0.3) * x["y"] + x["c"] / x["y"]
for budget in 80, 1500:
    minimize(cost, space, max_evals=budget, rng=1)
print(seen)
PYTHON
"$checkout/.venv/bin/python" model.py >native

export PYTHONHOME=$PWD/root/usr PYTHONPATH=$PWD/site IPOG_MVMO_CACHE=$PWD/compiled
# Under emulation LLVM would read the host's /proc/cpuinfo.
export NUMBA_CPU_NAME=neoverse-n1 NUMBA_CPU_FEATURES=+neon
python=(qemu-aarch64 -cpu neoverse-n1 -L "$PWD/root" root/usr/bin/python3.11)
"${python[@]}" -c 'import platform; assert platform.machine() == "aarch64"'
verify=("${python[@]}" -m ipog_mvmo verify --no-tables)
if (($#)); then
    "${verify[@]}" "$@"
else
    "${python[@]}" model.py | diff - native
    "${verify[@]}" ipog-mvmo-equal:F3:10:1 mvmo:F9:10:1 mvmo-sh:F15:10:1 nbipop-acma:F12:10:1 \
        pvade:F8:10:1 shade:F23:10:1 yypo:F16:30:1
    "${verify[@]}" --reference "$checkout/data/reference/auto-suites" auto-200:F10:10:1:cec2014 \
        auto-10000:F17:10:1:cec2017 auto-2000:F11:10:1:cec2022
    "${verify[@]}" --reference "$checkout/data/reference/design" auto:spring:3:1 auto:speed-reducer:7:1
fi
echo "passed on aarch64"
