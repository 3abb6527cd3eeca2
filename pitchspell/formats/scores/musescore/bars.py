"""The bars of a MuseScore score, and the times of the elements in them."""

from collections.abc import Iterator
from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.values import TimeSignature
from pitchspell.formats.scores.score import Score, Unreadable
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.timing import Metre

MARGIN = 1e-6  # quarter notes; sums of tuplets differ in their last bits
_ROUNDING = 1 / 32  # quarter notes; imported tuplets do not always add up
GRACE_BEFORE, MAIN, GRACE_AFTER = 0, 1, -1  # in the order in which they sound at one onset
_GRACES = {
    **dict.fromkeys(("acciaccatura", "appoggiatura", "grace4", "grace16", "grace32"), GRACE_BEFORE),
    **dict.fromkeys(("grace8after", "grace16after", "grace32after"), GRACE_AFTER),
}
# The signs for a repeated bar, in versions 3 and 4, take its time as a rest does.
REPEATS = ("RepeatMeasure", "MeasureRepeat")
_TIMED = frozenset({"Chord", "Rest", *REPEATS})
# The commonest elements that say nothing of notes or times.
_WITHOUT_NOTES = frozenset({"Beam", "Dynamic", "BarLine", "Expression", "StaffText", "Fermata", "TimeSig"})
_DEEPEST_TUPLET = 16
# The signs of a bar that let the music jump, and whether each stands at its start (0) or at its end (1).
_JOINTS = {"startRepeat": (0,), "endRepeat": (1,), "Jump": (1,), "Marker": (0, 1)}


class Bar(NamedTuple):
    """A bar of all staves, with its times in quarter notes."""

    number: int
    start: float
    length: float
    metre: Metre
    stretch: float  # that of the top staff's `TimeSignature`

    def beat(self, time: float) -> float:
        """Return the beat of the bar, from 1, on which a time falls."""
        return 1 + (time - self.start) * self.stretch / self.metre.beat_quarters


class Event(NamedTuple):
    """An element of a voice, with its times in quarter notes from the start of the score."""

    element: Element
    tag: str
    onset: float
    duration: float = 0.0
    rank: int = MAIN
    notes: tuple[Element, ...] = ()
    small: bool = False
    staff_move: int = 0  # how many staves lower a chord is drawn


def measures(staff: Element) -> list[Element]:
    """Return a staff's bars. A rest of several bars is left out, as the bars that it hides are there."""
    return [measure for measure in staff.iterchildren("Measure") if not _stands_for_several(measure)]


def _stands_for_several(measure: Element) -> bool:
    return next(measure.iterchildren("multiMeasureRest"), None) is not None


def read_bars(top_staff: Element, score: Score) -> list[Bar]:
    """Return the bars that the top staff lays down. Raise `PitchspellError` if one has no possible length."""
    bars: list[Bar] = []
    start, following, number, signature = 0.0, 1, 0, TimeSignature()
    for element in top_staff.iterchildren("Measure", "VBox", "HBox", "TBox"):
        if element.tag == "Measure" and not _stands_for_several(element):
            settings = {child.tag: child for child in element}
            try:
                signature = opening_signature(element) or signature
                length = values.quarters(element.get("len")) if element.get("len") else signature.length
                if length <= 0:
                    raise Unreadable("a bar must be longer than 0")
                if "noOffset" in settings:
                    following += values.child_integer(element, "noOffset")
                if abs(following) > 10**9:
                    raise Unreadable(f"impossible bar number: {following}")
            except Unreadable as fault:
                raise score.error(fault, line_of(element)) from None
            if "irregular" not in settings or not values.is_set(element, "irregular"):
                number, following = following, following + 1
            bars.append(Bar(number, start, length, *signature))
            score.joints += [start + length * side for tag in settings for side in _JOINTS.get(tag, ())]
            start += length
        if any(map(_restarts_numbers, element.iterchildren("LayoutBreak"))):
            following, number = 1, 0
    return bars


def _restarts_numbers(sign: Element) -> bool:
    return sign.findtext("subtype") == "section" and sign.findtext("startWithMeasureOne") != "0"


def opening_signature(measure: Element) -> TimeSignature | None:
    """Return the time signature that begins a bar, if any. One after the notes only announces the next."""
    for voice in measure.iterchildren("voice"):
        for element in voice:
            if (tag := element.tag) == "TimeSig":
                return values.time_signature(element)
            if tag in _TIMED:
                return None
    return None


def events(voice: Element, bar: Bar, stretch: float, score: Score) -> Iterator[Event]:
    """Yield the elements of a ``<voice>``, on a staff that moves `stretch` times as fast as the score.

    Raise `PitchspellError`, naming the line, if the time of one cannot be told.
    """
    time, ratios, end = bar.start, [1 / stretch], bar.start + bar.length
    trailing: list[Event] = []  # grace notes that follow a chord stand before it in the file, last first
    for element in voice:
        tag = element.tag
        try:
            if tag in _TIMED:
                event = _timed(element, tag, time, ratios[-1], bar)
                if event.rank == GRACE_AFTER:
                    trailing.append(event)
                    continue
                yield event
                time += event.duration
                while trailing and event.rank == MAIN:
                    yield trailing.pop()._replace(onset=time)
                if time > end + _ROUNDING and tag == "Chord":
                    score.notice("a note runs past the end of its bar", line_of(element))
            elif tag == "location":
                time += values.quarters(element.findtext("fractions", "0/1"))
                if time < bar.start - _ROUNDING:
                    score.notice("a <location> was stopped at the start of its bar", line_of(element))
                time = max(time, bar.start)
            elif tag == "Tuplet":
                if len(ratios) > _DEEPEST_TUPLET:
                    raise Unreadable(f"more than {_DEEPEST_TUPLET} tuplets lie within each other")
                ratios.append(ratios[-1] * values.tuplet_ratio(element))
            elif tag == "endTuplet":
                ratios = ratios[:-1] or ratios
            elif isinstance(tag, str):
                if tag not in _WITHOUT_NOTES:
                    yield Event(element, tag, time)
            elif element.text and element.text.startswith("&"):
                score.notice("unknown element or entity ignored", line_of(element), element.text)
        except Unreadable as fault:
            raise score.error(fault, line_of(element)) from None
    yield from (event._replace(onset=time) for event in reversed(trailing))


def _timed(element: Element, tag: str, time: float, ratio: float, bar: Bar) -> Event:
    kind = dots = fraction = None
    notes, rank, small, move = [], MAIN, False, 0
    for child in element:
        name = child.tag
        if name == "Note":
            notes.append(child)
        elif name == "durationType":
            kind = child.text
        elif name == "dots":
            dots = child.text
        elif name == "duration":
            fraction = child.text
        elif name == "small":
            small = child.text != "0"
        elif name == "staffMove":
            move = values.integer(child.text, name)
        elif name in _GRACES:
            rank = _GRACES[name]
    if rank != MAIN:
        duration = 0.0
    else:
        length = None if tag in REPEATS else values.length(kind, dots, fraction)
        duration = bar.length if length is None else length * ratio
    return Event(element, tag, time, duration, rank, tuple(notes), small, move)
