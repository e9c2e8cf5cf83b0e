# `snakemake --profile profiles/slurm`. See docs/running.md.
executor: slurm
jobs: 256
local-cores: 2
latency-wait: 60

# The most cluster jobs to divide the pending runs among.
set-scatter:
  bundles: 64

set-resources:
  run_bundle:
    mem_mb: 1500
    runtime: 60 # minutes; a job that runs out of time keeps the runs it finished

# A second attempt makes only what the first left undone.
retries: 1

# If your cluster has no defaults for these:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
