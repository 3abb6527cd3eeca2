# snakemake --profile profiles/slurm. See docs/clusters.md.
executor: slurm
jobs: 50
# The most cores that one submission may ask for. The Slurm plugin runs a group's jobs one after another,
# so a second core would stay idle. Raise this if a rule of your own needs more threads.
cores: 1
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
