# Errors per movement -> tables. These take seconds, so they run on the submitting host.


rule summary:
    """Totals with intervals, paired tests, and the effects of noise and tempo."""
    input:
        errors=lambda wildcards: of_runs(ERRORS, PLAN.runs),
    output:
        tables=tables("summary", "composers", "paired-tests", "noise", "tempo", "worst-movements"),
    log:
        "logs/summary.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.summarise("summary"),
    message:
        "Summarising the scores"
    shell:
        f"{JOB} summary {{params.settings:q}} --errors {{input.errors:q}} --tables {{output.tables:q}} 2> {{log:q}}"


rule papers:
    """The papers' tables and sweeps, and their comparison with the published figures."""
    input:
        errors=of_runs(ERRORS, PLAN.study_runs),
        batches=sweep_batches(),
        ties=rules.ps13_ties.output if PLAN.examines("ps13b-10-42") else [],
        published=sorted(PUBLISHED.glob("*.csv")),
        statistics=sorted(PUBLISHED.glob("statistics/*.csv")),
        explanations=PUBLISHED / "explanations.yaml",
        layouts=PUBLISHED / "tables.yaml",
    output:
        tables=tables("reproduction", "reproduction-by-composer", "statistics", "melisma")
        + (tables("chew-chen-classes") if "chew-chen" in CONFIG.sweeps else []),
        papers=paper_tables(),
        sweeps=tables(*(f"sweeps/{name}" for name in CONFIG.sweeps)),
    log:
        "logs/papers.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.summarise("papers"),
    message:
        "Making the papers' tables"
    shell:
        f"{JOB} papers {{params.settings:q}} --errors {{input.errors:q}} --batches {{input.batches:q}}"
        " --ties {input.ties:q} --published {input.published:q} --statistics {input.statistics:q}"
        " --explanations {input.explanations:q} --layouts {input.layouts:q} --tables {output.tables:q}"
        " --papers {output.papers:q} --sweeps {output.sweeps:q} 2> {log:q}"


rule verdict:
    """Fail if a figure differs from the published one without explanation."""
    input:
        tables=published_comparisons,
    output:
        verdict=temp(touch("results/reproduced")),
    log:
        "logs/verdict.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.summarise("verdict"),
    message:
        "Checking against the published figures"
    shell:
        f"{JOB} verdict {{params.settings:q}} --tables {{input.tables:q}} 2> {{log:q}}"


rule confusions:
    """The names that each headline algorithm confuses."""
    input:
        notes=lambda wildcards: of_runs(NOTES, clean_headline_runs()),
        spellings=lambda wildcards: of_runs(SPELLINGS, clean_headline_runs()),
        errors=lambda wildcards: of_runs(ERRORS, clean_headline_runs()),
    output:
        table=tables("confusions"),
    log:
        "logs/confusions.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.summarise("confusions"),
    message:
        "Counting confused names"
    shell:
        f"{JOB} confusions {{params.settings:q}} --notes {{input.notes:q}} --spellings {{input.spellings:q}}"
        " --errors {input.errors:q} --table {output.table:q} 2> {log:q}"


rule collect_costs:
    """The CPU time and memory of each algorithm on the study's clean corpus."""
    input:
        costs=[COST.format(algorithm=name) for name in CONFIG.algorithms if PLAN.is_measured(name)],
    output:
        table=tables("cost"),
    log:
        "logs/cost.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.of("cost"),
    message:
        "Listing the costs"
    shell:
        f"{JOB} cost {{params.settings:q}} --costs {{input.costs:q}} --table {{output.table:q}} 2> {{log:q}}"


rule inventory:
    """The corpora, the skipped files, and the provenance of every result."""
    input:
        notes=lambda wildcards: of_corpora(NOTES),
        movements=lambda wildcards: of_corpora(MOVEMENTS),
        problems=lambda wildcards: of_corpora(PROBLEMS),
        results=lambda wildcards: of_runs(ERRORS, PLAN.runs) + sweep_batches(),
    output:
        tables=tables("corpora", "skipped-files", "reader-warnings"),
        provenance="results/provenance.json",
    log:
        "logs/inventory.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: SETTINGS.summarise("inventory"),
    message:
        "Listing the corpora and the provenance"
    shell:
        f"{JOB} inventory {{params.settings:q}} --notes {{input.notes:q}} --movements {{input.movements:q}}"
        " --problems {input.problems:q} --results {input.results:q} --tables {output.tables:q}"
        " --provenance {output.provenance:q} 2> {log:q}"
