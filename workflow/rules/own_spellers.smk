# What a user's own speller may need: its notes as CSV, an environment of its own, or training.


rule export_notes:
    """Write notes without their names as CSV, for a hand-written rule to spell."""
    input:
        notes=NOTES,
        split=split_of,
    output:
        csv=INPUTS,
    log:
        "logs/export/{corpus}/{variant}.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.inputs("export", wildcards.corpus, wildcards.get("algorithm")),
    message:
        "Exporting {output.csv}"
    shell:
        JOB


use rule export_notes as export_for_entry with:
    output:
        csv=ENTRY_INPUTS,
    log:
        "logs/export/{corpus}/{variant}/{algorithm}.log",
    wildcard_constraints:
        algorithm=one_of(CONFIG.entries),


rule divide_into_folds:
    """Divide a corpus into folds for cross-validation, with each work in one fold."""
    input:
        notes=rules.convert.output.notes,
        split=split_of,
    output:
        table=FOLDS,
    log:
        "logs/folds/{corpus}.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.inputs("folds", wildcards.corpus),
    message:
        "Dividing {wildcards.corpus} into folds"
    shell:
        JOB


rule _export_training_notes:
    """Write the notes on which a command trains as CSV, with their names."""
    input:
        unpack(lambda wildcards: training_inputs(wildcards, CONFIG.entries[wildcards.algorithm])),
    output:
        csv=TRAINING_INPUTS,
    log:
        "logs/export/training/{corpus}/{algorithm}/{fold}.log",
    wildcard_constraints:
        corpus=one_of([*CONFIG.corpora, ONCE]),
        algorithm=one_of(CONFIG.entries),
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.training_notes(
            wildcards.corpus, wildcards.algorithm, wildcards.fold
        ),
    message:
        "Exporting {output.csv}"
    shell:
        JOB


rule _record_model:
    """Say how a command's model was made, so that later runs can tell whether it is current."""
    input:
        unpack(lambda wildcards: training_inputs(wildcards, CONFIG.entries[wildcards.algorithm])),
        trained=MODEL_FOLDER,
    output:
        record=MODEL_RECORD,
    log:
        "logs/record/{corpus}/{algorithm}/{fold}.log",
    wildcard_constraints:
        corpus=one_of([*CONFIG.corpora, ONCE]),
        algorithm=one_of(name for name, entry in CONFIG.entries.items() if entry.is_trained_elsewhere),
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: training_settings(CONFIG.entries[wildcards.algorithm])(wildcards),
    message:
        "Recording {input.trained}"
    shell:
        JOB


# Each entry has rules of its own, because it has its own threads and resources. A job in the entry's
# environment runs only a shell command, since that environment need not have Python.
for name, entry in CONFIG.entries.items():
    if entry.training.train and not entry.is_trained_elsewhere:

        rule:
            name:
                f"_train-{name}"
            input:
                unpack(lambda wildcards, entry=entry: training_inputs(wildcards, entry)),
                receipt=receipts(entry),
            output:
                model=model_pattern(entry),
                record=filled_for(MODEL_RECORD, entry),
            log:
                filled_for("logs/train/{corpus}/{algorithm}/{fold}.log", entry),
            conda:
                "../../environment.yml"
            threads: entry.needs.threads
            resources:
                **requests.of_entry(entry, training=True, size=25),
            params:
                settings=training_settings(entry),
            message:
                f"Training {name} for {{output.model}}"
            shell:
                JOB

    elif entry.training.train:

        rule:
            name:
                f"_train-{name}"
            input:
                notes=lambda wildcards, entry=entry: training_notes(wildcards, entry),
                receipt=receipts(entry),
            output:
                model=directory(model_pattern(entry)),
            log:
                filled_for("logs/train/{corpus}/{algorithm}/{fold}.log", entry),
            conda:
                environment_of(entry, "conda")
            container:
                environment_of(entry, "container")
            threads: entry.needs.threads
            resources:
                **requests.of_entry(entry, training=True, size=25),
            params:
                settings=training_settings(entry),
                command=trains(entry),
            message:
                f"Training {name} for {{output.model}}"
            shell:
                OWN_COMMAND

    if entry.has_environment:

        rule:
            name:
                f"{name}-command"
            input:
                notes=ENTRY_INPUTS.replace("{algorithm}", name),
                receipt=receipts(entry),
                models=of_models(model_pattern(entry), entry),
            output:
                names=names_patterns(entry, CONFIG.folds),
            log:
                f"logs/command/{{corpus}}/{{variant}}/{name}.log",
            conda:
                environment_of(entry, "conda")
            container:
                environment_of(entry, "container")
            threads: entry.needs.threads
            resources:
                **requests.of_entry(entry, size=5),
            params:
                settings=lambda wildcards, name=name: PLANNER.prediction(wildcards.corpus, name),
                command=spells(entry),
            message:
                "Running the command of {rule} on {wildcards.corpus}, {wildcards.variant}"
            shell:
                OWN_COMMAND
