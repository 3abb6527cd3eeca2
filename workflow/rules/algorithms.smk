# Note tables -> predictions -> errors per movement.

# Each entry of config/algorithms.yaml is a rule of its own, which runs it on the study's corpus.
# A few more rules of the same shape run the entries on other corpora and variants.
for batch in (BATCHES := list(batches(PLAN))):

    rule:
        name:
            batch.rule
        input:
            unpack(lambda wildcards, batch=batch: prediction_inputs(wildcards, batch)),
        output:
            **batch.outputs(),
        log:
            batch.log,
        wildcard_constraints:
            corpus=one_of(batch.corpora),
            algorithm=one_of(batch.algorithms),
        priority: batch.priority
        group:
            batch.group
        conda:
            "../../environment.yml"
        resources:
            mem_mb=1500 if batch.corpora else 700,
            runtime=lambda wildcards, batch=batch: minutes(batch.job(wildcards)[1], 5 if batch.corpora else 1),
        params:
            settings=lambda wildcards, batch=batch: PLANNER.prediction(*batch.job(wildcards)[:2]),
        message:
            f"Spelling {batch.corpus} with {batch.algorithm}".replace("{", "{wildcards.")
        shell:
            JOB


workflow.ruleorder(*(batch.rule for batch in BATCHES if batch.corpora))


rule _score:
    """Count the errors of a user's speller. Our presets do that in their own jobs, with the same function."""
    input:
        notes=NOTES,
        spellings=SPELLINGS,
        movements=MOVEMENTS,
    output:
        errors=ERRORS,
    log:
        "logs/score/{corpus}/{variant}/{algorithm}.log",
    wildcard_constraints:
        algorithm=one_of(name for name, entry in CONFIG.entries.items() if not entry.source.is_ours),
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.scoring(wildcards.corpus, wildcards.algorithm),
    message:
        "Scoring {wildcards.algorithm} on {wildcards.corpus}, {wildcards.variant}"
    shell:
        JOB


for name in CONFIG.algorithms:
    if name in CONFIG.means:

        rule:
            name:
                name
            input:
                parts=expand(
                    ERRORS,
                    corpus=PLAN.study,
                    variant=PLAN.study_variants(name),
                    algorithm=CONFIG.means[name].parts,
                ),
            output:
                errors=expand(ERRORS, corpus=PLAN.study, variant=PLAN.study_variants(name), algorithm=name),
            log:
                f"logs/spell/{PLAN.study}/{name}.log",
            localrule: True
            conda:
                "../../environment.yml"
            params:
                settings=lambda wildcards, name=name: PLANNER.mean(name),
            message:
                f"Averaging errors for {name}"
            shell:
                JOB

    elif not PLAN.fits(name, PLAN.study):

        # The study's corpus lacks its columns, so its rule stands for its runs on the corpora that have them.
        rule:
            name:
                name
            input:
                further_errors(name),

    getattr(rules, name).rule.docstring = describe(name)


rule sweep:
    """Score one batch of a sweep. A job costs more to start than a setting to run."""
    input:
        notes=rules.convert.output.notes,
        movements=MOVEMENTS,
    output:
        errors=SWEEP,
    log:
        "logs/sweep/{corpus}/{sweep}/{batch}.log",
    priority: 10
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=700,
        runtime=15,
    params:
        settings=lambda wildcards: PLANNER.sweep(wildcards.sweep, int(wildcards.batch)),
    message:
        "Sweeping {wildcards.sweep}, batch {wildcards.batch}"
    shell:
        JOB
