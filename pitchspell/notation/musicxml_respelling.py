"""Change the spellings in a MusicXML document, and nothing but those and the accidentals that they affect."""

from collections import defaultdict

import numpy as np
import polars as pl
from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import NoteElement, Reading
from pitchspell.notation.accidentals import Head, SpellTable, Written, revise, written
from pitchspell.pitch import plain_names, to_midi

_SIGNS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
# The children of <note> that the schema puts before <accidental>.
_BEFORE_ACCIDENTAL = ("pitch", "duration", "tie", "instrument", "footnote", "level", "voice", "type", "dot")
_DELIBERATE = ("cautionary", "editorial", "parentheses", "bracket")


def respell(
    document: Document, reading: Reading, spell: SpellTable, *, plain: bool = False
) -> tuple[int, int]:
    """Change the document in place, to the names that `spell` gives to the table of its `reading`.

    Return how many notes changed, and how many there are. Tied notes count as one. With `plain`, transposing
    parts get plain names as they are written.
    """
    chains, midi, fifths = reading.chains, reading.table["midi"].to_list(), list(spell(reading.table))
    if chains and (cues := _cue_chains(reading)):
        # In a second pass, so that the other notes get the names that they have in a table.
        rows = _cue_rows(cues, reading)
        with_cues = pl.concat([reading.table, rows], how="diagonal_relaxed")
        midi, fifths = midi + rows["midi"].to_list(), fifths + list(spell(with_cues))[len(chains) :]
        chains = chains + cues

    heads = {}
    for notehead in reading.left_out:  # microtones stay, but share their staff's accidentals
        heads[notehead.element] = notehead, Head(name := _pitch(notehead.element), name, _is_tied(notehead))
    changed = 0
    for chain, number, position in zip(chains, midi, fifths, strict=True):
        differs = False
        for index, notehead in enumerate(chain):
            old, interval = _pitch(notehead.element), notehead.transposition
            on_page = position - interval.fifths
            if plain and interval.fifths:
                on_page = plain_names(np.array(on_page), notehead.key_signature or 0).item()
            new = written(number - interval.semitones, on_page)
            heads[notehead.element] = notehead, Head(old, new, tied=index > 0)
            differs |= old != new
        changed += differs

    bars = defaultdict(list)
    for note in document.tree.iter("note"):
        if note in heads:
            notehead, head = heads[note]
            unseen = note.get("print-object") == "no"
            bars[note.getparent(), notehead.staff, unseen, notehead.key_signature].append((notehead, head))
    for (*_, signature), bar in bars.items():
        if any(head.old != head.new for _, head in bar):
            _rewrite(bar, signature or 0)
    return changed, len(chains)


def _cue_chains(reading: Reading) -> list[list[NoteElement]]:
    """Return the tied noteheads of each cue note. They are not in the note table, but musicians see them."""
    chains: list[list[NoteElement]] = []
    latest: dict[tuple[int, float], list[NoteElement]] = {}
    for notehead in sorted(reading.left_out, key=lambda notehead: notehead.time):
        if (midi := _sounding(notehead)) in range(128):
            if not (_is_tied(notehead) and (notehead.part, midi) in latest):
                chains.append([])
                latest[notehead.part, midi] = chains[-1]
            latest[notehead.part, midi].append(notehead)
    return chains


def _cue_rows(cues: list[list[NoteElement]], reading: Reading) -> pl.DataFrame:
    """Return a row for each cue note. All but its pitch and chord comes from the notes around it."""
    times, wanted = [chain[0].time for chain in reading.chains], [chain[0].time for chain in cues]
    rows = reading.table[np.searchsorted(times, wanted).clip(max=len(times) - 1)].with_columns(
        onset=np.interp(wanted, times, reading.table["onset"]).astype(np.int64),
        midi=pl.Series([int(_sounding(chain[0])) for chain in cues]),
    )
    if reading.symbols:
        parts = np.array([chain[0].part for chain in cues], float)
        return rows.with_columns(reading.symbols.in_force(np.array(wanted), parts))
    return rows


def _sounding(notehead: NoteElement) -> float:
    letter, alter, octave = _pitch(notehead.element)
    return to_midi(letter, 0, octave) + alter + notehead.transposition.semitones


def _is_tied(notehead: NoteElement) -> bool:
    return any(tie.get("type") in ("stop", "continue") for tie in notehead.element.iter("tie", "tied"))


def _rewrite(bar: list[tuple[NoteElement, Head]], signature: int) -> None:
    bar.sort(key=lambda pair: (round(pair[0].time, 6), pair[0].element.find("grace") is None))
    for (notehead, head), action in zip(bar, revise([head for _, head in bar], signature), strict=True):
        if head.old != head.new:
            _set_pitch(notehead.element, head.new)
        if action != "keep" and head.new.alter in _SIGNS:
            _set_accidental(notehead.element, head, show=action == "show")


def _pitch(note: Element) -> Written:
    step, alter, octave = (note.findtext(f"pitch/{tag}", "").strip() for tag in ("step", "alter", "octave"))
    return Written(step.upper(), float(alter or 0), int(float(octave or 0)))


def _set_pitch(note: Element, name: Written) -> None:
    pitch = note.findall("pitch")[-1]
    _child(pitch, "step", ()).text = name.letter
    if name.alter:
        _child(pitch, "alter", ("step",)).text = str(name.alter)
    elif (alter := pitch.find("alter")) is not None:
        _remove(pitch, alter)
    _child(pitch, "octave", ("step", "alter")).text = str(name.octave)


def _set_accidental(note: Element, head: Head, *, show: bool) -> None:
    existing = note.find("accidental")
    deliberate = existing is not None and any(existing.get(mark) == "yes" for mark in _DELIBERATE)
    if existing is not None and not show and not deliberate:
        _remove(note, existing)
    elif (show and existing is None) or (existing is not None and head.old != head.new):
        accidental = _child(note, "accidental", _BEFORE_ACCIDENTAL)
        accidental.text = _SIGNS[int(head.new.alter)]
        accidental.attrib.pop("smufl", "")  # the old sign's glyph


def _child(parent: Element, tag: str, after: tuple[str, ...]) -> Element:
    """Return the child with this tag. If there is none, add one after the last of `after`, indented alike."""
    if (child := parent.find(tag)) is None:
        previous = [sibling for sibling in parent if sibling.tag in after][-1]
        child = etree.Element(tag)
        parent.insert(parent.index(previous) + 1, child)
        child.tail, previous.tail = previous.tail, parent.text
    return child


def _remove(parent: Element, child: Element) -> None:
    if (previous := child.getprevious()) is not None:
        previous.tail = child.tail
    parent.remove(child)
