"""A user's own table, which keeps its columns or is replaced by its respelling."""

from importlib import import_module
from types import ModuleType

import polars as pl

from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import Target, shown_notes
from pitchspell.errors import PitchspellError
from pitchspell.formats.source import decode
from pitchspell.formats.tables.headers import find_header
from pitchspell.formats.tables.own_columns import earlier_spellings, spelling_columns
from pitchspell.storage import to_csv


class OwnTable:
    """A table with names for its notes. Making one raises `PitchspellError` if the input is not a table."""

    def __init__(self, source: Source, choice: Choice) -> None:
        self._source = source
        self._reader, self._data, self._options = table = source.table()
        self._spelt = choice.respell(source.numbered_notes(*table), source)
        self._own, self._rows = self._reader.own_table(self._data, source, **self._options)

    def with_names(self) -> pl.DataFrame:
        """Return the table's own columns and rows, with the names."""
        own: pl.DataFrame = self._own
        return own.with_columns(spelling_columns(own, self._rows, self._spelt))

    def add_names(self, target: Target) -> None:
        """Replace the file by itself with the names. Raise `PitchspellError` if more would have to change."""
        columns = spelling_columns(self._own, self._rows, self._spelt)
        target.write(
            self._writer().with_columns(self._data, columns, self._rows, self._source, **self._options)
        )

    def replace_by_notes(self, target: Target, provenance: dict[str, object]) -> None:
        """Replace the file by its note table. Raise `PitchspellError` if that would lose something."""
        notes, ours = self._spelt.sort("row").drop("row"), earlier_spellings(self._own)
        if "key_signature" in self._own and "confidence" not in ours and len(notes) == len(self._own):
            given = self._own["key_signature"].cast(pl.Int16, strict=False)  # the user's, and no estimate
            notes = notes.with_columns(given.fill_null(notes["key_signature"]))
        notes = shown_notes(notes)
        kept = self._own.drop([*ours, "key_signature"] if "confidence" in ours else ours, strict=False)
        if not (loss := _lost_cells(kept, notes) or self._lost_layout(target.format)):
            if target.format != "csv":
                return target.write_table(notes, provenance)
            try:
                return target.write(self._writer().like(to_csv(notes), self._data))
            except UnicodeEncodeError:
                loss = "change its encoding"
        raise PitchspellError(
            f"{target.path}: the output would replace an input, and {loss}; "
            "choose another name, or add --keep-columns"
        )

    def _lost_layout(self, format: str) -> str | None:
        if format == "parquet" and (keys := self._writer().foreign_metadata(self._data)):
            return f"lose its metadata {keys[0]!r}"
        if format == "csv":
            text = decode(self._data, self._source)
            if self._options or not (header := find_header(text)) or header.separator != ",":
                return "change its separators or its header"
            if text.strip().count("\n") != len(self._own) or text.lstrip().startswith(("#", "%", "//")):
                return "lose its titles, comments or empty rows"
        return None

    def _writer(self) -> ModuleType:
        """Return the module that edits this format. It is named as the reader is."""
        return import_module(f"pitchspell.notation.tables.{self._reader.__name__.rpartition('.')[2]}")


def _lost_cells(own: pl.DataFrame, notes: pl.DataFrame) -> str | None:
    """Return the words for the first column of a user's table that the note table lacks or alters."""
    for column in own:
        if column.name not in notes:
            if column.name or column.count():
                return f"lose its column {column.name!r}"
        elif len(own) == len(notes):  # if not, it has drums, and the column that says so is lost
            new = notes[column.name]
            kind = pl.Float64 if column.dtype.is_numeric() and new.dtype.is_numeric() else pl.String
            if not (column.cast(kind).eq_missing(new.cast(kind)) | column.is_null()).all():
                return f"alter its column {column.name!r}"
    return None
