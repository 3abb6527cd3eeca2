"""Teodoru and Raphael's model of conditionally independent voices (CIV).

Each bar has a hidden key, and given the keys each voice is a Markov chain of scale degrees. The paper gives
the model but not its parameters, nor how keys are named, so its error counts cannot be reproduced exactly.
"""

from dataclasses import dataclass

import numpy as np

from pitchspell.algorithms.base import Columns, Family, Movement
from pitchspell.algorithms.civ import model, search
from pitchspell.algorithms.metre import bars_from_start
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

_FURTHEST_FROM_HOME = 7  # accidentals
_FULLEST_SIGNATURE = 7


@dataclass(frozen=True)
class Parameters:
    """The settings of CIV. Costs are in hundredths of a nat.

    Parameters
    ----------
    weights
        Whether the probabilities of the notes come from ``theory`` or were ``estimated`` from scores.
    window_ms
        The length in milliseconds that stands in for a bar.
    key_change
        The cost of any change of key.
    key_distance
        The cost that is added for each fifth between the two key signatures.
    mode_change
        The cost that is added for a change between major and minor.

    Raises
    ------
    PitchspellError
        If `window_ms` is below 1, or a cost is negative.
    """

    weights: model.Weights = "theory"
    window_ms: int = 1000
    key_change: int = 1200
    key_distance: int = 200
    mode_change: int = 50

    def __post_init__(self) -> None:
        if self.window_ms < 1:
            raise PitchspellError(f"window_ms must be 1 or more, got {self.window_ms}")
        for name in ("key_change", "key_distance", "mode_change"):
            if getattr(self, name) < 0:
                raise PitchspellError(f"{name} must be 0 or more, got {getattr(self, name)}")

    def key_change_costs(self) -> Ints:
        """Return the cost of going from each key (row) to each key (column)."""
        return model.key_change_costs(self.key_change, self.key_distance, self.mode_change)


def analyse(notes: Movement, parameters: Parameters) -> search.Analysis:
    """Return the keys and scale degrees of `notes` that cost least under `parameters`."""
    costs = model.note_costs(parameters.weights)
    return search.analyse(notes, parameters.window_ms, costs, parameters.key_change_costs())


def spell(notes: Movement, parameters: Parameters, bar: Ints | None = None) -> Columns:
    """Return the `names` of `notes`, in the analysis that costs least under `parameters`.

    With each note's `bar`, real bars replace the windows of time.
    """
    if bar is not None:  # the search uses onsets only to tell which window a note is in
        notes = notes._replace(onset=bars_from_start(bar) * parameters.window_ms)
    return names(analyse(notes, parameters))


def names(analysis: search.Analysis) -> Columns:
    """Return each note's ``fifths`` (C = 0), and the ``key_signature`` of its bar's key in sharps.

    A name is the tonic plus the degree. The *home* signature, which decides between enharmonic keys, is the
    one that has the most notes. A key beyond seven sharps or flats gets the signature with seven.
    """
    signature = model.SIGNATURE[analysis.key]
    home = int(np.bincount(signature[analysis.bar] + model.MOST_FLATS).argmax()) - model.MOST_FLATS
    written = _written_signatures(signature, home)
    tonic = written + model.MINOR_TONIC * model.MINOR[analysis.key]
    return {
        "fifths": tonic[analysis.bar] + analysis.degree,
        "key_signature": written.clip(-_FULLEST_SIGNATURE, _FULLEST_SIGNATURE)[analysis.bar],
    }


def _written_signatures(signatures: Ints, home: int) -> Ints:
    """Return each bar's key signature in sharps, choosing between such keys as F♯ and G♭ major.

    The signature moves by the shortest way along the line of fifths. Rather than stray far from `home`, it
    changes enharmonically, as a composer would.
    """
    path, written = [], home
    for signature in signatures.tolist():
        flattest = written - (6 if written > home else 5)  # a tritone leads towards home
        written = flattest + (signature - flattest) % 12
        if abs(written - home) > _FURTHEST_FROM_HOME:
            written += 12 if written < home else -12
        path.append(written)
    return np.array(path)


# The movements of Meredith's corpus on which the paper trains. It names all of Beethoven, five quartet
# movements by Haydn, and a concerto movement that is a third of Mozart's notes. Only this one is so long.
TRAINING = ("beet*", "haydndoverquart*", "mozartbhconck45903m")


def _trained_on(parameters: Parameters) -> list[str]:
    return [f"meredith:{movements}" for movements in TRAINING] if parameters.weights == "estimated" else []


FAMILY = Family(
    name="CIV",
    paper="Teodoru and Raphael (2007), Pitch spelling with conditionally independent voices",
    trained_on=_trained_on,
    credit="after Teodoru and Raphael",
    spell=spell,
    presets={"civ": Parameters(), "civ-estimated": Parameters(weights="estimated"), "civ-bars": Parameters()},
    uses={"civ-bars": ("bar",)},
)
