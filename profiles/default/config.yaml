# Snakemake loads this unasked. CONTRIBUTING.md explains how it keeps a job's overhead low.

# Hand runs to warm workers from threads, not from one Snakemake process each.
force-use-threads: true

# Queue runs in cheap random draws. Any order gives the same results.
scheduler: greedy
scheduler-subsample: 128
scheduler-greedy-omit-prioritize-by-temp-and-input: true
max-jobs-per-timespan: 1000000/1s

# The others are for rules of your own. A record's path says what it depends on.
rerun-triggers: [mtime, params, code]

# A failed run costs only itself, and an interrupted workflow just starts again.
keep-going: true
rerun-incomplete: true
nolock: true # the workflow takes a lock that cannot go stale

logger: [ipog-mvmo]
