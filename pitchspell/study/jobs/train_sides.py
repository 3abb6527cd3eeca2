"""Add to a network the weights that choose enharmonic sides and key signatures."""

from pathlib import Path

from pitchspell.algorithms.learned.network import load_weights, save_weights
from pitchspell.study.settings import LearningSettings
from pitchspell.training.pieces import pieces_of_part
from pitchspell.training.settings import SETTINGS, require_torch


def run(settings: LearningSettings, notes: list[Path], works: Path, network: Path, weights: Path) -> None:
    """Write to `weights` those of the `network`, with those of its decoder added."""
    require_torch()
    from pitchspell.training import decoder, live_decoder

    training, validation = (pieces_of_part(notes, works, part) for part in ("train", "validation"))
    trained, seed = load_weights(network), settings.seed
    if SETTINGS[settings.preset].look_ahead:
        # Only on validation data does the network show the chains how often it errs on new music.
        fitted = decoder.fit_decoder(trained, training + validation, seed)
    else:
        fitted = live_decoder.fit_decoder(trained, training, validation, seed)
    save_weights(fitted, weights)
