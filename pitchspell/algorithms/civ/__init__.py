"""Teodoru and Raphael's model of conditionally independent voices (CIV).

Each bar has a hidden key, and given the keys each voice is a Markov chain of scale degrees. The paper gives
the model but not its parameters, nor how keys are named, so its error counts cannot be reproduced exactly.
"""

from dataclasses import dataclass

import numpy as np

from pitchspell.algorithms.base import Family, Movement
from pitchspell.algorithms.civ import model, search
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

_FURTHEST_FROM_HOME = 7  # accidentals


@dataclass(frozen=True)
class Parameters:
    weights: model.Weights = "theory"
    window_ms: int = 1000  # stands in for the bar
    key_change: int = 1200  # cost of any change of key, in hundredths of a nat
    key_distance: int = 200  # added for each fifth between the signatures
    mode_change: int = 50  # added between major and minor

    def __post_init__(self) -> None:
        if self.window_ms < 1:
            raise PitchspellError(f"window_ms must be 1 or more, got {self.window_ms}")
        for name in ("key_change", "key_distance", "mode_change"):
            if getattr(self, name) < 0:
                raise PitchspellError(f"{name} must be 0 or more, got {getattr(self, name)}")


def analyse(notes: Movement, parameters: Parameters) -> search.Analysis:
    changes = model.key_change_costs(parameters.key_change, parameters.key_distance, parameters.mode_change)
    return search.analyse(notes, parameters.window_ms, model.note_costs(parameters.weights), changes)


def spell(notes: Movement, parameters: Parameters) -> Ints:
    _, bar, key, degree = analyse(notes, parameters)
    signature = model.SIGNATURE[key]
    home = int(np.bincount(signature[bar] + 5).argmax()) - 5
    tonic = _written_signatures(signature, home) + 3 * model.MINOR[key]
    return tonic[bar] + degree


def _written_signatures(signatures: Ints, home: int) -> Ints:
    """Choose between such keys as F♯ and G♭ major: move by the shortest way along the line of fifths, but
    change enharmonically, as a composer would, rather than stray far from the prevailing signature."""
    path, written = [], home
    for signature in signatures.tolist():
        flattest = written - (6 if written > home else 5)  # a tritone leads towards home
        written = flattest + (signature - flattest) % 12
        if abs(written - home) > _FURTHEST_FROM_HOME:
            written += 12 if written < home else -12
        path.append(written)
    return np.array(path)


FAMILY = Family(
    name="CIV",
    paper="Teodoru and Raphael (2007), Pitch spelling with conditionally independent voices",
    spell=spell,
    presets={"civ": Parameters(), "civ-estimated": Parameters(weights="estimated")},
)
