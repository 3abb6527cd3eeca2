"""The music around a finding, as a small MusicXML score to be drawn."""

import copy
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import polars as pl
from lxml import etree
from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.formats.scores.ties import TIE_START, TIE_STOP
from pitchspell.notation.accidentals import SIGNS, Written, needed, written
from pitchspell.pitch import MIDDLE_C

MARK = "#D7191C"  # the colour of a changed or doubtful note
# Drawing takes far more than twice as long for twice the notes, so of a fuller bar only a piece is drawn.
MOST_ELEMENTS = 400
MOST_CHORDS = 32
DIVISIONS = 5040  # of a quarter note, in the bars that we write ourselves
_MOST_HEADS = 200
_LONGEST_LABEL = 12  # characters; the music needs the room
_NOTE_ORDER = (
    "grace chord pitch rest duration voice type dot accidental time-modification stem staff beam notations"
)


class Part(NamedTuple):
    """One part of an excerpt. Its bars are ``<measure>`` elements that begin with all the signs in force."""

    name: str | None
    bar: Element
    following: Element | None


def of_parts(parts: Sequence[Part]) -> str:
    """Return a bar with the parts that play in it, and the next bar as far as the marked part's next note.

    Of a very full bar, only the parts nearest to the marked ones are shown.
    """
    marked = [n for n, part in enumerate(parts) if part.bar.find(f"note[@color='{MARK}']") is not None] or [0]
    playing = (n for n, part in enumerate(parts) if n in marked or part.bar.find("note/pitch") is not None)
    kept, room = list[int](), 2 * MOST_ELEMENTS
    for number in sorted(playing, key=lambda number: min(abs(number - other) for other in marked)):
        if (room := room - len(parts[number].bar)) >= 0 or not kept:
            kept.append(number)
    shown = [parts[number] for number in sorted(kept)]
    end = max(_first_attack(parts[number].following) for number in marked)
    is_labelled = len({part.name for part in shown}) > 1
    score = E("score-partwise", listed := E("part-list"), version="4.0")
    for number, (name, bar, following) in enumerate(shown):
        label = "".join(filter(str.isprintable, name or ""))[:_LONGEST_LABEL] * is_labelled
        listed.append(E("score-part", E("part-name", label), id=f"P{number}"))
        score.append(E.part(bar, id=f"P{number}"))
        if all(part.following is not None for part in shown) and following is not None:
            score[-1].append(_opening(following, bar, end))
    return etree.tostring(score, encoding="unicode")


def _timed(bar: Element) -> Iterator[tuple[Element, float, float]]:
    """Yield each note and rest of a bar, with its onset and its length in divisions."""
    time = onset = 0.0
    for element in bar.iterchildren("note", "backup", "forward"):
        length = _number(element.findtext("duration"))
        if element.find("chord") is None:
            onset, time = time, max(time + (-length if element.tag == "backup" else length), 0)
        if element.tag == "note":
            yield element, onset, length


def _number(text: str | None) -> float:
    try:
        return float(text or 0)
    except ValueError:  # the reader does not look at a grace note's
        return 0.0


def _divisions(bar: Element) -> float:
    return _number(bar.findtext("attributes/divisions")) or 1.0


def _first_attack(bar: Element | None) -> float:
    """Return the quarter notes before a bar's first note that is not tied over, or 0 if it has none."""
    if bar is None:
        return 0.0
    struck = "pitch and not(tie[@type='stop'] or notations/tied[@type='stop'])"
    return min((onset for note, onset, _ in _timed(bar) if note.xpath(struck)), default=0) / _divisions(bar)


def _opening(bar: Element, before: Element, end: float) -> Element:
    """Return what begins in a bar until `end`, in quarter notes, without the signs that `before` has set."""
    latest = {(sign.tag, sign.get("number")): sign for sign in before.iterfind("attributes/*")}
    in_force = {etree.tostring(sign, with_tail=False) for sign in latest.values()}
    last, time = (end + 1e-6) * _divisions(bar), 0.0
    signs = [sign for sign in bar[0] if etree.tostring(sign, with_tail=False) not in in_force]
    opening: Element = E.measure(*[E.attributes(*signs)] * bool(signs), number="2")
    for note, onset, length in [each for each in _timed(bar) if each[1] <= last][: 2 * MOST_CHORDS]:
        if note.find("chord") is None:
            opening.extend(move(onset - time))
            time = onset + length
        etree.strip_elements(note, "beam", "tuplet")  # their ends are cut off
        opening.append(note)
    opening.append(E.barline(E("bar-style", "none"), location="right"))
    return opening


