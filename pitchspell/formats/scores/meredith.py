"""Meredith's note lists.

``.opnd-m`` holds ``(onset "Cs4" duration voice)`` in milliseconds, and ``.opd`` holds
``(onset chromatic morphetic duration voice)`` in tatums.
"""

import re
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import movement_name, read_text
from pitchspell.limits import check_movement_size
from pitchspell.notes import note_table
from pitchspell.pitch import to_fifths, to_midi

_NOTE = re.compile(
    r"""\(\s* (?P<onset>\d{1,9}) \s+ (?: "(?P<letter>[A-G])(?P<accidental>n|s{1,3}|f{1,3})(?P<octave>-?\d)"
    | (?P<chromatic>-?\d{1,3}) \s+ (?P<morphetic>-?\d{1,3}) )
    \s+ (?P<duration>\d{1,9}) \s+ (?P<voice>\d{1,9}) \s*\)\s*""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_COLUMNS = ("onset", "duration", "midi", "voice", "fifths")
_FARTHEST = 26  # B###, on the line of fifths
_OPENING = re.compile(r"\s*\(\s*")


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a note list. Raise `PitchspellError`, naming the line, if it is damaged."""
    text = read_text(path)
    opening = _OPENING.match(text)
    end = opening.end() if opening else 0
    rows = []
    while opening and (note := _NOTE.match(text, end)):
        midi, fifths = _pitch(note)
        if not (0 <= midi <= 127 and abs(fifths) <= _FARTHEST):
            raise _error(path, text, end, f"impossible pitch in {note[0].strip()[:40]}")
        rows.append((int(note["onset"]), int(note["duration"]), midi, int(note["voice"]), fifths))
        end = note.end()
        check_movement_size(len(rows), 0, path)
    if not opening or text[end:].strip() != ")":
        found = repr(text[end : end + 30]) if text[end:] else "the end of the file"
        raise _error(path, text, end, f'expected a note such as (0 "Cs4" 500 1), found {found}')
    table = pl.DataFrame(rows, dict.fromkeys(_COLUMNS, pl.Int64), orient="row")
    return note_table(table.with_columns(movement=pl.lit(movement_name(path))), path)


def _error(path: Path, text: str, position: int, cause: str) -> PitchspellError:
    line = text.count("\n", 0, position) + 1
    return PitchspellError(f"{path}, line {line}: {cause}")


def _pitch(note: re.Match[str]) -> tuple[int, int]:
    """Return a note's MIDI number and its position on the line of fifths."""
    if note["letter"]:
        letter, accidental = note["letter"].upper(), note["accidental"].lower()
        alter = accidental.count("s") - accidental.count("f")
        return to_midi(letter, alter, int(note["octave"])), to_fifths(letter, alter)
    # Both numbers count from A0.
    midi, (octave, step) = int(note["chromatic"]) + 21, divmod(int(note["morphetic"]) + 5, 7)
    letter = "CDEFGAB"[step]
    return midi, to_fifths(letter, midi - to_midi(letter, 0, octave))
