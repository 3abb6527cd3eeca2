# Wrong notes: the measure on real slips, and the training of the network. See docs/proofreading-method.md.


rule _find_real_slips:
    """Get the scores as they were before their correction, and proofread them."""
    input:
        slips=REAL_SLIPS / "slips.csv",
        commits=REAL_SLIPS / "commits.csv",
    output:
        table="results/real-slips/recall.csv",
        ranks="results/real-slips/slips.csv",
    log:
        "logs/real-slips.log",
    localrule: True  # a cluster's nodes may have no network
    conda:
        "../../environment.yml"
    params:
        settings=lambda wildcards: planned("real_slips", LearningSettings(), SCORE_READERS),
    message:
        "Proofreading the scores that had real slips"
    shell:
        JOB


rule:
    """Measure the proofreader on the slips that editors really corrected."""
    name:
        unless_taken("real_slips")
    input:
        real_slips_table,


rule:
    """Train the finder of wrong notes afresh. Needs PyTorch. The shipped weights stay as they are."""
    name:
        unless_taken("train_wrong_notes")
    input:
        notes=TRAINING_NOTES,
        split=ROOT / "data" / "training" / "split.csv",
    output:
        weights="results/training/wrong-notes.npz",
    log:
        "logs/training/wrong-notes.log",
    conda:
        "../envs/training.yml"
    resources:
        mem_mb=6000,
        runtime=120,
    params:
        settings=lambda wildcards: planned("train_wrong_notes", LearningSettings()),
    shell:
        SHOWN_JOB
