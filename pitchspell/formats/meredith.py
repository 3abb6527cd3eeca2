"""Meredith's note lists.

``.opnd-m`` holds ``(onset "Cs4" duration voice)`` in milliseconds, and ``.opd`` holds
``(onset chromatic morphetic duration voice)`` in tatums.
"""

import re
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import read_text
from pitchspell.notes import note_table
from pitchspell.pitch import to_fifths, to_midi

_NOTE = re.compile(
    r"""\(\s* (\d{1,9}) \s+ (?: "([A-G])(n|s{1,3}|f{1,3})(-?\d)" | (-?\d{1,3}) \s+ (-?\d{1,3}) )
    \s+ (\d{1,9}) \s+ (\d{1,9}) \s*\)\s*""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_OPENING = re.compile(r"\s*\(\s*")


def read(path: Path) -> pl.DataFrame:
    text = read_text(path)
    opening = _OPENING.match(text)
    end = opening.end() if opening else 0
    columns: dict[str, list[int]] = {"onset": [], "duration": [], "midi": [], "voice": [], "fifths": []}
    while opening and (note := _NOTE.match(text, end)):
        values = int(note[1]), int(note[7]), *_pitch(note)
        for name, value in zip(("onset", "duration", "midi", "fifths"), values, strict=True):
            columns[name].append(value)
        columns["voice"].append(int(note[8]))
        end = note.end()
    if not opening or text[end:].strip() != ")":
        found = repr(text[end : end + 30]) if text[end:] else "the end of the file"
        line = text.count("\n", 0, end) + 1
        raise PitchspellError(f'{path}, line {line}: expected a note such as (0 "Cs4" 500 1), found {found}')
    return note_table({"movement": path.stem, **columns}, path)


def _pitch(note: re.Match[str]) -> tuple[int, int]:
    if note[2]:
        letter, accidental = note[2].upper(), note[3].lower()
        alter = accidental.count("s") - accidental.count("f")
        return to_midi(letter, alter, int(note[4])), to_fifths(letter, alter)
    # Both numbers count from A0.
    midi, (octave, step) = int(note[5]) + 21, divmod(int(note[6]) + 5, 7)
    letter = "CDEFGAB"[step]
    return midi, to_fifths(letter, midi - to_midi(letter, 0, octave))
