"""The tones of chord symbols, and which symbol is in force at a note.

A chord is held as its degrees: a dict from 1 (the root), 3, 5, 7 and so on to their distance in fifths from
the root. Its tones are positions on the line of fifths, with the root first.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import numpy as np
import polars as pl

from pitchspell.chords import STACKS
from pitchspell.pitch import Floats, class_name, to_fifths

Degrees: TypeAlias = dict[int, int]
Tones: TypeAlias = tuple[int, ...]

UNREADABLE_SYMBOL = "a chord symbol that cannot be read was taken as no chord"

_THIRDS = {kind: dict(zip((1, 3, 5, 7, 9), stack, strict=False)) for kind, stack in STACKS.items()}
KINDS: dict[str, Degrees] = {
    **_THIRDS,
    **{f"{kind}-11th": _THIRDS[f"{kind}-ninth"] | {11: -1} for kind in ("dominant", "major", "minor")},
    **{f"{kind}-13th": _THIRDS[f"{kind}-ninth"] | {11: -1, 13: 3} for kind in ("dominant", "major", "minor")},
    "major-sixth": _THIRDS["major"] | {6: 3},
    "minor-sixth": _THIRDS["minor"] | {6: 3},
    "augmented-seventh": _THIRDS["augmented"] | {7: -2},
    "suspended-second": {1: 0, 2: 2, 5: 1},
    "suspended-fourth": {1: 0, 4: -1, 5: 1},
    "power": {1: 0, 5: 1},
    "pedal": {1: 0},
    "other": {1: 0},  # its tones are all added
    # MusicXML does not say what the root of these is. We take the note on which they are usually built.
    "neapolitan": _THIRDS["major"],
    "italian": {1: 0, 3: 4, 6: 10},
    "french": {1: 0, 3: 4, 4: 6, 6: 10},
    "german": {1: 0, 3: 4, 5: 1, 6: 10},
    "tristan": {1: 0, 4: 6, 6: 10, 9: 9},
    # These are not in the standard, but programs write them.
    "augmented-ninth": _THIRDS["augmented"] | {7: -2, 9: 2},
    "dominant-seventh": _THIRDS["dominant"],
    "minor-major": _THIRDS["major-minor"],
}
_DOMINANT_SCALE = (0, 2, 4, -1, 1, 3, -2)  # from which added degrees are measured

_SIGNS = str.maketrans("♯♭𝄬−–º∆△Ø", "#bb--°ΔΔø", "(), \u00a0")
_ALTERNATIVE = re.compile(r"(?<=\S) *(?:;|\([A-G]).*")  # as in G(Em) and G;Em
_WORD = re.compile(r"(?!\(?[A-G])|\(?[A-G](?:[a-z]{2}|\.|[A-G])")
_SYMBOL = re.compile(r"([A-G])(##?|bb?|)(.*?)(?:/([A-Ga-g])(##?|bb?|\+|))?")
_SUFFIX = re.compile(
    r"""(?P<triad>m(?!a(?!dd))(?:in?)?|MIN?|-|dim|[o°ø]|aug|\+)?
    (?P<major>[Mm]aj?|MAJ?|M|[Δ^])? (?P<top>6/?9|1[13]|[245679])? (?P<changes>.*)""",
    re.VERBOSE,
)
_CHANGE = re.compile(
    r"sus([24]?)|(?:no|omit)([35])|(aug|\+)(?!\d)|(?:add|(?=[-+#b]))([-+#b]?)(1[13]|[24569])"
)
_TRIADS = {"m": "minor", "-": "minor", "a": "augmented", "+": "augmented", "": "major"}
_ALTERATIONS = {"#": 1, "+": 1, "b": -1, "-": -1}


def added(degree: int, alter: int = 0) -> int:
    """Return the distance in fifths from the root of a dominant chord's degree, with `alter` sharps."""
    return _DOMINANT_SCALE[(degree - 1) % 7] + 7 * alter


def tones(root: int, degrees: Degrees, bass: int | None = None) -> Tones:
    """Return the root, the other degrees upwards, and then the bass if it is not among them."""
    above = (root + degrees[degree] for degree in sorted(degrees))
    return tuple(dict.fromkeys([root, *above, *([] if bass is None else [bass])]))


