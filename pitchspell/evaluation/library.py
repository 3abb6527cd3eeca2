"""The library's entry point for scoring."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, naming
from pitchspell.evaluation.measures import COUNTS, movement_errors
from pitchspell.evaluation.predictions import positions
from pitchspell.spelling import arguments
from pitchspell.spelling.tables import adapted


def score(notes: Any, names: Sequence[str]) -> pl.DataFrame:
    """Count the errors of anyone's names, as the study does.

    Parameters
    ----------
    notes
        A table such as `read` gives, or any that `spell_table` takes, with its rows in any order. It needs
        ``midi``, and written names as for `proofread`. Notes with no written name are not scored.
        ``movement`` and ``onset`` are used if they are there. The onsets may be in any unit, and without them
        the rows are a melody.
    names
        A name for each row, as `spell` returns them. A name may leave out its octave.

    Returns
    -------
    polars.DataFrame
        A row for each ``movement`` that has written names, with the number of scored ``notes``. ``errors``
        forgives a whole movement on the other enharmonic side, and ``strict_errors`` forgives nothing.
        ``local_errors`` forgives passages too, and ``side_changes`` counts how often the side then changes.

    Raises
    ------
    PitchspellError
        If the table has notes but no written names, if the number of names is wrong, or if a name does not
        sound as its note. The message names the row.
    """
    given = adapted(notes, "ms", with_names=True)
    notes = given.notes.drop("duration", "voice", strict=False)
    if (
        "onset" in notes
        and notes["onset"].dtype.is_numeric()
        and notes["onset"].cast(float).is_finite().all()
    ):
        # Only the order counts, so there is no unit to guess.
        notes = notes.with_columns(pl.col("onset").rank("dense"))
    music, _ = arguments.checked_table(notes, "ms")
    if (written := arguments.checked_names(notes, music.midi)) is None:
        raise PitchspellError("notes has no written names to compare with, in a column 'fifths' or 'name'")
    table = pl.DataFrame({"onset": music.onset, "midi": music.midi, "fifths": written}, nan_to_null=True)
    if "movement" in notes:
        table = table.with_columns(notes["movement"])
    if isinstance(names, str) or not np.iterable(names):
        raise PitchspellError(f"names must be a list with one name for each note, got {names!r:.60}")
    if len(names := list(names)) == len(given.own):
        names = [names[row] for row in given.rows]  # a drum has a row, but is not scored
    with naming("names"):
        spelt = positions(names, table)
    return movement_errors(table, spelt).select("movement", "notes", *COUNTS)
