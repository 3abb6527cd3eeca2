"""Single bars of one part of a MuseScore score, as small MusicXML scores to be drawn."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.bars import MAIN, MARGIN, Bar, Event, events
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading, order
from pitchspell.formats.scores.musescore.staves import VOICES, Staff
from pitchspell.formats.scores.score import Score
from pitchspell.formats.scores.ties import TIE_START, TIE_STOP
from pitchspell.notation.accidentals import SIGNS, Written, needed
from pitchspell.notation.editing.musescore.names import on_page
from pitchspell.notation.excerpts import MARK, one_bar_score
from pitchspell.pitch import pitch_class

_DIVISIONS = 5040  # of a quarter note
_CLEF_LINES = {"G": "2", "F": "4", "C": "3"}
_CLEF_OCTAVES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2}
_UNBEAMED = ("long", "breve", "whole", "half", "quarter", "measure")
_DOTS = {str(count): count for count in range(5)}
_NOTE_ORDER = (
    "grace chord pitch rest duration voice type dot accidental time-modification staff beam notations"
)


def of_bar(reading: Reading, marked: Sequence[Note]) -> str:
    """Return the bar and part that the `marked` notes are in, as it now is, with those in colour."""
    first, index = marked[0], marked[0].chord.bar
    bar = first.staff.bars[index]
    staves = [staff for staff in first.staff.part.staves if staff.group == "pitched" or staff is first.staff]
    heads = _heads(reading, staves, marked)
    signs = E.attributes(
        E.divisions(str(_DIVISIONS)),
        E.key(E.fifths(str(first.setting.signature.shown or 0))),
        E.time(E.beats(str(bar.metre.numerator)), E("beat-type", str(bar.metre.denominator))),
        E.staves(str(len(staves))),
        *(_clef(staff.clef(bar.start), number) for number, staff in enumerate(staves, 1)),
    )
    measure, time = E.measure(signs, number="1"), bar.start
    for number, staff in enumerate(staves, 1):
        for event, music in _staff(staff, number, index, heads) if index < len(staff.measures) else ():
            if abs(gap := event.onset - time) > MARGIN:
                measure.append(E("forward" if gap > 0 else "backup", E.duration(_divisions(abs(gap)))))
            measure.extend(music)
            time = event.onset + event.duration
    return one_bar_score(measure)


def _staff(
    staff: Staff, number: int, index: int, heads: dict[Element, Element]
) -> Iterator[tuple[Event, list[Element]]]:
    """Yield each chord, rest and change of clef in a bar, with its MusicXML."""
    bar = staff.bars[index]
    for voice, element in enumerate(staff.measures[index].iterchildren("voice"), VOICES * number):
        timed = list(events(element, bar, staff.stretches[index], Score("", "")))
        groupings = _tuplets(element, {event.element for event in timed if event.duration})
        for event, beam in _beams(timed, bar):
            groupings.setdefault(event.element, []).append(E.beam(beam, number="1"))
        for event in timed:
            if event.tag == "Clef" and bar.start < event.onset < bar.start + bar.length - MARGIN:
                yield event, [E.attributes(_clef(staff.clef(event.onset), number))]
            elif event.tag in ("Chord", "Rest"):
                notes = [heads[note] for note in event.notes if note in heads] or [_rest(event, number)]
                notes[0].extend(groupings.get(event.element, ()))
                for note in notes:
                    _add_rhythm(note, event, voice, in_chord=note is not notes[0])
                yield event, notes


def _heads(reading: Reading, staves: list[Staff], marked: Sequence[Note]) -> dict[Element, Element]:
    """Return a ``<note>`` without its rhythm for each note of the bar."""
    by_staff = defaultdict(list)
    in_bar = (
        note for staff in staves for note in reading.staves[staff] if note.chord.bar == marked[0].chord.bar
    )
    for note in sorted(in_bar, key=order):
        by_staff[note.drawn_on if note.drawn_on in staves else note.staff].append(note)
    heads, coloured = {}, {note.element for note in marked}
    for staff, notes in by_staff.items():
        names = [(_name_now(note), bool(note.tie & TIE_STOP)) for note in notes]
        # Ottavas are written out, so a note may need an accidental that the page does not have.
        needs = needed(names, notes[0].setting.signature.shown or 0)
        for note, (name, _), is_needed in zip(notes, names, needs, strict=True):
            shown = (is_needed or note.element.find("Accidental") is not None) and name.alter in SIGNS
            ties = [end for flag, end in ((TIE_STOP, "stop"), (TIE_START, "start")) if note.tie & flag]
            heads[note.element] = E.note(
                E.pitch(E.step(name.letter), E.alter(str(name.alter)), E.octave(str(name.octave))),
                *([E.accidental(SIGNS[int(name.alter)])] if shown else []),
                E.staff(str(1 + staves.index(staff))),
                *(E.notations(E.tied(type=end)) for end in ties),
                {"color": MARK} if note.element in coloured else {},
            )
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
    note.append(E.duration(_divisions(event.duration)) if event.rank == MAIN else E.grace())
    note.extend([E.voice(str(voice)), *[E.chord()] * in_chord, *[E.type(kind)] * (kind != "measure")])
    note.extend(E.dot() for _ in range(_DOTS.get(event.element.findtext("dots", ""), 0)))
    note[:] = sorted(note, key=lambda child: _NOTE_ORDER.split().index(child.tag))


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


def _beams(timed: list[Event], bar: Bar) -> Iterator[tuple[Event, str]]:
    """Yield each chord that shares a beam with others of its beat, and its place under that beam."""

    def beamed(event: Event) -> int:
        is_short = event.tag == "Chord" and event.element.findtext("durationType") not in _UNBEAMED
        return int(bar.beat(event.onset + MARGIN)) if is_short else 0

    for beat, group in groupby((event for event in timed if event.duration), beamed):
        if beat and len(run := list(group)) > 1:
            yield from zip(run, ["begin", *["continue"] * (len(run) - 2), "end"], strict=True)


def _divisions(quarters: float) -> str:
    return str(round(quarters * _DIVISIONS))


def _clef(name: str, number: int) -> Element:
    sign = name[:1] if name[:1] in _CLEF_LINES else "G"
    line = name[1:] if name[1:] in ("1", "2", "3", "4", "5") else _CLEF_LINES[sign]
    octaves = next((octaves for mark, octaves in _CLEF_OCTAVES.items() if mark in name), 0)
    change = [E("clef-octave-change", str(octaves))] if octaves else []
    clef: Element = E.clef(E.sign(sign), E.line(line), *change, number=str(number))
    return clef
