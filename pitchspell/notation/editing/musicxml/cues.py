"""The cue notes of a MusicXML document. They are not in its note table, but musicians see them."""

import numpy as np
import polars as pl

from pitchspell.formats.scores.musicxml.reader import NoteElement, Reading
from pitchspell.notation.editing.musicxml.names import is_tied, pitch


def chains(reading: Reading) -> list[list[NoteElement]]:
    """Return the tied noteheads of each cue note. There are none without other notes to place them by."""
    found: list[list[NoteElement]] = []
    latest: dict[tuple[int, float], list[NoteElement]] = {}
    for notehead in sorted(reading.left_out if reading.chains else [], key=lambda notehead: notehead.time):
        if (midi := _sounding(notehead)) in range(128):
            if not (is_tied(notehead) and (notehead.part, midi) in latest):
                found.append([])
                latest[notehead.part, midi] = found[-1]
            latest[notehead.part, midi].append(notehead)
    return found


def rows(cues: list[list[NoteElement]], reading: Reading) -> pl.DataFrame:
    """Return a row for each cue note. Its voice, its bar and its length come from the notes around it."""
    if not cues:
        return reading.table.clear()
    times, heads = [chain[0].time for chain in reading.chains], [chain[0] for chain in cues]
    wanted, parts = np.array([head.time for head in heads]), pl.Series([head.part for head in heads])
    moved = pl.Series([head.transposition.fifths for head in heads])
    table = reading.table[np.searchsorted(times, wanted).clip(max=len(times) - 1)].with_columns(
        onset=np.interp(wanted, times, reading.table["onset"]).astype(np.int64),
        midi=pl.Series([int(_sounding(head)) for head in heads]),
        part=parts,
        transposition=moved,
        key_signature=pl.Series([head.key_signature for head in heads], dtype=pl.Int64) + moved,
    )
    if reading.symbols:
        return table.with_columns(reading.symbols.in_force(wanted, parts.cast(float).to_numpy()))
    return table


def _sounding(notehead: NoteElement) -> float:
    return pitch(notehead.element).midi + notehead.transposition.semitones
