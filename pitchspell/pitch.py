"""The line of fifths and pitch names.

A spelling is a position on the line of fifths, called ``fifths``: C = 0, G = 1, F = -1, and a sharp
adds 7. The spellings of one MIDI number lie 12 apart. Names are ASCII (``F#4``, ``Bb3``, ``G##2``), and
the octave follows the letter, so MIDI 60 can be ``B#3``.
"""

import re
from functools import cache, lru_cache
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pitchspell.errors import PitchspellError

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
IntOrInts = TypeVar("IntOrInts", int, Ints)

LETTERS = "FCGDAEB"
MIDDLE_C = 60  # as a MIDI number
_USUAL = range(-15, 20)  # positions from F𝄫 to B𝄪
_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
_NAME = re.compile(r"([A-Ga-g])([#♯x𝄪]*|[b♭𝄫]*|♮)(-?[0-9]{1,2})?")
_ALTERATIONS = {"#": 1, "♯": 1, "x": 2, "𝄪": 2, "b": -1, "♭": -1, "𝄫": -2, "♮": 0}


def to_fifths(letter: str, alter: int) -> int:
    """Return the position of an upper-case letter with `alter` sharps (negative for flats)."""
    return LETTERS.index(letter) - 1 + 7 * alter


def to_midi(letter: str, alter: int, octave: int) -> int:
    """Return the MIDI number of an upper-case letter with `alter` sharps, in an octave. C4 is 60."""
    return 12 * (octave + 1) + _SEMITONES[letter] + alter


def letter_and_alter(fifths: int) -> tuple[str, int]:
    """Return the letter of a position and its number of sharps (negative for flats)."""
    alter, index = divmod(fifths + 1, 7)
    return LETTERS[index], alter


def octave(midi: int, fifths: int) -> int:
    """Return the octave in which a note is written: 4 for C4, but 3 for B#3."""
    return (midi - letter_and_alter(fifths)[1]) // 12 - 1


def pitch_class(fifths: IntOrInts) -> IntOrInts:
    """Return the pitch class of a position, from 0 (C) to 11 (B)."""
    return 7 * fifths % 12


def spell_from(midi: IntOrInts, lowest: int) -> IntOrInts:
    """Return the one spelling of `midi` among the twelve positions from `lowest` upwards."""
    return (7 * midi - lowest) % 12 + lowest


def moved_within(fifths: int, lowest: int, highest: int) -> int:
    """Return a position or a key signature, moved by 12 towards these bounds if it lies beyond one."""
    return fifths + 12 * (fifths < lowest) - 12 * (fifths > highest)


def without_triple_accidentals(fifths: Ints) -> Ints:
    """Return the positions, with any beyond F𝄫 or B𝄪 moved to the nearest enharmonic name within them."""
    moves: Ints = np.maximum(-4 - fifths, 0) // 12 - np.maximum(fifths - 8, 0) // 12
    return fifths + 12 * moves


def plain_names(fifths: Ints, signature: int | Ints | Floats) -> Ints:
    """Return the positions with no C♭, F♭, E♯, B♯ or double accidental, unless the key signature has it."""
    in_signature = abs(fifths - signature - 2) <= 3
    moved = fifths + 12 * (np.maximum(5 - fifths, 0) // 12 - np.maximum(fifths + 1, 0) // 12)
    return np.where(in_signature, fifths, moved)


def class_name(fifths: int) -> str:
    """Return the name of a position without an octave, such as ``F#``."""
    letter, alter = letter_and_alter(fifths)
    return letter + "#" * alter + "b" * -alter


@lru_cache(maxsize=4096)
def pitch_name(midi: int, fifths: int) -> str:
    """Return the name of a note with its octave, such as ``F#4``."""
    return f"{class_name(fifths)}{octave(midi, fifths)}"


def pitch_names(midi: ArrayLike, fifths: ArrayLike) -> list[str]:
    """Return the `pitch_name` of each note, in the order given. The usual ones are looked up in a table."""
    midi, fifths = np.asarray(midi, np.int64), np.asarray(fifths, np.int64)
    usual = np.minimum(np.maximum(fifths, _USUAL.start), _USUAL.stop - 1)
    names: list[str] = _usual_names()[usual - _USUAL.start, midi].tolist()
    for row in np.flatnonzero(usual != fifths).tolist():
        names[row] = pitch_name(int(midi[row]), int(fifths[row]))
    return names


@cache
def _usual_names() -> NDArray[np.object_]:
    """Return a table of names, by the place of their position in `_USUAL` and by MIDI number."""
    table = np.empty((len(_USUAL), 128), object)
    for row, fifths in zip(table, _USUAL, strict=True):
        for midi in range(pitch_class(fifths), 128, 12):
            row[midi] = pitch_name(midi, fifths)
    return table


def parse_name(name: str) -> tuple[int, int | None]:
    """Return the position of a name and its MIDI number, which is None if the name has no octave.

    Raise `PitchspellError` if the text is not a pitch name.
    """
    match = _NAME.fullmatch(name.strip())
    if not match:
        raise PitchspellError(f"{name!r} is not a pitch name such as C4, F#4 or Bb3")
    letter, alter = match[1].upper(), sum(_ALTERATIONS[sign] for sign in match[2])
    return to_fifths(letter, alter), to_midi(letter, alter, int(match[3])) if match[3] else None
