"""MuseScore keeps each note's name at concert and at written pitch. Find the one that the page lacks."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading
from pitchspell.notation.editing.musescore.keys import transposition
from pitchspell.notation.editing.musescore.names import Names, writable
from pitchspell.notation.readable import on_easiest_side


def of_note(note: Note, midi: int, fifths: int, reading: Reading) -> Names:
    """Return the names of a note that is to sound so, each on the side of its own key signature."""
    shown, moved = writable(fifths - note.setting.shown.fifths), transposition(note, reading)[0]
    concert, written = (shown, shown - moved) if note.staff.sheet.concert_pitch else (shown + moved, shown)
    return Names(writable(concert), writable(written), midi - note.midi)


def of_all(notes: Sequence[Note], spelt: pl.DataFrame, reading: Reading, *, plain: bool) -> list[Names]:
    """Return the names of a score's notes, given their table from `readable_names`."""
    if not notes:
        return []
    views = [transposition(note, reading) for note in notes]
    moved = pl.Series([fifths for fifths, _ in views])
    signature = pl.Series([written for _, written in views], dtype=pl.Int64) + moved  # at concert pitch
    parts = spelt.with_columns(key_signature=signature, transposition=moved)
    if notes[0].staff.sheet.concert_pitch:
        concert = spelt["fifths"].to_numpy().astype(np.int64)
        written = on_easiest_side(parts, concert, plain=plain) - moved.to_numpy()
    else:
        written = (spelt["fifths"] - spelt["transposition"]).to_numpy()
        # At concert pitch, a transposing part has no reason to leave the side that the others are on.
        # Where its two signatures lie on different sides, its names were chosen for the written one.
        distance = (pl.col("key_signature") + 2 - pl.col("concert")).mean().over("part", "key_signature")
        shift = pl.when(moved != spelt["transposition"]).then(12 * (distance / 12).round()).fill_null(0)
        concert = parts.select(pl.col("concert") + shift.cast(int)).to_series().to_numpy()
    return list(map(Names, map(writable, concert.tolist()), map(writable, written.tolist())))
