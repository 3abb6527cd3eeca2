"""What runs while Snakemake plans: the configuration, the runs, and the check of stored results."""
