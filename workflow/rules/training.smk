# Note tables -> the split -> the weights of the learned spellers. See docs/model-card.md.

TRAINING_NOTES = expand(NOTES, corpus=[name for name in CONFIG.corpora if split_of(name)], variant="clean")
EVALUATION_NOTES = expand(
    NOTES, corpus=[name for name in CONFIG.corpora if not split_of(name)], variant="clean"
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
        settings=lambda wildcards: SETTINGS.of("training_split"),
    shell:
        f"{JOB} training_split {{params.settings:q}} --notes {{input.notes:q}} --evaluation {{input.evaluation:q}}"
        " --split {output.split:q} --works {output.works:q} 2> {log:q}"


rule train_network:
    """Train one network, on one core. Needs the extra `training`."""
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
        "../../environment.yml"
    resources:
        mem_mb=3000,
        runtime=240,
    params:
        settings=lambda wildcards: SETTINGS.of("train_network", preset=wildcards.preset, seed=0),
    shell:
        f"{JOB} train_network {{params.settings:q}} --notes {{input.notes:q}} --works {{input.works:q}}"
        " --network {output.network:q} 2>&1 | tee {log:q} >&2"


rule train_sides:
    """Add the weights that choose enharmonic sides and key signatures. Needs the extra `training`."""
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
        "../../environment.yml"
    resources:
        mem_mb=6000,
        runtime=60,
    params:
        settings=lambda wildcards: SETTINGS.of("train_sides", preset=wildcards.preset, seed=0),
    shell:
        f"{JOB} train_sides {{params.settings:q}} --notes {{input.notes:q}} --works {{input.works:q}}"
        " --network {input.network:q} --weights {output.weights:q} > {log:q} 2>&1"


rule train_proofreader:
    """Train the proofreader on slips planted in the training corpora. Needs the extra `training`."""
    input:
        notes=TRAINING_NOTES,
        works=rules.training_split.output.works,
        learned="results/training/learned.npz",
    output:
        weights="results/training/proofreader.npz",
    log:
        "logs/training/proofreader.log",
    conda:
        "../../environment.yml"
    resources:
        mem_mb=6000,
        runtime=30,
    params:
        settings=lambda wildcards: SETTINGS.of("train_proofreader", seed=0),
    shell:
        f"{JOB} train_proofreader {{params.settings:q}} --notes {{input.notes:q}} --works {{input.works:q}}"
        " --learned {input.learned:q} --weights {output.weights:q} > {log:q} 2>&1"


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
        settings=lambda wildcards: SETTINGS.of("assess"),
    shell:
        f"{JOB} assess {{params.settings:q}} --notes {{input.notes:q}} --split {{input.split:q}}"
        " --unassessed {input.unassessed:q} --table {output.table:q} 2> {log:q}"


rule plant_slips:
    """Plant slips in one corpus, and count what the proofreader finds. See docs/proofreading.md."""
    input:
        notes=NOTES.format(corpus="{corpus}", variant="clean"),
        split=lambda wildcards: split_of(wildcards.corpus),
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
        settings=lambda wildcards: SETTINGS.of("plant_slips", corpus=wildcards.corpus, seed=0),
    shell:
        f"{JOB} plant_slips {{params.settings:q}} --notes {{input.notes:q}} --split {{input.split:q}}"
        " --table {output.table:q} 2> {log:q}"
