"""Add spellings to a user's table, which keeps its own columns and its order of rows."""

import polars as pl

from pitchspell.formats.tables.headers import header_key
from pitchspell.formats.tables.names import NAME_LIKE

_OURS = ("name", "fifths", "confidence")


def spelling_columns(own: pl.DataFrame, rows: pl.Series, spelt: pl.DataFrame) -> pl.DataFrame:
    """Return the columns to put into the table `own`, from a note table whose ``row`` points into `rows`.

    A row that is no note, such as a drum's, gets no name. A column has the header of the earlier spelling
    that it replaces. If one of our headers is in use for something else, ours begins with ``spelt_``.
    """
    added = spelt.select("row", *(name for name in _OURS if name in spelt))
    added = rows.cast(pl.Int64).to_frame("row").join(added, on="row", how="left", maintain_order="left")
    if "confidence" in added:
        added = added.with_columns(pl.col("confidence").round(4))
    earlier = {header_key(header): header for header in earlier_spellings(own)}
    taken = {header_key(header) for header in own.columns}
    return added.drop("row").rename(
        lambda name: earlier.get(name, f"spelt_{name}" if name in taken else name)
    )


def earlier_spellings(own: pl.DataFrame) -> list[str]:
    """Return the headers of the columns that a new spelling replaces."""
    found, headers = [], [header_key(header) for header in own.columns]
    for place, column in enumerate(own):
        is_name = headers[place] == "name" and (not column.count() or _holds_pitch_names(column))
        # Any other is a transcription's.
        is_confidence = headers[place] == "confidence" and "fifths" in headers[:place]
        if is_name or is_confidence or headers[place] == "fifths":
            found.append(column.name)
    return found


def _holds_pitch_names(column: pl.Series) -> bool:
    return not column.dtype.is_nested() and column.cast(pl.String).str.contains(NAME_LIKE).any()
