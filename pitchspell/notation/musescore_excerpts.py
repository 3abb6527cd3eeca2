"""Single bars of one part of a MuseScore score, as small MusicXML scores to be drawn."""

from collections.abc import Collection, Iterator
from itertools import groupby, zip_longest

from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.bars import MAIN, MARGIN, Event, events
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading
from pitchspell.formats.scores.musescore.staves import VOICES, Staff
from pitchspell.formats.scores.score import TIE_START, TIE_STOP, Score
from pitchspell.notation.accidentals import SIGNS
from pitchspell.notation.excerpts import one_bar_score
from pitchspell.notation.musescore_editing import on_page
from pitchspell.notation.musicxml_editing import MARK

_DIVISIONS = 5040  # of a quarter note
_CLEF_LINES = {"G": "2", "F": "4", "C": "3"}
_CLEF_OCTAVES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2}
_UNBEAMED = ("long", "breve", "whole", "half", "quarter", "measure")
_SIGNS = {values.ACCIDENTALS[alter]: sign for alter, sign in SIGNS.items()}


def of_bar(reading: Reading, marked: Collection[Note]) -> str:
    """Return the bar and part that the `marked` notes are in, as it now is, with those in colour."""
    first = next(iter(marked))
    staves = [staff for staff in first.staff.part.staves if staff.group == "pitched"] or [first.staff]
    index, bar = first.chord.bar, first.staff.bars[first.chord.bar]
    notes = {
        note.element: note for staff in staves for note in reading.staves[staff] if note.chord.bar == index
    }
    signs = E.attributes(
        E.divisions(str(_DIVISIONS)),
        E.key(E.fifths(str(first.setting.signature.shown or 0))),
        E.time(E.beats(str(bar.metre.numerator)), E("beat-type", str(bar.metre.denominator))),
        E.staves(str(len(staves))),
        *(_clef(staff.clef(bar.start), number) for number, staff in enumerate(staves, 1)),
    )
    measure, time = E.measure(signs, number="1"), bar.start
    for number, staff in enumerate(staves, 1):
        for voice, event, beam in _events(staff, index):
            if event.tag == "Clef":
                music = [E.attributes(_clef(staff.clef(event.onset), number))]
            else:
                own = [notes[element] for element in event.notes if element in notes]
                music = list(_chord(event, own, VOICES * number + voice, staves, staff, beam))
                for note, element in zip(own, music, strict=False):
                    if any(note.element is other.element for other in marked):
                        element.set("color", MARK)
            if abs(event.onset - time) > MARGIN:
                measure.append(
                    E("forward" if event.onset > time else "backup", _duration(event.onset - time))
                )
            measure.extend(music)
            time = event.onset + event.duration
    return one_bar_score(measure)


def _events(staff: Staff, index: int) -> Iterator[tuple[int, Event, str | None]]:
    """Yield each chord, visible rest and change of clef, with its voice and its place under a beam."""
    if index >= len(staff.measures):
        return
    bar = staff.bars[index]

    def beamed(event: Event) -> int:
        """Return the beat under whose beam an event lies, or 0."""
        is_short = event.tag == "Chord" and event.element.findtext("durationType") not in _UNBEAMED
        return int(bar.beat(event.onset + MARGIN)) if is_short and event.rank == MAIN else 0

    for number, voice in enumerate(staff.measures[index].iterchildren("voice")):
        drawn = [
            event
            for event in events(voice, bar, staff.stretches[index], Score("", ""))
            if event.tag == "Chord"
            or (event.tag == "Rest" and event.element.findtext("visible") != "0")
            or (event.tag == "Clef" and bar.start < event.onset < bar.start + bar.length - MARGIN)
        ]
        for beat, group in groupby(drawn, beamed):
            run = list(group)
            beams = ["begin", *["continue"] * (len(run) - 2), "end"] if beat and len(run) > 1 else []
            yield from ((number, event, beam) for event, beam in zip_longest(run, beams))


def _chord(
    event: Event, notes: list[Note], voice: int, staves: list[Staff], staff: Staff, beam: str | None
) -> Iterator[Element]:
    """Yield a ``<note>`` for each note of a chord, or one for a rest."""
    kind, dots = event.element.findtext("durationType", ""), event.element.findtext("dots")
    value = [] if kind == "measure" else [kind, *[None] * min(values.integer(dots or "0", "dots"), 4)]
    for place, note in enumerate(notes or [None]):
        drawn_on = note.drawn_on if note and note.drawn_on in staves else staff
        sign = note and _SIGNS.get(note.element.findtext("Accidental/subtype", ""))
        ties = [end for flag, end in ((TIE_STOP, "stop"), (TIE_START, "start")) if note and note.tie & flag]
        yield E.note(
            *[E.grace()] * (event.rank != MAIN),
            *[E.chord()] * (place > 0),
            _pitch(note) if note else E.rest({"measure": "yes"} if kind == "measure" else {}),
            *[_duration(event.duration)] * (event.rank == MAIN),
            E.voice(str(voice)),
            *(E.type(text) if text else E.dot() for text in value),
            *([E.accidental(sign)] if sign else []),
            E.staff(str(staves.index(drawn_on) + 1)),
            *([E.beam(beam, number="1")] if beam and not place else []),
            E.notations(*(E.tied(type=end) for end in ties)),
        )


def _pitch(note: Note) -> Element:
    """Return the pitch that the element now has. Under an ottava, it is drawn where it sounds."""
    concert = note.element.findtext("tpc")
    shown = concert if note.staff.sheet.concert_pitch else note.element.findtext("tpc2", concert)
    fifths = values.position(shown)
    name = on_page(note, note.shown if (fifths - note.shown) % 12 else fifths)
    pitch: Element = E.pitch(E.step(name.letter), E.alter(str(name.alter)), E.octave(str(name.octave)))
    return pitch


def _duration(quarters: float) -> Element:
    duration: Element = E.duration(str(round(abs(quarters) * _DIVISIONS)))
    return duration


def _clef(name: str, number: int) -> Element:
    sign = name[:1] if name[:1] in _CLEF_LINES else "G"
    line = name[1:] if name[1:] in ("1", "2", "3", "4", "5") else _CLEF_LINES[sign]
    octaves = next((octaves for mark, octaves in _CLEF_OCTAVES.items() if mark in name), 0)
    change = [E("clef-octave-change", str(octaves))] if octaves else []
    clef: Element = E.clef(E.sign(sign), E.line(line), *change, number=str(number))
    return clef
