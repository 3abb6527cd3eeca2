# snakemake --profile profiles/slurm. See docs/clusters.md.
executor: slurm
jobs: 50
# The most cores that one submission may ask for. A group's jobs share them.
cores: 2
local-cores: 2
latency-wait: 60

# The rules state their own memory and time. This is for rules that you add.
default-resources:
  mem_mb: 1000
  runtime: 15
  # slurm_account: my-account
  # slurm_partition: my-partition

# Most jobs take a second or two. A submission takes longer than that to start, so they share one.
group-components:
  notes: 4
  quick: 35
  further: 35
  robustness: 6
  experiments: 10

# sacct, the default, never sees a job end on a cluster without accounting.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5
