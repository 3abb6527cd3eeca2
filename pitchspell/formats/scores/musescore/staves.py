"""Walk the staves of a MuseScore score, and note their chords and what is in force at each time."""

from bisect import bisect_right
from dataclasses import dataclass, field
from math import inf
from typing import Generic, NamedTuple, TypeVar

from lxml.etree import _Element as Element

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.bars import (
    MARGIN,
    REPEATS,
    Bar,
    Event,
    events,
    measures,
    opening_signature,
    read_bars,
)
from pitchspell.formats.scores.musescore.document import Sheet
from pitchspell.formats.scores.musescore.values import Instrument, Signature
from pitchspell.formats.scores.score import DEFAULT_TEMPO, Score, Unreadable
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.limits import check_movement_size

Value = TypeVar("Value")

VOICES = 4  # on one staff
_MOST_REPEATED = 500_000  # chords and notes that repeat signs may stand for


class Timeline(Generic[Value]):
    """A value that changes at certain times. Of changes at one time, the last holds."""

    def __init__(self, first: Value) -> None:
        self._changes = {-inf: first}
        self._times: list[float] = []

    def set(self, time: float, value: Value) -> None:
        """Change the value from `time` on."""
        self._changes[round(time, 7)] = value
        self._times = []

    def at(self, time: float) -> Value:
        """Return the value in force at a time."""
        if len(self._changes) == 1:
            return self._changes[-inf]
        self._times = self._times or sorted(self._changes)
        return self._changes[self._times[bisect_right(self._times, time + MARGIN) - 1]]


class Chord(NamedTuple):
    """A chord in its place."""

    event: Event
    bar: int  # an index
    voice: int  # on its staff, from 0
    repeated: bool = False  # if the page has only a repeat sign for it


@dataclass(eq=False)
class Part:
    """The staves of one player."""

    number: int  # from 1
    element: Element
    instruments: Timeline[Instrument]
    staves: list["Staff"] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        """Return the name that the score prints, or else the one in the list of instruments."""
        names = (self.element.find(path) for path in ("Instrument/longName", "trackName"))
        texts = ("".join(map(str, name.itertext())) for name in names if name is not None)
        return next(filter(None, (" ".join(text.split()) for text in texts)), None)


@dataclass(eq=False)
class Staff:
    """One staff of the full score or of an excerpt."""

    sheet: Sheet
    part: Part
    number: int  # in its part, from 1
    definition: Element  # its <Staff> in the <Part>
    bars: list[Bar]
    measures: list[Element]
    keys: Timeline[Signature] = field(default_factory=lambda: Timeline(Signature()))
    ottavas: Timeline[int] = field(default_factory=lambda: Timeline(0))
    clefs: Timeline[Element | None] = field(default_factory=lambda: Timeline(None))
    stretches: list[float] = field(default_factory=list)  # of each bar
    chords: list[Chord] = field(default_factory=list)
    symbols: list[Event] = field(default_factory=list)

    @property
    def group(self) -> str:
        """Return ``pitched``, ``percussion`` or ``tablature``."""
        kind = self.definition.find("StaffType")
        return "pitched" if kind is None else kind.get("group", "pitched")

    def clef(self, time: float) -> str:
        """Return MuseScore's name for the clef that is shown at a time, such as ``G8vb``."""
        view = "concert" if self.sheet.concert_pitch else "transposing"
        if (clef := self.clefs.at(time)) is not None:
            return clef.findtext(f"{view}ClefType", "G")
        default = self.definition.findtext(f"default{view.title()}Clef")
        return default or self.definition.findtext("defaultClef", "G")


def read_staves(sheet: Sheet, score: Score) -> list[Staff]:
    """Return the staves from the top down, and give their tempo marks to `score`.

    Raise `PitchspellError`, naming the line, if an element cannot be read.
    """
    music = sheet.element.findall("Staff")
    if not music:
        return []
    bars = read_bars(music[0], score)
    if len(music) != (listed := len(sheet.element.findall("Part/Staff"))):
        raise PitchspellError(f"{score.where}: its parts list {listed} staves, but {len(music)} have music")
    staves: list[Staff] = []
    for number, element in enumerate(sheet.element.iterfind("Part"), 1):
        try:
            part = Part(number, element, Timeline(values.instrument(element.find("Instrument"))))
        except Unreadable as fault:
            raise score.error(fault, line_of(element)) from None
        for place, definition in enumerate(element.iterfind("Staff"), 1):
            part.staves.append(Staff(sheet, part, place, definition, bars, measures(music[len(staves)])))
            staves.append(part.staves[-1])
    walker = _Walker(score)
    for staff in staves:
        walker.walk(staff)
    return staves


