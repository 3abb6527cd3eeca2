"""Read the music of one MuseData part. A record's first column says what it is; its fields are fixed."""

import re
from functools import lru_cache
from itertools import islice
from typing import TypeAlias

from pitchspell.formats.scores.musedata.parts import Part
from pitchspell.formats.scores.score import (
    CUE,
    NO_KEY,
    Interval,
    Notehead,
    Score,
    Unreadable,
    checked_midi,
    quoted,
    written_pitch,
)
from pitchspell.formats.scores.ties import TIE_MAY_STOP, TIE_START
from pitchspell.timing import Metre

_PITCH = re.compile(r" ?([A-G])(#*|f*)([0-9])(?:[- ]|$)")
_BAR = re.compile(r"m(?:easure|dotted|double|heavy[1-4]) *([0-9]{1,9})?")
_ATTRIBUTE = re.compile(r"(?<![A-Za-z])([KQX]): *(\S*)")
_METRE = re.compile(r"(?<![A-Za-z])T: *([0-9]{1,3})/([0-9]{1,3})")
_METRE_SIGNS = {Metre(1, 1): Metre(4, 4), Metre(0, 0): Metre(2, 2)}  # common time and alla breve
_DIRECTIVE = re.compile(r"(?<![A-Za-z])[Dd][0-9]?:")
_WITHOUT_NOTES = "*PSfa"  # directions, print and sound suggestions, figured bass, continuation lines
_RECORDS_BETWEEN_CHECKS = 1000
_MOST_KNOWN = 10_000

# What a record says of a note: its duration, MIDI number, position, track (or 0), key signature and tie.
_Note: TypeAlias = tuple[float, int, int, int, float, int]
_new = tuple.__new__  # makes a named tuple in half the time that its class takes


def read_part(part: Part, number: int, score: Score) -> float:
    """Add the notes of a part to the score as part `number`, and return its length in quarter notes.

    Raise `PitchspellError`, naming the line, if a record cannot be read.
    """
    bars = (int(bar[1]) for text in part.records if (bar := _BAR.match(text)) and bar[1])
    reader = _Reader(score, number, max(next(bars, 2) - 1, 0))
    records, read_note = zip(part.lines, part.records, strict=True), reader.read_note
    try:
        for _ in range(0, len(part.records), _RECORDS_BETWEEN_CHECKS):
            for reader.line, text in islice(records, _RECORDS_BETWEEN_CHECKS):
                if (kind := text[0]) in "ABCDEFG":
                    read_note(text)
                elif kind not in _WITHOUT_NOTES:
                    reader.read_other(text)
            score.check_size(reader.time)
    except Unreadable as fault:
        raise score.error(fault, reader.line) from None
    reader.end_bar()
    return reader.time


