"""Walk a MusicXML tree bar by bar, and collect its notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl
from lxml.etree import PI, Comment
from lxml.etree import _Element as Element

from pitchspell.errors import warn
from pitchspell.formats.scores.chord_symbols import UNREADABLE_SYMBOL, ChordSymbols
from pitchspell.formats.scores.musicxml import harmony, tablature, values
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.folding import line_of
from pitchspell.formats.scores.score import (
    CUE,
    HARMONIC,
    MICROTONE,
    NO_KEY,
    SLASH,
    UNPITCHED,
    Interval,
    Notehead,
    Score,
    Unreadable,
    checked_midi,
)
from pitchspell.formats.scores.ties import TIE_RINGS, TIES
from pitchspell.timing import Metre

_ROUNDING = 1 / 32  # quarter notes; programs round the durations of tuplets to their divisions
_TIES = TIES | {"let-ring": TIE_RINGS}
_SOUNDS_ALREADY = (
    "Sibelius writes notes under an octave clef as they sound, so they were not transposed again"
)
_NOTE_CHILDREN = frozenset(
    {"pitch", "duration", "voice", "staff", "chord", "grace", "cue", "tie", "rest", "unpitched"}
    | {"notations", "notehead"}
)
_WITHOUT_NOTES = frozenset(
    {"print", "figured-bass", "grouping", "link", "bookmark", "listening", Comment, PI}
)


class NoteElement(NamedTuple):
    """A ``<note>`` element that has a ``<pitch>``."""

    element: Element
    time: float  # quarter notes from the start of the score
    part: int
    staff: str
    transposition: Interval  # from written to sounding
    key_signature: int | None  # as written
    in_table: bool  # false for cue notes and microtones


@dataclass(frozen=True)
class Reading:
    """A note table, and the elements of the document that it comes from."""

    table: pl.DataFrame
    chains: list[list[NoteElement]]  # for each row, its tied noteheads in order, then any in tablature
    left_out: list[NoteElement]  # cue notes and microtones
    symbols: ChordSymbols


def read_document(document: Document) -> Reading:
    """Return the note table with its elements. Raise `PitchspellError` if an element cannot be read."""
    found: list[NoteElement] = []
    score = collect(document, found)
    table, rows = score.table_with_rows()
    kept = (notehead for notehead in found if notehead.in_table)  # in the order of the score's heads
    chains: list[list[NoteElement]] = [[] for _ in range(len(table))]
    noteheads = list(zip(rows.tolist(), kept, strict=True))
    for index in sorted(range(len(rows)), key=lambda i: (i in score.duplicates, noteheads[i][1].time)):
        row, notehead = noteheads[index]
        chains[row].append(notehead)
    return Reading(table, chains, [notehead for notehead in found if not notehead.in_table], score.symbols)


def collect(document: Document, found: list[NoteElement] | None = None) -> Score:
    """Return the score of a document, and add the elements of its noteheads to `found`.

    Raise `PitchspellError`, naming the line, if an element cannot be read.
    """
    score = Score(document.movement, document.where)
    score.transpositions, score.lacks_tie_ends = {}, True
    software = " ".join(
        name.text or "" for name in document.tree.iterfind("identification/encoding/software")
    )
    by_sibelius = "Sibelius" in software and not re.search("Dolet [0-9]", software)  # not by that plug-in
    parts: dict[int, _Part] = {}
    start = 0.0
    for bar in _bars(document, score):
        parts |= {n: _Part(n, score, found, by_sibelius) for n, _, _ in bar if n not in parts}
        # All parts begin a bar together, even after one of them was left incomplete.
        end = max(
            (parts[number].read_bar(music, label, start) for number, label, music in bar), default=start
        )
        start = end if end > start or not bar else start + parts[bar[0][0]].bar_length
        score.check_size(start)
    if fretted := [index for part in parts.values() for index in part.fretted]:
        score.duplicates = tablature.duplicates(score.heads, fretted)
        pairs = ((score.heads[i].part, score.heads[j].part) for i, j in score.duplicates.items())
        for number in sorted({own for own, other in pairs if own != other}):
            warn(f"{score.where}: part {number} is tablature of its neighbour, whose notes are read once")
    return score


def _bars(document: Document, score: Score) -> Iterator[list[tuple[int, str | None, Element]]]:
    """Yield a list for each bar: each part's number, its label for the bar and the element of its music."""
    root = document.tree.getroot()
    if root.tag == "score-timewise":
        listed = dict.fromkeys(part.get("id") for part in root.iterfind("part-list/score-part"))
        numbers = {name: number for number, name in enumerate(listed, 1)}
        for measure in root.iterfind("measure"):
            with document.folded.unfolded([measure]):
                yield [
                    (numbers.setdefault(part.get("id"), len(numbers) + 1), measure.get("number"), part)
                    for part in measure.iterfind("part")
                ]
        return
    parts = [part.findall("measure") for part in root.iterfind("part")]
    bars: list[list[tuple[int, str | None, Element]]] = [[] for _ in max(parts, key=len, default=[])]
    for number, measures in enumerate(parts, 1):
        if 0 < len(measures) < len(bars):
            score.notice("a part ends here, with fewer bars than another", line_of(measures[-1]))
        for bar, measure in zip(bars, measures, strict=False):
            bar.append((number, measure.get("number"), measure))
    for bar in bars:
        with document.folded.unfolded(measure for _, _, measure in bar):
            yield bar


