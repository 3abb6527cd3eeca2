# Note tables -> the split -> the weights of the learned spellers. See docs/model-card.md.

TRAINING_NOTES = expand(
    NOTES, corpus=[name for name, c in CONFIG.corpora.items() if c.split], variant="clean"
)
EVALUATION_NOTES = expand(
    NOTES, corpus=[name for name, c in CONFIG.corpora.items() if not c.split], variant="clean"
)


rule training_split:
    """Find what overlaps the evaluation corpora, and divide the training corpora by work."""
    input:
        notes=TRAINING_NOTES,
        evaluation=EVALUATION_NOTES,
    output:
        split="results/training/split.csv",
        works="results/training/works.csv",
    log:
        "logs/training/split.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=6000,
        runtime=15,
    params:
        settings=lambda wildcards: planned("training_split"),
    shell:
        JOB


rule train_network:
    """Train one network, on one core. Needs PyTorch."""
    input:
        notes=TRAINING_NOTES,
        works=rules.training_split.output.works,
    output:
        network="results/training/networks/{preset}.npz",
    log:
        "logs/training/network-{preset}.log",
    wildcard_constraints:
        preset="learned|learned-live",
    conda:
        "../envs/training.yml"
    resources:
        mem_mb=3000,
        runtime=240,
    params:
        settings=lambda wildcards: planned("train_network", LearningSettings(preset=wildcards.preset)),
    shell:
        SHOWN_JOB


rule train_sides:
    """Add the weights that choose enharmonic sides and key signatures. Needs PyTorch."""
    input:
        notes=TRAINING_NOTES,
        works=rules.training_split.output.works,
        network=rules.train_network.output.network,
    output:
        weights="results/training/{preset}.npz",
    log:
        "logs/training/sides-{preset}.log",
    wildcard_constraints:
        preset="learned|learned-live",
    conda:
        "../envs/training.yml"
    resources:
        mem_mb=6000,
        runtime=60,
    params:
        settings=lambda wildcards: planned("train_sides", LearningSettings(preset=wildcards.preset)),
    shell:
        JOB


rule train_proofreader:
    """Train the proofreader on slips planted in the training corpora. Needs PyTorch."""
    input:
        notes=TRAINING_NOTES,
        works=rules.training_split.output.works,
        learned="results/training/learned.npz",
    output:
        weights="results/training/proofreader.npz",
    log:
        "logs/training/proofreader.log",
    conda:
        "../envs/training.yml"
    resources:
        mem_mb=6000,
        runtime=30,
    params:
        settings=lambda wildcards: planned("train_proofreader", LearningSettings()),
    shell:
        JOB


rule train:
    """Train both learned spellers and the proofreader afresh. The shipped weights and split stay as they are."""
    input:
        rules.training_split.output.split,
        expand(rules.train_sides.output.weights, preset=["learned", "learned-live"]),
        rules.train_proofreader.output.weights,


rule assess_learned:
    """The figures of the model card, for the shipped weights."""
    input:
        notes=[*EVALUATION_NOTES, NOTES.format(corpus="meredith", variant="noisy"), *TRAINING_NOTES],
        split=ROOT / "data" / "training" / "split.csv",
        unassessed=ROOT / "data" / "training" / "unassessed.csv",
    output:
        table="results/training/assessment.csv",
    log:
        "logs/training/assessment.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=3000,
        runtime=15,
    params:
        settings=lambda wildcards: planned("assess"),
    shell:
        JOB


rule plant_slips:
    """Plant slips in one corpus, and count what the proofreader finds. See docs/proofreading-method.md."""
    input:
        notes=NOTES.format(corpus="{corpus}", variant="clean"),
        split=split_of,
    output:
        table="results/proofreading/{corpus}.csv",
    log:
        "logs/proofreading/{corpus}.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=3000,
        runtime=15,
    params:
        settings=lambda wildcards: planned("plant_slips", LearningSettings(corpus=wildcards.corpus)),
    shell:
        JOB
