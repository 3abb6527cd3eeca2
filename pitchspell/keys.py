"""Keys as users name them."""

import re
from typing import NamedTuple

from pitchspell.errors import PitchspellError
from pitchspell.pitch import to_fifths

_KEY = re.compile(
    r"([A-Ga-g])[ _-]?(?i:(#|♯|sharp)|(b|♭|flat))?[ _:-]*(?:(M|(?i:maj|major))|(m|(?i:min|minor)))?"
)


class Key(NamedTuple):
    signature: int  # sharps, negative for flats
    minor: bool

    @property
    def centre(self) -> int:
        """About where the mean of its notes lies on the line of fifths."""
        return self.signature + 2 + self.minor


def parse_key(text: str) -> Key:
    """Read ``C# major``, ``Gb``, ``f# minor`` or ``Ebm``. Without a mode, a small letter means minor."""
    match = _KEY.fullmatch(" ".join(text.split()))
    if not match:
        raise PitchspellError(
            f"key must be a key such as 'C# major', 'Gb', 'f# minor' or 'Ebm', got {text!r}"
        )
    letter, sharp, flat, major, minor = match.groups()
    is_minor = bool(minor) or (letter.islower() and not major)
    signature = to_fifths(letter.upper(), bool(sharp) - bool(flat)) - 3 * is_minor
    if abs(signature) > 7:
        raise PitchspellError(f"key must have at most 7 sharps or flats; {text!r} has {abs(signature)}")
    return Key(signature, is_minor)
