"""Spellers that ignore the context: all names come from one fixed stretch of the line of fifths."""

from dataclasses import dataclass

from pitchspell.algorithms.base import Family, Movement
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, spell_from


@dataclass(frozen=True)
class Parameters:
    lowest: int  # the flattest name allowed, on Meredith's scale: F = 0, so -2 is E♭

    def __post_init__(self) -> None:
        if not -21 <= self.lowest <= 16:
            raise PitchspellError(f"lowest must be from -21 to 16 (F = 0), got {self.lowest}")


def spell(notes: Movement, parameters: Parameters) -> Ints:
    return spell_from(notes.midi, parameters.lowest - 1)


FAMILY = Family(
    name="Baselines",
    paper="Meredith (2006), The ps13 pitch spelling algorithm",
    spell=spell,
    presets={
        "fixed-lof": Parameters(lowest=-2),
        "black-notes-sharp": Parameters(lowest=0),
        "black-notes-flat": Parameters(lowest=-5),
    },
)
