"""The names that MuseScore gives to notes when it imports them from a MIDI file."""

import os
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import mido
import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.formats.scores import musicxml
from pitchspell.notation.via_musescore import program
from pitchspell.notation.via_musescore.matching import match
from pitchspell.pitch import Ints, class_name, spell_from

_TICKS = 480  # in a quarter note, which is MuseScore's own division
_QUARTER_MS = 500  # MIDI's tempo when a file gives none
_CHANNELS = [channel for channel in range(16) if channel != 9]  # that one is for drums
_E_FLAT = -3


def version() -> str:
    """Return what the program says of its version. Raise `PitchspellError` if it is not there."""
    environment = {"QT_QPA_PLATFORM": "offscreen"} if sys.platform == "linux" else {}
    try:
        command = [program.find(), "--version"]
    except PitchspellError:
        raise PitchspellError(
            "the program was not found. Install it, or set PITCHSPELL_MUSESCORE to its path"
        ) from None
    said = subprocess.run(
        command, env=environment | dict(os.environ), capture_output=True, text=True, timeout=60
    )
    return "".join(re.findall(r"MuseScore\S* \d\S*", said.stdout + said.stderr)[:1]) or "unknown"


def spell(notes: pl.DataFrame) -> list[str]:
    """Return MuseScore's name for each note of a movement, without its octave, in the order of the rows.

    Raise `PitchspellError` if MuseScore is missing, fails, takes too long, or writes no notes.
    """
    if notes.is_empty():
        return []
    played = notes.with_row_index("row").sort("onset", "midi", maintain_order=True)
    fifths = np.empty(len(notes), np.int64)
    fifths[played["row"].to_numpy()] = carry_names(_imported(played), played)
    return list(map(class_name, fifths.tolist()))


def write_midi(notes: pl.DataFrame, path: Path) -> None:
    """Write a track for each voice, with nothing but its notes: no key, metre, tempo or instrument."""
    ticks = (pl.col("onset", "end") - min(notes["onset"].to_numpy().min(), 0)) * _TICKS / _QUARTER_MS
    timed = notes.with_columns(end=pl.col("onset") + pl.col("duration"))
    timed = timed.with_columns(ticks.round().cast(pl.Int64))
    voices = timed.sort("voice", maintain_order=True).partition_by("voice")
    tracks = [_track(voice, _CHANNELS[index % len(_CHANNELS)]) for index, voice in enumerate(voices)]
    mido.MidiFile(ticks_per_beat=_TICKS, tracks=tracks).save(path)


def carry_names(written: pl.DataFrame, played: pl.DataFrame) -> Ints:
    """Return the ``fifths`` of each played note, from MuseScore's notes. Both tables are in order of onset.

    A note that MuseScore dropped is named as the nearest note in time that has its pitch class and was kept.
    If there is none, its name is the one from E♭ to G♯.
    """
    onset, midi = (played[name].to_numpy().astype(np.int64) for name in ("onset", "midi"))
    matches = match(written, played)
    fifths = spell_from(midi, _E_FLAT)
    fifths[matches[matches >= 0]] = written["fifths"].to_numpy()[matches >= 0]
    is_kept = np.isin(np.arange(len(played)), matches)
    for pitch_class in np.unique(midi[is_kept] % 12):
        kept, dropped = (np.flatnonzero(which & (midi % 12 == pitch_class)) for which in (is_kept, ~is_kept))
        halfway = (onset[kept[1:]] + onset[kept[:-1]]) / 2
        fifths[dropped] = fifths[kept[np.searchsorted(halfway, onset[dropped])]]
    return fifths


def _imported(played: pl.DataFrame) -> pl.DataFrame:
    """Return the note table of the score that MuseScore makes of these notes."""
    with tempfile.TemporaryDirectory() as folder:
        midi, xml = Path(folder, "notes.mid"), Path(folder, "score.musicxml")
        write_midi(played, midi)
        program.import_midi(midi, xml)
        with warnings.catch_warnings(action="ignore", category=PitchspellWarning):  # nobody sees that file
            written = musicxml.read(xml)
    if written.is_empty():
        raise PitchspellError("the score that MuseScore wrote has no notes")
    return written


def _track(voice: pl.DataFrame, channel: int) -> Any:
    """Return the track of a voice whose times are ticks. A repeated note ends before it begins again."""
    events = []
    for midi, onset, end in voice.select("midi", "onset", "end").iter_rows():
        events += [(onset, "note_on", midi), (max(end, onset + 1), "note_off", midi)]
    track, now = mido.MidiTrack(), 0
    for tick, kind, midi in sorted(events):
        track.append(mido.Message(kind, channel=channel, note=midi, time=tick - now))
        now = tick
    return track
