"""Make a score of spelt notes that have none, through music21."""

from collections import defaultdict
from fractions import Fraction
from itertools import chain, islice, takewhile
from typing import Any

import numpy as np
import polars as pl
from music21 import chord, clef, instrument, key, layout, metadata, meter, note, pitch, stream, tempo, tie
from music21.musicxml.m21ToXml import GeneralObjectExporter

from pitchspell.errors import PitchspellError
from pitchspell.formats.midi.reader import Sequence
from pitchspell.notation import accidentals, rhythm
from pitchspell.notation.rhythm import Bar, Chord, Grid

MAX_SYMBOLS = 100_000  # music21 needs far more time and memory for each than spelling does
_MIDDLE_C = 60
_TOO_LOW, _TOO_HIGH = 52, 70  # beyond three ledger lines in the treble clef and in the bass clef


def as_sequence(notes: pl.DataFrame) -> Sequence:
    """Return a movement as a sequence in 4/4, at a tempo that makes its commonest step a plain note value."""
    onset = notes["onset"] - min(0, notes["onset"].to_numpy().min(initial=0))
    gaps = np.diff(np.unique(onset.to_numpy()))
    per_minute = 120.0
    if (gaps := gaps[gaps > 50]).size:
        values, counts = np.unique(gaps, return_counts=True)
        step = gaps[np.abs(gaps - values[counts.argmax()]) <= 1].mean()
        per_minute = round(60_000 / step * 2 ** np.ceil(np.log2(step / 900)))
    quarter = 60_000 / per_minute
    notes = notes.with_columns(onset_quarters=onset / quarter, duration_quarters=pl.col("duration") / quarter)
    return Sequence(notes, [(0, per_minute)], [], {})


def engrave(sequence: Sequence, where: object) -> bytes:
    """Return MusicXML for a sequence whose notes have ``fifths``.

    Raise `PitchspellError`, naming `where`, if it has no notes, or more than `MAX_SYMBOLS` notes and bars.
    """
    notes = sequence.notes
    if notes.is_empty():
        raise PitchspellError(f"{where}: there are no notes to make a score of")
    by = [name for name in ("part", "channel") if name in notes] or ["voice"]
    parts = notes.sort(by).partition_by(by)
    staves = [_staves(part, alone=len(parts) == 1) for part in parts]
    bars = _bars(sequence, sum(map(len, staves)), where)
    voices = [[_voices(staff, bars) for staff in of_part] for of_part in staves]
    end = max(voice[-1].end for of_part in voices for staff in of_part for voice in staff)
    bars = [bar for bar in bars if bar.start < end]
    signatures = _signatures(notes, bars)

    score = stream.Score()
    score.metadata = metadata.Metadata(movementName=_printable(notes["movement"][0]), composer="")
    for part, of_part in zip(parts, voices, strict=True):
        name = _printable(sequence.track_names.get(part[by[0]][0], ""))
        group = [stream.PartStaff() if len(of_part) > 1 else stream.Part() for _ in of_part]
        for staff, its_voices in zip(group, of_part, strict=True):
            # music21 would make up a random identifier, and "Piano" for a missing name.
            staff.insert(0, player := instrument.Instrument())
            player.partId, player.partName = f"P{len(score.parts) + 1}", name or " "
            staff.append(_measures(its_voices, bars, signatures))
            _choose_clefs(staff)
            score.insert(0, staff)
        if len(group) > 1:
            score.insert(0, layout.StaffGroup(group, symbol="brace", barTogether=True))
    _mark_tempos(score.parts[0], bars, sequence.tempos)
    exporter = GeneralObjectExporter(score)
    exporter.makeNotation = False
    return bytes(exporter.parse())


def _bars(sequence: Sequence, staves: int, where: object) -> list[Bar]:
    notes = sequence.notes
    end = (notes["onset_quarters"] + notes["duration_quarters"]).to_numpy().max() + 1  # ends get rounded up
    bars = list(
        takewhile(lambda bar: bar.start <= end, islice(rhythm.bars(sequence.time_signatures), MAX_SYMBOLS))
    )
    if len(notes) + len(bars) * staves > MAX_SYMBOLS:
        raise PitchspellError(
            f"{where}: more than the limit of {MAX_SYMBOLS:,} notes and bars for making a score"
        )
    return bars


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def _staves(part: pl.DataFrame, *, alone: bool) -> list[pl.DataFrame]:
    """Return the notes of each staff. Music far beyond either clef gets two, divided at middle C."""
    midi = part["midi"].to_numpy()
    if min((midi <= _TOO_LOW).mean(), (midi >= _TOO_HIGH).mean()) > (0.02 if alone else 0.15):
        return [part.filter(midi >= _MIDDLE_C), part.filter(midi < _MIDDLE_C)]
    return [part]


def _choose_clefs(staff: Any) -> None:
    """Set the clef that suits most notes, and the other clef for bars that lie too far from it."""
    measures = list(staff[stream.Measure])
    pitches = [[name.midi for name in measure.pitches] for measure in measures]
    treble = usual = np.mean(list(chain(*pitches))) >= _MIDDLE_C
    for measure, midi in zip(measures, pitches, strict=True):
        before = treble
        if midi and usual:
            treble = np.mean(midi) > (_TOO_LOW if treble else _MIDDLE_C)
        elif midi:
            treble = np.mean(midi) >= (_MIDDLE_C if treble else _TOO_HIGH - 3)
        if measure is measures[0] or treble != before:
            measure.clef = clef.TrebleClef() if treble else clef.BassClef()


