"""The library's entry points for spelling notes."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.engine import spell_movement, spell_movements
from pitchspell.pitch import pitch_names

if TYPE_CHECKING:
    import polars as pl

_MELODY_STEP_MS = 500
_PUBLIC_COLUMNS = ("fifths", "confidence", "key_signature")


def spell(
    midi: ArrayLike,
    onsets: ArrayLike | None = None,
    durations: ArrayLike | None = None,
    voices: ArrayLike | None = None,
    *,
    algorithm: str = registry.DEFAULT_PRESET,
    **parameters: object,
) -> list[str]:
    """Name each note, in the caller's order. Times are ms; without onsets the notes are a melody."""
    pitches = np.asarray(midi, np.int64)
    count = len(pitches)
    notes = Movement(
        np.arange(count) * _MELODY_STEP_MS if onsets is None else np.asarray(onsets, np.int64),
        np.full(count, _MELODY_STEP_MS) if durations is None else np.asarray(durations, np.int64),
        pitches,
        np.ones(count, np.int64) if voices is None else np.asarray(voices, np.int64),
    )
    fifths = spell_movement(registry.speller(algorithm, parameters), notes)["fifths"]
    return pitch_names(pitches.tolist(), fifths.tolist())


def spell_table(
    notes: "pl.DataFrame", *, algorithm: str = registry.DEFAULT_PRESET, **parameters: object
) -> "pl.DataFrame":
    """Spell every movement of a note table, setting ``fifths`` and ``name`` and keeping the row order."""
    from pitchspell.notes import with_names

    columns = spell_movements(registry.speller(algorithm, parameters), notes)
    return with_names(
        notes.with_columns(**{name: columns[name] for name in _PUBLIC_COLUMNS if name in columns})
    )
