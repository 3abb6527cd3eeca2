"""Walk an MEI movement bar by bar, and place its notes in time."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.formats.scores.mei import layers, values
from pitchspell.formats.scores.mei.document import by_reference
from pitchspell.formats.scores.mei.pitches import add_noteheads
from pitchspell.formats.scores.mei.staves import Note, Signs, Staff
from pitchspell.formats.scores.score import Score, Unreadable
from pitchspell.formats.scores.ties import TIE_MAY_STOP, TIE_START, TIE_STOP
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.limits import check_movement_size

_OCTAVES = {"8": 1, "15": 2, "22": 3}
_MAX_STAVES = 1000
_EPSILON = 1e-3  # quarter notes; time stamps are rounded decimals


class _Bar(NamedTuple):
    start: float
    beat: float
    notes: list[Note]


def collect(parts: list[Element], score: Score) -> Score:
    """Fill `score` from a ``<score>``, or from several ``<part>`` that sound together, and return it.

    Raise `PitchspellError`, naming the line, if an element cannot be read.
    """
    staves = 0
    for music in parts:
        reader = _Reader(score, staves, by_reference(music))
        try:
            reader.read(music)
        except Unreadable as fault:
            raise score.error(fault, line_of(reader.element)) from None
        add_noteheads(score, [note for bar in reader.bars for note in bar.notes])
        staves += len(reader.staves)
    return score


def _contents(music: Element) -> Iterator[Element | list[Element]]:
    """Yield the definitions in sections and endings, and the content of each bar after its ``<measure>``."""
    pending: list[Element | list[Element]] = [music]
    while pending:
        item = pending.pop()
        if isinstance(item, list) or item.tag in ("scoreDef", "staffDef"):
            yield item
        elif item.tag == "measure":
            yield item
            yield list(item)
        else:
            # Staves outside any measure are unmeasured music, and those side by side sound together.
            groups = groupby(item, lambda child: child.tag == "staff")
            pending += [x for loose, group in groups for x in ([list(group)] if loose else group)][::-1]


def _tie_flags(marks: str) -> int:
    """Return the flags for a ``tie`` attribute, whose letters stand for initial, medial and terminal."""
    starts, stops = "i" in marks or "m" in marks, "t" in marks or "m" in marks
    return TIE_MAY_STOP | TIE_START * starts | TIE_STOP * stops


def _is_in_layer(note: Note, control: Element) -> bool:
    return str(note.layer) in control.get("layer", str(note.layer)).split()


def _repeated(notes: list[Note], start: float, end: float) -> list[Note]:
    """Return a voice's notes from `start` until `end`, or none if it already goes on after that."""
    if notes and notes[-1].onset + notes[-1].duration > end + _EPSILON:
        return []
    first, last = (bisect_left(notes, time - _EPSILON, key=attrgetter("onset")) for time in (start, end))
    return notes[first:last]


