"""The library's entry points for spelling notes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pitchspell import arguments, sides
from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Columns, Movement
from pitchspell.algorithms.engine import movement_rows, spell_movement
from pitchspell.algorithms.learned.keys import parse_key
from pitchspell.errors import PitchspellError, unknown, warn
from pitchspell.formats.headers import onset_like
from pitchspell.pitch import Floats, pitch_names

if TYPE_CHECKING:
    import polars as pl

_PUBLIC_COLUMNS = ("fifths", "confidence", "key_signature")


def spell(
    midi: ArrayLike,
    onsets: ArrayLike | None = None,
    durations: ArrayLike | None = None,
    voices: ArrayLike | None = None,
    *,
    algorithm: str = registry.DEFAULT_PRESET,
    time_unit: str | None = None,
    **parameters: object,
) -> list[str]:
    """Name the notes of one movement.

    Parameters
    ----------
    midi
        MIDI note numbers, 0 to 127: a list, a NumPy array or a polars series.
    onsets
        When each note starts, in any order. Without onsets the notes are a melody.
    durations
        How long each note lasts. By default, until the next note or chord.
    voices
        A whole number for each note. By default there is one voice.
    algorithm
        A preset; ``pitchspell algorithms`` lists them.
    time_unit
        ``"ms"``, ``"s"`` or ``"quarters"`` (of 500 ms). By default milliseconds; times that are too small
        for that give a warning, and are taken as seconds if they are floats.
    **parameters
        Changes to the preset. Every preset takes ``key``, such as ``"C# major"``, which decides the
        enharmonic side.

    Returns
    -------
    list of str
        One name for each note, such as ``"F#4"`` or ``"Bb3"``, in the order of `midi`.

    Raises
    ------
    PitchspellError
        For bad input, naming the argument and the value.
    """
    for name in parameters.keys() & {"onset", "duration", "voice"}:
        raise unknown("argument", name, ["onsets", "durations", "voices"])
    speller = KeyedSpeller(algorithm, parameters)
    given = {"midi": midi, "onsets": onsets, "durations": durations, "voices": voices}
    notes = arguments.checked_notes(given, time_unit)
    notes = arguments.completed(notes, "midi", onsets is not None, durations is not None)
    return pitch_names(notes.midi.tolist(), speller(notes)["fifths"].tolist())


def spell_table(
    notes: "pl.DataFrame",
    *,
    algorithm: str = registry.DEFAULT_PRESET,
    time_unit: str | None = None,
    follow_signatures: bool = False,
    **parameters: object,
) -> "pl.DataFrame":
    """Name the notes of a table, each movement by itself.

    Parameters
    ----------
    notes
        A polars DataFrame with a column ``midi``. ``onset``, ``duration`` and ``voice`` are as for `spell`,
        and may be missing; so may ``movement``. Names in the table are never looked at.
    algorithm, time_unit, **parameters
        As for `spell`.
    follow_signatures
        Let the column ``key_signature`` decide the enharmonic side of each passage, unless ``key`` is given.

    Returns
    -------
    polars.DataFrame
        The same rows in the same order, with ``name`` and ``fifths`` set, and ``confidence`` and
        ``key_signature`` if the algorithm estimates them.
    """
    import polars as pl

    from pitchspell.notes import with_names

    speller = KeyedSpeller(algorithm, parameters)
    if not isinstance(notes, pl.DataFrame):
        raise PitchspellError(f"notes must be a polars DataFrame, got {type(notes).__name__}")
    if "midi" not in notes:
        raise PitchspellError(f"notes needs a column 'midi', but has {notes.columns}")
    if "onset" not in notes and (other := onset_like(notes.columns)):
        warn(f"notes has no column 'onset', so its rows were taken as a melody; rename {other!r} to use it")
    given = {name: _column(notes, name) for name in ("midi", "onset", "duration", "voice")}
    every_note = arguments.checked_notes(given, time_unit)
    signature = None
    if follow_signatures and "key_signature" in notes:
        signature = arguments.checked_signatures(notes["key_signature"])

    columns: Columns = {"fifths": np.zeros(len(notes), np.int16)}
    for movement, rows in movement_rows(notes):
        where = "notes" if movement is None else f"movement {movement}"
        some = arguments.completed(every_note.take(rows), where, "onset" in notes, "duration" in notes)
        spelt = speller(some, None if signature is None else signature[rows])
        for name in _PUBLIC_COLUMNS:
            if name in spelt:
                if name not in columns:
                    columns[name] = np.zeros(len(notes), np.float64 if name == "confidence" else np.int16)
                columns[name][rows] = spelt[name]
    names = with_names(pl.DataFrame({"midi": every_note.midi, "fifths": columns["fifths"]}))["name"]
    return notes.drop("name", strict=False).with_columns(**columns, name=names)


class KeyedSpeller:
    """A preset that can be put on the side of a key, whether or not its algorithm knows of keys."""

    def __init__(self, algorithm: str, parameters: Mapping[str, object]) -> None:
        key = parameters.get("key")
        self._keyed = key is not None
        self._signature = None
        if "key" in parameters and not hasattr(registry.speller(algorithm).parameters, "key"):
            parameters = {name: value for name, value in parameters.items() if name != "key"}
            self._signature = None if key is None else parse_key(str(key)).signature
        self._speller = registry.speller(algorithm, parameters)

    def __call__(self, notes: Movement, signature: Floats | None = None) -> Columns:
        """`signature` is the key signature at each note, or NaN. A key overrules it."""
        spelt = spell_movement(self._speller, notes)
        if self._signature is not None:
            given = np.full(len(notes.midi), self._signature)
            return sides.to_signatures(spelt, notes, given.astype(float)) | {"key_signature": given}
        if signature is None or self._keyed:
            return spelt
        if "key_signature" not in spelt:
            return sides.to_signatures(spelt, notes, signature)
        # Many programs write C major whatever the music, so an estimate is better than that alone.
        if np.nan_to_num(signature).any():
            spelt = sides.to_signatures(spelt, notes, signature)
            spelt["key_signature"] = np.where(np.isnan(signature), spelt["key_signature"], signature)
        return spelt


def _column(notes: "pl.DataFrame", name: str) -> Any:
    if name not in notes:
        return None
    column = notes[name]
    if column.dtype.is_decimal():
        column = column.cast(float)
    return column.to_list() if column.has_nulls() else column.to_numpy()
