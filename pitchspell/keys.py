"""Keys as users name them, and their scales."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, class_name, spell_from, to_fifths

# How many fifths the tonic of each mode lies above that of the major key with the same signature.
MODES = {
    "lydian": -1,
    "major": 0,
    "ionian": 0,
    "mixolydian": 1,
    "dorian": 2,
    "minor": 3,
    "aeolian": 3,
    "phrygian": 4,
    "locrian": 5,
}
_SHORT_MODES = {"M": "major", "m": "minor"} | {mode[:3]: mode for mode in MODES}
_KEY = re.compile(
    r"""(?P<letter>[A-Ga-g])
    (?: (?P<hyphen>-(?=[ :]|$))  # a flat, as music21 and kern write it
      | [ _-]?(?i:(?P<sharp>\#|♯|sharp)|(?P<flat>b|♭|flat)) )?
    (?: (?:[ ]?[:_]?[ ]?|-|[ ]-[ ]?)(?P<mode>[A-Za-z]+) | : )?""",
    re.VERBOSE,
)
_PLAIN_SIGNATURES = 4  # keys with no more sharps or flats than this have only one side
_RAISED_DEGREES = (6, 8)  # the sixth and seventh of a minor key, in fifths above its signature


class Key(NamedTuple):
    """A key signature and one of the `MODES`."""

    signature: int  # sharps, negative for flats
    mode: str

    def __str__(self) -> str:
        """Return a name such as ``Eb major``, which `parse_key` reads."""
        return f"{class_name(self.signature + MODES[self.mode])} {self.mode}"

    @property
    def minor(self) -> bool:
        """Return whether its sixth and seventh degrees may be raised."""
        return self.mode == "minor"

    @property
    def number(self) -> int:
        """Return its place among the 24 keys: the signatures modulo 12, in major and then in minor."""
        return self.signature % 12 + 12 * self.minor

    @property
    def centre(self) -> int:
        """Return about where the mean of its notes lies on the line of fifths."""
        return self.signature + 2 + self.minor

    @property
    def displacement(self) -> int:
        """Return how many fifths sharper it is than the nearest key that is written on one side only."""
        return self.signature - max(-_PLAIN_SIGNATURES, min(self.signature, _PLAIN_SIGNATURES))

    def names(self, midi: Ints) -> Ints:
        """Return each note's position in the key's scale. It means nothing for a note outside the scale."""
        return spell_from(midi, self.signature - 1)

    def holds(self, midi: Ints) -> NDArray[np.bool_]:
        """Return whether each note belongs to the key's scale."""
        degrees = self.names(midi) - self.signature
        return (degrees <= 5) | (self.minor & np.isin(degrees, _RAISED_DEGREES))


def parse_key(text: str) -> Key:
    """Return the key that a text such as ``C# major``, ``Gb``, ``Ebm`` or ``D dorian`` names.

    Without a mode, a small letter means minor. A hyphen is a flat in ``B- major``, but not in ``B-major``.
    Raise `PitchspellError` if the text names no key, or one with more than seven sharps or flats.
    """
    match = _KEY.fullmatch(" ".join(text.split()))
    if not match or (mode := _mode(match["mode"], match["letter"])) not in MODES:
        raise PitchspellError(
            f"key must be a key such as 'C# major', 'Gb', 'f# minor', 'Ebm' or 'D dorian', got {text!r}"
        )
    alter = bool(match["sharp"]) - bool(match["flat"] or match["hyphen"])
    signature = to_fifths(match["letter"].upper(), alter) - MODES[mode]
    if abs(signature) > 7:
        raise PitchspellError(f"key must have at most 7 sharps or flats; {text!r} has {abs(signature)}")
    return Key(signature, mode)


def key_name(key: Any) -> object:
    """Return the name of a music21 ``Key`` or ``KeySignature``. Any other value is returned as it is."""
    if hasattr(key, "tonic") and hasattr(key, "mode"):
        return f"{key.tonic.name} {key.mode}"
    return f"{class_name(key.sharps)} major" if isinstance(getattr(key, "sharps", None), int) else key


def _mode(word: str | None, letter: str) -> str:
    if not word:
        return "minor" if letter.islower() else "major"
    return _SHORT_MODES.get(word) or _SHORT_MODES.get(word.lower(), word.lower())
