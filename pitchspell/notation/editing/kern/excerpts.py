"""Single bars of a kern file, as MusicXML to be drawn."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.formats.scores.kern.layout import Column, Line, Piece, Word
from pitchspell.formats.scores.kern.tokens import parse, parse_duration
from pitchspell.formats.scores.ties import TIE_STOP
from pitchspell.notation import excerpts
from pitchspell.notation.accidentals import needed
from pitchspell.notation.editing.kern import names
from pitchspell.notation.editing.kern.text import Text
from pitchspell.notation.excerpts import DIVISIONS, MOST_ELEMENTS
from pitchspell.pitch import MIDDLE_C

_CLEF = re.compile(r"([CFG])([v^]*)([1-5])")
# The note values, by the logarithm of their quarter notes.
_VALUES = dict(
    enumerate(
        ("256th", "128th", "64th", "32nd", "16th", "eighth", "quarter", "half", "whole", "breve", "long"), -6
    )
)


class _Chord(NamedTuple):
    """The token of one spine on one line. It may also be a single note or a rest."""

    line: Line
    column: Column
    words: list[tuple[int, str]]
    length: float  # quarter notes; 0 for a grace note


class _Value(NamedTuple):
    """How a length is written."""

    power: int  # a key of `_VALUES`
    dots: int
    tuplet: Fraction  # 3/2 for a triplet


class Bars:
    """The bars of a file. They are drawn as they now are, with any corrections."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._known: dict[tuple[Piece, int], dict[int, list[_Chord]]] = {}

    def can_draw(self, piece: Piece, bar: int, staff: int) -> bool:
        """Return whether a staff's bar has its durations, and is not too crowded."""
        return staff in self._staves(piece, bar)

    def excerpt(self, piece: Piece, marked: Sequence[Word]) -> str:
        """Return the bar that the `marked` noteheads are in, with those in colour."""
        bar, addresses, parts = marked[0].line.bar, {word.address for word in marked}, []
        following = self._staves(piece, bar + 1)
        for staff, chords in sorted(self._staves(piece, bar).items()):
            heads = [head[1] for chord in chords for _, word in chord.words for head in parse(word).notes]
            usual = "G2" if sum(heads) >= MIDDLE_C * len(heads) else "F4"
            measure = self._measure(chords, piece.bars[bar][0].time, usual, addresses)
            after = None
            if staff in following:
                after = self._measure(following[staff], piece.bars[bar + 1][0].time, usual, ())
            parts.append(excerpts.Part(piece.part_name(staff), measure, after))
        return excerpts.of_parts(parts)

    def _staves(self, piece: Piece, bar: int) -> dict[int, list[_Chord]]:
        """Return the chords of each staff that can be drawn."""
        if (piece, bar) not in self._known:
            staves, untimed = defaultdict(list), set()
            for line in piece.bars[bar] if bar < len(piece.bars) else ():
                for column, words in line.words():
                    token = parse(" ".join(word for _, word in words))
                    staves[column.staff].append(_Chord(line, column, words, token.duration or 0.0))
                    untimed |= set() if token.is_timed else {column.staff}
            self._known[piece, bar] = {
                staff: chords
                for staff, chords in staves.items()
                if staff not in untimed and sum(len(chord.words) for chord in chords) <= MOST_ELEMENTS
            }
        return self._known[piece, bar]

    def _measure(
        self, chords: list[_Chord], start: float, usual_clef: str, marked: Collection[tuple[int, int]]
    ) -> Element:
        line, column, *_ = chords[0]
        signs = E.attributes(E.divisions(str(DIVISIONS)), E.key(E.fifths(str(column.signature))))
        if line.metre and line.metre.denominator in (1, 2, 4, 8, 16, 32, 64):
            upper, lower = str(line.metre).split("/")
            signs.append(E.time(E.beats(upper), E("beat-type", lower)))
        signs.append(_clef(column.clef, usual_clef))
        measure: Element = E.measure(signs, number="1")
        heads, time, clef = self._heads(chords, marked), start, column.clef
        for layer in sorted({chord.column.layer for chord in chords}):
            voice = [chord for chord in chords if chord.column.layer == layer]
            for chord, rhythm in zip(voice, _rhythms(voice, start), strict=True):
                measure.extend(excerpts.move((chord.line.time - time) * DIVISIONS))
                if layer == column.layer and chord.column.clef != clef:
                    measure.append(E.attributes(_clef(clef := chord.column.clef, usual_clef)))
                measure.extend(_notes(chord, heads, rhythm))
                time = chord.line.time + chord.length
        return measure

    def _heads(
        self, chords: list[_Chord], marked: Collection[tuple[int, int]]
    ) -> dict[tuple[int, int], Element]:
        """Return a ``<note>`` without its rhythm for each notehead, by its address."""
        addresses = [(each.line.number, n) for each in chords for n, word in each.words if parse(word).notes]
        words = list(map(self._text.word, addresses))
        heads = [(names.name_of(word), bool(names.ties_of(word) & TIE_STOP)) for word in words]
        needs = needed(heads, chords[0].column.signature)
        return {
            address: excerpts.notehead(
                name, names.ties_of(word), signed=names.is_signed(word, is_needed), marked=address in marked
            )
            for address, word, (name, _), is_needed in zip(addresses, words, heads, needs, strict=True)
        }


