"""Collect the notes and chord symbols of a MuseScore document."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl
from lxml.etree import _Element as Element

from pitchspell.errors import warn
from pitchspell.formats.scores.chord_symbols import UNREADABLE_SYMBOL
from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.document import Document, Sheet
from pitchspell.formats.scores.musescore.links import Links
from pitchspell.formats.scores.musescore.notes import Note, read_notes
from pitchspell.formats.scores.musescore.staves import VOICES, Staff, read_staves
from pitchspell.formats.scores.score import NO_KEY, Notehead, Score, Unreadable, quoted
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.formats.source import movement_name


@dataclass(frozen=True)
class Rows:
    """A note table, and the notes of the full score that make each row."""

    table: pl.DataFrame
    chains: list[list[Note]]  # for each row, its tied notes in order


@dataclass(frozen=True)
class Reading(Rows):
    """The rows of a document, and all else that must follow when their names change."""

    with_cues: Rows | None  # the same with the cue notes, if there are any
    staves: dict[Staff, list[Note]]  # of the full score and of all excerpts
    copies: dict[Element, list[Note]]  # of each note, on linked staves and in excerpts


def collect(document: Document) -> Score:
    """Return the score of a document. Raise `PitchspellError`, naming the line, for a faulty element."""
    score = Score(movement_name(document.path), document.path)
    staves = _read_sheet(document.sheets[0], score)
    _fill(score, _originals(staves, Links(staves), with_cues=False), staves)
    return score


def read_document(document: Document) -> Reading:
    """Return the note table with its elements. Raise `PitchspellError` if an element cannot be read."""
    score = Score(movement_name(document.path), document.path)
    staves = _read_sheet(document.sheets[0], score)
    links = Links(staves)
    notes, all_notes = (_originals(staves, links, with_cues=cues) for cues in (False, True))
    _fill(score, notes, staves)
    rows, with_cues = _rows(score, notes), None
    if len(all_notes) > len(notes):
        second = Score(score.movement, score.where)
        second.tempos, second.symbols, second.joints = score.tempos, score.symbols, score.joints
        _fill(second, all_notes, ())
        with_cues = _rows(second, all_notes)

    pairs, everywhere = [pair for own in links.copies.values() for pair in own], dict(staves)
    for sheet in document.sheets[1:]:
        # What an excerpt leaves out, the full score has already warned of.
        excerpt = _read_sheet(sheet, Score(score.movement, sheet.where))
        found = [pair for staff, own in excerpt.items() for pair in links.in_excerpt(staff, own)]
        if alone := sum(map(len, excerpt.values())) - len(found):
            name = quoted(sheet.element.findtext("name"))
            warn(f"{sheet.where}: the part {name} has notes that the score lacks ({alone:,}); they are kept")
        pairs += found
        everywhere |= excerpt
    copies = defaultdict(list)
    for copy, original in pairs:
        copies[original.element].append(copy)
    return Reading(rows.table, rows.chains, with_cues, everywhere, dict(copies))


def _read_sheet(sheet: Sheet, score: Score) -> dict[Staff, list[Note]]:
    return {staff: read_notes(staff, score) for staff in read_staves(sheet, score)}


def _originals(staves: dict[Staff, list[Note]], links: Links, *, with_cues: bool) -> list[Note]:
    own = (notes for staff, notes in staves.items() if staff not in links.copies)
    return [note for notes in own for note in notes if with_cues or not note.is_cue]


def _fill(score: Score, notes: list[Note], staves: Iterable[Staff]) -> None:
    """Add the notes, under the names on the page, their bars, and the chord symbols of these staves."""
    score.transpositions = transpositions = {}
    for note in notes:
        _, staff, (event, bar, voice, _), (signature, _, (_, moved), _), midi, _, _, tie, _ = note
        if moved:
            transpositions[len(score.heads)] = moved
        score.heads.append(
            Notehead(
                event.onset,
                event.duration,
                midi,
                note.shown + moved,
                staff.part.number,
                VOICES * staff.number + voice,
                staff.bars[bar].number,
                NO_KEY if signature.shown is None else signature.shown + moved,
                tie,
            )
        )
    bars = notes[0].staff.bars if notes else []
    for own in bars:
        score.bars.add(own.start, own.metre)
    # MuseScore makes half a tie only at a jump, so any bar line may be one if no sign says where they are.
    score.joints = score.joints or [own.start for own in bars]
    for staff in staves:
        for event in staff.symbols:
            _add_symbol(score, event.element, event.onset, staff)
    score.check_size(max((head.onset + head.duration for head in score.heads), default=0))


def _add_symbol(score: Score, harmony: Element, time: float, staff: Staff) -> None:
    if values.is_set(harmony, "harmonyType"):  # a Roman or Nashville numeral
        return
    moved = 0 if staff.sheet.concert_pitch else staff.part.instruments.at(time).transposition.fifths
    symbol = next(harmony.iterchildren("harmonyInfo"), harmony)  # from version 4.6 on, one for each chord
    if symbol.find("root") is None:
        score.add_printed_symbol(symbol.findtext("name", ""), time, staff.part.number, moved, line_of(symbol))
        return
    try:
        tones = values.symbol_tones(symbol)
    except Unreadable as fault:
        score.notice(UNREADABLE_SYMBOL, line_of(symbol), str(fault))
        tones = ()
    score.symbols.add(time, staff.part.number, tones, moved)


def _rows(score: Score, notes: list[Note]) -> Rows:
    table, rows = score.table_with_rows()
    chains: list[list[Note]] = [[] for _ in range(len(table))]
    for row, note in sorted(zip(rows.tolist(), notes, strict=True), key=lambda pair: order(pair[1])):
        chains[row].append(note)
    return Rows(table, chains)


def order(note: Note) -> tuple[float, int]:
    """Return the key that sorts notes as they sound."""
    return round(note.chord.event.onset, 6), note.chord.event.rank
