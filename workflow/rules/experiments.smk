# The papers' further experiments, which need more than each movement's errors.


rule ps13_ties:
    """The notes at which PS13's votes are tied, and the names that are closest to their context."""
    input:
        notes=PUBLISHED_NOTES,
    output:
        table=tables("ps13-ties"),
    log:
        "logs/ps13_ties.log",
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=700,
        runtime=5,
    params:
        settings=lambda wildcards: SETTINGS.of("ps13_ties"),
    message:
        "Counting the ties of PS13"
    shell:
        f"{JOB} ps13_ties {{params.settings:q}} --notes {{input.notes:q}} --table {{output.table:q}} 2> {{log:q}}"


rule op109:
    """Chew and Chen's own versions on the first movement of Beethoven's op. 109, with chunks of one beat."""
    input:
        receipt=RECEIPT.format(corpus=SONATAS),
        published=PUBLISHED / "op109.yaml",
    output:
        table=tables("chew-chen-op109"),
    log:
        "logs/op109.log",
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=700,
        runtime=5,
    params:
        settings=lambda wildcards: SETTINGS.op109(),
    message:
        "Spelling op. 109 with Chew and Chen's own versions"
    shell:
        f"{JOB} op109 {{params.settings:q}} --published {{input.published:q}} --table {{output.table:q}}"
        " 2> {log:q}"


rule fit_civ:
    """The fitting behind civ-estimated, beside the shipped values, which it leaves as they are."""
    input:
        notes=PUBLISHED_NOTES,
    output:
        parameters=tables("civ-parameters"),
        errors=tables("civ-weights"),
    log:
        "logs/fit_civ.log",
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=700,
        runtime=5,
    params:
        settings=lambda wildcards: SETTINGS.of("fit_civ"),
    message:
        "Fitting CIV's weights"
    shell:
        f"{JOB} fit_civ {{params.settings:q}} --notes {{input.notes:q}} --parameters {{output.parameters:q}}"
        " --errors {output.errors:q} 2> {log:q}"


rule train_civ:
    """Baum-Welch training of CIV on notes without names: the likelihood and the errors by iteration."""
    input:
        notes=PUBLISHED_NOTES,
    output:
        table=tables("civ-baum-welch"),
    log:
        "logs/train_civ.log",
    priority: 10
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        mem_mb=700,
        runtime=5,
    params:
        settings=lambda wildcards: SETTINGS.of("train_civ"),
    message:
        "Training CIV by Baum-Welch"
    shell:
        f"{JOB} train_civ {{params.settings:q}} --notes {{input.notes:q}} --table {{output.table:q}} 2> {{log:q}}"
