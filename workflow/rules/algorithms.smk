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
        localrule: bool(batch.entry and batch.entry.is_spelt_elsewhere)
        conda:
            "../../environment.yml"
        threads: batch.entry.needs.threads if batch.entry and not batch.entry.is_spelt_elsewhere else 1
        resources:
            **batch_resources(batch),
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
        split=split_of,
    output:
        errors=SWEEP,
    log:
        "logs/sweep/{corpus}/{sweep}/{batch}.log",
    wildcard_constraints:
        sweep=one_of(name for name, sweep in CONFIG.sweeps.items() if sweep.preset),
    priority: 10
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_ours(lambda wildcards: 30),
    params:
        settings=lambda wildcards: PLANNER.sweep(wildcards.sweep, int(wildcards.batch)),
    message:
        "Sweeping {wildcards.sweep}, batch {wildcards.batch}"
    shell:
        JOB


rule _sweep_entry:
    """Collect the errors of a sweep whose settings have each run as an entry."""
    input:
        trials=lambda wildcards: [
            ERRORS.format(corpus=wildcards.corpus, variant="clean", algorithm=trial.name)
            for trial in CONFIG.sweeps[wildcards.sweep].trials
        ],
    output:
        errors=SWEEP,
    log:
        "logs/sweep/{corpus}/{sweep}/{batch}.log",
    wildcard_constraints:
        sweep=one_of(name for name, sweep in CONFIG.sweeps.items() if sweep.entry),
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.sweep(wildcards.sweep, 0),
    message:
        "Collecting the sweep {wildcards.sweep}"
    shell:
        JOB
