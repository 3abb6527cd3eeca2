"""Train the network of one learned speller."""

from pathlib import Path

import numpy as np

from pitchspell.algorithms.learned.network import save_weights
from pitchspell.study.settings import LearningSettings
from pitchspell.training.pieces import pieces_of_part
from pitchspell.training.settings import EARLY_WEIGHT, SETTINGS, require_torch


def run(settings: LearningSettings, notes: list[Path], works: Path, network: Path) -> None:
    """Write the `network` that fits the movements which `works` puts in the training part."""
    require_torch()
    from pitchspell.training.fit import fit_network

    training = pieces_of_part(notes, works, "train", EARLY_WEIGHT)
    # Between counting notes and counting chords: doublings add little to learn from.
    sizes = [share * np.sqrt(len(piece.midi) * len(np.unique(piece.onset))) for piece, share in training]
    pieces = [piece for piece, _ in training]
    save_weights(fit_network(pieces, np.array(sizes), SETTINGS[settings.preset], settings.seed), network)
