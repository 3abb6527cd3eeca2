# Source files -> note tables -> variants.


rule fetch:
    """Put a corpus in data/cache, verified by its digest. Local, as compute nodes may have no network."""
    output:
        receipt=RECEIPT,
    log:
        "logs/fetch/{corpus}.log",
    wildcard_constraints:
        corpus=one_of(CONFIG.fetched),
    priority: 1000
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.corpus("fetch", wildcards.corpus),
    message:
        "Fetching {wildcards.corpus}"
    shell:
        SHOWN_JOB


rule convert:
    """Read a corpus into a note table, and list its movements and the files that gave trouble."""
    input:
        receipt=RECEIPT,
    output:
        notes=NOTES.replace("{variant}", "clean"),
        movements=MOVEMENTS,
        problems=PROBLEMS,
    log:
        "logs/convert/{corpus}.log",
    cache: True
    priority: 1000
    group:
        "notes"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_conversion(CONFIG.corpora),
    params:
        settings=lambda wildcards: PLANNER.conversion(wildcards.corpus, "clean"),
    message:
        "Converting {wildcards.corpus}"
    shell:
        SHOWN_JOB


rule convert_edition:
    """Read Meredith's own noisy or tatum edition."""
    input:
        receipt=RECEIPT,
    output:
        notes=NOTES,
    log:
        "logs/convert/{corpus}/{variant}.log",
    wildcard_constraints:
        corpus=one_of(name for name, corpus in CONFIG.corpora.items() if corpus.editions),
        variant="noisy|tatum",
    cache: True
    priority: 1000
    group:
        "notes"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_conversion(CONFIG.corpora),
    params:
        settings=lambda wildcards: PLANNER.conversion(wildcards.corpus, wildcards.variant),
    message:
        "Converting {wildcards.corpus}, {wildcards.variant}"
    shell:
        SHOWN_JOB


rule variant:
    """Make noisy-SEED or tempo-FACTOR."""
    input:
        clean=rules.convert.output.notes,
    output:
        notes=NOTES,
    log:
        "logs/variant/{corpus}/{variant}.log",
    wildcard_constraints:
        variant=GENERATED,
    cache: True
    priority: 1000
    group:
        "notes"
    conda:
        "../../environment.yml"
    resources:
        **requests.of_ours(lambda wildcards: 2, spells=False),
    params:
        settings=lambda wildcards: planned("variant", VariantSettings(wildcards.variant)),
    message:
        "Making {wildcards.variant} of {wildcards.corpus}"
    shell:
        JOB
