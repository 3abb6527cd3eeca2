"""Change names in a MusicXML document, and nothing but those and the accidentals that they affect."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from lxml.etree import _Element as Element

from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import NoteElement, Reading
from pitchspell.notation.accidentals import SIGNS, Head, Written, revise, written
from pitchspell.notation.editing.elements import child, remove
from pitchspell.notation.editing.frets import move_fret
from pitchspell.notation.excerpts import MARK

# The children of <note> that the schema puts before <accidental>.
_BEFORE_ACCIDENTAL = ("pitch", "duration", "tie", "instrument", "footnote", "level", "voice", "type", "dot")
_DELIBERATE = ("cautionary", "editorial", "parentheses", "bracket")


def on_page(notes: Iterable[tuple[list[NoteElement], int, int]]) -> dict[Element, Written]:
    """Return the written name of each ``<note>``, from tied noteheads with their sounding pitch and name."""
    return {
        head.element: written(midi - head.transposition.semitones, fifths - head.transposition.fifths)
        for chain, midi, fifths in notes
        for head in chain
    }


def rename(
    document: Document,
    reading: Reading,
    names: Mapping[Element, Written],
    *,
    mark: bool = False,
    original: Reading | None = None,
) -> set[Element]:
    """Give these ``<note>`` elements these names, and return those that changed. `mark` colours them.

    If the key signatures have been changed, `original` is the reading from before that.
    """
    noteheads = _noteheads(reading)
    earlier = _noteheads(original) if original else noteheads
    continued = {head.element for chain in reading.chains for head in chain[1:]}
    continued |= {head.element for head in reading.left_out if is_tied(head)}
    bars = defaultdict(list)
    for note in document.tree.iter("note"):
        if notehead := noteheads.get(note):
            staff = notehead.part, notehead.staff, note.get("print-object") == "no"
            bars[note.getparent(), staff, notehead.key_signature, earlier[note].key_signature].append(
                notehead
            )

    changed, latest = set(), defaultdict[object, list[Head]](list)
    for (_, staff, signature, old_signature), bar in bars.items():
        bar.sort(key=lambda notehead: (round(notehead.time, 6), notehead.element.find("grace") is None))
        notes = [notehead.element for notehead in bar]
        heads = [Head(old := pitch(note), names.get(note, old), note in continued) for note in notes]
        actions = revise(heads, signature or 0, latest[staff], old_signature or 0)
        for note, head, action in zip(notes, heads, actions, strict=True):
            if head.old != head.new:
                changed.add(note)
                _set_pitch(note, head.new)
                for fingering in note.iterfind("notations/technical"):
                    move_fret(fingering, round(head.new.midi - head.old.midi), document.where)
            if action != "keep" and head.new.alter in SIGNS:
                _set_accidental(note, head, show=action == "show")
        latest[staff] = heads
    for note in changed if mark else ():
        for element in (note, *note.iterchildren("notehead")):  # a notehead's own colour would hide the mark
            element.set("color", MARK)
    return changed


def _noteheads(reading: Reading) -> dict[Element, NoteElement]:
    return {head.element: head for chain in (*reading.chains, reading.left_out) for head in chain}


def is_tied(notehead: NoteElement) -> bool:
    """Return whether a notehead is tied from an earlier one."""
    return any(tie.get("type") in ("stop", "continue") for tie in notehead.element.iter("tie", "tied"))


def pitch(note: Element) -> Written:
    """Return the name that a ``<note>`` has on the page."""
    element = note.findall("pitch")[-1]
    step, alter, octave = (element.findtext(tag, "").strip() for tag in ("step", "alter", "octave"))
    return Written(step.upper(), float(alter or 0), int(float(octave or 0)))


def _set_pitch(note: Element, name: Written) -> None:
    element = note.findall("pitch")[-1]
    child(element, "step", ()).text = name.letter
    if name.alter:
        child(element, "alter", ("step",)).text = str(name.alter)
    else:
        for alter in element.findall("alter"):
            remove(element, alter)
    child(element, "octave", ("step", "alter")).text = str(name.octave)


def _set_accidental(note: Element, head: Head, *, show: bool) -> None:
    existing = note.find("accidental")
    deliberate = existing is not None and any(existing.get(mark) == "yes" for mark in _DELIBERATE)
    if existing is not None and not show and not deliberate:
        remove(note, existing)
    elif (show and existing is None) or (existing is not None and head.old != head.new):
        accidental = child(note, "accidental", _BEFORE_ACCIDENTAL)
        accidental.text = SIGNS[int(head.new.alter)]
        accidental.attrib.pop("smufl", "")  # the old sign's glyph
