"""Train the proofreader on the training and validation parts of the training corpora."""

from pathlib import Path
from typing import Any

from pitchspell.algorithms.learned.network import load_weights, save_weights
from pitchspell.proofreading.slips import hear
from pitchspell.storage import read_csv, read_table
from pitchspell.training.settings import require_torch
from pitchspell.training.split import notes_of_part


def run(
    settings: dict[str, Any], notes: list[Path], works: list[Path], learned: list[Path], weights: list[Path]
) -> None:
    """Write the proofreader's `weights`, which suit the network in the file `learned`."""
    require_torch()
    from pitchspell.training.proofreader_fit import PLANTINGS, examples, fit_proofreader

    split, network, seed = read_csv(works[0]), load_weights(learned[0]), settings["seed"]
    movements = (
        (part, movement)
        for part in PLANTINGS
        for path in sorted(notes)
        for movement in hear(notes_of_part(read_table(path), split, path.parent.name, part), network)
    )
    save_weights(fit_proofreader(*examples(movements, network, seed), seed), weights[0])
