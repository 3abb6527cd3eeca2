"""The library's entry points for spelling notes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Columns
from pitchspell.algorithms.engine import spell_movement, spell_rows
from pitchspell.errors import PitchspellError, unknown, warn
from pitchspell.keys import Key
from pitchspell.pitch import pitch_names
from pitchspell.spelling import arguments
from pitchspell.spelling.signatures import check_key, followed
from pitchspell.spelling.speller import KeyedSpeller

if TYPE_CHECKING:
    import polars as pl

_PUBLIC_COLUMNS = {"fifths": np.int16, "confidence": np.float64, "key_signature": np.int16}


def spell(
    midi: ArrayLike,
    onsets: ArrayLike | None = None,
    durations: ArrayLike | None = None,
    voices: ArrayLike | None = None,
    *,
    algorithm: str = registry.DEFAULT_PRESET,
    time_unit: str | None = None,
    plain: bool = False,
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
        for that are taken as seconds, with a warning.
    plain
        Write no C♭, F♭, E♯, B♯ or double accidental outside the key signature, as is usual in jazz and pop.
    **parameters
        Changes to the preset. Every preset takes ``key``, such as ``"C# major"``, ``"D dorian"`` or a
        music21 key, which decides the enharmonic side and spells its own scale.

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
    speller = KeyedSpeller(algorithm, parameters, plain)
    given = {"midi": midi, "onsets": onsets, "durations": durations, "voices": voices}
    notes = arguments.checked_notes(given, time_unit)
    _used_columns(speller, {}, "notes")
    if speller.key:
        check_key(notes, speller.key, "notes")
    return pitch_names(notes.midi, spell_movement(speller, notes)["fifths"])


def spell_table(
    notes: Any,
    *,
    algorithm: str = registry.DEFAULT_PRESET,
    time_unit: str | None = None,
    follow_signatures: bool = False,
    plain: bool = False,
    **parameters: object,
) -> "pl.DataFrame":
    """Name the notes of a table, each movement by itself.

    Parameters
    ----------
    notes
        A DataFrame of polars or pandas, a dict of columns, a list of dicts or a partitura note array, with a
        column ``midi``. ``onset``, ``duration`` and ``voice`` are as for `spell`, and may be missing; so may
        ``movement``. The headers of a CSV file work too, such as ``pitch`` and ``onset_sec``. Written names
        have no effect.
    algorithm, time_unit, plain, **parameters
        As for `spell`.
    follow_signatures
        Let the column ``key_signature`` decide the enharmonic side of each passage, unless ``key`` is given,
        and let the column ``chord_tones`` name the notes that belong to a chord symbol.

    Returns
    -------
    polars.DataFrame
        The same rows in the same order, with ``name`` and ``fifths`` set, and ``confidence`` and
        ``key_signature`` if the algorithm estimates them.

    Raises
    ------
    PitchspellError
        For bad input, naming the column and the value.
    """
    from pitchspell.spelling.tables import adapted

    speller, table = KeyedSpeller(algorithm, parameters, plain), adapted(notes, time_unit)
    spelt = named_table(table.notes, speller, table.time_unit, follow_signatures)
    return table.with_columns(spelt.select(name for name in (*_PUBLIC_COLUMNS, "name") if name in spelt))


def named_table(
    notes: "pl.DataFrame",
    speller: KeyedSpeller,
    time_unit: str | None = "ms",
    follow_signatures: bool = True,
    where: object = "notes",
    trusted: Key | None = None,
) -> "pl.DataFrame":
    """Return a note table with names, as `spell_table` does. `where` names its source in warnings.

    The defaults suit a table from our readers. A `trusted` key's signature is always followed.
    """
    import polars as pl

    from pitchspell.notes import with_names

    every_note, movements = arguments.checked_table(notes, time_unit)
    given = _used_columns(speller, notes.to_dict(), where)
    places = {name: f"{where}, movement {name}" if len(movements) > 1 else where for name in movements}
    if speller.key:
        for name, rows in movements.items():
            check_key(every_note.take(rows), speller.key, places[name])
    if follow_signatures and "chord_tones" in notes:
        given["chord_tone"] = arguments.checked_chord_tones(notes["chord_tones"], every_note.midi)
    if follow_signatures and "key_signature" in notes:
        own = arguments.checked_signatures(notes["key_signature"])
        if not speller.key:
            given["signature"] = signature = own.copy()
            for name, rows in movements.items():
                signature[rows] = followed(every_note.take(rows), own[rows], places[name], trusted)
            given["own_signature"] = np.where(np.isnan(signature), np.nan, own)
            if (stale := np.flatnonzero(np.isnan(signature) & ~np.isnan(own))).size:
                notes = notes.with_columns(notes["key_signature"].clone().scatter(stale, None))

    spelt = spell_rows(speller, every_note, movements, **given)
    shown = {name: spelt[name].astype(kind) for name, kind in _PUBLIC_COLUMNS.items() if name in spelt}
    names = with_names(pl.DataFrame({"midi": every_note.midi, "fifths": shown["fifths"]}))["name"]
    return notes.drop("name", strict=False).with_columns(**shown, name=names)


def _used_columns(speller: KeyedSpeller, columns: Mapping[str, "pl.Series"], where: object) -> Columns:
    """Return the further columns that a preset uses. If one is missing, warn and return none."""
    if missing := [name for name in speller.uses if name not in columns or not columns[name].count()]:
        warn(f"{where}: {speller.name} goes by times alone, as the notes have no {' or '.join(missing)}")
        return {}
    for name in speller.uses:
        if name != "metre" and not (columns[name].dtype.is_numeric() and columns[name].is_finite().all()):
            raise PitchspellError(f"{where}: the column {name} must hold finite numbers")
    return {name: columns[name].to_numpy() for name in speller.uses}
