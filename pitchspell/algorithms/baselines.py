"""Spellers that ignore the context: all names come from one fixed stretch of the line of fifths."""

from dataclasses import dataclass

from pitchspell.algorithms.base import Family, Movement
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, spell_from


@dataclass(frozen=True)
class Parameters:
    """The stretch of twelve names that a baseline uses.

    Parameters
    ----------
    lowest
        The flattest name, on Meredith's line of fifths: F = 0, so -2 is E♭.

    Raises
    ------
    PitchspellError
        If `lowest` is not from -21 to 16, which would give more than three accidentals.
    """

    lowest: int

    def __post_init__(self) -> None:
        if not -21 <= self.lowest <= 16:
            raise PitchspellError(f"lowest must be from -21 to 16 (F = 0), got {self.lowest}")


def spell(notes: Movement, parameters: Parameters) -> Ints:
    """Return the position on the line of fifths (C = 0) of each of `notes`, in their order.

    Each note gets its one name among the twelve that start at ``parameters.lowest``.
    """
    return spell_from(notes.midi, parameters.lowest - 1)


FAMILY = Family(
    name="Baselines",
    paper="Meredith (2006), The ps13 pitch spelling algorithm",
    credit="baseline",
    spell=spell,
    presets={
        "fixed-lof": Parameters(lowest=-2),
        "black-notes-sharp": Parameters(lowest=0),
        "black-notes-flat": Parameters(lowest=-5),
    },
)