def suffix_degrees(suffix: str) -> Degrees | None:
    """Return the degrees that the text after a root means, such as ``m7b5``, or None if it is not clear."""
    if not (match := _SUFFIX.fullmatch(suffix.translate(_SIGNS))) or _CHANGE.sub("", match["changes"]):
        return None
    triad, top = (match["triad"] or "")[:1].lower(), match["top"] or ""
    degrees = dict(KINDS[_TRIADS.get(triad, "diminished")])
    if top in ("7", "9", "11", "13") or (not top and (triad == "ø" or match["major"] in ("Δ", "^"))):
        degrees |= {degree: added(degree) for degree in range(9, int(top or 7) + 1, 2)}
        degrees[7] = 5 if match["major"] else -9 if triad in ("d", "o", "°") else -2
    elif top == "5":
        degrees = degrees if triad else dict(KINDS["power"])
    else:
        degrees |= {int(degree): added(int(degree)) for degree in top.replace("/", "")}
    for change in _CHANGE.finditer(match["changes"]):
        suspended, omitted, augmented, sign, number = change.groups()
        if omitted:
            degrees.pop(int(omitted), None)
        elif augmented:
            degrees[5] = added(5, 1)
        elif number:
            degrees[int(number)] = added(int(number), _ALTERATIONS.get(sign, 0))
        else:
            degrees.pop(3, None)
            degrees[int(suspended or 4)] = added(int(suspended or 4))
    return degrees


@lru_cache(maxsize=4096)
def parse_symbol(text: str) -> Tones | None:
    """Return the tones of a symbol such as ``F#m7/A``, none for ``N.C.``, and None for any other text."""
    text = _ALTERNATIVE.sub("", text[:80]).translate(_SIGNS)
    if text.replace(".", "").upper() == "NC":
        return ()
    if not (match := _SYMBOL.fullmatch(text)):
        return None
    letter, signs, suffix, bass_letter, bass_signs = match.groups()
    if (degrees := suffix_degrees(suffix)) is None:
        return None
    bass = _position(bass_letter, bass_signs) if bass_letter else None
    return tones(_position(letter, signs), degrees, bass)


def is_word(text: str) -> bool:
    """Return whether text that is no known symbol is a direction such as ``Fine``, and not an odd chord."""
    return _WORD.match(text.strip()) is not None


def _position(letter: str, signs: str) -> int:
    return to_fifths(letter.upper(), sum(_ALTERATIONS[sign] for sign in signs))


class ChordSymbols:
    """The chord symbols of a movement, with their times in quarter notes."""

    def __init__(self) -> None:
        self._parts: dict[int, dict[float, str | None]] = {}

    def __bool__(self) -> bool:
        return bool(self._parts)

    def add(self, time: float, part: int, written: Iterable[int], transposition: int = 0) -> None:
        """Add a symbol, which sounds `transposition` fifths from its `written` tones.

        A symbol without tones ends the one before it. Of a part's symbols at one time, the last holds.
        """
        names = " ".join(class_name(tone + transposition) for tone in written)
        self._parts.setdefault(part, {})[round(time, 6)] = names or None

    def in_force(self, times: Floats, parts: Floats) -> pl.Series:
        """Return the names of the tones at each time in each part, or null where no symbol holds.

        A part without symbols takes the latest of any other part, and of several the highest in the score.
        """
        shared = {
            time: names for _, own in sorted(self._parts.items(), reverse=True) for time, names in own.items()
        }
        owners = np.where(np.isin(parts, list(self._parts)), parts, -1)
        names: list[str | None] = []
        indices = np.zeros(len(times), np.int64)
        for owner in np.unique(owners):
            symbols, rows = self._parts.get(owner, shared), owners == owner
            starts = sorted(symbols)
            # The margin is for sums of tuplets, which differ in their last bits.
            indices[rows] = len(names) + np.searchsorted(starts, times[rows] + 1e-5)
            names += [None, *map(symbols.get, starts)]
        return pl.Series("chord_tones", names, pl.String).gather(indices)
