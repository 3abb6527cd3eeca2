"""Write the MIDI file that MuseScore is given.

It is written anew so that MuseScore gets our repairs and our parts, and so that tables can go this way too.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import mido
import numpy as np
import polars as pl

from pitchspell.formats.midi.reader import Sequence
from pitchspell.formats.scores.musicxml.reader import Reading
from pitchspell.notation.engraving.parts import Part, channel_of
from pitchspell.notation.engraving.staves import notes_by_staff
from pitchspell.notation.via_musescore.matching import match
from pitchspell.timing import Metre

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


def on_beats(sequence: Sequence, found: Reading, metre: Metre) -> Sequence:
    """Return the notes at the places that MuseScore has `found`, with its first downbeat still on one."""
    written, played = found.table, sequence.notes
    places = np.array([chain[0].time for chain in found.chains])
    quarters_per_ms = places[-1] / written["onset"][-1] if written["onset"][-1] else 1 / 500
    downbeats = (places - (written["beat"].to_numpy() - 1)).round(2)
    places += -min(downbeats[downbeats >= 0], default=0) % metre.bar_quarters
    rows = match(written, played)
    own = played["onset"].to_numpy()
    # A note that MuseScore has lost goes between its neighbours.
    onsets, lengths = (
        np.interp(own, np.sort(own[rows]), places),
        played["duration"].to_numpy() * quarters_per_ms,
    )
    onsets[rows[rows >= 0]] = places[rows >= 0]
    lengths[rows[rows >= 0]] = written["duration"].to_numpy()[rows >= 0] * quarters_per_ms
    notes = played.with_columns(onset_quarters=onsets, duration_quarters=lengths)
    return replace(sequence, notes=notes, tempos=[(0, 60_000 * quarters_per_ms)])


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
