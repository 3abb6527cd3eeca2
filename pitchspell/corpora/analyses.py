"""Read the keys of harmonic analyses, and join them to the notes of their scores."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints

_BAR = 1000  # more beats than any bar has
_MOST_OFFSET = 2  # bars by which an analysis may be numbered otherwise than the score
_LEAST_AGREEMENT = 0.72  # analyses in step have about 0.9, and others about 0.5


class Analysed(NamedTuple):
    """A song, with its notes in order of onset and pitch."""

    work: str
    notes: pl.DataFrame
    keys: Ints  # the `Key.number` at each note


class _Chords(NamedTuple):
    place: Floats  # in bars and beats
    key: Ints
    tones: Ints  # a bit for each pitch class


def analysed_songs(files: dict[str, Path], songs: pl.DataFrame) -> Iterator[Analysed]:
    """Yield the songs that have an analysis in RomanText. All are named ``COMPOSER/SET/SONG/FILE``.

    Bar numbers may differ, and so may the editions. So an analysis is joined to the song and at the offset
    where most notes belong to its chords, and it is left out if too few do.
    """
    by_title = defaultdict(list)
    for (name,), notes in songs.sort("onset", "midi").partition_by("movement", as_dict=True).items():
        by_title[_title(str(name))].append(notes.drop_nulls(["bar", "beat"]))
    for name, file in sorted(files.items()):
        if not (candidates := by_title.get(_title(name))):
            continue
        chords, offsets = _chords(file), sorted(range(-_MOST_OFFSET, _MOST_OFFSET + 1), key=abs)
        joinings = (_joined(chords, notes, offset) for notes in candidates for offset in offsets)
        agreement, notes, keys = max(joinings, key=lambda joining: joining[0])
        if agreement >= _LEAST_AGREEMENT:
            yield Analysed("/".join(name.split("/")[:2]), notes, keys)


def _title(name: str) -> tuple[str, str]:
    """Return the composer and the song. The collections differ in leading zeros, and in the names of sets."""
    parts = unicodedata.normalize("NFC", name).split("/")
    return re.sub(r"_\(.*", "", parts[0]), "".join(parts[-2:-1]).lstrip("0")


def _chords(file: Path) -> _Chords:
    from music21 import converter, exceptions21

    try:
        with warnings.catch_warnings(action="ignore"):
            numerals = converter.parse(file.read_text(encoding="utf-8"), format="romantext")["RomanNumeral"]
    except (exceptions21.Music21Exception, UnicodeError) as error:
        raise PitchspellError(f"{file}: not an analysis in RomanText: {error}") from error
    rows = sorted(
        (
            chord.measureNumber * _BAR + float(chord.beat),
            Key(chord.key.sharps, chord.key.mode).number,
            sum({1 << tone for tone in chord.pitchClasses}),
        )
        for chord in numerals
        if chord.key
    )
    if not rows:
        raise PitchspellError(f"{file}: the analysis has no chords")
    return _Chords(*map(np.array, zip(*rows, strict=True)))


def _joined(chords: _Chords, notes: pl.DataFrame, offset: int) -> tuple[float, pl.DataFrame, Ints]:
    """Return the share of the notes that belong to the chord at their place, the notes, and their keys."""
    place = (notes["bar"].to_numpy().astype(float) + offset) * _BAR + notes["beat"].to_numpy()
    rows = (np.searchsorted(chords.place, place + 0.02, "right") - 1).clip(0)  # the margin is for triplets
    return float((chords.tones[rows] >> notes["midi"].to_numpy() % 12 & 1).mean()), notes, chords.key[rows]