class _Walker:
    def __init__(self, score: Score) -> None:
        self.score = score
        self.notes = self.repeated = 0
        self.ottavas: list[tuple[float, float, int]] = []  # of the staff, with start, end and semitones

    def walk(self, staff: Staff) -> None:
        """Fill a staff with its chords and signs."""
        if len(staff.measures) > len(staff.bars):
            extra = staff.measures[len(staff.bars)]
            raise self.score.error("this staff has more bars than the top one", line_of(extra))
        if 0 < len(staff.measures) < len(staff.bars):
            self.score.notice("a staff ends here, with fewer bars than another", line_of(staff.measures[-1]))
        chords: list[list[Chord]] = []
        stretch = 1.0
        for index, measure in enumerate(staff.measures):
            try:
                stretch = signature.stretch if (signature := opening_signature(measure)) else stretch
                staff.stretches.append(stretch)
                own, back = self._bar(staff, index)
            except Unreadable as fault:
                raise self.score.error(fault, line_of(measure)) from None
            if 0 < back <= index:
                own += self._repeat(chords[index - back], staff, index)
            chords.append(own)
            staff.chords += own
        for start, end, semitones in sorted(self.ottavas):
            staff.ottavas.set(start, semitones)
            staff.ottavas.set(end, 0)
        self.ottavas.clear()
        check_movement_size(self.notes, 0, self.score.where)

    def _bar(self, staff: Staff, index: int) -> tuple[list[Chord], int]:
        """Return the chords of a bar, and how many bars back lies the one that it repeats, or 0."""
        chords, back, place, voice = [], 0, 0, 0
        for child in staff.measures[index]:
            if (tag := child.tag) == "voice":
                if voice == VOICES:
                    raise Unreadable(f"more than {VOICES} voices on one staff")
                for event in events(child, staff.bars[index], staff.stretches[index], self.score):
                    if event.tag == "Chord":
                        chords.append(Chord(event, index, voice))
                        self.notes += len(event.notes)
                    elif event.tag in REPEATS:
                        back = 1
                    elif event.tag != "Rest":
                        self._sign(event, staff, index)
                voice += 1
            elif tag == "measureRepeatCount":
                place = values.integer(child.text, tag)
            elif tag == "Chord":
                raise Unreadable("a <Chord> lies outside any <voice>; save the file again in MuseScore")
        return chords, _repeated_bars(staff.measures, index, place) if place else back

    def _repeat(self, chords: list[Chord], staff: Staff, index: int) -> list[Chord]:
        self.repeated += sum(1 + len(chord.event.notes) for chord in chords)
        if self.repeated > _MOST_REPEATED:
            cause = f"repeat signs stand for more than the limit of {_MOST_REPEATED:,} chords and notes"
            raise self.score.error(cause, line_of(staff.measures[index]))
        start = staff.bars[index].start
        return [
            Chord(event._replace(onset=event.onset - staff.bars[bar].start + start), index, voice, True)
            for event, bar, voice, _ in chords
        ]

    def _sign(self, event: Event, staff: Staff, index: int) -> None:
        element, tag, time, bar = event.element, event.tag, event.onset, staff.bars[index]
        try:
            if tag == "KeySig":
                if time < bar.start + bar.length - MARGIN:  # at the end, it only announces the next bar's
                    staff.keys.set(time, values.key_signature(element))
            elif tag == "Clef":
                staff.clefs.set(time, element)
            elif tag == "Tempo":
                opening = self.score.tempos.get(0, DEFAULT_TEMPO)
                if tempo := values.tempo(element, opening):
                    self.score.set_tempo(time, tempo)
            elif tag == "InstrumentChange":
                if (instrument := element.find("Instrument")) is not None:
                    staff.part.instruments.set(time, values.instrument(instrument))
            elif tag in ("Harmony", "FretDiagram"):
                staff.symbols += [event._replace(element=symbol) for symbol in element.iter("Harmony")]
            elif tag == "Spanner":
                if element.get("type") == "Ottava" and (ottava := element.find("Ottava")) is not None:
                    end = _end_of(element, time, staff.bars, index)
                    self.ottavas += [(time, end, values.ottava_shift(ottava))] * (end > time)
                elif element.get("type") == "Volta":
                    self.score.joints.append(time)
            elif tag in ("tick", "move") or next(element.iter("Note", "durationType"), None) is not None:
                self.score.notice("unknown element or entity ignored", line_of(element), tag)
        except Unreadable as fault:
            raise self.score.error(fault, line_of(element)) from None


def _repeated_bars(bars: list[Element], index: int, place: int) -> int:
    """Return how many bars a repeat sign of version 4 spans, from a bar at this `place` under it, from 1."""
    # The sign lies in the first bar of one or two, and in the second bar of four.
    if not 1 <= place <= 4:
        raise Unreadable(f"a repeat sign cannot span {place} bars")
    first = max(index - place + 1, 0)
    signs = (sign for bar in bars[first : first + 2] for sign in bar.iter(*REPEATS))
    return next((values.child_integer(sign, "subtype", 1) for sign in signs), 0)


def _end_of(spanner: Element, start: float, bars: list[Bar], index: int) -> float:
    """Return the time at which a line ends. The file gives it in bars, and as a move within the bar."""
    if (location := spanner.find("next/location")) is None:
        raise Unreadable("an ottava has no end")
    last = max(index + values.child_integer(location, "measures", 0), 0)
    if last >= len(bars):
        return bars[-1].start + bars[-1].length + 1
    move = values.quarters(location.findtext("fractions", "0/1"))
    return bars[last].start + start - bars[index].start + move
