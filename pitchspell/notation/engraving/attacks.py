"""Decide which notes are struck together, and which only decorate the next. Times are in quarter notes."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.formats.midi.lyrics import Syllable
from pitchspell.pitch import Floats

NO_LENGTH = 0.01  # a note shorter than this was switched off as it was switched on
_ON_GRID = 0.003  # a note this near a grid point was put there by a program
_EXACT_SPREAD, _FREE_SPREAD = 0.015, 0.09
# The most seconds from the first note of a chord to its last: when it is tight, loose and strummed.
_TIGHT, _LOOSE, _STRUMMED = 0.03, 0.05, 0.15
_STRUM_STEP, _ROLL_STEP = 0.07, 0.14
_CRUSHED = 0.11  # just below a thirty-second note


class Note(NamedTuple):
    """A spelt note as it was played."""

    onset: float
    end: float
    midi: int
    fifths: int
    lyrics: tuple[Syllable, ...]  # one for each verse


@dataclass(slots=True)
class Attack:
    """The notes of a staff that begin together, and the grace notes or chords that lead to them."""

    onset: float
    notes: list[Note]
    graces: list[list[Note]] = field(default_factory=list)


class Timing(NamedTuple):
    """How closely some onsets keep to the file's beat."""

    spread: float  # about the standard deviation of their distances from where they were meant

    @property
    def exact(self) -> bool:
        """Return whether a program placed the notes."""
        return self.spread <= _EXACT_SPREAD

    @property
    def free(self) -> bool:
        """Return whether the player took little or no notice of the beat."""
        return self.spread > 0.06


def timing_of(onsets: Floats) -> Timing:
    """Return the timing of these onsets."""
    onsets = np.unique(onsets)
    if not len(onsets) or _on_fine_grid(onsets).mean() > 0.6:
        return Timing(_EXACT_SPREAD)
    distance = np.median(np.minimum(_distance(onsets, 1 / 4), _distance(onsets, 1 / 3)))
    return Timing(float(np.clip(2 * distance, _EXACT_SPREAD, _FREE_SPREAD)))


def _distance(times: Floats, step: float) -> Floats:
    return np.abs(times - np.round(times / step) * step)


def _on_fine_grid(times: Floats) -> NDArray[np.bool_]:
    grids = (_distance(times, 1 / steps) for steps in (16, 12, 5, 7))
    return np.asarray(np.minimum.reduce(list(grids)) < _ON_GRID)


def with_attacks(notes: pl.DataFrame) -> pl.DataFrame:
    """Return the notes in order, with a column ``attack``: the one time at which each note's chord begins.

    Notes make a chord if they begin close together and then sound together. So the notes of a run never do,
    however fast it is. The table needs ``pace``, the seconds that a quarter note lasts at each note.
    """
    notes = notes.sort("onset_quarters", "midi")
    onsets = notes["onset_quarters"].to_numpy()
    ends = (onsets + notes["duration_quarters"].to_numpy()).tolist()
    placed = (_on_fine_grid(onsets) & timing_of(onsets).exact).tolist()
    chords, chord, pitches = [], 0, set[int]()
    first = last = first_end = -np.inf
    for onset, end, midi, pace, on_grid in zip(
        onsets.tolist(), ends, notes["midi"].to_list(), notes["pace"].to_list(), placed, strict=True
    ):
        if onset > last:
            delay, together = onset - first, min(first_end, end) - onset
            seconds, step = delay * pace, onset - last
            strummed = seconds <= _STRUMMED and step * pace <= _LOOSE and not (on_grid and step > _STRUM_STEP)
            # Notation programs play an arpeggio sign in thirty-seconds that all end together.
            rolled = step <= _ROLL_STEP and abs(end - first_end) < NO_LENGTH
            struck = seconds <= _LOOSE and together > delay * (0.5 if seconds <= _TIGHT else 1.5)
            if midi in pitches or not (
                ((strummed or rolled) and together > 3 * delay)
                or (struck and not (on_grid and step > 2 * _EXACT_SPREAD))
            ):
                chord, first, first_end, pitches = chord + 1, onset, end, set()
        last, first_end = onset, min(first_end, end)
        pitches.add(midi)
        chords.append(chord)
    # A strum begins or ends on its beat, and a chord that is played loosely lies around it.
    on_beat = pl.col("onset_quarters").filter(pl.col("on_beat")).first()
    attack = on_beat.fill_null(pl.col("onset_quarters").mean()).over("chord")
    marked = notes.with_columns(chord=pl.Series(chords), on_beat=_distance(onsets, 1 / 4) < _ON_GRID)
    return notes.with_columns(marked.select(attack=attack))


def attacks_of(notes: pl.DataFrame, lyrics: dict[int, tuple[Syllable, ...]]) -> list[Attack]:
    """Return the attacks of a staff's notes from `with_attacks`. `lyrics` goes by their ``id``."""
    attacks: list[Attack] = []
    columns = ("attack", "onset_quarters", "duration_quarters", "midi", "fifths", "id")
    for time, onset, length, midi, fifths, number in notes.select(columns).iter_rows():
        if not attacks or attacks[-1].onset != time:
            attacks.append(Attack(time, []))
        attacks[-1].notes.append(Note(onset, onset + length, midi, fifths, lyrics.get(number, ())))
    for attack in attacks:
        if len(attack.notes) > 1:
            brief = [note for note in attack.notes if note.end - note.onset < NO_LENGTH]
            if 0 < len(brief) < len(attack.notes):
                attack.notes = [note for note in attack.notes if note.end - note.onset >= NO_LENGTH]
                attack.graces = [[note] for note in brief]
    return _with_graces(attacks)


def _with_graces(attacks: list[Attack]) -> list[Attack]:
    """Make a grace note of each very short note that stands alone before a longer one."""
    kept, before = [], -np.inf
    for attack, following in pairwise(attacks):
        step, since, before = following.onset - attack.onset, attack.onset - before, attack.onset
        if (
            step < _CRUSHED
            and since > 3 * step
            and all(note.end < following.onset + step for note in attack.notes)
            and all(note.end > following.onset + 3 * step for note in following.notes)
        ):
            following.graces[:0] = [*attack.graces, attack.notes]
            if abs(attack.onset - round(attack.onset * 4) / 4) < _ON_GRID:  # it was played on the beat
                following.onset = attack.onset
        else:
            kept.append(attack)
    return kept + attacks[-1:]
