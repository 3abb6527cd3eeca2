# Key finding: the ranking against harmonic analyses, and the training of our own. See docs/key-finding.md.


rule _find_keys:
    """Run every key finder on one corpus, and count the keys that agree with its analyses."""
    input:
        receipt=RECEIPT,
        notes=NOTES.replace("{variant}", "clean"),
    output:
        scores=KEY_SCORES,
    log:
        "logs/keys/{corpus}.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        settings=lambda wildcards: PLANNER.corpus("find_keys", wildcards.corpus),
    message:
        "Finding the keys of {wildcards.corpus}"
    shell:
        JOB


rule:
    """Rank the key finders on the corpora that have analyses."""
    name:
        unless_taken("keys")
    input:
        scores=key_scores,
    output:
        table=KEYS_TABLE,
    log:
        "logs/keys.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: PLANNER.key_ranking(),
    message:
        "Ranking the key finders"
    shell:
        JOB


rule:
    """Train the local keys afresh, on the shipped speller. Needs PyTorch. The shipped weights stay as they are."""
    name:
        unless_taken("train_keys")
    input:
        receipt=lambda wildcards: RECEIPT.format(corpus=song_analyses().name),
        notes=NOTES.format(corpus="openscore-lieder", variant="clean"),
    output:
        weights="results/training/local-keys.npz",
        held_out="results/training/local-keys.csv",
    log:
        "logs/training/local-keys.log",
    conda:
        "../envs/training.yml"
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        settings=lambda wildcards: planned("train_keys", AnalysesSettings(song_analyses().pinned())),
    shell:
        SHOWN_JOB
