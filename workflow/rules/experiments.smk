# The papers' further experiments, which need more than each movement's errors.


rule ps13_ties:
    """The notes at which PS13's votes are tied, and the names that are closest to their context."""
    input:
        notes=PUBLISHED_NOTES,
    output:
        table=TABLE.format(table="ps13-ties"),
    log:
        "logs/ps13_ties.log",
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_ours(lambda wildcards: 15),
    params:
        settings=lambda wildcards: planned("ps13_ties"),
    message:
        "Counting the ties of PS13"
    shell:
        JOB


rule op109:
    """Chew and Chen's own versions on the first movement of Beethoven's op. 109, with chunks of one beat."""
    input:
        published=PUBLISHED / "op109.yaml",
    output:
        table=TABLE.format(table="chew-chen-op109"),
    log:
        "logs/op109.log",
    localrule: True  # it fetches its score
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.corpus("op109", SONATAS),
    message:
        "Spelling op. 109 with Chew and Chen's own versions"
    shell:
        SHOWN_JOB


rule fit_civ:
    """The fitting behind civ-estimated, beside the shipped values, which it leaves as they are."""
    input:
        notes=PUBLISHED_NOTES,
    output:
        parameters=TABLE.format(table="civ-parameters"),
        errors=TABLE.format(table="civ-weights"),
    log:
        "logs/fit_civ.log",
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_ours(lambda wildcards: 15),
    params:
        settings=lambda wildcards: planned("civ_experiments"),
    message:
        "Fitting CIV's weights"
    shell:
        JOB


rule train_civ:
    """Baum-Welch training of CIV on notes without names: the likelihood and the errors by iteration."""
    input:
        notes=PUBLISHED_NOTES,
    output:
        table=TABLE.format(table="civ-baum-welch"),
    log:
        "logs/train_civ.log",
    priority: 10
    group:
        "experiments"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_ours(lambda wildcards: 15),
    params:
        settings=lambda wildcards: planned("civ_experiments"),
    message:
        "Training CIV by Baum-Welch"
    shell:
        JOB
