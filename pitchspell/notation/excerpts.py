"""Single bars of a note table, as small MusicXML scores to be drawn."""

import copy

import polars as pl
from lxml import etree
from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.notation.accidentals import SIGNS, needed, written
from pitchspell.pitch import MIDDLE_C

MARK = "#D7191C"  # the colour of a changed or doubtful note
# Drawing takes far more than twice as long for twice the notes, so of a fuller bar only a piece is drawn.
MOST_ELEMENTS = 400
MOST_CHORDS = 32
_MOST_HEADS = 200


def of_table(notes: pl.DataFrame) -> str:
    """Return a bar of stemless notes, from a table with ``onset``, ``midi``, ``fifths`` and ``marked``."""
    onsets = notes["onset"].unique().sort()
    first = max(0, onsets.search_sorted(notes.filter("marked")["onset"][0]) - MOST_CHORDS // 2)
    first = min(first, max(len(onsets) - MOST_CHORDS, 0))
    onsets = onsets[first : first + MOST_CHORDS]
    known = notes.get_column("key_signature", default=pl.Series([0])).drop_nulls().clip(-7, 7)
    signature = int(known[0]) if len(known) else 0
    shown = notes.filter(pl.col("onset").is_in(onsets.to_list())).sort("marked", descending=True)
    notes = shown.unique(["onset", "midi", "fifths"], keep="first", maintain_order=True).head(_MOST_HEADS)
    notes = notes.sort("onset", "midi")
    low = pl.col("midi") < MIDDLE_C
    staves = [notes] if notes.select(pl.min("midi") >= 53).item() else [notes.filter(~low), notes.filter(low)]
    clefs = [
        E.clef(E.sign(sign), E.line(line), number=str(n)) for n, sign, line in ((1, "G", "2"), (2, "F", "4"))
    ]
    signs = (
        E.divisions("1"),
        E.key(E.fifths(str(signature))),
        E.staves(str(len(staves))),
        *clefs[: len(staves)],
    )
    measure = E.measure(E.attributes(*signs), number="1")
    for number, staff in enumerate(staves, 1):
        if number > 1:
            measure.append(E.backup(E.duration(str(len(onsets)))))
        measure.extend(_staff(staff, onsets, signature, str(number)))
    return one_bar_score(measure)


def _staff(notes: pl.DataFrame, onsets: pl.Series, signature: int, number: str) -> list[Element]:
    names = [written(*note) for note in notes.select("midi", "fifths").iter_rows()]
    shown = needed([(name, False) for name in names], signature)
    chords: dict[int, list[Element]] = {onset: [] for onset in onsets}
    for onset, marked, name, show in zip(notes["onset"], notes["marked"], names, shown, strict=True):
        note = E.note(
            *[E.chord()] * bool(chords[onset]),
            E.pitch(E.step(name.letter), E.alter(str(name.alter)), E.octave(str(name.octave))),
            *(E.duration("1"), E.voice(number), E.type("quarter")),
            *[E.accidental(SIGNS[int(name.alter)])] * show,
            *(E.stem("none"), E.staff(number)),
            {"color": MARK} if marked else {},
        )
        chords[onset].append(note)
    rest = E.note(
        E.rest(), E.duration("1"), E.voice(number), E.type("quarter"), E.staff(number), {"print-object": "no"}
    )
    return [note for chord in chords.values() for note in chord or [copy.deepcopy(rest)]]


def one_bar_score(measure: Element) -> str:
    """Return the MusicXML of a score that has only this ``<measure>``."""
    parts = E("part-list", E("score-part", E("part-name"), id="P1"))
    return etree.tostring(
        E("score-partwise", parts, E.part(measure, id="P1"), version="4.0"), encoding="unicode"
    )
