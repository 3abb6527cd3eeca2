# Spellings -> the wrong notes, as a table and as a page.

# A user's own entries, and those that use further columns, are shown beside the headline algorithms.
EXPLORED = {
    name
    for name, algorithm in CONFIG.algorithms.items()
    if name in PLAN.travelling or algorithm.kind not in ("preset", "mean_of")
}


rule list_mistakes:
    """A row for each note that an algorithm spells wrongly."""
    input:
        notes=NOTES,
        spellings=SPELLINGS,
        errors=ERRORS,
    output:
        table="results/mistakes/{corpus}/{variant}/{algorithm}.parquet",
    log:
        "logs/mistakes/{corpus}/{variant}/{algorithm}.log",
    wildcard_constraints:
        algorithm=SPELLERS,
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.of("mistakes"),
    message:
        "Listing the mistakes of {wildcards.algorithm} on {wildcards.corpus}"
    shell:
        f"{JOB} mistakes {{params.settings:q}} --notes {{input.notes:q}} --spellings {{input.spellings:q}}"
        " --errors {input.errors:q} --table {output.table:q} 2> {log:q}"


rule write_explorer:
    """One self-contained page that shows where in the music each algorithm errs."""
    input:
        notes=lambda wildcards: of_runs(NOTES, PLAN.clean_runs(EXPLORED)),
        movements=lambda wildcards: of_runs(MOVEMENTS, PLAN.clean_runs(EXPLORED)),
        spellings=lambda wildcards: of_runs(SPELLINGS, PLAN.clean_runs(EXPLORED)),
        errors=lambda wildcards: of_runs(ERRORS, PLAN.clean_runs(EXPLORED)),
    output:
        html="results/explorer.html",
    log:
        "logs/explorer.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.summarise("explorer"),
    message:
        "Writing the explorer"
    shell:
        f"{JOB} explorer {{params.settings:q}} --notes {{input.notes:q}} --movements {{input.movements:q}}"
        " --spellings {input.spellings:q} --errors {input.errors:q} --html {output.html:q} 2> {log:q}"
