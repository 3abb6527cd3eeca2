from snakemake.utils import min_version

min_version("9.0")


include: "workflow/rules/common.smk"
include: "workflow/rules/corpora.smk"
include: "workflow/rules/algorithms.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/explorer.smk"
include: "workflow/rules/training.smk"
include: "workflow/rules/custom.smk"


with plain_errors():
    check_own_rules(CONFIG, {rule.name for rule in workflow.rules})


rule all:
    """The published study, and the headline algorithms on the further corpora."""
    default_target: True
    input:
        rules.summary.output,
        rules.papers.output,
        rules.confusions.output,
        rules.inventory.output,
        rules.report.output,
        rules.explorer.output,
    message:
        "Done"


rule published:
    """The published study alone. Fails if its corpus cannot be had, or if a figure differs."""
    input:
        rules.verdict.output,
    message:
        "Done"


rule extended:
    """The default target, with the headline algorithms on every configured corpus."""
    input:
        rules.all.input,
    message:
        "Done"
