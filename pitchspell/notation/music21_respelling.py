"""Change the spellings in a music21 stream, and the accidentals that they affect."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import polars as pl
from music21 import pitch, repeat, spanner, stream, tempo

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores import via_music21
from pitchspell.formats.scores.score import NO_KEY, Notehead, Score, Unreadable, checked_midi
from pitchspell.formats.scores.ties import TIE_MAY_STOP, TIES
from pitchspell.formats.scores.via_music21 import StreamNote
from pitchspell.notation.accidentals import Head, Written, revise, written
from pitchspell.pitch import to_fifths, to_midi


def respell(music: Any, spell: Callable[[pl.DataFrame], pl.DataFrame]) -> None:
    """Change the stream in place, to the names that `spell` gives to its note table.

    Raise `PitchspellError` if a pitch is outside MIDI's range, or the music is past the limits.
    """
    parts = list(music.getElementsByClass(stream.Part)) or [music]
    score, noteheads = Score("stream", "stream"), []
    for number, part in enumerate(parts, 1):
        start = 0 if part is music else music.elementOffset(part)
        sounding_pitch = part.atSoundingPitch, music.atSoundingPitch
        transposed = False in sounding_pitch and part.atSoundingPitch is not True
        found = via_music21.noteheads(part, number, start, transposed=transposed)
        noteheads += [notehead for notehead in found if via_music21.is_twelve_tone(notehead.note)]
        via_music21.add_symbols(score.symbols, part, number, start, transposed=transposed)
    noteheads.sort(key=lambda notehead: (notehead.onset, notehead.duration > 0))
    _fill(score, music, noteheads)
    table, rows = score.table_with_rows()
    sounding = spell(table).select("midi", "fifths").rows()

    bars, begun = defaultdict(list), set()
    for notehead, row in zip(noteheads, rows.tolist(), strict=True):
        (midi, fifths), interval = sounding[row], notehead.transposition
        new = written(midi - interval.semitones, fifths - interval.fifths)
        head = Head(_name(notehead.note), new, tied=row in begun)
        begun.add(row)
        bars[notehead.part, id(notehead.measure), notehead.signature].append((notehead, head))
    latest = defaultdict[int, list[Head]](list)
    for (number, _, signature), bar in bars.items():
        heads = [head for _, head in bar]
        actions, latest[number] = revise(heads, signature or 0, latest[number]), heads
        for (notehead, head), action in zip(bar, actions, strict=True):
            _rewrite(notehead, head, action)


def _fill(score: Score, music: Any, noteheads: list[StreamNote]) -> None:
    for mark in (marks := music.recurse().getElementsByClass(tempo.MetronomeMark)):
        if not mark.numberImplicit and (per_minute := mark.getQuarterBPM()):
            score.tempos.setdefault(float(marks.currentHierarchyOffset()), abs(per_minute))
    score.transpositions = {index: each.transposition.fifths for index, each in enumerate(noteheads)}
    endings = music.recurse().getElementsByClass(spanner.RepeatBracket)
    in_endings = {id(measure) for ending in endings for measure in ending.getSpannedElements()}
    for measure in (measures := music.recurse().getElementsByClass(stream.Measure)):
        if id(measure) in in_endings or measure.getElementsByClass(repeat.RepeatMark):
            start = float(measures.currentHierarchyOffset())
            score.joints += [start, start + float(measure.quarterLength)]
    for head, onset, duration, part, voice, _, bar, signature, (semitones, fifths) in noteheads:
        letter, alter, octave = _name(head)
        try:
            midi = checked_midi(to_midi(letter, int(alter), octave) + semitones)
        except Unreadable as fault:
            raise PitchspellError(f"stream, offset {onset}: {fault}") from None
        ties = TIE_MAY_STOP | (TIES.get(head.tie.type, 0) if head.tie else 0)
        sharps = NO_KEY if signature is None else signature + fifths
        name = to_fifths(letter, int(alter)) + fifths
        score.heads.append(Notehead(onset, duration, midi, name, part, voice, bar, sharps, ties))


def _name(head: Any) -> Written:
    return Written(head.pitch.step, head.pitch.alter, head.pitch.implicitOctave)


def _rewrite(notehead: StreamNote, head: Head, action: str) -> None:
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
