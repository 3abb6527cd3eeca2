"""Put the parts of a new score together as a MusicXML 4.0 document."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import gcd

from pitchspell.notation.engraving import elements
from pitchspell.notation.engraving.bars import QUARTER, Bars, Metre
from pitchspell.notation.engraving.measures import StaffWriter
from pitchspell.notation.engraving.parts import Part
from pitchspell.notation.engraving.staves import Staff

_PROLOGUE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="4.0">
"""
_IDENTIFICATION = """<identification><encoding><software>pitchspell</software>
<supports element="accidental" type="yes"/><supports element="beam" type="yes"/></encoding></identification>
"""
_FINAL_BAR_LINE = '<barline location="right"><bar-style>light-heavy</bar-style></barline>\n'
_RUBATO = 0.1  # a smaller change of tempo gets no mark


@dataclass(frozen=True)
class Score:
    """All that has been decided about a score."""

    title: str
    parts: list[tuple[Part, list[Staff]]]
    bars: Bars
    signatures: list[int]  # of each bar, in sharps
    modes: dict[int, str]  # by signature
    tempos: list[tuple[float, float]]  # place in quarter notes, and quarter notes a minute

    def to_xml(self) -> bytes:
        """Return the score as a MusicXML file."""
        return "".join(self._document()).encode()

    def _document(self) -> Iterator[str]:
        yield _PROLOGUE
        yield f"<movement-title>{elements.text(self.title)}</movement-title>\n{_IDENTIFICATION}"

        yield "<part-list>\n"
        for number, (part, _) in enumerate(self.parts, 1):
            yield f"{elements.score_part(number, part)}\n"
        yield "</part-list>\n"
        for number, (part, staves) in enumerate(self.parts, 1):
            yield f'<part id="P{number}">\n'
            yield from self._measures(part, staves, self._tempo_marks() if number == 1 else {})
            yield "</part>\n"
        yield "</score-partwise>\n"

    def _measures(self, part: Part, staves: list[Staff], tempo_marks: dict[int, str]) -> Iterator[str]:
        chords = (chord for staff in staves for voice in staff.voices for chord in voice)
        times = {time % QUARTER for chord in chords for time in (chord.start, chord.end)}
        ticks = gcd(*times, *{bar.metre.cell for bar in self.bars})
        writers = [StaffWriter(staff.voices, number, ticks) for number, staff in enumerate(staves, 1)]
        upbeat = self.bars.upbeat
        for index, bar in enumerate(self.bars):
            implicit = ' implicit="yes"' if upbeat and index == 0 else ""
            yield f'<measure number="{index + 1 - upbeat}"{implicit}>\n'
            if attributes := "".join(self._attributes(index, staves, QUARTER // ticks)):
                yield f"<attributes>{attributes}</attributes>\n"
            yield tempo_marks.get(index, "")
            if index == 0 and part.instrument.transposes:
                yield elements.CONCERT_PITCH
            backup = f"<backup><duration>{(bar.end - bar.start) // ticks}</duration></backup>\n"
            signature = self.signatures[index]
            yield backup.join(voice for writer in writers for voice in writer.voices_in(bar, signature))
            yield f"{_FINAL_BAR_LINE if index == len(self.bars) - 1 else ''}</measure>\n"

    def _attributes(self, index: int, staves: list[Staff], divisions: int) -> Iterator[str]:
        """Yield what is new in the bar with this index, in the order that the schema demands."""
        first = index == 0
        if first:
            yield f"<divisions>{divisions}</divisions>"
        if first or self.signatures[index] != self.signatures[index - 1]:
            yield elements.key(self.signatures[index], self.modes.get(self.signatures[index]))
        if first or self._metres[index] != self._metres[index - 1]:
            yield elements.time(self._metres[index])
        if first and len(staves) > 1:
            yield f"<staves>{len(staves)}</staves><part-symbol>brace</part-symbol>"
        for number, staff in enumerate(staves, 1):
            if first or staff.clefs[index] != staff.clefs[index - 1]:
                yield elements.clef(number, staff.clefs[index])

    @cached_property
    def _metres(self) -> list[Metre]:
        """Return the time signature that each bar stands under. An upbeat has that of the first full bar."""
        metres = [bar.metre for bar in self.bars]
        return [metres[1], *metres[1:]] if self.bars.upbeat else metres

    def _tempo_marks(self) -> dict[int, str]:
        """Return a mark for each bar, by index, at which the tempo has changed by more than rubato would."""
        places, shown, marks = [place for place, _ in self.tempos], 0.0, {}
        for index, bar in enumerate(self.bars):
            _, per_minute = self.tempos[bisect_right(places, bar.start / QUARTER) - 1]
            if abs(per_minute - shown) > _RUBATO * shown:
                shown = per_minute
                marks[index] = f"{elements.tempo(per_minute, self._metres[index])}\n"
        return marks
