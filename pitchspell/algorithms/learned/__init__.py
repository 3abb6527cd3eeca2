"""Our own spellers, which ``docs/model-card.md`` describes.

A small network names each note relative to its surroundings (`network`). A path along the line of fifths
then chooses the enharmonic side: for a whole movement in `offline`, and note by note in `online`.
"""

from dataclasses import dataclass

from pitchspell.algorithms.base import Columns, Family, Movement
from pitchspell.algorithms.learned import offline
from pitchspell.algorithms.learned.network import chosen_weights
from pitchspell.algorithms.learned.online import Stream
from pitchspell.keys import Key, parse_key
from pitchspell.pitch import Floats, Ints


@dataclass(frozen=True)
class Parameters:
    key: str | None = None  # such as "C# major", "Gb", "Ebm" or "D dorian"; decides the enharmonic side
    weights: str | None = None  # a file that the target `train` wrote, in place of the shipped one

    def __post_init__(self) -> None:
        self.parsed_key()

    def parsed_key(self) -> Key | None:
        return None if self.key is None else parse_key(self.key)

    def spell(self, notes: Movement, signature: Floats | None = None, hint: Floats | None = None) -> Columns:
        """Return the columns of `offline.spell`, which describes the arguments."""
        weights = chosen_weights("learned", self.weights)
        return offline.spell(notes.onset, notes.midi, weights, self.parsed_key(), signature, hint)


@dataclass(frozen=True)
class LiveParameters(Parameters):
    def stream(self) -> Stream:
        return Stream(chosen_weights("learned-live", self.weights), self.parsed_key())


def spell(notes: Movement, parameters: Parameters) -> Ints | Columns:
    if isinstance(parameters, LiveParameters):
        return parameters.stream().spell(notes.onset, notes.midi)
    return parameters.spell(notes)


_CORPORA = (
    "openscore-lieder",
    "openscore-quartets",
    "openscore-orchestra",
    "chopin-first-editions",
    "polish-scores",
)

FAMILY = Family(
    name="learned",
    paper="pitchspell's own; see docs/model-card.md",
    trained_on=lambda _: [f"{corpus}:training" for corpus in _CORPORA],
    caveat="We designed this model after studying an earlier one's errors on Meredith's corpus and on ASAP, "
    "and we scored five candidates on the evaluation corpora, so its lead may be optimistic.",
    files=("weights",),
    credit="this project's model",
    spell=spell,
    presets={"learned": Parameters(), "learned-live": LiveParameters()},
)
