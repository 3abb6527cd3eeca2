"""Respell a score with names that a test chooses, in place of a speller's."""

import polars as pl

from pitchspell.notation.editing import open_score
from pitchspell.notation.readable import readable_names
from pitchspell.pitch import parse_name


def renamed(path, format, names, **options):
    """The open score and the count of changes, after these names have replaced their enharmonic twins."""
    wanted = {7 * fifths % 12: fifths for fifths, _ in map(parse_name, names.split())}
    score = open_score(path, format)
    notes = pl.concat([score.notes, score.cues], how="diagonal_relaxed")
    notes = notes.with_columns(fifths=(pl.col("midi") % 12).replace_strict(wanted, default=pl.col("fifths")))
    return score, score.respell(readable_names(notes, plain=False), **options)
