# Snakemake applies this profile by itself.
rerun-incomplete: true
show-failed-logs: true
# Choosing among independent jobs needs no solver.
scheduler: greedy
# After every job, Snakemake would otherwise weigh all the hundred or more that are ready.
scheduler-subsample: 24
quiet: [reason, host]
