"""Single bars of one part, as small MusicXML scores to be drawn. They hold none of a score's text."""

import copy
from collections.abc import Collection

import polars as pl
from lxml import etree
from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.notation.accidentals import SIGNS, needed, written
from pitchspell.notation.xml_editing import MARK
from pitchspell.pitch import MIDDLE_C

_IN_FORCE = ("divisions", "key", "time", "staves", "clef")  # in the schema's order
_MUSIC = ("note", "backup", "forward", "attributes")
_LEFT_OUT = ("lyric", "slur", "dynamics", "technical", "ornaments", "glissando", "slide", "notehead-text")
_MOST_CHORDS = 32


def of_document(bar: Element, marked: Collection[Element]) -> str:
    """Return the music of `bar`, the parent of some of a score's notes, with those of `marked` in colour."""
    signs: dict[tuple[str, str], Element] = {}
    for earlier in _bars_before(bar):
        for sign in reversed(earlier.findall("attributes/*")):
            signs.setdefault((sign.tag, sign.get("number", "1")), sign)
    measure = E.measure(E.attributes(), number="1")
    for element in bar.iterchildren(*_MUSIC):
        if element.tag == "attributes" and len(measure) == 1:  # at the start, it replaces what was in force
            signs |= {(sign.tag, sign.get("number", "1")): sign for sign in element}
            continue
        measure.append(twin := copy.deepcopy(element))
        if element in marked:
            twin.set("color", MARK)
    measure[0].extend(
        copy.deepcopy(sign) for tag in _IN_FORCE for (kind, _), sign in signs.items() if kind == tag
    )
    etree.strip_elements(measure, *_LEFT_OUT)
    return one_bar_score(measure)


def _bars_before(bar: Element) -> list[Element]:
    """Return the same part's earlier bars, the nearest first."""
    if bar.tag == "measure":
        return list(bar.itersiblings("measure", preceding=True))
    measures = next(bar.iterancestors("measure")).itersiblings("measure", preceding=True)
    return [
        part
        for measure in measures
        for part in measure.iterchildren("part")
        if part.get("id") == bar.get("id")
    ]


def of_table(notes: pl.DataFrame) -> str:
    """Return a bar of stemless notes, from a table with ``onset``, ``midi``, ``fifths`` and ``marked``."""
    onsets = notes["onset"].unique().sort()
    first = max(0, onsets.search_sorted(notes.filter("marked")["onset"][0]) - _MOST_CHORDS // 2)
    onsets = onsets[first : first + _MOST_CHORDS]
    known = notes.get_column("key_signature", default=pl.Series([0])).drop_nulls().clip(-7, 7)
    signature = int(known[0]) if len(known) else 0
    notes = notes.filter(pl.col("onset").is_in(onsets.to_list())).sort("onset", "midi")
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
