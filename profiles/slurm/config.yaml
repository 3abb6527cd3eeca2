# snakemake --profile profiles/slurm. See docs/clusters.md.
executor: slurm
jobs: 50
# The most threads that one job may ask for. A job that asks for more is refused.
cores: 256
local-cores: 4
# One failed speller should not leave the others waiting for another turn in the queue.
keep-going: true
latency-wait: 60

# The rules state their own memory and time. This is for rules that you add.
default-resources:
  mem_mb: 4000
  runtime: 30
  # slurm_account: my-account
  # slurm_partition: my-partition

# Most jobs take a second or two. A submission takes longer than that to start, so they share one.
# It has a core for each of its slots, and runs so many jobs side by side.
resources:
  slots: 8
set-resource-scopes:
  slots: local
group-components:
  notes: 4
  quick: 32
  further: 24
  robustness: 8
  variant: 24
  experiments: 16

# sacct, the default, never sees a job end on a cluster without accounting.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5
