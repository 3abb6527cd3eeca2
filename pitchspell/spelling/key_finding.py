"""The library's entry point for finding keys."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from pitchspell.algorithms.registry import DEFAULT_PRESET
from pitchspell.pitch import Ints
from pitchspell.spelling import arguments
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.speller import KeyedSpeller
from pitchspell.spelling.tables import adapted
from pitchspell.tonality.tracker import Keys, track


def find_keys(notes: Any, *, time_unit: str | None = None, follow_signatures: bool = False) -> pl.DataFrame:
    """Find the home key of each movement, and the local key at each note.

    Tonic and mode come from the pitches and onsets alone. Between such keys as F♯ major and G♭ major, the
    table's own names decide, or else those that `spell_table` gives. No key has more than seven sharps or
    flats, so ``key=`` accepts every one.

    Parameters
    ----------
    notes
        A table as for `spell_table`, with or without names.
    time_unit
        As for `spell`.
    follow_signatures
        Let the column ``key_signature`` decide the side where notes have no names, as the command does.

    Returns
    -------
    polars.DataFrame
        The same rows in the same order, with ``key`` and ``local_key`` set to text such as ``"Eb major"``
        or ``"C minor"``. Both are null in a movement that is too short, or that has no key.

    Raises
    ------
    PitchspellError
        For bad input, naming the column and the value.
    """
    table = adapted(notes, time_unit, with_names=True)
    names: list[str | None] = [None]
    home, local = np.zeros((2, len(table.notes)), np.int64)  # places in `names`
    for _, rows, keys in keys_of_movements(table.notes, table.time_unit, follow_signatures):
        if keys.home:
            home[rows] = len(names)
            local[rows] = len(names) + np.searchsorted(keys.starts, np.arange(len(rows)), "right")
            names += map(str, [keys.home, *keys.passages])
    texts = pl.Series(names, dtype=pl.String)
    return table.with_columns(pl.DataFrame({"key": texts.gather(home), "local_key": texts.gather(local)}))


def keys_of_movements(
    notes: pl.DataFrame, time_unit: str | None = "ms", follow_signatures: bool = True, where: object = "notes"
) -> Iterator[tuple[Any, Ints, Keys]]:
    """Yield the name of each movement of a note table, its rows in order of onset and pitch, and its keys.

    The defaults suit a table from our readers, and `where` names its source in warnings.
    """
    every_note, movements = arguments.checked_table(notes, time_unit)
    fifths = arguments.checked_names(notes, every_note.midi)
    has_signatures = follow_signatures and "key_signature" in notes and notes["key_signature"].count()
    if has_signatures and (fifths is None or np.isnan(fifths).any()):
        spelt = named_table(notes, KeyedSpeller(DEFAULT_PRESET, {}), time_unit, where=where)[
            "fifths"
        ].to_numpy()
        fifths = spelt if fifths is None else np.where(np.isnan(fifths), spelt, fifths)
    for name, rows in movements.items():
        rows = rows[np.argsort(every_note.onset[rows] * 128 + every_note.midi[rows], kind="stable")]
        onset, midi = every_note.onset[rows], every_note.midi[rows]
        yield name, rows, track(onset, midi, None if fifths is None else fifths[rows])
