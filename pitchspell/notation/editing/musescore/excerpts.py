"""Single bars of a MuseScore score, as MusicXML to be drawn."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.bars import MAIN, MARGIN, Bar, Event, events
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading, order
from pitchspell.formats.scores.musescore.staves import VOICES, Part, Staff
from pitchspell.formats.scores.score import Score
from pitchspell.formats.scores.ties import TIE_STOP
from pitchspell.notation import excerpts
from pitchspell.notation.accidentals import Written, needed
from pitchspell.notation.editing.musescore.names import on_page
from pitchspell.notation.excerpts import DIVISIONS, MOST_ELEMENTS
from pitchspell.pitch import pitch_class

_CLEF_LINES = {"G": "2", "F": "4", "C": "3"}
_CLEF_OCTAVES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2}
_UNBEAMED = ("long", "breve", "whole", "half", "quarter", "measure")
_DOTS = {str(count): count for count in range(5)}


class Bars:
    """The bars of the full score. They are drawn as they now are, with any corrections."""

    def __init__(self, reading: Reading) -> None:
        sheet = next(iter(reading.staves)).sheet
        self._parts = list(dict.fromkeys(staff.part for staff in reading.staves if staff.sheet is sheet))
        self._notes: dict[tuple[Part, int], list[Note]] = defaultdict(list)
        for staff, notes in reading.staves.items():
            for note in notes:
                self._notes[staff.part, note.chord.bar].append(note)
        self._crowded: dict[tuple[Part, int], bool] = {}

    def is_crowded(self, part: Part, index: int) -> bool:
        """Return whether a part's bar has too many notes and rests to be drawn."""
        if (part, index) not in self._crowded:  # counting takes as long as the bar is
            measures = (measure for staff in part.staves for measure in staff.measures[index : index + 1])
            rests = sum(len(measure.findall("voice/Rest")) for measure in measures)
            self._crowded[part, index] = len(self._notes[part, index]) + rests > MOST_ELEMENTS
        return self._crowded[part, index]

    def excerpt(self, marked: Sequence[Note]) -> str:
        """Return the bar that the `marked` notes are in, with those in colour."""
        index, elements, parts = marked[0].chord.bar, {note.element for note in marked}, []
        for part in self._parts:
            notated = [staff for staff in part.staves if staff.group == "pitched"]
            staves = notated + list({note.staff for note in marked if note.staff.part is part} - {*notated})
            if staves and not self.is_crowded(part, index):
                is_last = index + 1 == len(staves[0].bars) or self.is_crowded(part, index + 1)
                following = None if is_last else self._measure(staves, index + 1, ())
                parts.append(excerpts.Part(part.name, self._measure(staves, index, elements), following))
        return excerpts.of_parts(parts)

    def _measure(self, staves: list[Staff], index: int, marked: Collection[Element]) -> Element:
        bar = staves[0].bars[index]
        heads = _heads(self._notes[staves[0].part, index], staves, marked)
        signs = E.attributes(
            E.divisions(str(DIVISIONS)),
            E.key(E.fifths(str(staves[0].keys.at(bar.start).shown or 0))),
            E.time(E.beats(str(bar.metre.numerator)), E("beat-type", str(bar.metre.denominator))),
            E.staves(str(len(staves))),
            *(_clef(staff.clef(bar.start), number) for number, staff in enumerate(staves, 1)),
        )
        measure: Element = E.measure(signs, number="1")
        time = bar.start
        for number, staff in enumerate(staves, 1):
            for event, music in _staff(staff, number, index, heads) if index < len(staff.measures) else ():
                measure.extend([*excerpts.move((event.onset - time) * DIVISIONS), *music])
                time = event.onset + event.duration
        return measure


def _staff(
    staff: Staff, number: int, index: int, heads: dict[Element, Element]
) -> Iterator[tuple[Event, list[Element]]]:
    """Yield each chord, rest and change of clef in a bar, with its MusicXML."""
    bar = staff.bars[index]
    for voice, element in enumerate(staff.measures[index].iterchildren("voice"), VOICES * number):
        timed = list(events(element, bar, staff.stretches[index], Score("", "")))
        groupings = _tuplets(element, {event.element for event in timed if event.duration})
        lasting = [event for event in timed if event.duration]
        for event, beam in zip(lasting, excerpts.beams([_beat(each, bar) for each in lasting]), strict=True):
            groupings.setdefault(event.element, []).extend(beam)
        for event in timed:
            if event.tag == "Clef" and bar.start < event.onset < bar.start + bar.length - MARGIN:
                yield event, [E.attributes(_clef(staff.clef(event.onset), number))]
            elif event.tag in ("Chord", "Rest"):
                notes = [heads[note] for note in event.notes if note in heads] or [_rest(event, number)]
                notes[0].extend(groupings.get(event.element, ()))
                for note in notes:
                    _add_rhythm(note, event, voice, in_chord=note is not notes[0])
                yield event, notes


