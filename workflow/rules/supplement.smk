# Everything that a reviewer needs -> one archive.


def shareable(runs):
    return [run for run in runs if CONFIG.corpora[run.corpus].shareable]


def supplement_inputs(wildcards):
    spelt = [run for run in shareable(PLAN.runs) if run.algorithm in CONFIG.entries]
    return {
        "errors": of_runs(ERRORS, PLAN.runs),
        "seen": rules._find_seen_music.output.seen,
        "results": [*rules.report.output, *rules.report.input.tables, *rules.papers.output, PROVENANCE]
        + experiment_tables(wildcards),
        "music": of_runs(NOTES, spelt) + of_runs(SPELLINGS, spelt),
        "explorer": rules._shareable_explorer.output.html if shareable(PLAN.clean_runs(EXPLORED)) else [],
    }


use rule write_explorer as _shareable_explorer with:
    input:
        unpack(clean_runs(EXPLORED, shareable, movements=MOVEMENTS)),
        summary=TABLE.format(table="summary"),
    output:
        html=temp("results/explorer-of-supplement.html"),
    log:
        "logs/explorer-of-supplement.log",


rule:
    """One archive with the configuration, provenance, errors per movement, tables and report."""
    name:
        unless_taken("supplement")
    input:
        unpack(supplement_inputs),
    output:
        archive="results/supplement.zip",
    log:
        "logs/supplement.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.supplement(config),
    message:
        "Packing the supplement"
    shell:
        JOB
