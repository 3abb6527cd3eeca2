"""The column ``context``, by which a note is known again after other bars of its file have been edited.

Users keep such tables for years, so the way in which it is made must not change.
"""

import re
import zlib
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

import polars as pl

_REACH = 8  # notes on each side
_LETTERS = "bcdfghjklmnpqrstvwxz"  # without vowels, a spreadsheet sees no month in it
_TEXT = re.compile(r"([a-zA-Z]{1,17})-([0-9]{1,9})-([0-9]{1,9})")
_ALIKE = 0.6  # allows for some corrections in the bar itself


class Context(NamedTuple):
    """The music around a note. Its text is such as ``kqzTbm-120-1713``."""

    letters: str  # one for the name and beat of each note nearby in the bar; the note's own is a capital
    earlier: int  # notes of the movement
    later: int

    def __str__(self) -> str:
        return "-".join(map(str, self))

    @classmethod
    def of(cls, notes: pl.DataFrame, row: int, bar: range, movement: range) -> "Context":
        """Return the context of a row of `notes`, given the rows of its bar and of its movement."""
        start, end = max(bar.start, row - _REACH), min(bar.stop, row + _REACH + 1)
        near = zip(*(notes[name][start:end] for name in ("midi", "fifths", "beat")), strict=True)
        codes = (zlib.crc32(f"{midi} {fifths} {beat or 0:.2f}".encode()) for midi, fifths, beat in near)
        letters = [_LETTERS[code % len(_LETTERS)] for code in codes]
        letters[row - start] = letters[row - start].upper()
        return cls("".join(letters), row - movement.start, movement.stop - row - 1)

    @classmethod
    def parse(cls, text: str) -> "Context":
        """Return the context with this text. Raise ``ValueError`` if it is none."""
        if not (found := _TEXT.fullmatch(text)):
            raise ValueError(text)
        return cls(found[1], int(found[2]), int(found[3]))

    def likeness(self, other: "Context") -> float:
        """Return how alike the two bars are, up to 1, or 0 if they cannot be taken for the same."""
        return _likeness(self.letters, other.letters)

    def distance(self, other: "Context") -> int:
        """Return how many notes an edit must add or remove to bring the one note to the other's place."""
        return abs(self.earlier - other.earlier) + abs(self.later - other.later)


@lru_cache(maxsize=2**14)
def _likeness(one: str, other: str) -> float:
    share = SequenceMatcher(None, one, other).ratio()
    return share if share >= _ALIKE else 0.0