class _Signs(NamedTuple):
    """What is in force from a time on, by staff; None stands for every other staff."""

    time: float
    keys: dict[str | None, float]
    intervals: dict[str | None, Interval]
    clefs: dict[str, str]  # only those of percussion and tablature
    slashes: dict[str | None, frozenset[str] | None]  # where slashes are on, the voices that are excepted
    octaves: dict[str, int]  # of the clefs, in a file whose transpositions repeat them


class _Part:
    def __init__(self, number: int, score: Score, found: list[NoteElement] | None, by_sibelius: bool) -> None:
        self.number, self.score, self.found, self.by_sibelius = number, score, found, by_sibelius
        self.divisions = 0.0
        self.bar = 0
        self.bar_length = 0.0
        self.metre: Metre | None = None
        self.start = self.time = self.onset = 0.0
        self.voice = 1
        self.voices: dict[str | None, int] = {}
        self.signs = [_Signs(0.0, {None: NO_KEY}, {None: Interval()}, {}, {None: None}, {})]
        self.has_pitches = False
        self.fretted: list[int] = []  # the score's noteheads that are in tablature

    def read_bar(self, music: Element, label: str | None, start: float) -> float:
        """Add the notes of a bar that begins at `start`, and return the time at which it ends."""
        if label is None:
            self.bar += 1
        elif label[:1].isdigit():  # a label such as X1 continues the bar before
            self.bar = int(values.first_number(label) or 0)
        self.start = self.time = self.onset = end = start
        del self.signs[:-1]
        bar_lines = []
        for element in music:
            try:
                tag = element.tag
                if tag == "note":
                    self._note(element)
                elif tag == "backup":
                    self._backup(element)
                elif tag == "forward":
                    self.time += self._quarters(element.findtext("duration"))
                elif tag in ("direction", "sound"):
                    self._direction(element)
                elif tag == "barline":
                    bar_lines.append((element, self.time))
                elif tag == "harmony":
                    self._harmony(element)
                elif tag == "attributes":
                    self._attributes(element)
                elif tag not in _WITHOUT_NOTES:
                    name = tag if isinstance(tag, str) else element.text
                    self.score.notice("unknown element or entity ignored", line_of(element), name or "")
            except Unreadable as fault:
                raise self.score.error(fault, line_of(element)) from None
            if self.time > end:
                end = self.time
        for line, time in bar_lines:
            self._bar_line(line, end if line.get("location", "right") == "right" else time)
        self.score.bars.add(start, self.metre)
        return end

    def _bar_line(self, line: Element, time: float) -> None:
        for sign in line.iterchildren("repeat", "ending", "segno", "coda"):
            self.score.joints.append(time)
            if sign.get("direction") == "backward":
                self.score.returns.append(time)

    def _backup(self, backup: Element) -> None:
        self.time -= self._quarters(backup.findtext("duration"))
        if self.time < self.start - _ROUNDING:
            self.score.notice("a <backup> was stopped at the start of its bar", line_of(backup))
        self.time = max(self.time, self.start)

    def _note(self, note: Element) -> None:
        children, tie, is_harmonic = {}, 0, False
        for child in note:
            if (tag := child.tag) in _NOTE_CHILDREN:
                children[tag] = child
                if tag == "tie":
                    tie |= TIES.get(child.get("type", ""), 0)
                elif tag == "notations":
                    for mark in child:
                        if (tag := mark.tag) == "tied":
                            tie |= _TIES.get(mark.get("type", ""), 0)
                        elif tag == "technical":
                            is_harmonic |= values.is_harmonic(mark)
                elif tag == "notehead":
                    is_harmonic |= child.text == "diamond"
        if not self.divisions:
            self.divisions = 1
            self.score.notice("no <divisions> before the first note; 1 was assumed", line_of(note))
        if "grace" in children:
            duration = 0.0
        elif "duration" in children:
            duration = values.number(children["duration"].text, "duration") / self.divisions
        else:
            duration = values.notated_length(note)
            self.score.notice("a note without <duration> was given the length of its <type>", line_of(note))
        if "voice" in children:
            label = children["voice"].text
            if label not in self.voices:
                self.voices[label] = int(values.first_number(label) or 10**9 + len(self.voices))
            self.voice = self.voices[label]
        elif "chord" not in children:
            self.voice = 1
        if "chord" not in children:
            self.onset = self.time
            self.time = max(self.time + duration, self.start)
        if duration < 0:  # the last note of an overfull tuplet, which so takes the time back to the beat
            duration = values.notated_length(note) if note.find("type") is not None else 0.0
            self.score.notice("a note with a negative <duration> was given its written length", line_of(note))
        if "pitch" in children:
            self._pitched(note, children, duration, tie)
            if is_harmonic:
                self.score.notice(HARMONIC, line_of(note))
        elif "unpitched" in children:
            self.score.notice(UNPITCHED, line_of(note))
        elif "rest" not in children:
            self.score.notice("a note without <pitch> was taken as a rest", line_of(note))

    def _pitched(self, note: Element, children: dict[str, Element], duration: float, tie: int) -> None:
        staff = (children["staff"].text or "").strip() if "staff" in children else "1"
        signs = self.signs[-1] if len(self.signs) == 1 else self._signs_at(self.onset)
        _, keys, intervals, clefs, slashes, octaves = signs
        clef, excepted = clefs.get(staff), slashes.get(staff, slashes[None])
        is_slash = "notehead" in children and (children["notehead"].text or "").strip() == "slash"
        is_slash |= excepted is not None and note.findtext("voice", "1").strip() not in excepted
        if is_slash or clef == "percussion":  # their pitches only place them on the staff
            self.score.notice(SLASH if is_slash else UNPITCHED, line_of(note))
            return
        spelling = {child.tag: child.text for child in reversed(children["pitch"])}  # the first holds
        pitch = values.pitch(spelling.get("step"), spelling.get("alter", "0"), spelling.get("octave"))
        key, interval = keys.get(staff, keys[None]), intervals.get(staff, intervals[None])
        if octaves and (shown := octaves.get(staff)) and int(interval.semitones / 12) == shown:
            interval = Interval(interval.semitones - 12 * shown, interval.fifths)
            self.score.notice(_SOUNDS_ALREADY, line_of(note))
        kept = pitch is not None and "cue" not in children
        if pitch and kept:
            midi, fifths = checked_midi(pitch[0] + interval.semitones), pitch[1] + interval.fifths
            sharps, self.has_pitches = key + interval.fifths, True
            if interval.fifths and self.score.transpositions is not None:
                self.score.transpositions[len(self.score.heads)] = interval.fifths
            if clef == "tab":
                self.fretted.append(len(self.score.heads))
            self.score.heads.append(
                Notehead(self.onset, duration, midi, fifths, self.number, self.voice, self.bar, sharps, tie)
            )
        else:
            self.score.notice(CUE if pitch else MICROTONE, line_of(note))
        if self.found is not None:
            written = None if key is NO_KEY else int(key)
            self.found.append(NoteElement(note, self.onset, self.number, staff, interval, written, kept))

    def _harmony(self, element: Element) -> None:
        time = self.time
        try:
            time += values.number(element.findtext("offset") or "0", "offset") / (self.divisions or 1)
            tones = harmony.tones(element)
        except Unreadable as fault:
            self.score.notice(UNREADABLE_SYMBOL, line_of(element), str(fault))
            tones = ()
        if tones is not None:
            intervals = self._signs_at(time).intervals
            interval = intervals.get(element.findtext("staff", "1").strip(), intervals[None])
            self.score.symbols.add(time, self.number, tones, interval.fifths)

    def _signs_at(self, time: float) -> _Signs:
        """Return the signs in force. After a ``<backup>``, a change later in the bar does not hold yet."""
        return next((signs for signs in self.signs[:0:-1] if signs.time <= time + 1e-6), self.signs[0])

    def _attributes(self, attributes: Element) -> None:
        _, keys, intervals, clefs, slashes, octaves = self.signs[-1]
        for child in attributes:
            staff = child.get("number")
            if child.tag == "divisions":
                self.divisions = values.number(child.text, "divisions")
                if self.divisions <= 0:
                    raise Unreadable("<divisions> must be more than 0")
            elif child.tag == "time":
                self.bar_length = values.bar_length(child)
                self.metre = values.metre(child)
            elif child.tag == "key":
                keys = (keys if staff else {}) | {staff or None: values.key_signature(child)}
            elif child.tag == "transpose":
                intervals = (intervals if staff else {}) | {staff or None: values.transposition(child)}
            elif child.tag == "clef":
                sign = child.findtext("sign", "").strip().lower()
                if sign == "percussion" and self.has_pitches and values.plays_only_pitches(child):
                    self.score.notice(
                        "ignored a percussion clef in a pitched instrument's part", line_of(child)
                    )
                    continue
                clefs = {other: kind for other, kind in clefs.items() if other != (staff or "1")}
                clefs |= {staff or "1": sign} if sign in ("percussion", "tab") else {}
                if self.by_sibelius:
                    change = values.number(child.findtext("clef-octave-change") or "0", "clef-octave-change")
                    octaves = octaves | {staff or "1": int(change)}
            elif child.tag == "measure-style" and (slash := child.find("slash")) is not None:
                excepted = frozenset((voice.text or "").strip() for voice in slash.iterfind("except-voice"))
                style = excepted if slash.get("type") == "start" else None
                slashes = (slashes if staff else {}) | {staff or None: style}
            elif child.tag == "measure-style":
                self._repeat_signs(child)
            if max(len(keys), len(intervals), len(clefs), len(slashes), len(octaves)) > 100:
                raise Unreadable("more than 100 staves in one part")
        if (signs := _Signs(self.time, keys, intervals, clefs, slashes, octaves))[1:] != self.signs[-1][1:]:
            self.signs = [*self.signs[-15:], signs]

    def _repeat_signs(self, style: Element) -> None:
        """Warn of a sign for repeated beats or bars, if the file lacks the notes that belong under it."""
        for sign in style.iterchildren("measure-repeat", "beat-repeat"):
            if sign.get("type") == "start" and values.begins_with_rests(style):
                self.score.notice(
                    "a repeat sign has no notes under it, and was read as a rest", line_of(style)
                )

    def _direction(self, element: Element) -> None:
        tempo = None
        for mark in element.iter("metronome", "sound", "segno", "coda"):
            if mark.tag == "metronome":
                tempo = tempo or values.metronome(mark)
            elif (text := mark.get("tempo")) is not None:
                tempo = values.first_number(text) or tempo
            if values.is_jump(mark):  # programs put the sign anywhere in the bar at whose edge it stands
                self.score.joints += [self.start, self.time, self.start + self.bar_length]
        if tempo:
            self.score.set_tempo(self.time, tempo)

    def _quarters(self, duration: str | None) -> float:
        divisions = values.number(duration, "duration")
        if divisions < 0:
            raise Unreadable("<duration> must not be negative")
        return divisions / (self.divisions or 1)