class _Reader:
    def __init__(self, score: Score, part: int, bar: int) -> None:
        self.score, self.part, self.bar = score, part, bar
        self.line = 0
        self.divisions = 0
        self.key = NO_KEY
        self.interval = Interval()
        self.time = self.bar_start = self.end = 0.0
        self.onset = self.duration = 0.0  # of the latest note, which further notes of a chord share
        self.track = 1
        self.backs = 0  # in this bar
        self.metre: Metre | None = None
        self.next_metre: Metre | None = None
        self._known: dict[str, _Note] = {}  # by the columns that matter, under the present attributes

    def read_note(self, text: str) -> None:
        """Add a note that is not a further one of a chord. Raise `Unreadable` if a field is impossible."""
        # Most records are such notes, and most of those have come before.
        note = self._known.get(columns := text[:15])
        if note is None:
            note = self._note(text, text[:5], self._quarters(text))
            if "-" not in text[:5] and len(self._known) < _MOST_KNOWN:  # a misplaced tie is counted each time
                self._known[columns] = note
        duration, midi, fifths, track, key, tie = note
        self.onset, self.duration, self.track = self.time, duration, track or self.backs + 1
        self.score.heads.append(
            _new(Notehead, (self.time, duration, midi, fifths, self.part, self.track, self.bar, key, tie))
        )
        self.time += duration

    def read_other(self, text: str) -> None:
        """Add what any other record holds to the score. Errors are as for `read_note`."""
        kind = text[0]
        if text.startswith(("rest", "irest", "irst")):
            self.time += self._quarters(text)
        elif bar := _BAR.match(text):
            self.end_bar()
            self.bar, self.backs = int(bar[1] or self.bar), 0
        elif kind == " " and text[1] in "ABCDEFG":
            duration = self._quarters(text) if self.duration and text[5:8].strip() else self.duration
            self._add(self._note(text, text[1:5], duration), in_chord=True)
        elif text.startswith(("g", " g")):
            self.onset, self.duration = self.time, 0.0
            self._add(
                self._note(text, text[text.index("g") + 1 : 7], 0.0), in_chord=text.startswith((" ", "g "))
            )
        elif text.startswith(("c", " c")):
            self.score.notice(CUE, self.line)
        elif text.startswith("back"):
            self._back(self._quarters(text))
        elif kind == "$":
            self._attributes(text)
        else:
            self.score.notice("unknown record ignored", self.line, text)

    def end_bar(self) -> None:
        """Record the bar that ends here, and move to the start of the next."""
        self.time = max(self.end, self.time)
        if self.time > self.bar_start:
            self.score.bars.add(self.bar_start, self.metre)
        self.bar_start, self.metre = self.time, self.next_metre

    def _note(self, text: str, name: str, duration: float) -> _Note:
        midi, fifths = _sounding_pitch(name, self.interval)
        track = int(text[14]) if "1" <= text[14:15] <= "9" else 0
        tie = TIE_MAY_STOP | (TIE_START if "-" in text[:9] else 0)
        if "-" in name:
            self.score.notice("a tie was read from the wrong column", self.line, text)
        return duration, midi, fifths, track, self.key + self.interval.fifths, tie

    def _add(self, note: _Note, in_chord: bool) -> None:
        duration, midi, fifths, track, key, tie = note
        self.track = track or (self.track if in_chord else self.backs + 1)
        self.score.heads.append(
            Notehead(self.onset, duration, midi, fifths, self.part, self.track, self.bar, key, tie)
        )

    def _back(self, quarters: float) -> None:
        self.end = max(self.end, self.time)
        if self.time - quarters < self.bar_start - 1e-6:
            self.score.notice("a back record was stopped at the start of its bar", self.line)
        self.time = max(self.time - quarters, self.bar_start)
        self.backs += 1

    def _quarters(self, text: str) -> float:
        count = text[5:8].strip()
        if not count.isdecimal():
            raise Unreadable(f"expected a duration in columns 6 to 8 of {quoted(text)}")
        if not self.divisions:
            raise Unreadable(
                "a duration comes before any Q: field, which gives the divisions of a quarter note"
            )
        return int(count) / self.divisions

    def _attributes(self, text: str) -> None:
        self._known.clear()
        fields = _DIRECTIVE.split(text, maxsplit=1)[0]
        if found := _METRE.search(fields):
            metre = Metre(int(found[1]), int(found[2]))
            self.next_metre = _METRE_SIGNS.get(metre, metre)
            if self.time == self.bar_start:  # one that stands before the bar line is for the next bar
                self.metre = self.next_metre
        for name, value in _ATTRIBUTE.findall(fields):
            match = re.match(r"[-+]?[0-9]{1,4}(?![0-9])", value)  # editorial accidentals may follow a key
            if not match or (name == "Q" and int(match[0]) < 1) or (name == "K" and abs(int(match[0])) > 21):
                raise Unreadable(f"impossible value {quoted(value)} for {name}:")
            if name == "K":
                self.key = int(match[0])
            elif name == "Q":
                self.divisions = int(match[0])
            else:
                self.interval = _base_40(int(match[0]))


@lru_cache(maxsize=1024)
def _sounding_pitch(name: str, shift: Interval) -> tuple[int, int]:
    match = _PITCH.match(name)
    if not match:
        raise Unreadable(f"expected a pitch such as C4, F#4 or Bf3, found {quoted(name)}")
    midi, fifths = written_pitch(match[1], match[2].count("#") - match[2].count("f"), int(match[3]))
    return checked_midi(midi + shift.semitones), fifths + shift.fifths


def _base_40(steps: int) -> Interval:
    """Return the interval of a number in Hewlett's system, where an octave is 40 and a fifth 23."""
    if steps > 500:  # 1000 is added for a part that is doubled an octave lower
        steps -= 1000
    fifths = (7 * steps + 20) % 40 - 20
    if abs(fifths) > 12:
        raise Unreadable(f"X:{steps} is not an interval by which an instrument transposes")
    return Interval(7 * fifths + 12 * ((steps - 23 * fifths) // 40), fifths)