def _heads(in_bar: list[Note], staves: list[Staff], marked: Collection[Element]) -> dict[Element, Element]:
    """Return a ``<note>`` without its rhythm for each note that these staves have in a bar."""
    by_staff, heads = defaultdict(list), {}
    for note in sorted((note for note in in_bar if note.staff in staves), key=order):
        by_staff[note.drawn_on if note.drawn_on in staves else note.staff].append(note)
    for staff, notes in by_staff.items():
        names = [(_name_now(note), bool(note.tie & TIE_STOP)) for note in notes]
        # Ottavas are written out, so a note may need an accidental that the page does not have.
        needs = needed(names, notes[0].setting.signature.shown or 0)
        for note, (name, _), is_needed in zip(notes, names, needs, strict=True):
            signed = is_needed or note.element.find("Accidental") is not None
            head = excerpts.notehead(name, note.tie, signed=signed, marked=note.element in marked)
            heads[note.element] = excerpts.complete(head, E.staff(str(1 + staves.index(staff))))
    return heads


def _name_now(note: Note) -> Written:
    """Return the name that a note's element has, which may have been corrected since it was read."""
    concert = note.element.findtext("tpc")
    shown = concert if note.staff.sheet.concert_pitch else note.element.findtext("tpc2", concert)
    fifths = values.position(shown)
    midi = values.child_integer(note.element, "pitch") + note.setting.ottava
    if pitch_class(fifths + note.setting.shown.fifths) != midi % 12:  # the reader has repaired it
        return on_page(note, note.shown)
    return on_page(note._replace(midi=midi), fifths)


def _rest(event: Event, staff: int) -> Element:
    """Return a rest. It is invisible if it only keeps the place of notes that were left out."""
    hidden = event.tag == "Chord" or event.element.findtext("visible") == "0"
    whole_bar = {"measure": "yes"} if event.element.findtext("durationType") == "measure" else {}
    rest: Element = E.note(E.rest(whole_bar), E.staff(str(staff)), {"print-object": "no"} if hidden else {})
    return rest


def _add_rhythm(note: Element, event: Event, voice: int, *, in_chord: bool) -> None:
    kind = event.element.findtext("durationType", "measure")
    note.append(E.duration(str(round(event.duration * DIVISIONS))) if event.rank == MAIN else E.grace())
    note.extend([E.voice(str(voice)), *[E.chord()] * in_chord, *[E.type(kind)] * (kind != "measure")])
    excerpts.complete(note, *(E.dot() for _ in range(_DOTS.get(event.element.findtext("dots", ""), 0))))


def _tuplets(voice: Element, with_length: set[Element]) -> dict[Element, list[Element]]:
    """Return the MusicXML that opens or closes tuplets, for each chord or rest at which one does."""
    marks: dict[Element, list[Element]] = {}
    opening, depth, latest = list[Element](), 0, voice
    for element in voice.iterchildren("Tuplet", "endTuplet", "Chord", "Rest"):
        if element.tag == "Tuplet":
            depth += 1
            numbers = (E(f"{kind}-notes", element.findtext(f"{kind}Notes")) for kind in ("actual", "normal"))
            opening += [
                E("time-modification", *numbers),
                E.notations(E.tuplet(type="start", number=str(depth))),
            ]
        elif element.tag == "endTuplet":
            marks.setdefault(latest, []).append(E.notations(E.tuplet(type="stop", number=str(depth))))
            depth -= 1
        elif element in with_length:
            marks[element], opening, latest = opening, [], element
    return marks


def _beat(event: Event, bar: Bar) -> int:
    """Return the beat whose chords share a beam with this one, or 0 if it takes no beam."""
    is_short = event.tag == "Chord" and event.element.findtext("durationType") not in _UNBEAMED
    return int(bar.beat(event.onset + MARGIN)) if is_short else 0


def _clef(name: str, number: int) -> Element:
    sign = name[:1] if name[:1] in _CLEF_LINES else "G"
    line = name[1:] if name[1:] in ("1", "2", "3", "4", "5") else _CLEF_LINES[sign]
    octaves = next((octaves for mark, octaves in _CLEF_OCTAVES.items() if mark in name), 0)
    change = [E("clef-octave-change", str(octaves))] if octaves else []
    clef: Element = E.clef(E.sign(sign), E.line(line), *change, number=str(number))
    return clef
