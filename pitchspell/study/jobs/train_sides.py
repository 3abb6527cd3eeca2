"""Add to a network the weights that choose enharmonic sides and key signatures."""

from pathlib import Path
from typing import Any

from pitchspell.algorithms.learned.network import load_weights, save_weights
from pitchspell.training.decoder import fit_decoder
from pitchspell.training.pieces import pieces_of_part
from pitchspell.training.settings import SETTINGS


def run(
    settings: dict[str, Any], notes: list[Path], works: list[Path], network: list[Path], weights: list[Path]
) -> None:
    training, validation = (pieces_of_part(notes, works[0], part) for part in ("train", "validation"))
    look_ahead = SETTINGS[settings["preset"]].look_ahead
    fitted = fit_decoder(
        load_weights(network[0]), training, validation, settings["seed"], look_ahead=look_ahead
    )
    save_weights(fitted, weights[0])
