"""Change the spellings in a MusicXML document, and nothing but those and the accidentals that they affect."""

from collections import defaultdict
from collections.abc import Iterable

from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.formats.accidentals import Head, Written, revise, written
from pitchspell.formats.musicxml import Document, Notehead, Reading

_SIGNS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
# The children of <note> that the schema puts before <accidental>.
_BEFORE_ACCIDENTAL = ("pitch", "duration", "tie", "instrument", "footnote", "level", "voice", "type", "dot")
_DELIBERATE = ("cautionary", "editorial", "parentheses", "bracket")


def respell(document: Document, reading: Reading, fifths: Iterable[int]) -> int:
    """Give each row of the reading its sounding name from `fifths`, and count the notes that change."""
    heads: dict[Element, tuple[Notehead, Head]] = {}
    changed = 0
    for chain, midi, sounding in zip(reading.chains, reading.table["midi"], fifths, strict=True):
        differs = False
        for index, notehead in enumerate(chain):
            old, interval = _pitch(notehead.element), notehead.transposition
            new = written(midi - interval.semitones, sounding - interval.fifths)
            heads[notehead.element] = notehead, Head(old, new, tied=index > 0)
            differs |= old != new
        changed += differs
    for notehead in reading.left_out:  # they stay, but share their staff's accidentals
        name, tied = _pitch(notehead.element), notehead.element.find(".//tied[@type='stop']") is not None
        heads[notehead.element] = notehead, Head(name, name, tied)

    bars = defaultdict(list)
    for note in document.tree.iter("note"):
        if note in heads:
            notehead, head = heads[note]
            unseen = note.get("print-object") == "no"
            bars[note.getparent(), notehead.staff, unseen, notehead.key_signature].append((notehead, head))
    for (*_, signature), bar in bars.items():
        if any(head.old != head.new for _, head in bar):
            _rewrite(bar, signature or 0)
    return changed


def _rewrite(bar: list[tuple[Notehead, Head]], signature: int) -> None:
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
    """The child with this tag; if there is none, a new one after the last of `after`, indented alike."""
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
