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
    conda:
        "../../environment.yml"
    resources:
        mem_mb=1000,
        runtime=5,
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


# Such a command is a job of its own, because its environment need not have Python.
for name, entry in CONFIG.entries.items():
    if entry.has_environment:

        rule:
            name:
                f"{name}-command"
            input:
                notes=ENTRY_INPUTS.replace("{algorithm}", name),
                receipt=receipts(entry),
            output:
                names=NAMES.replace("{algorithm}", name),
            log:
                f"logs/command/{{corpus}}/{{variant}}/{name}.log",
            conda:
                local_or_named(PLANNER.environment(name)["conda"])
            container:
                local_or_named(PLANNER.environment(name)["container"])
            resources:
                mem_mb=1500,
                runtime=minutes(name, 5),
            params:
                settings=lambda wildcards, name=name: PLANNER.prediction(wildcards.corpus, name),
                command=command_line(entry),
            message:
                "Running the command of {rule} on {wildcards.corpus}, {wildcards.variant}"
            shell:
                "sh -c {params.command:q} < /dev/null > {log:q} 2>&1 && status=0 || status=$?;"
                " [ $status = 0 -a -f {output.names:q} ] ||"
                ' {{ echo "error: the command ended with exit status $status before its work was done" >> {log:q};'
                " exit 1; }}"


rule divide_into_folds:
    """Divide a corpus into folds for cross-validation, with each work in one fold."""
    input:
        notes=rules.convert.output.notes,
        split=split_of,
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
        settings=lambda wildcards: PLANNER.inputs("folds", wildcards.corpus),
    message:
        "Dividing {wildcards.corpus} into folds"
    shell:
        JOB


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
        algorithm=one_of(name for name, entry in CONFIG.entries.items() if entry.training.train),
    conda:
        "../../environment.yml"
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: minutes(wildcards.algorithm, 25),
    params:
        settings=lambda wildcards: PLANNER.training(
            wildcards.corpus, wildcards.algorithm, int(wildcards.fold)
        ),
    message:
        "Training {wildcards.algorithm} on {wildcards.corpus}, without fold {wildcards.fold}"
    shell:
        JOB
