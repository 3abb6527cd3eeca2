"""Performances of the ASAP data set, named through their alignments with the score.

``NAME.mid`` gives the notes, and ``NAME.match`` beside it says which note of the score each one plays.
"""

import re
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.midi import reader as midi
from pitchspell.formats.source import read_text
from pitchspell.notes import note_table
from pitchspell.pitch import parse_name, to_fifths, to_midi

_ALTERATIONS = {"n": 0, "#": 1, "x": 2, "##": 2, "b": -1, "bb": -2}
_NAME = r"\[(?P<{0}letter>[A-G]),(?P<{0}sign>n|##?|x|bb?)\],(?P<{0}octave>-?\d)"
# The played pitch is a number from version 1.0.0 of the format, and a name before.
_PAIR = re.compile(
    rf"snote\([^,]*,{_NAME.format('')},(?P<bar>-?\d{{1,6}}):.*\)"
    rf"-note\([^,]*,(?:{_NAME.format('played_')}|(?P<pitch>\d{{1,3}})),(?P<tick>\d{{1,12}}(?:\.\d+)?),.*\)\."
)
_KEY = re.compile(r"(?:meta|scoreprop)\(keySignature,([A-G][#b]?)( ?m(?!aj))?[^,]*,(-?\d{1,6})\b")
_CLOCK = r"^info\(midiClock{},([1-9]\d{{0,8}})\)"
_TOLERANCE_MS = 5  # the alignment rounds times to its own clock


def read(path: Path) -> pl.DataFrame:
    """Return the played notes. ``fifths``, ``bar`` and ``key_signature`` are null for those not in the score.

    Raise `PitchspellError` if a file is missing or damaged, or if the alignment is of another performance.
    """
    alignment = path.with_suffix(".match")
    if not alignment.is_file():
        raise PitchspellError(f"{path}: an ASAP performance needs its alignment, {alignment.name}, beside it")
    played = midi.read(path).drop("fifths", "key_signature").with_row_index("note")
    written = _written_notes(alignment)
    pairs = written.join_asof(
        played.select("note", pl.col("onset").cast(pl.Float64), "midi"),
        on="onset",
        by="midi",
        strategy="nearest",
        tolerance=_TOLERANCE_MS,
        check_sortedness=False,
    )
    if lost := pairs["note"].null_count():
        message = f"{alignment}: {lost} of its {len(pairs)} aligned notes are not in {path.name}"
        if lost > len(pairs) / 10:
            raise PitchspellError(f"{message}, so it belongs to another performance")
        warn(message)
    names = pairs.drop("onset", "midi").unique("note", keep="first", maintain_order=True)
    return note_table(played.join(names, on="note", how="left", maintain_order="left").drop("note"), path)


def _written_notes(path: Path) -> pl.DataFrame:
    """Return each aligned note's onset in milliseconds, its played pitch, and how the score writes it."""
    text = read_text(path)
    units, rate = (re.search(_CLOCK.format(name), text, re.MULTILINE) for name in ("Units", "Rate"))
    if not units or not rate:
        raise PitchspellError(f"{path}: not a match file: it gives no midiClockUnits and midiClockRate")
    tick_ms = int(rate[1]) / int(units[1]) / 1000
    rows, keys = [], {}
    for number, line in enumerate(text.split("\n"), 1):
        if pair := _PAIR.match(line):
            letter, alter = pair["letter"], _ALTERATIONS[pair["sign"]]
            played, sign, octave = pair.group("played_letter", "played_sign", "played_octave")
            pitch = int(pair["pitch"] or to_midi(played, _ALTERATIONS[sign], int(octave)))
            # A wrong note has no true name, but one in the wrong octave does.
            if (pitch - to_midi(letter, alter, 0)) % 12 == 0:
                rows.append(
                    (float(pair["tick"]) * tick_ms, pitch, to_fifths(letter, alter), int(pair["bar"]))
                )
        elif key := _KEY.match(line):
            tonic, minor, bar = key.groups()
            keys[int(bar)] = parse_name(tonic)[0] - (3 if minor else 0)
        elif line.startswith("snote(") and "deletion" not in line and "no_played_note" not in line:
            raise PitchspellError(f"{path}, line {number}: cannot read the aligned note {line[:60]!r}")
    notes = pl.DataFrame(
        rows, {"onset": pl.Float64, "midi": pl.Int16, "fifths": pl.Int16, "bar": pl.Int64}, orient="row"
    )
    signatures = pl.DataFrame(
        sorted(keys.items()), {"bar": pl.Int64, "key_signature": pl.Int16}, orient="row"
    )
    return notes.sort("bar").join_asof(signatures, on="bar").sort("onset", "midi", "fifths")
