"""Train the proofreader on the training and validation parts of the training corpora."""

from pathlib import Path

from pitchspell.algorithms.learned.network import load_weights, save_weights
from pitchspell.proofreading.page import pages
from pitchspell.storage import read_csv, read_table
from pitchspell.study.settings import LearningSettings
from pitchspell.training.settings import require_torch
from pitchspell.training.split import notes_of_part


def run(settings: LearningSettings, notes: list[Path], works: Path, learned: Path, weights: Path) -> None:
    """Write the proofreader's `weights`, which suit the network in the file `learned`."""
    require_torch()
    from pitchspell.training.proofreader_fit import PLANTINGS, examples, fit_proofreader

    split, network, seed = read_csv(works), load_weights(learned), settings.seed
    movements = (
        (part, page)
        for part in PLANTINGS
        for path in sorted(notes)
        for _, page in pages(notes_of_part(read_table(path), split, path.parent.name, part))
    )
    save_weights(fit_proofreader(*examples(movements, network, seed), seed), weights)
