# Snakemake applies this profile by itself.
rerun-incomplete: true
show-failed-logs: true
# Choosing among independent jobs needs no solver.
scheduler: greedy
quiet: [reason, host]
