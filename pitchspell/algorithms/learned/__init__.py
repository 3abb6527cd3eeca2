"""Our own spellers: a small network names each note relative to its surroundings (`network`), and a path
along the line of fifths chooses the enharmonic side (`sides`). ``docs/model-card.md`` tells the rest."""

from dataclasses import dataclass

from pitchspell.algorithms.base import Columns, Family, Movement
from pitchspell.algorithms.learned import offline
from pitchspell.algorithms.learned.network import shipped_weights
from pitchspell.algorithms.learned.online import Stream
from pitchspell.keys import Key, parse_key
from pitchspell.pitch import Ints


@dataclass(frozen=True)
class Parameters:
    key: str | None = None  # such as "C# major", "Gb", "f# minor" or "Ebm"; decides the enharmonic side

    def __post_init__(self) -> None:
        self.parsed_key()

    def parsed_key(self) -> Key | None:
        return None if self.key is None else parse_key(self.key)


@dataclass(frozen=True)
class LiveParameters(Parameters):
    def stream(self) -> Stream:
        return Stream(shipped_weights("learned-live"), self.parsed_key())


def spell(notes: Movement, parameters: Parameters) -> Ints | Columns:
    if isinstance(parameters, LiveParameters):
        return parameters.stream().spell(notes.onset, notes.midi)
    return offline.spell(notes.onset, notes.midi, shipped_weights("learned"), parameters.parsed_key())


FAMILY = Family(
    name="learned",
    paper="pitchspell's own; see docs/model-card.md",
    spell=spell,
    presets={"learned": Parameters(), "learned-live": LiveParameters()},
)