class _Reader:
    def __init__(self, score: Score, staves_before: int, named: Mapping[str, Element]) -> None:
        self.score, self.staves_before, self.named = score, staves_before, named
        self.element: Element  # the one being read, for messages
        self.signs = Signs()  # of a staff that is not defined yet
        self.staves: dict[str, Staff] = {}
        self.bars: list[_Bar] = []
        self.time = 0.0
        self.number = self.count = 0  # of the bar, and of the notes so far
        self.spans: dict[Element, float] = {}
        self.onsets: dict[Element, float] = {}
        self.notes: dict[Element, list[Note]] = {}  # of each note and chord
        self.voices: dict[Staff, dict[int, list[Note]]] = defaultdict(lambda: defaultdict(list))
        self.controls: list[tuple[int, Element]] = []  # with the index of their bar

    def read(self, music: Element) -> None:
        """Place the notes of `music` in `bars`. Raise `Unreadable` for an impossible value."""
        self.spans = layers.tuplet_spans(music, self.named, self.score)
        for item in _contents(music):
            if isinstance(item, list):
                self._bar(item)
            elif item.tag == "measure":
                label = re.match(r"\d{1,9}", item.get("n", ""))
                self.number = int(label[0]) if label else self.number + 1
            else:
                self._define(item)
        # These come last, because they may point to later bars.
        for index, element in self.controls:
            self.element = element
            self._control(index, element)
        for element in music.iter("note", "cpMark", "layerDef"):
            if element.tag == "note" and element not in self.notes:
                self.score.notice("a note outside any layer was left out", line_of(element))
            elif element.tag == "cpMark":
                self.score.notice("<cpMark> is not written out, so notes are missing", line_of(element))
            elif element.tag == "layerDef" and element.get("trans.semi", "0") != "0":
                self.score.notice("the transposition of a layer is not applied", line_of(element))

    def _staff(self, label: str) -> Staff:
        if (label := label.strip()) not in self.staves:
            if len(self.staves) >= _MAX_STAVES:
                raise Unreadable(f"more than {_MAX_STAVES} staves")
            self.staves[label] = Staff(self.staves_before + len(self.staves) + 1, [(0.0, self.signs)])
        return self.staves[label]

    def _define(self, definition: Element, label: str | None = None) -> None:
        self.element = definition
        if definition.tag == "scoreDef":
            self.signs = self.signs.after(definition)
            for staff in self.staves.values():
                staff.change(self.time, definition)
            self._tempo(definition, self.time, self.signs.beat)
        for position, self.element in enumerate(definition.iter("staffDef"), 1):
            self._staff(self.element.get("n") or label or str(position)).change(self.time, self.element)
        levels = list(definition.iter("scoreDef", "staffDef"))
        if any(map(values.names_tonic, levels)) and not any(map(values.key, levels)):
            self.score.notice("a key without its signature alters no note", line_of(definition))

    def _bar(self, content: list[Element]) -> None:
        voices = []
        staves: list[Staff] = []
        for element in content:
            if element.tag in ("scoreDef", "staffDef"):
                self._define(element)
            elif element.tag == "staff":
                self.element = element
                if element.find(".//measure") is not None:
                    raise Unreadable(
                        "bars within a <staff> are not read; put the staves within each <measure>"
                    )
                defined = self.named.get(element.get("def", ""), element)
                label = element.get("n") or defined.get("n") or str(len(staves) + 1)
                staves.append(staff := self._staff(label))
                for definition in element.iterchildren("scoreDef", "staffDef"):
                    self._define(definition, label)
                for position, layer in enumerate(element.findall("layer") or [element], 1):
                    number = int(n) if re.fullmatch(r"[0-9]{1,6}", n := layer.get("n", "")) else position
                    voices.append((staff, number, layers.events(layer, staff.signs, self.spans, self.score)))
            elif element.tag in ("tie", "octave", "tempo", "harm"):
                self.controls.append((len(self.bars), element))
        signs = staves[0].signs if staves else self.signs
        written = [sum(event.length or 0 for event in events) for *_, events in voices]
        # A whole-bar rest is as long as the other voices, as in an upbeat. If all rest, the metre decides.
        is_measured = any(
            length and all(event.length is not None for event in events)
            for length, (*_, events) in zip(written, voices, strict=True)
        )
        length = max([*written, 0 if is_measured else signs.bar])
        self.bars.append(_Bar(self.time, signs.beat, []))
        self.score.bars.add(self.time, signs.metre)
        layer_counts = Counter(staff for staff, *_ in voices)
        for taken, (staff, number, events) in zip(written, voices, strict=True):
            spare = (length - taken) / (sum(event.length is None for event in events) or 1)
            self._place(staff, number, events, spare, is_alone=layer_counts[staff] == 1)
        self.time += length

    def _place(
        self, staff: Staff, layer: int, events: list[layers.Event], spare: float, *, is_alone: bool
    ) -> None:
        time = bar_start = self.time
        for element, written in events:
            self.element, self.onsets[element] = element, time
            length, notes = spare if written is None else written, []
            if element.tag == "note" or element.tag in layers.CHORDS:
                for head in element.iter("note"):
                    other = head.get("staff") or element.get("staff")
                    shown_on = self.staves.get(other.strip(), staff) if other else staff
                    tie = _tie_flags(head.get("tie", "") + element.get("tie", ""))
                    notes.append(
                        Note(head, time, length, staff, shown_on, layer, self.number, bar_start, tie)
                    )
                    self.notes[head], self.onsets[head] = notes[-1:], time
                self.notes[element] = notes
            elif element.tag in layers.REPEATS:
                # A sign that has the staff to itself repeats all of its layers.
                notes = [
                    replace(note, onset=note.onset + length, bar=self.number, bar_start=bar_start)
                    for number in (self.voices[staff] if is_alone else [layer])
                    for note in _repeated(self.voices[staff][number], time - length, time)
                ]
            elif element.tag in layers.SIGNS:
                staff.change(time, element)
            elif element.tag == "barLine":
                bar_start = time
            for note in notes:
                self.voices[staff][note.layer].append(note)
            self.bars[-1].notes.extend(notes)
            self.count += len(notes)
            check_movement_size(self.count, 0, self.score.where)
            time += length

    def _control(self, index: int, element: Element) -> None:
        """Apply a tie, octave line, tempo or chord symbol, which stands in the bar with this index."""
        bar, first = self.bars[index], self._target(element, "startid")
        start = self._time(bar, values.number(element, "tstamp", 1)) if first is None else self.onsets[first]
        labels = element.get("staff", "").split()
        staves = [self.staves[label] for label in labels if label in self.staves]
        if not staves and first is not None:
            staves = [note.staff for note in self.notes.get(first, [])[:1]]
        if first is None and element.get("tstamp") is None and element.tag in ("tie", "octave"):
            self.score.notice(f"ignored <{element.tag}>, whose start cannot be found", line_of(element))
        elif element.tag == "tempo":
            self._tempo(element, start, bar.beat)
        elif element.tag == "tie":
            self._tie(element, [n for n in bar.notes if n.staff in staves] if first is None else [], start)
        elif element.tag == "octave":
            self._octave_line(element, index, start, staves)
        elif element.find("fb") is None and self.staves:
            staff = staves[0] if staves else next(iter(self.staves.values()))
            text = "".join("".join(map(str, element.itertext())).split())
            fifths = staff.signs_at(start).transposition.fifths
            self.score.add_printed_symbol(text, start, staff.part, fifths, line_of(element))

    def _tie(self, element: Element, on_staff: list[Note], start: float) -> None:
        first, last = (self._target(element, name) for name in ("startid", "endid"))
        ends = self.notes.get(last, []) if last is not None else []
        if first is not None:
            starts = self.notes.get(first, [])
        else:
            letters = {note.element.get("pname") for note in ends}
            starts = [note for note in on_staff if abs(note.onset - start) < _EPSILON]
            starts = [note for note in starts if _is_in_layer(note, element)]
            starts = [note for note in starts if not ends or note.element.get("pname") in letters]
        for note in starts:
            note.tie |= TIE_START
        for note in ends:
            note.tie |= TIE_STOP

    def _octave_line(self, element: Element, index: int, start: float, staves: list[Staff]) -> None:
        end = None
        if (last := self._target(element, "endid")) is not None:
            end = self.onsets[last]
        elif stamp := re.fullmatch(r"(?:(\d{1,6})m *\+ *)?(\d{1,6}(?:\.\d*)?)", element.get("tstamp2", "")):
            end = self._time(self.bars[min(index + int(stamp[1] or 0), len(self.bars) - 1)], float(stamp[2]))
        octaves = _OCTAVES.get(element.get("dis", ""))
        if end is None or not octaves or not staves:
            self.score.notice(
                "an octave line without its staff, size or end is not applied", line_of(element)
            )
        elif element.get("coll") != "coll":  # with "coll", the written notes sound too
            for staff in staves:
                shift = -octaves if element.get("dis.place") == "below" else octaves
                staff.octave_lines.append((start - _EPSILON, end + _EPSILON, shift))

    def _target(self, element: Element, name: str) -> Element | None:
        target = self.named.get(element.get(name, "").strip())
        return target if target in self.onsets else None

    def _tempo(self, element: Element, time: float, beat: float) -> None:
        if (tempo := values.tempo(element, beat)) > 0:
            if not 0.001 <= tempo <= 100_000:
                raise Unreadable(f"impossible tempo of {tempo:g} quarter notes a minute")
            self.score.set_tempo(time, tempo)

    @staticmethod
    def _time(bar: _Bar, stamp: float) -> float:
        return bar.start + max(stamp - 1, 0) * bar.beat
