"""The music that is timed: Meredith's corpus where there is a copy, or else generated movements."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import polars as pl

import pitchspell
from pitchspell.notes import note_table
from pitchspell.pitch import Ints, spell_from

_EDITIONS = {"clean": "opnd-m from nts", "noisy": "opnd-m-noisy"}
_MAJOR_SCALE = np.array([0, 2, 4, 5, 7, 9, 11])
_BEAT_MS = 500


class Corpus(NamedTuple):
    name: str
    notes: pl.DataFrame

    def __str__(self) -> str:
        return f"{self.name}, {len(self.notes):,} notes in {self.notes['movement'].n_unique()} movements"


@cache
def corpus(mirror: Path, variant: str = "clean") -> Corpus:
    folder = mirror / "meredith" / "Points" / "data" / _EDITIONS[variant]
    if folder.is_dir():
        return Corpus("Meredith's corpus", pl.concat(map(pitchspell.read, sorted(folder.iterdir()))))
    return Corpus(
        "Generated music (Meredith's corpus was not found)",
        pl.concat(generated(1000, seed) for seed in range(200)),
    )


def generated(count: int, seed: int = 0, beat_ms: int = _BEAT_MS) -> pl.DataFrame:
    """A movement of random four-part triads that modulates every eight bars, with some chromatic notes."""
    random = np.random.default_rng(seed)
    beat, voice = np.divmod(np.arange(count), 4)
    signature = random.integers(-3, 4, count)[beat // 32]
    degree = random.choice([0, 0, 1, 3, 4, 4, 5], count)[beat] + np.array([0, 4, 2, 0])[voice]
    raised = random.random(count) < 0.03
    midi = 36 + 12 * voice + (7 * signature + _MAJOR_SCALE[degree % 7] + raised) % 12
    columns = {
        "movement": f"generated-{seed}",
        "onset": beat_ms * beat + beat_ms // 2 * (random.random(count) < 0.2),
        "duration": np.full(count, beat_ms // 2),
        "midi": midi,
        "voice": voice + 1,
        "fifths": spell_from(midi - 7 * signature, -3) + signature,
    }
    return note_table(columns, "generated music")


def chords(count: int, size: int, seed: int = 0) -> pl.DataFrame:
    """A movement of so many chords, each of `size` random pitches in as many voices. Some may be unisons."""
    beat, voice = np.divmod(np.arange(count * size), size)
    columns = {
        "movement": "chords",
        "onset": _BEAT_MS * beat,
        "duration": np.full(len(beat), _BEAT_MS),
        "midi": np.random.default_rng(seed).integers(21, 109, len(beat)),
        "voice": voice + 1,
    }
    return note_table(columns, "generated chords")


def arguments(notes: pl.DataFrame) -> list[Ints]:
    """The arguments of `pitchspell.spell` for one movement."""
    return [notes[name].to_numpy() for name in ("midi", "onset", "duration", "voice")]


def write_midi(notes: pl.DataFrame, path: Path) -> None:
    """One track for each voice."""
    file = mido.MidiFile(ticks_per_beat=_BEAT_MS)  # at the default tempo, a tick is a millisecond
    for voice in notes.partition_by("voice"):
        track, now = file.add_track(), 0
        for onset, duration, midi in voice.select("onset", "duration", "midi").iter_rows():
            track.append(mido.Message("note_on", note=midi, time=onset - now))
            track.append(mido.Message("note_off", note=midi, time=duration))
            now = onset + duration
    file.save(path)
