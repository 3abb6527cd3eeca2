"""Add spellings to a user's table, which keeps its own columns and its order of rows."""

import polars as pl

from pitchspell.formats.tables.names import NAME_LIKE


def with_spellings(own: pl.DataFrame, rows: pl.Series, spelt: pl.DataFrame) -> pl.DataFrame:
    """Return the table `own` with the names of a note table, whose column ``row`` points into `rows`.

    A row that is no note, such as a drum's, gets no name. Earlier spellings are replaced. If one of our
    headers is in use for something else, our column's header begins with ``spelt_``.
    """
    added = spelt.select("row", *(name for name in ("name", "fifths", "confidence") if name in spelt))
    added = rows.cast(pl.Int64).to_frame("row").join(added, on="row", how="left", maintain_order="left")
    if "confidence" in added:
        added = added.with_columns(pl.col("confidence").round(4))
    taken = set()
    if "name" in own and own["name"].count() and not _holds_pitch_names(own["name"]):
        taken.add("name")
    if "confidence" in own and "fifths" not in own.columns[: own.get_column_index("confidence")]:
        taken.add("confidence")  # a transcription's, since ours comes after fifths
    return own.with_columns(
        column.alias(f"spelt_{column.name}") if column.name in taken else column
        for column in added.drop("row")
    )


def _holds_pitch_names(column: pl.Series) -> bool:
    return not column.dtype.is_nested() and column.cast(pl.String).str.contains(NAME_LIKE).any()
