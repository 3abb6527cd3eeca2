# Errors per movement -> tables. These take seconds, so they run on the submitting host.


rule _sketch:
    """Make the sketches by which the music of a training corpus is recognised."""
    input:
        notes=rules.convert.output.notes,
        split=split_of,
    output:
        table=SKETCHES,
    log:
        "logs/sketch/{corpus}.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: planned("sketch", InputSettings(wildcards.corpus)),
    message:
        "Sketching {wildcards.corpus}"
    shell:
        JOB


rule _find_seen_music:
    """The movements that each trained algorithm has seen, and the music that corpora share."""
    input:
        notes=lambda wildcards: of_corpora(NOTES),
        sketches=lambda wildcards: list(filter(None, PLANNER.sketches().values())),
    output:
        seen=TABLE.format(table="seen-movements"),
        shared=TABLE.format(table="shared-music"),
    log:
        "logs/seen.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.seen(),
    message:
        "Finding who has seen what"
    shell:
        JOB


rule summary:
    """Totals with intervals, paired tests, and the effects of noise and tempo."""
    input:
        errors=lambda wildcards: of_runs(ERRORS, PLAN.runs),
        seen=rules._find_seen_music.output.seen,
    output:
        tables=tables(
            "leaderboard", "summary", "composers", "paired-tests", "noise", "tempo", "worst-movements"
        ),
    log:
        "logs/summary.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.study("summary"),
    message:
        "Summarising the scores"
    shell:
        JOB


rule papers:
    """The papers' tables and sweeps, and their comparison with the published figures."""
    input:
        errors=lambda wildcards: of_runs(ERRORS, PLAN.study_runs),
        batches=sweep_batches(),
        ties=rules.ps13_ties.output if PLAN.examines("ps13b-10-42") else [],
        published=sorted(PUBLISHED.glob("*.csv")),
        statistics=sorted(PUBLISHED.glob("statistics/*.csv")),
        explanations=PUBLISHED / "explanations.yaml",
        layouts=PUBLISHED / "tables.yaml",
    output:
        tables=tables("reproduction", "reproduction-by-composer", "statistics", "melisma")
        + (tables("chew-chen-classes") if "chew-chen" in PLAN.sweeps else []),
        papers=paper_tables(),
        sweeps=tables(*(f"sweeps/{name}" for name in PLAN.sweeps)),
    log:
        "logs/papers.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.study("papers"),
    message:
        "Making the papers' tables"
    shell:
        JOB


rule verdict:
    """Fail if a figure differs from the published one without explanation."""
    input:
        tables=published_comparisons,
    output:
        verdict=temp("results/reproduced"),
    log:
        "logs/verdict.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: planned("verdict"),
    message:
        "Checking against the published figures"
    shell:
        JOB


rule confusions:
    """The names that each headline algorithm confuses."""
    input:
        unpack(clean_runs(CONFIG.ranked)),
    output:
        table=TABLE.format(table="confusions"),
        by_measure=TABLE.format(table="confusions-by-measure"),
    log:
        "logs/confusions.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: planned("confusions"),
    message:
        "Counting confused names"
    shell:
        JOB


rule collect_costs:
    """The CPU time and memory of each algorithm on the study's clean corpus."""
    input:
        costs=measured_costs,
    output:
        table=TABLE.format(table="cost"),
    log:
        "logs/cost.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: planned("cost"),
    message:
        "Listing the costs"
    shell:
        JOB


rule inventory:
    """The corpora, the skipped files, and the provenance of every result."""
    input:
        notes=lambda wildcards: of_corpora(NOTES),
        movements=lambda wildcards: of_corpora(MOVEMENTS),
        problems=lambda wildcards: of_corpora(PROBLEMS),
        results=lambda wildcards: of_runs(ERRORS, PLAN.runs)
        + sweep_batches()
        + expand(KEY_SCORES, corpus=PLAN.key_corpora),
    output:
        tables=tables("corpora", "skipped-files", "reader-warnings"),
        provenance=PROVENANCE,
    log:
        "logs/inventory.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.study("inventory"),
    message:
        "Listing the corpora and the provenance"
    shell:
        JOB