def move(divisions: float) -> list[Element]:
    """Return the element, if one is needed, that moves a bar's time on or back by so many divisions."""
    steps = round(divisions)
    return [E("forward" if steps > 0 else "backup", E.duration(str(abs(steps))))] if steps else []


def notehead(name: Written, tie: int = 0, *, signed: bool, marked: bool) -> Element:
    """Return a ``<note>`` without its rhythm. `tie` has the flags of its ties."""
    ties = [end for flag, end in ((TIE_STOP, "stop"), (TIE_START, "start")) if tie & flag]
    note: Element = E.note(
        E.pitch(E.step(name.letter), E.alter(str(name.alter)), E.octave(str(name.octave))),
        *([E.accidental(SIGNS[int(name.alter)])] if signed and name.alter in SIGNS else []),
        *(E.notations(E.tied(type=end)) for end in ties),
        {"color": MARK} if marked else {},
    )
    return note


def complete(note: Element, *children: Element) -> Element:
    """Return a ``<note>`` with these further children, and with all of them in the schema's order."""
    note[:] = sorted([*note, *children], key=lambda child: _NOTE_ORDER.split().index(child.tag))
    return note


def beams(beats: Sequence[int]) -> Iterator[list[Element]]:
    """Yield any ``<beam>`` of each chord of a voice, given its beat from 1, or 0 if it takes no beam."""
    for beat, group in groupby(beats):
        if (count := len(list(group))) > 1 and beat:
            yield from ([E.beam(end, number="1")] for end in ["begin", *["continue"] * (count - 2), "end"])
        else:
            yield from ([] for _ in range(count))


def of_table(notes: pl.DataFrame) -> str:
    """Return a bar of stemless notes, from a table with ``onset``, ``midi``, ``fifths`` and ``marked``."""
    onsets = notes["onset"].unique().sort()
    first = max(0, onsets.search_sorted(notes.filter("marked")["onset"][0]) - MOST_CHORDS // 2)
    first = min(first, max(len(onsets) - MOST_CHORDS, 0))
    onsets = onsets[first : first + MOST_CHORDS]
    known = notes.get_column("key_signature", default=pl.Series([0])).drop_nulls().clip(-7, 7)
    signature = int(known[0]) if len(known) else 0
    shown = notes.filter(pl.col("onset").is_in(onsets.to_list())).sort("marked", descending=True)
    notes = shown.unique(["onset", "midi", "fifths"], keep="first", maintain_order=True).head(_MOST_HEADS)
    notes = notes.sort("onset", "midi")
    low = pl.col("midi") < MIDDLE_C
    staves = [notes] if notes.select(pl.min("midi") >= 53).item() else [notes.filter(~low), notes.filter(low)]
    clefs = [
        E.clef(E.sign(sign), E.line(line), number=str(n)) for n, sign, line in ((1, "G", "2"), (2, "F", "4"))
    ]
    signs = (
        E.divisions("1"),
        E.key(E.fifths(str(signature))),
        E.staves(str(len(staves))),
        *clefs[: len(staves)],
    )
    measure = E.measure(E.attributes(*signs), number="1")
    for number, staff in enumerate(staves, 1):
        if number > 1:
            measure.append(E.backup(E.duration(str(len(onsets)))))
        measure.extend(_staff(staff, onsets, signature, str(number)))
    return of_parts([Part(None, measure, None)])


def _staff(notes: pl.DataFrame, onsets: pl.Series, signature: int, number: str) -> list[Element]:
    names = [written(*note) for note in notes.select("midi", "fifths").iter_rows()]
    shown = needed([(name, False) for name in names], signature)
    chords: dict[int, list[Element]] = {onset: [] for onset in onsets}
    for onset, marked, name, show in zip(notes["onset"], notes["marked"], names, shown, strict=True):
        rhythm = E.duration("1"), E.voice(number), E.type("quarter"), E.stem("none"), E.staff(number)
        head = notehead(name, signed=show, marked=marked)
        chords[onset].append(complete(head, *[E.chord()] * bool(chords[onset]), *rhythm))
    rest = E.note(
        E.rest(), E.duration("1"), E.voice(number), E.type("quarter"), E.staff(number), {"print-object": "no"}
    )
    return [note for chord in chords.values() for note in chord or [copy.deepcopy(rest)]]
