"""Respell the notes of a MuseScore document."""

from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading, Rows
from pitchspell.notation.musescore_editing import Names, rename, writable
from pitchspell.notation.musescore_keys import transposition
from pitchspell.notation.readable import SpellTable, readable_names


def respell(
    reading: Reading,
    spell: SpellTable,
    *,
    plain: bool = False,
    mark: bool = False,
    original: Reading | None = None,
) -> tuple[int, int]:
    """Change a document in place, to the names that `spell` gives to the table of its `reading`.

    Return how many notes changed, and how many there are. Tied notes count as one. `plain` is as for
    `readable_names`, and the other arguments are as for `musescore_editing.rename`.
    """
    spelt = _spelt(reading, reading, spell, plain)
    if reading.with_cues:
        # In a second pass, so that the other notes get the names that they have without them.
        with_cues = _spelt(reading.with_cues, reading, spell, plain)
        spelt += [(chain, names) for chain, names in with_cues if chain[0].is_cue]
    changed = rename(reading, _by_element(spelt), mark=mark, original=original)
    chains = [chain for chain, _ in spelt if not chain[0].chord.repeated]
    return sum(any(note.element in changed for note in chain) for chain in chains), len(chains)


def correct(reading: Reading, rows: Sequence[int], fifths: Sequence[int]) -> None:
    """Give these rows of the table these sounding positions, both at concert and at written pitch."""
    names = []
    for row, sounding in zip(rows, fifths, strict=True):
        note = reading.chains[row][0]
        shown, moved = suggestion(note, sounding), transposition(note, reading)[0]
        both = (shown, shown - moved) if note.staff.sheet.concert_pitch else (shown + moved, shown)
        names.append((reading.chains[row], Names(*map(writable, both))))
    rename(reading, _by_element(names))


def suggestion(note: Note, sounding: int) -> int:
    """Return the position on the page of a note that sounds at this position."""
    return writable(sounding - note.setting.shown.fifths)


def _spelt(rows: Rows, reading: Reading, spell: SpellTable, plain: bool) -> list[tuple[list[Note], Names]]:
    """Return each row's notes with their new names."""
    views = [transposition(chain[0], reading) for chain in rows.chains]
    moved = np.array([fifths for fifths, _ in views], np.int64)
    signatures = pl.Series([written for _, written in views], dtype=pl.Int64) + pl.Series(moved)
    table, answers = rows.table.with_columns(key_signature=signatures), []

    def remembering(notes: pl.DataFrame) -> pl.Series:
        answers.append(spell(notes))
        return answers[0]

    written = readable_names(table, moved, remembering, plain=plain) - moved
    # At concert pitch, a transposing part has no reason to leave the side that the others are on.
    concert = readable_names(table, np.zeros_like(moved), lambda _: answers[0], plain=plain)
    names = map(Names, map(writable, concert.tolist()), map(writable, written.tolist()))
    return list(zip(rows.chains, names, strict=True))


def _by_element(chains: Iterable[tuple[list[Note], Names]]) -> dict[Element, Names]:
    """Return the names of each element. One that a repeat sign plays again keeps those of its own bar."""
    found: dict[Element, Names] = {}
    for chain, names in sorted(chains, key=lambda pair: pair[0][0].chord.repeated):
        first = chain[0].setting.instrument.fifths
        for note in chain:
            moved = first - note.setting.instrument.fifths  # the instrument may change under a tie
            found.setdefault(note.element, names._replace(written=writable(names.written + moved)))
    return found
