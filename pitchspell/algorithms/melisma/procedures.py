"""Meredith's ways of running *meter* and *harmony*, and our rule for the notes that they leave unnamed."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pitchspell.algorithms.base import Columns, Movement
from pitchspell.algorithms.melisma import harmony, meter
from pitchspell.algorithms.melisma.events import Notes, Order, by_pitch
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, spell_from

_MAX_STRETCH = 6
_FALLBACK_LOWEST = -3  # E♭ to G♯
_HAR_VAR_FACTOR, _SECOND_HAR_VAR_FACTOR = 2.0, 3.0  # see `harmony.analyse`


@dataclass(frozen=True)
class Parameters:
    """How Melisma is run.

    Parameters
    ----------
    procedure
        ``mh`` runs meter and then harmony. ``mh2p`` runs both twice, and the second meter favours the chord
        changes of the first harmony. ``hnm`` is like ``mh``, but all beats are equally strong.
    stretch
        A factor for every time, so 2 is half the tempo.
    order
        The order of simultaneous events, which the original leaves to an unstable sort. ``published`` is
        that of Meredith's runs, and depends on the whole movement. ``pitch`` lists each chord by pitch.

    Raises
    ------
    PitchspellError
        If `stretch` is 0 or less, or above 6.
    """

    procedure: Literal["mh", "mh2p", "hnm"] = "mh"
    stretch: float = 1.0
    order: Order = "published"

    def __post_init__(self) -> None:
        if not 0 < self.stretch <= _MAX_STRETCH:
            raise PitchspellError(f"stretch must be above 0 and at most {_MAX_STRETCH}, got {self.stretch}")


class Pass(NamedTuple):
    """The results of one run of both programs."""

    meter: meter.Meter
    harmony: harmony.Harmony


def spell(notes: Movement, parameters: Parameters) -> Columns:
    """Return the names of `notes` under `parameters`, and a record of the original programs' work.

    Every column is in the order of `notes`, and times are milliseconds. ``fifths`` is the position on the
    line of fifths (C = 0). ``scaled_onset`` and ``scaled_duration`` are what the programs would have read.
    ``reported`` marks the notes in their output, or none if they would have given up. The marked notes have
    a ``reported_onset``, a ``reported_duration`` and ``reported_fifths``.
    """
    last = analyse(scale(notes, parameters.stretch), parameters.procedure, parameters.order)
    scaled = scale(notes, parameters.stretch)  # again, so that the analysis need not hold it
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
    if last:
        owners, fifths, shift = last.harmony.owners, last.harmony.fifths, last.meter.shift
        nearest = _nearest(by_pitch(owners.midi, owners.onset + shift), by_pitch(scaled.midi, scaled.onset))
        columns["fifths"] = np.where(owners.midi[nearest] == notes.midi, fifths[nearest], columns["fifths"])
        if not last.harmony.repaired:
            columns["reported"][owners.row] = True
            columns["reported_onset"][owners.row] = owners.onset
            columns["reported_duration"][owners.row] = owners.offset - owners.onset
            columns["reported_fifths"][owners.row] = fifths
    return columns


def scale(notes: Movement, stretch: float) -> Notes:
    """Return `notes` starting at 0, with times multiplied by `stretch` and each note at least 1 ms long."""
    onset = np.rint((notes.onset - notes.onset[0]) * stretch).astype(np.int64)
    duration = np.maximum(1, np.rint(notes.duration * stretch).astype(np.int64))
    return Notes(onset, onset + duration, notes.midi, np.arange(len(onset)))


def analyse(notes: Notes, procedure: str, order: Order) -> Pass | None:
    """Return the last pass of `procedure` over `notes`, or None if they are too short for a meter.

    Its shift and its need of repair include those of a pass before it.
    """
    found = meter.analyse(notes, meter.FIRST_PASS if procedure == "mh2p" else meter.NORMAL, order)
    del notes  # a long movement needs the room, here and below
    if found is None:
        return None
    if procedure == "hnm":
        level = np.zeros_like(found.beats.level)
        return Pass(
            found, harmony.analyse(found.notes, found.beats._replace(level=level), _HAR_VAR_FACTOR, order)
        )
    chords = harmony.analyse(found.notes, found.beats, _HAR_VAR_FACTOR, order)
    if procedure == "mh":
        return Pass(found, chords)
    notes, shift, changes, repaired = found.notes, found.shift, chords.chord_changes(), chords.repaired
    del found, chords
    if (found := meter.analyse(notes, meter.SECOND_PASS, order, changes)) is None:
        return None
    del notes, changes
    chords = harmony.analyse(found.notes, found.beats, _SECOND_HAR_VAR_FACTOR, order)
    return Pass(
        found._replace(shift=shift + found.shift), chords._replace(repaired=repaired or chords.repaired)
    )


def _nearest(ascending: Ints, values: Ints) -> Ints:
    """Return, for each value, the place of the nearest number in `ascending`. The earlier wins a tie."""
    return np.searchsorted(ascending[:-1] + ascending[1:], 2 * values)
