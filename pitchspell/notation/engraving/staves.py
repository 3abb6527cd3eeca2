"""Take the notes of a part through each step from played times to voices."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pitchspell.notation.engraving import grid
from pitchspell.notation.engraving.attacks import attacks_of, timing_of, with_attacks
from pitchspell.notation.engraving.bars import QUARTER, Bars
from pitchspell.notation.engraving.clefs import BASS, TREBLE, Clef, clefs_of
from pitchspell.notation.engraving.hands import split_hands
from pitchspell.notation.engraving.parts import Part
from pitchspell.notation.engraving.releases import Chord, chords_of
from pitchspell.notation.engraving.underlay import Underlay
from pitchspell.notation.engraving.voices import MAX_VOICES, voices_of
from pitchspell.pitch import MIDDLE_C, Ints


class Staff(NamedTuple):
    """The chords of each voice of a staff, and its clef in each bar."""

    voices: list[list[Chord]]
    clefs: list[Clef]
    free_notes: int  # how many notes it has, if they were played without regard to the file's beat


def staves_of(part: Part, bars: Bars, lyrics: Underlay) -> list[Staff]:
    """Return the staves of a part, from the top down."""
    tracks = notes_by_staff(part)
    timing = timing_of(pl.concat(track["attack"] for track in tracks).to_numpy())

    staves = []
    for number, notes in enumerate(tracks):
        chords = chords_of(grid.fit(attacks_of(notes, lyrics), bars, timing), bars, timing)
        # In a free performance, a third voice only ever shows fingers that were slow to lift.
        voices = voices_of(chords, MAX_VOICES - timing.free)
        midi = notes["midi"].to_numpy().astype(np.int64)
        choices = clefs_for(part, number, midi)
        spans = (
            (bars.index_at(each.start), bars.index_at(each.end - 1)) for voice in voices for each in voice
        )
        tied = [bar for first, last in spans for bar in range(first + 1, last + 1)]
        clefs = clefs_of(choices, midi, bar_of(notes["attack"], bars), len(bars), tied)
        staves.append(Staff(voices, clefs, len(notes) * timing.free))
    return staves


def notes_by_staff(part: Part) -> list[pl.DataFrame]:
    """Return the notes of each staff of a part, from the top down, as `with_attacks` gives them."""
    tracks = [with_attacks(track) for track in part.tracks]
    return split_hands(tracks[0]) if part.braced and len(tracks) == 1 else tracks


def clefs_for(part: Part, staff: int, midi: Ints) -> tuple[Clef, ...]:
    """Return the clefs that the staff with this index may have, given its pitches. The usual one is first."""
    high = staff == 0 if part.braced else 2 * (midi >= MIDDLE_C).sum() >= len(midi)
    return part.instrument.clefs or ((TREBLE, BASS) if high else (BASS, TREBLE))


def bar_of(onsets: pl.Series, bars: Bars) -> Ints:
    """Return the index of the bar of each onset in quarter notes. One just before a bar line is after it."""
    return np.asarray(np.searchsorted(bars.starts, (onsets.to_numpy() + 0.03) * QUARTER, "right") - 1)
