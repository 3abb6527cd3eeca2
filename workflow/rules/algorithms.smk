# Note tables -> spellings -> errors per movement. A job covers several variants, to save start-up.

# Each entry of config/algorithms.yaml is a rule of its own, which runs it on the study's corpus.
for algorithm in CONFIG.algorithms.values():
    variants = PLAN.study_variants(algorithm.name)

    if algorithm.kind == "mean_of":

        rule:
            name:
                algorithm.name
            input:
                parts=[files(ERRORS, PLAN.study, variants, part) for part in algorithm.target],
            output:
                errors=files(ERRORS, PLAN.study, variants, algorithm.name),
            log:
                f"logs/spell/{PLAN.study}/{algorithm.name}.log",
            localrule: True
            conda:
                "../../environment.yml"
            params:
                settings=study_settings(algorithm.name),
            message:
                f"Averaging errors for {algorithm.name}"
            shell:
                f"{JOB} mean {{params.settings:q}} --parts {{input.parts:q}} --errors {{output.errors:q}}"
                " 2> {log:q}"

    elif not PLAN.fits(algorithm.name, PLAN.study):

        # The study's corpus lacks its columns, so its rule stands for its runs on the corpora that have them.
        rule:
            name:
                algorithm.name
            input:
                further_errors(algorithm.name),

    else:

        rule:
            name:
                algorithm.name
            input:
                unpack(study_inputs(algorithm.name)),
            output:
                **spell_outputs(PLAN.study, variants, algorithm.name, PLAN.is_measured(algorithm.name)),
            log:
                f"logs/spell/{PLAN.study}/{algorithm.name}.log",
            # Long jobs start first. On a cluster, short presets share a submission. A user's speller does not,
            # because one failure undoes the whole group.
            priority: round(algorithm.seconds)
            group:
                "quick" if algorithm.kind == "preset" and algorithm.seconds < 30 else None
            conda:
                "../../environment.yml"
            resources:
                mem_mb=700,
                runtime=minutes(algorithm.seconds),
            params:
                settings=study_settings(algorithm.name),
            message:
                f"Spelling {PLAN.study} with {algorithm.name}"
            shell:
                SPELL

    getattr(rules, algorithm.name).rule.docstring = describe(algorithm)


SPELLERS = one_of(name for name, algorithm in CONFIG.algorithms.items() if algorithm.kind != "mean_of")


rule spell_variant:
    """Run any algorithm on any one variant of any corpus."""
    input:
        unpack(lambda wildcards: spell_inputs(wildcards.corpus, [wildcards.variant], wildcards.algorithm)),
    output:
        spellings=SPELLINGS,
        errors=ERRORS,
        cost=[],
    log:
        "logs/spell/{corpus}/{variant}/{algorithm}.log",
    wildcard_constraints:
        algorithm=SPELLERS,
    conda:
        "../../environment.yml"
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: minutes(5 * CONFIG.algorithms[wildcards.algorithm].seconds),
    params:
        settings=lambda wildcards: SETTINGS.spell(wildcards.corpus, wildcards.algorithm),
    message:
        "Spelling {wildcards.corpus} with {wildcards.algorithm} ({rule})"
    shell:
        SPELL


use rule spell_variant as spell_further with:
    input:
        unpack(lambda wildcards: spell_inputs(wildcards.corpus, CONFIG.further_variants, wildcards.algorithm)),
    output:
        **spell_outputs("{corpus}", CONFIG.further_variants, "{algorithm}"),
    log:
        "logs/spell/{corpus}/{algorithm}.log",
    wildcard_constraints:
        corpus=one_of(set(CONFIG.corpora) - {PLAN.study}),
        algorithm=one_of(PLAN.travelling),
    priority: 3
    group:
        "further"


ruleorder: spell_further > spell_variant


if PLAN.shared_robustness_variants:

    use rule spell_variant as spell_robustness with:
        input:
            unpack(
                lambda wildcards: spell_inputs(
                    PLAN.study, PLAN.shared_robustness_variants, wildcards.algorithm
                )
            ),
        output:
            **spell_outputs("{corpus}", PLAN.shared_robustness_variants, "{algorithm}"),
        log:
            "logs/robustness/{corpus}/{algorithm}.log",
        wildcard_constraints:
            corpus=one_of([PLAN.study]),
            algorithm=one_of(CONFIG.headline),
        priority: 100
        group:
            "robustness"

    ruleorder: spell_robustness > spell_variant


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
        settings=lambda wildcards: SETTINGS.sweep(wildcards.sweep, int(wildcards.batch)),
    message:
        "Sweeping {wildcards.sweep}, batch {wildcards.batch}"
    shell:
        f"{JOB} sweep {{params.settings:q}} --notes {{input.notes:q}} --movements {{input.movements:q}}"
        " --errors {output.errors:q} 2> {log:q}"
