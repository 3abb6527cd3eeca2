"""Meredith's ways of running *meter* and *harmony*, and our rule for the notes that they leave unnamed."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pitchspell.algorithms.base import Columns, Movement
from pitchspell.algorithms.melisma import harmony, meter
from pitchspell.algorithms.melisma.events import Notes, by_pitch
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, spell_from

_MAX_STRETCH = 6
_FALLBACK_LOWEST = -3  # E♭ to G♯


@dataclass(frozen=True)
class Parameters:
    # Meter, then harmony; the same twice over; or as mh, but with all beats equally strong.
    procedure: Literal["mh", "mh2p", "hnm"] = "mh"
    stretch: float = 1.0  # multiplies every time, so 2 is half the tempo

    def __post_init__(self) -> None:
        if not 0 < self.stretch <= _MAX_STRETCH:
            raise PitchspellError(f"stretch must be above 0 and at most {_MAX_STRETCH}, got {self.stretch}")


class Pass(NamedTuple):
    meter: meter.Meter
    harmony: harmony.Harmony


def spell(notes: Movement, parameters: Parameters) -> Columns:
    """``fifths`` for every note, and a record of what the original programs would have read and reported.

    ``scaled_onset`` and ``scaled_duration`` are their input. ``reported`` marks the notes in their output,
    none if they would have given up; these have a ``reported_onset``, ``_duration`` and ``_fifths``.
    """
    scaled = scale(notes, parameters.stretch)
    count = len(notes.midi)
    columns: Columns = {
        "fifths": spell_from(notes.midi, _FALLBACK_LOWEST),
        "scaled_onset": scaled.onset,
        "scaled_duration": scaled.offset - scaled.onset,
        "reported": np.zeros(count, np.bool_),
        "reported_onset": np.zeros(count, np.int64),
        "reported_duration": np.zeros(count, np.int64),
        "reported_fifths": np.zeros(count, np.int64),
    }
    if passes := analyse(scaled, parameters.procedure):
        owners, fifths = passes[-1].harmony.owners, passes[-1].harmony.fifths
        shift = sum(each.meter.shift for each in passes)
        nearest = _nearest(by_pitch(owners.midi, owners.onset + shift), by_pitch(scaled.midi, scaled.onset))
        columns["fifths"] = np.where(owners.midi[nearest] == notes.midi, fifths[nearest], columns["fifths"])
        if not any(each.harmony.repaired for each in passes):
            columns["reported"][owners.row] = True
            columns["reported_onset"][owners.row] = owners.onset
            columns["reported_duration"][owners.row] = owners.offset - owners.onset
            columns["reported_fifths"][owners.row] = fifths
    return columns


def scale(notes: Movement, stretch: float) -> Notes:
    onset = np.rint((notes.onset - notes.onset[0]) * stretch).astype(np.int64)
    duration = np.maximum(1, np.rint(notes.duration * stretch).astype(np.int64))
    return Notes(onset, onset + duration, notes.midi, np.arange(len(onset)))


def analyse(notes: Notes, procedure: str) -> list[Pass]:
    """The procedure's one or two passes; none if the notes are too short to have a meter."""
    first = meter.analyse(notes, meter.FIRST_PASS if procedure == "mh2p" else meter.NORMAL)
    if first is None:
        return []
    beats = (
        first.beats._replace(level=np.zeros_like(first.beats.level)) if procedure == "hnm" else first.beats
    )
    chords = harmony.analyse(first.notes, beats, root_distance=2.0)
    if procedure != "mh2p":
        return [Pass(first, chords)]
    second = meter.analyse(first.notes, meter.SECOND_PASS, chords.chord_changes())
    if second is None:
        return []
    return [Pass(first, chords), Pass(second, harmony.analyse(second.notes, second.beats, root_distance=3.0))]


def _nearest(ascending: Ints, values: Ints) -> Ints:
    """For each value, the place of the nearest in `ascending`; the earlier of two."""
    return np.searchsorted(ascending[:-1] + ascending[1:], 2 * values)
