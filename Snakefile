# The workflow lies where the Snakemake workflow catalog looks for it.
include: "workflow/Snakefile"


# An included file cannot choose the default target.
workflow.default_target = "all"
