"""Write the MIDI file that MuseScore is given.

It is written anew so that MuseScore gets our repairs and our parts, and so that tables can go this way too.
"""

from pathlib import Path
from typing import Any

import mido
import polars as pl

from pitchspell.formats.midi.reader import Sequence
from pitchspell.notation.engraving.parts import Part, channel_of
from pitchspell.notation.engraving.staves import notes_by_staff

_TICKS = 480  # in a quarter note
_VELOCITY = 80
_SLOWEST = 2**24 - 1  # microseconds in a quarter note


def write(sequence: Sequence, parts: list[Part], path: Path) -> None:
    """Write the sequence's tempos and metres, and a track for each staff of the parts."""
    settings = [
        (round(place * _TICKS), mido.MetaMessage("set_tempo", tempo=min(round(60e6 / per_minute), _SLOWEST)))
        for place, per_minute in sequence.tempos
    ] + [
        (round(place * _TICKS), mido.MetaMessage("time_signature", numerator=count, denominator=unit))
        for place, count, unit in sequence.time_signatures
    ]
    tracks = [settings]
    for number, part in enumerate(parts, 1):
        channel = channel_of(number) - 1
        for notes in notes_by_staff(part):
            program = mido.Message("program_change", channel=channel, program=part.instrument.program or 0)
            tracks.append([(0, program), *_notes(notes, channel)])
    mido.MidiFile(ticks_per_beat=_TICKS, tracks=list(map(_track, tracks))).save(path)


def _notes(notes: pl.DataFrame, channel: int) -> list[tuple[int, Any]]:
    """Return the note-offs and then the note-ons, so that a repeated note ends before it begins again."""
    start = (pl.col("onset_quarters") * _TICKS).round().cast(pl.Int64)
    end = ((pl.col("onset_quarters") + pl.col("duration_quarters")) * _TICKS).round().cast(pl.Int64)
    # MuseScore finds the beat by the accents too.
    velocity = pl.col("velocity") if "velocity" in notes else pl.lit(_VELOCITY)
    rows = notes.select("midi", start=start, end=pl.max_horizontal(end, start + 1), velocity=velocity).rows()
    return [(end, mido.Message("note_off", channel=channel, note=midi)) for midi, _, end, _ in rows] + [
        (start, mido.Message("note_on", channel=channel, note=midi, velocity=velocity))
        for midi, start, _, velocity in rows
    ]


def _track(events: list[tuple[int, Any]]) -> Any:
    track, now = mido.MidiTrack(), 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        message.time, now = tick - now, tick
        track.append(message)
    return track
