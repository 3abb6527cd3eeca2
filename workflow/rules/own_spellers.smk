# What a user's own speller may need: its notes as CSV, an environment of its own, or training.


rule export_notes:
    """Write notes without their names as CSV, for a hand-written rule to spell."""
    input:
        notes=NOTES,
        split=lambda wildcards: split_of(wildcards.corpus),
    output:
        csv=INPUTS,
    log:
        "logs/export/{corpus}/{variant}.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=lambda wildcards: SETTINGS.export(wildcards.corpus, wildcards.get("algorithm")),
    message:
        "Exporting {output.csv}"
    shell:
        f"{JOB} export {{params.settings:q}} --notes {{input.notes:q}} --split {{input.split:q}}"
        " --csv {output.csv:q} 2> {log:q}"


use rule export_notes as export_for_entry with:
    output:
        csv=ENTRY_INPUTS,
    log:
        "logs/export/{corpus}/{variant}/{algorithm}.log",
    wildcard_constraints:
        algorithm=SPELLERS,


# Such a command is a job of its own, because its environment need not have Python.
for algorithm in CONFIG.algorithms.values():
    if algorithm.has_environment:

        rule:
            name:
                f"{algorithm.name}-command"
            input:
                notes=ENTRY_INPUTS.replace("{algorithm}", algorithm.name),
            output:
                names=NAMES.replace("{algorithm}", algorithm.name),
            log:
                f"logs/command/{{corpus}}/{{variant}}/{algorithm.name}.log",
            conda:
                local_or_named(algorithm.conda)
            container:
                local_or_named(algorithm.container)
            resources:
                mem_mb=1500,
                runtime=minutes(5 * algorithm.seconds),
            params:
                settings=lambda wildcards, name=algorithm.name: SETTINGS.spell(wildcards.corpus, name),
                command=command_line(algorithm.target),
            message:
                "Running the command of {rule} on {wildcards.corpus}, {wildcards.variant}"
            shell:
                "sh -c {params.command:q} < /dev/null > {log:q} 2>&1"


rule divide_into_folds:
    """Divide a corpus into folds for cross-validation, with each work in one fold."""
    input:
        notes=rules.convert.output.notes,
        split=lambda wildcards: split_of(wildcards.corpus),
    output:
        table=FOLDS,
    log:
        "logs/folds/{corpus}.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=lambda wildcards: SETTINGS.folds(wildcards.corpus),
    message:
        "Dividing {wildcards.corpus} into folds"
    shell:
        f"{JOB} folds {{params.settings:q}} --notes {{input.notes:q}} --split {{input.split:q}}"
        " --table {output.table:q} 2> {log:q}"


rule train_fold:
    """Train an entry that has `train` on all folds of a corpus but one."""
    input:
        notes=rules.convert.output.notes,
        folds=FOLDS,
    output:
        model=MODEL,
    log:
        "logs/train/{corpus}/{algorithm}/{fold}.log",
    wildcard_constraints:
        algorithm=one_of(name for name, algorithm in CONFIG.algorithms.items() if algorithm.train),
    conda:
        "../../environment.yml"
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: minutes(25 * CONFIG.algorithms[wildcards.algorithm].seconds),
    params:
        settings=lambda wildcards: SETTINGS.train(wildcards.corpus, wildcards.algorithm, int(wildcards.fold)),
    message:
        "Training {wildcards.algorithm} on {wildcards.corpus}, without fold {wildcards.fold}"
    shell:
        f"{JOB} train_fold {{params.settings:q}} --notes {{input.notes:q}} --folds {{input.folds:q}}"
        " --model {output.model:q} > {log:q} 2>&1"
