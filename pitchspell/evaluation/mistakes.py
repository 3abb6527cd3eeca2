"""What goes wrong: the wrong notes, the names that an algorithm confuses, and its worst movements."""

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.scoring import accuracy
from pitchspell.evaluation.summaries import RUN
from pitchspell.pitch import class_name, pitch_names

_NAMES = ("written", "spelt")


def compared(notes: pl.DataFrame, spellings: pl.DataFrame, errors: pl.DataFrame) -> pl.DataFrame:
    """Return the scored notes, with the positions ``written`` and ``spelt`` in place of ``fifths``.

    The arguments are the stored tables of one run. ``spelt`` has its movement's best shift, so the rows in
    which the two differ are the run's errors. Raise `PitchspellError` if the spellings are of other notes.
    """
    movements, sizes = spellings["movement"].rle().struct.unnest().select("value", "len")
    if len(notes) != len(spellings):  # only the held-out movements were spelt
        notes = notes.filter(pl.col("movement").is_in(movements.to_list()))
    if not notes["midi"].equals(spellings["midi"]):
        raise PitchspellError("the spellings are not of these notes; delete them and run the workflow again")
    shifts = dict(zip(errors["movement"], errors["shift"], strict=True))
    shift = np.repeat(np.array([shifts.get(name, 0) for name in movements], np.int64), sizes.to_numpy())
    table = notes.rename({"fifths": "written"}).with_columns(spelt=spellings["fifths"].to_numpy() + shift)
    return table.drop_nulls("written")


def wrong_notes(notes: pl.DataFrame) -> pl.DataFrame:
    """Return the place and the two names, such as ``F#4``, of each wrong note. `notes` is from `compared`."""
    wrong = notes.filter(pl.col("written") != pl.col("spelt"))
    names = (pl.Series(side, pitch_names(wrong["midi"], wrong[side]), pl.String) for side in _NAMES)
    has_bars = "bar" in notes and notes["bar"].count()
    return wrong.with_columns(names).select("movement", "onset", "midi", *_NAMES, *["bar"] * bool(has_bars))


def confusions(notes: pl.DataFrame) -> pl.DataFrame:
    """Return how often each ``written`` name was ``spelt`` as another, the most frequent pair first.

    `notes` is from `compared`.
    """
    wrong = notes.select(_NAMES).filter(pl.col("written") != pl.col("spelt"))
    pairs = wrong.group_by(_NAMES).len("errors").sort("errors", *_NAMES, descending=[True, False, False])
    return pairs.with_columns(pl.Series(side, map(class_name, pairs[side]), pl.String) for side in _NAMES)


def worst_movements(errors: pl.DataFrame, count: int) -> pl.DataFrame:
    """Return the `count` movements with the most errors in each run, but none that has no errors."""
    rank = pl.col("errors").rank("ordinal", descending=True).over(RUN)
    worst = errors.filter(rank <= count, pl.col("errors") > 0).sort(*RUN, -pl.col("errors"), "movement")
    return worst.select(*RUN, "movement", "composer", "notes", "errors", accuracy=accuracy())
