# Spellings -> the wrong notes, as a table and as a page.

# A user's own entries, and those that use further columns, are shown beside the headline algorithms.
EXPLORED = {*PLAN.on_further_corpora, *(name for name, e in CONFIG.entries.items() if not e.source.is_ours)}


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
        algorithm=one_of(CONFIG.entries),
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: planned("mistakes", MistakeSettings(wildcards.get("measure", "errors"))),
    message:
        "Listing the mistakes of {wildcards.algorithm} on {wildcards.corpus}"
    shell:
        JOB


use rule list_mistakes as _list_mistakes_by_measure with:
    output:
        table="results/mistakes/{corpus}/{variant}/{measure}/{algorithm}.parquet",
    log:
        "logs/mistakes/{corpus}/{variant}/{measure}/{algorithm}.log",


rule write_explorer:
    """One self-contained page that shows where in the music each algorithm errs."""
    input:
        unpack(clean_runs(EXPLORED, movements=MOVEMENTS)),
        summary=TABLE.format(table="summary"),
    output:
        html="results/explorer.html",
    log:
        "logs/explorer.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.study("explorer"),
    message:
        "Writing the explorer"
    shell:
        JOB