def _voices(staff: pl.DataFrame, bars: list[Bar]) -> list[list[Chord]]:
    grid = Grid(bars, staff["onset_quarters"])
    rows = staff.select("onset_quarters", "duration_quarters", "midi", "fifths").iter_rows()
    return rhythm.voices((*grid.fit(onset, length), (midi, fifths)) for onset, length, midi, fifths in rows)


def _signatures(notes: pl.DataFrame, bars: list[Bar]) -> list[int]:
    """Return each bar's signature in sharps: that of most of its notes, or the one that saves most signs."""
    fifths = notes["fifths"].to_numpy()
    plainest = max(sorted(range(-7, 8), key=abs), key=lambda sharps: (np.abs(fifths - sharps - 2) <= 3).sum())
    if "key_signature" not in notes or not (notes["key_signature"] != 0).any():
        return [plainest] * len(bars)
    known = notes.drop_nulls("key_signature")
    starts = [float(bar.start) for bar in bars]
    known = known.with_columns(at=np.searchsorted(starts, known["onset_quarters"] + 0.01, "right") - 1)
    of_bar = dict(known.group_by("at").agg(pl.col("key_signature").mode().min()).iter_rows())
    signatures = pl.Series([of_bar.get(index) for index in range(len(bars))], dtype=pl.Int64)
    return signatures.forward_fill().backward_fill().fill_null(plainest).clip(-7, 7).to_list()


def _measures(voices: list[list[Chord]], bars: list[Bar], signatures: list[int]) -> list[Any]:
    grid = Grid(bars, [])
    contents: list[defaultdict[int, list[Chord]]] = [defaultdict(list) for _ in bars]
    for number, voice in enumerate(voices):
        for held in voice:
            for index in range(grid.bar_at(held.start), grid.bar_at(held.end) + 1):
                if bars[index].start < held.end:
                    contents[index][number].append(held)
    measures = []
    for index, bar in enumerate(bars):
        measure = stream.Measure(number=index + 1)
        if index == 0 or bar[1:] != bars[index - 1][1:]:
            measure.timeSignature = metre = meter.TimeSignature(f"{bar.numerator}/{bar.denominator}")
        if index == 0 or signatures[index] != signatures[index - 1]:
            measure.keySignature = key.KeySignature(signatures[index])
        for number, chords in contents[index].items():
            measure.insert(0, _voice(number, chords, bar, metre, hide_rests=number > min(contents[index])))
        if not contents[index]:
            measure.append(note.Rest(quarterLength=bar.end - bar.start, fullMeasure=True))
        _show_accidentals(measure, signatures[index])
        measures.append(measure)
    measures[-1].rightBarline = "final"
    return measures


def _voice(number: int, chords: list[Chord], bar: Bar, metre: Any, *, hide_rests: bool) -> Any:
    voice, time = stream.Voice(id=str(number + 1)), bar.start
    for held in [*chords, Chord(bar.end, bar.end, [])]:
        for span in (Chord(time, held.start, []), held):
            start, time = max(span.start, bar.start), min(span.end, bar.end)
            for piece in rhythm.pieces(start, time, bar) if start < time else ():
                voice.append(list(_symbol(span, *piece).splitAtDurations()))
    stream.makeNotation.makeTupletBrackets(voice, inPlace=True)
    symbols = list(voice.notesAndRests)
    for rest in voice[note.Rest] if hide_rests else ():
        rest.style.hideObjectOnPrint = True
    for symbol, beams in zip(symbols, metre.getBeams(symbols), strict=True):
        if beams:
            symbol.beams = beams
    return voice


def _symbol(span: Chord, start: Fraction, end: Fraction) -> Any:
    if not span.pitches:
        return note.Rest(quarterLength=end - start)
    names = [accidentals.written(*pair) for pair in sorted(span.pitches)]
    pitches = [pitch.Pitch(step=letter, accidental=alter, octave=octave) for letter, alter, octave in names]
    symbol = chord.Chord(pitches) if len(pitches) > 1 else note.Note(pitches[0])
    symbol.quarterLength = end - start
    if start > span.start or end < span.end:
        symbol.tie = tie.Tie("start" if start == span.start else "stop" if end == span.end else "continue")
    return symbol


def _show_accidentals(measure: Any, signature: int) -> None:
    heads = [
        (name, symbol.tie is not None and symbol.tie.type != "start")
        for symbol in sorted(measure.recurse().notes, key=lambda symbol: symbol.offset)
        for name in symbol.pitches
    ]
    names = [(accidentals.Written(name.step, name.alter, name.octave), tied) for name, tied in heads]
    for (name, _), needed in zip(heads, accidentals.needed(names, signature), strict=True):
        name.accidental = name.accidental or pitch.Accidental("natural")
        name.accidental.displayStatus = needed


def _mark_tempos(staff: Any, bars: list[Bar], tempos: list[tuple[float, float]]) -> None:
    """Mark the tempo at each bar line where it has changed by more than rubato would explain."""
    places, shown = [place for place, _ in tempos], 0.0
    for bar, measure in zip(bars, staff[stream.Measure], strict=True):
        _, per_minute = tempos[np.searchsorted(places, float(bar.start), "right") - 1]
        if abs(per_minute - shown) > 0.1 * shown:
            shown = per_minute
            measure.insert(0, tempo.MetronomeMark(number=round(per_minute)))
