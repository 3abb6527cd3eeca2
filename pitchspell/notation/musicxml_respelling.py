"""Respell every note of a MusicXML document."""

import numpy as np
import polars as pl

from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import NoteElement, Reading
from pitchspell.notation.accidentals import written
from pitchspell.notation.musicxml_editing import is_tied, pitch, rename
from pitchspell.notation.readable import SpellTable, readable_names
from pitchspell.pitch import to_midi


def respell(
    document: Document,
    reading: Reading,
    spell: SpellTable,
    *,
    plain: bool = False,
    mark: bool = False,
    original: Reading | None = None,
) -> tuple[int, int]:
    """Change the document in place, to the names that `spell` gives to the table of its `reading`.

    Return how many notes changed, and how many there are. Tied notes count as one. `plain` is as for
    `readable_names`, and the other arguments are as for `musicxml_editing.rename`.
    """

    def spelt(table: pl.DataFrame, chains: list[list[NoteElement]]) -> list[tuple[int, int]]:
        transposition = np.array([chain[0].transposition.fifths for chain in chains], np.int64)
        return list(
            zip(table["midi"], readable_names(table, transposition, spell, plain=plain).tolist(), strict=True)
        )

    chains, notes = reading.chains, spelt(reading.table, reading.chains)
    if chains and (cues := _cue_chains(reading)):
        # In a second pass, so that the other notes get the names that they have without them.
        with_cues = pl.concat([reading.table, _cue_rows(cues, reading)], how="diagonal_relaxed")
        notes += spelt(with_cues, chains + cues)[len(chains) :]
        chains = chains + cues
    names = {
        head.element: written(midi - head.transposition.semitones, fifths - head.transposition.fifths)
        for chain, (midi, fifths) in zip(chains, notes, strict=True)
        for head in chain
    }
    changed = rename(document, reading, names, mark=mark, original=original)
    return sum(any(head.element in changed for head in chain) for chain in chains), len(chains)


def _cue_chains(reading: Reading) -> list[list[NoteElement]]:
    """Return the tied noteheads of each cue note. They are not in the note table, but musicians see them."""
    chains: list[list[NoteElement]] = []
    latest: dict[tuple[int, float], list[NoteElement]] = {}
    for notehead in sorted(reading.left_out, key=lambda notehead: notehead.time):
        if (midi := _sounding(notehead)) in range(128):
            if not (is_tied(notehead) and (notehead.part, midi) in latest):
                chains.append([])
                latest[notehead.part, midi] = chains[-1]
            latest[notehead.part, midi].append(notehead)
    return chains


def _cue_rows(cues: list[list[NoteElement]], reading: Reading) -> pl.DataFrame:
    """Return a row for each cue note. All but its pitch, part and chord comes from the notes around it."""
    times, wanted = [chain[0].time for chain in reading.chains], [chain[0].time for chain in cues]
    rows = reading.table[np.searchsorted(times, wanted).clip(max=len(times) - 1)].with_columns(
        onset=np.interp(wanted, times, reading.table["onset"]).astype(np.int64),
        midi=pl.Series([int(_sounding(chain[0])) for chain in cues]),
        part=pl.Series([chain[0].part for chain in cues]),
    )
    if reading.symbols:
        parts = np.array([chain[0].part for chain in cues], float)
        return rows.with_columns(reading.symbols.in_force(np.array(wanted), parts))
    return rows


def _sounding(notehead: NoteElement) -> float:
    letter, alter, octave = pitch(notehead.element)
    return to_midi(letter, 0, octave) + alter + notehead.transposition.semitones
