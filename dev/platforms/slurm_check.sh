#!/usr/bin/env bash
# Prove profiles/slurm on a real single-node SLURM: see docs/running.md.
#
#   sudo env PATH="$PWD/.venv/bin:$PATH:/usr/sbin" dev/platforms/slurm_check.sh
#
# Needs root and Debian's slurm-wlm, munge and iproute2, with this project's environment on PATH.
# The daemons live in namespaces of their own, with loopback only and all files in a scratch
# folder, so a SLURM installation on this machine is not touched.
set -euo pipefail

if [[ ${1:-} != --isolated ]]; then
    exec unshare --net --uts --mount "$BASH" "$0" --isolated
fi
unset SLURM_CONF
export USER=root # older versions of the plugin need it
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # without a second address, glibc takes IPv4 for unconfigured

project=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()

clean_up() {
    local status=$?
    if ((status)); then find "$scratch" -name '*.log' -exec tail -n 15 {} + >&2; fi
    scancel --user root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$scratch"
}
trap clean_up EXIT

start_slurm() {
    mkdir "$scratch"/{etc,state,spool}
    mount --bind "$scratch/etc" /etc/slurm # the executor hides $SLURM_CONF from srun
    cat >/etc/slurm/slurm.conf <<CONF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES
CONF
    mungekey --create --keyfile "$scratch/munge.key"
    munged --foreground --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
        --pid-file "$scratch/munged.pid" --seed-file "$scratch/munge.seed" &>"$scratch/munged.log" &
    daemons+=($!)
    wait_until test -S "$scratch/munge.socket"
    slurmctld -D &>"$scratch/slurmctld.log" &
    daemons+=($!)
    slurmd -D &>"$scratch/slurmd.log" &
    daemons+=($!)
    wait_until node_is_idle
}

node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }

wait_until() {
    for _ in {1..30}; do
        if "$@"; then return; fi
        sleep 1
    done
    fail "timed out waiting for: $*"
}

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

# 3 algorithms x 28 functions x 3 seeds = 252 runs, which make two bundles.
lay_out() {
    mkdir -p "$1/plugins"
    cp -r "$project"/{Snakefile,workflow,profiles,config} "$1"
    printf '%s\n' 'studies: main' 'algorithms: [ipog-mvmo-equal, shade, fragile]' 'dims: 10' \
        'seeds: 3' 'evaluations_per_dim: 1000' >"$1/config/check.yaml"
    cat >"$1/plugins/fragile.py" <<'PYTHON'
"""While the file `victim` exists, the first run to claim it crashes, however often it is tried."""
import os, pathlib

def solve(problem, rng):
    victim, me = pathlib.Path("victim"), str(rng.random())
    if victim.exists() and victim.read_text() in ("", me):
        victim.write_text(me)
        os.abort()
    problem(problem.initial_points(problem.budget))
PYTHON
}

# This cluster has no accounting database, so job states come from squeue.
through_slurm=(--profile profiles/slurm --slurm-status-command squeue
    --slurm-init-seconds-before-status-checks 3 --seconds-between-status-checks 3)

on_slurm() {
    snakemake results --configfile config/check.yaml "${through_slurm[@]}"
}

# One line for each record, without what differs between any two executions.
list_records() {
    python - <<'PYTHON'
import json, pathlib
for path in sorted(pathlib.Path("data/results/check/records").rglob("*.json")):
    record = json.loads(path.read_text())
    for key in ("crc32", "started", "seconds", "environment"):
        del record[key]
    record.pop("inputs", None)  # Only on the cluster does the plug-in read `victim`.
    print(path, record)
PYTHON
}

start_slurm
lay_out "$scratch/local"
lay_out "$scratch/cluster"

cd "$scratch/local"
snakemake results --cores 2 --configfile config/check.yaml
list_records >records.txt

cd "$scratch/cluster"
touch victim
if on_slurm; then fail "a crashing run went unnoticed"; fi
kept=$(list_records | wc -l)
((kept == 251)) || fail "one crash left $kept of 252 records"
grep -rhm1 'crashed its worker' .snakemake/slurm_logs || fail "no log names the crashed run"
rm victim
on_slurm
list_records >records.txt

cmp records.txt ../local/records.txt || fail "the cluster's records differ from the local ones"

jobs=$(squeue --states all --noheader | wc -l)
ipog-mvmo compare "$project/plugins/scipy_de.py" --against shade --functions 1,9 --seeds 2 \
    "${through_slurm[@]}"
test -s comparison-scipy-de/report.html || fail "compare wrote no report"
(($(squeue --states all --noheader | wc -l) > jobs)) || fail "compare submitted no job"
squeue --states all --format '%i %T %C %m %l'
echo "PASSED on $(sinfo --version): one crash cost one run; all 252 records equal the local ones."