def _notes(
    chord: _Chord, heads: dict[tuple[int, int], Element], groupings: list[Element]
) -> Iterator[Element]:
    """Yield the ``<note>`` elements of a chord. The first gets its beam and the ends of its tuplet."""
    own = [heads[address] for n, _ in chord.words if (address := (chord.line.number, n)) in heads]
    rest = E.note(E.rest(), {"print-object": "no"} if "yy" in chord.words[0][1] else {})
    power, dots, tuplet = _value(chord)
    for number, note in enumerate(own or [rest] * bool(chord.length)):
        ratio = E("actual-notes", str(tuplet.numerator)), E("normal-notes", str(tuplet.denominator))
        yield excerpts.complete(
            note,
            E.duration(str(round(chord.length * DIVISIONS))) if chord.length else E.grace(),
            E.voice(str(chord.column.layer + 1)),
            E.type(_VALUES[power]),
            *(E.dot() for _ in range(dots)),
            *[E("time-modification", *ratio)] * (tuplet != 1),
            *([E.chord()] if number else groupings),
        )


def _value(chord: _Chord) -> _Value:
    word = next((word for _, word in chord.words if parse_duration(word) is not None), "")
    dots = min(word.count("."), 4)
    length = (parse_duration(re.sub("[qQ]", "", word)) or 0.5) / (2 - 0.5**dots)
    power = min(max(math.ceil(math.log2(length) - 1e-6), min(_VALUES)), max(_VALUES))
    tuplet = Fraction(2**power / length).limit_denominator(64) if chord.length else Fraction(1)
    return _Value(power, dots, tuplet)


def _rhythms(voice: list[_Chord], start: float) -> Iterator[list[Element]]:
    """Yield the beam and the ends of a tuplet that each chord of a voice has."""
    lasting = [chord for chord in voice if chord.length]
    beams = excerpts.beams([_beat(chord, start) for chord in lasting])
    tuplets = _tuplets(lasting)
    for chord in voice:
        yield [*next(beams), *next(tuplets)] if chord.length else []


def _beat(chord: _Chord, start: float) -> int:
    """Return the beat whose chords share a beam with this one, or 0 if it takes no beam."""
    is_short = _value(chord).power < 0 and any(parse(word).notes for _, word in chord.words)
    beat = metre.beat_quarters if (metre := chord.line.metre) and metre.is_compound else 1.0
    return 1 + int((chord.line.time - start + 1e-6) / beat) if is_short else 0


def _tuplets(chords: list[_Chord]) -> Iterator[list[Element]]:
    """Yield the ends of tuplets. One ends where its notes add up to a length that needs no tuplet."""
    ratios, length = [_value(chord).tuplet for chord in chords], 0.0
    for chord, ratio, following in zip(chords, ratios, [*ratios[1:], None], strict=False):
        ends = ["start"] * (not length)
        length += chord.length
        if following != ratio or abs(64 * length - round(64 * length)) < 1e-6:
            ends, length = [*ends, "stop"], 0.0
        yield [E.notations(E.tuplet(type=end)) for end in ends if ratio != 1 and len(ends) == 1]


def _clef(name: str, usual: str) -> Element:
    found = _CLEF.match(name)
    sign, octaves, line = found.groups() if found else (usual[0], "", usual[1])
    change = [E("clef-octave-change", str(octaves.count("^") - octaves.count("v")))] * bool(octaves)
    clef: Element = E.clef(E.sign(sign), E.line(line), *change)
    return clef
