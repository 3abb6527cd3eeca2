"""What goes wrong: the wrong notes, the names that an algorithm confuses, and its worst movements."""

from collections.abc import Sequence

import polars as pl

from pitchspell.evaluation.measures import COUNTS, ERRORS, MEASURES, Measure, note_shifts
from pitchspell.evaluation.predictions import predicted_notes
from pitchspell.evaluation.scoring import accuracy
from pitchspell.evaluation.summaries import RUN
from pitchspell.pitch import class_name, pitch_names

_NAMES = ("written", "spelt")


def compared(
    notes: pl.DataFrame, predictions: pl.DataFrame, measures: Sequence[Measure] = MEASURES
) -> pl.DataFrame:
    """Return the scored notes, with the positions ``written`` and ``spelt`` in place of ``fifths``.

    The tables are the stored ones of a run. The shift by each measure is in the column `shift_column`.
    """
    notes, spelt = predicted_notes(notes, predictions), predictions["fifths"].cast(pl.Int64).to_numpy()
    shifts = {shift_column(measure): note_shifts(notes, spelt, measure) for measure in measures}
    return notes.rename({"fifths": "written"}).with_columns(spelt=spelt, **shifts).drop_nulls("written")


def shift_column(measure: Measure) -> str:
    """Return the column of `compared` that has a measure's shifts, such as ``local_shift``."""
    return measure.column("shift")


def wrong_notes(notes: pl.DataFrame, measure: Measure = ERRORS) -> pl.DataFrame:
    """Return the place and the two names, such as ``F#4``, of each note that is wrong by a measure.

    `notes` is from `compared`. ``spelt`` is the name after the ``shift``. The last columns say whether the
    note is wrong by each of the measures.
    """
    verdicts = {each.name: _is_wrong(each) for each in MEASURES}
    wrong = _shifted_errors(notes.with_columns(**verdicts), measure)
    names = (pl.Series(side, pitch_names(wrong["midi"], wrong[side]), pl.String) for side in _NAMES)
    bar = ["bar"] if "bar" in notes and notes["bar"].count() else []
    shift = pl.col(shift_column(measure)).alias("shift")
    return wrong.with_columns(names).select("movement", "onset", "midi", *_NAMES, *bar, shift, *verdicts)


def confusions(notes: pl.DataFrame, measure: Measure = ERRORS) -> pl.DataFrame:
    """Return how often each ``written`` name was ``spelt`` as another, the most frequent pair first.

    `notes` is from `compared`, and ``spelt`` is the name after the measure's shift.
    """
    wrong = _shifted_errors(notes.select(*_NAMES, shift_column(measure)), measure)
    pairs = wrong.group_by(_NAMES).len("errors").sort("errors", *_NAMES, descending=[True, False, False])
    return pairs.with_columns(pl.Series(side, map(class_name, pairs[side]), pl.String) for side in _NAMES)


def worst_movements(errors: pl.DataFrame, count: int) -> pl.DataFrame:
    """Return the `count` movements with the most errors in each run, but none that has no errors."""
    rank = pl.col("errors").rank("ordinal", descending=True).over(RUN)
    worst = errors.filter(rank <= count, pl.col("errors") > 0).sort(*RUN, -pl.col("errors"), "movement")
    return worst.select(*RUN, "movement", "composer", "notes", *COUNTS, accuracy=accuracy())


def _is_wrong(measure: Measure) -> pl.Expr:
    return pl.col("spelt") + pl.col(shift_column(measure)) != pl.col("written")


def _shifted_errors(notes: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    return notes.filter(_is_wrong(measure)).with_columns(pl.col("spelt") + pl.col(shift_column(measure)))
