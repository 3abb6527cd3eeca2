"""Change the spellings in a music21 stream, and the accidentals that they affect."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from music21 import harmony, instrument, key, note, pitch, stream, tempo

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.score import (
    NO_KEY,
    TIE_MAY_STOP,
    TIE_START,
    Interval,
    Notehead,
    Score,
    Unreadable,
    checked_midi,
)
from pitchspell.notation.accidentals import Head, SpellTable, Written, revise, written
from pitchspell.pitch import to_fifths, to_midi


class _StreamNote(NamedTuple):
    note: Any
    onset: float
    duration: float
    part: int
    voice: int
    measure: Any  # None in a stream without bars
    signature: int | None  # as written
    transposition: Interval


def respell(music: Any, spell: SpellTable) -> None:
    parts = list(music.getElementsByClass(stream.Part)) or [music]
    noteheads = [found for number, part in enumerate(parts, 1) for found in _noteheads(part, number, music)]
    noteheads.sort(key=lambda notehead: (notehead.onset, notehead.duration > 0))
    table, rows = _score(music, noteheads).table_with_rows()
    sounding = list(zip(table["midi"], spell(table), strict=True))

    bars, begun = defaultdict(list), set()
    for notehead, row in zip(noteheads, rows.tolist(), strict=True):
        (midi, fifths), interval = sounding[row], notehead.transposition
        new = written(midi - interval.semitones, fifths - interval.fifths)
        head = Head(_name(notehead.note), new, tied=row in begun)
        begun.add(row)
        bars[notehead.part, id(notehead.measure), notehead.signature].append((notehead, head))
    for (*_, signature), bar in bars.items():
        for (notehead, head), action in zip(
            bar, revise([head for _, head in bar], signature or 0), strict=True
        ):
            _rewrite(notehead, head, action)


def _noteheads(part: Any, number: int, music: Any) -> Iterator[_StreamNote]:
    start = 0 if part is music else music.elementOffset(part)
    transposed = False in (part.atSoundingPitch, music.atSoundingPitch) and part.atSoundingPitch is not True
    measure, voice, voices = part if isinstance(part, stream.Measure) else None, 0, 0
    signature, interval = None, Interval()
    for element in (elements := part.recurse()):
        if isinstance(element, stream.Measure):
            measure, voice, voices = element, 0, 0
        elif isinstance(element, stream.Voice):
            voice, voices = voices, voices + 1
        elif isinstance(element, key.KeySignature):
            signature = element.sharps
        elif isinstance(element, instrument.Instrument) and transposed:
            interval = _interval(element.transposition)
        elif isinstance(element, note.NotRest) and not isinstance(element, harmony.Harmony):
            times = float(start + elements.currentHierarchyOffset()), float(element.quarterLength)
            for head in getattr(element, "notes", [element]):
                if isinstance(head, note.Note) and head.pitch.isTwelveTone():
                    yield _StreamNote(head, *times, number, voice, measure, signature, interval)


def _interval(transposition: Any) -> Interval:
    if transposition is None:
        return Interval()
    semitones = int(transposition.semitones)
    return Interval(semitones, 7 * semitones - 12 * transposition.generic.staffDistance)


def _score(music: Any, noteheads: list[_StreamNote]) -> Score:
    score = Score("stream", "stream")
    for mark in (marks := music.recurse().getElementsByClass(tempo.MetronomeMark)):
        if not mark.numberImplicit and (per_minute := mark.getQuarterBPM()):
            score.tempos.setdefault(float(marks.currentHierarchyOffset()), abs(per_minute))
    for head, onset, duration, part, voice, _, signature, (semitones, fifths) in noteheads:
        letter, alter, octave = _name(head)
        try:
            midi = checked_midi(to_midi(letter, int(alter), octave) + semitones)
        except Unreadable as fault:
            raise PitchspellError(f"stream, offset {onset}: {fault}") from None
        ties = TIE_MAY_STOP | (TIE_START if head.tie and head.tie.type in ("start", "continue") else 0)
        sharps = NO_KEY if signature is None else signature + fifths
        name = to_fifths(letter, int(alter)) + fifths
        score.heads.append(Notehead(onset, duration, midi, name, part, voice, 0, sharps, ties))
    return score


def _name(head: Any) -> Written:
    return Written(head.pitch.step, head.pitch.alter, head.pitch.implicitOctave)


def _rewrite(notehead: _StreamNote, head: Head, action: str) -> None:
    target = notehead.note
    if head.old != head.new:  # a new object, because notes may share a pitch
        letter, alter, octave = head.new
        target.pitch = pitch.Pitch(step=letter, accidental=alter or None, octave=octave)
    target.pitch.spellingIsInferred = False
    # Without bars, music21 chooses the accidentals when it makes some.
    if notehead.measure is not None and action != "keep":
        if action == "show" and target.pitch.accidental is None:
            target.pitch.accidental = pitch.Accidental("natural")
        if target.pitch.accidental is not None:
            target.pitch.accidental.displayStatus = action == "show"
