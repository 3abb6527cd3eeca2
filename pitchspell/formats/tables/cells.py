"""Read a table's cells as numbers or text, naming the row and column of a bad one."""

from dataclasses import dataclass

import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.tables.headers import Column

BATCH_ROWS = 100_000
_LARGEST = 1e13  # still a whole number of milliseconds in 64 bits, if it is seconds
_MISSING = ["", "NA", "N/A", "#N/A", "NaN", "nan", "null", "NULL", "None"]
# 1,500 and 1.500 may be one and a half or fifteen hundred.
_AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_DECIMAL_COMMA = r"^[-+]?(\d*,\d+([eE][-+]?\d+)?|[1-9]\d{0,2}(\.\d{3})+(,\d+)?)$"
_DECIMAL_POINT = r"^[-+]?(\d*\.\d+([eE][-+]?\d+)?|[1-9]\d{0,2}(,\d{3})+(\.\d+)?)$"
_SPACED_THOUSANDS = r"^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$"


@dataclass(frozen=True)
class Cells:
    """Some rows of a table: a column for each role in `columns`, and ``row``, their numbers in the file."""

    table: pl.DataFrame
    columns: dict[str, Column]
    where: object

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __len__(self) -> int:
        return len(self.table)

    def text(self, role: str) -> pl.Series:
        """Return a column as text, with null for an empty cell.

        Words such as ``NA`` also become null, except in the names of movements.
        """
        text = self.table[role].cast(pl.String)
        return text.set(text.is_in([""] if role == "movement" else _MISSING), None)

    def is_text(self, role: str) -> bool:
        """Return whether the column holds words and no numbers."""
        text = self.text(role).drop_nulls()
        return not text.is_empty() and not text.str.contains(r"^[-+.,\d][-+.,\deE]*$").any()

    def numbers(self, role: str, *, required: bool = True) -> pl.Series:
        """Return a column as floats. Unless the column is `required`, an empty cell gives null.

        Raise `PitchspellError` for the first cell that is not a number, or is too large.
        """
        numbers = self._parsed(role)
        if numbers.has_nulls():
            self.refuse(
                role, numbers.is_null() & (self.text(role).is_not_null() | required), "is not a number"
            )
        self.refuse(role, numbers.abs() > _LARGEST, "is too large")
        return numbers

    def integers(
        self, role: str, lowest: int, highest: int, kind: str = "a whole number", *, required: bool = True
    ) -> pl.Series:
        """Return a column as whole numbers from `lowest` to `highest`, both included.

        Raise `PitchspellError` for the first cell that is not; the message calls such a number `kind`.
        `required` is as for `numbers`.
        """
        numbers = self.numbers(role, required=required)
        wrong = (numbers != numbers.floor()) | ~numbers.is_between(lowest, highest)
        self.refuse(role, wrong, f"is not {kind} from {lowest} to {highest}")
        return numbers.cast(pl.Int64)

    def integers_if_valid(self, role: str, lowest: int, highest: int) -> pl.Series:
        """Return the `integers` of an optional column. If a cell is wrong, warn and return only nulls."""
        try:
            return self.integers(role, lowest, highest, required=False)
        except PitchspellError as error:
            warn(f"{error}; ignored the column")
            return pl.repeat(None, len(self), dtype=pl.Int64, eager=True)

    def check_spellings(self, role: str, fifths: pl.Series, midi: pl.Series) -> None:
        """Raise `PitchspellError` for the first name that has the wrong pitch or too many accidentals."""
        self.refuse(role, (7 * fifths - midi) % 12 != 0, "does not sound as the row's MIDI pitch")
        self.refuse(role, fifths.abs() > 35, "has too many sharps or flats")

    def refuse(self, role: str, wrong: pl.Series, cause: str) -> None:
        """Raise `PitchspellError` with `cause` for the first cell that is `wrong`, if there is one."""
        if wrong.any():
            row, value = self.table.filter(wrong).select("row", role).row(0)
            shown = "an empty cell" if value in (None, "") else repr(str(value)[:40])
            raise PitchspellError(
                f"{self.where}, row {row}, column {self.columns[role].header!r}: {shown} {cause}"
            )

    def _parsed(self, role: str) -> pl.Series:
        """Return a column as floats, with null where a cell holds no finite number."""
        cells = self.table[role]
        if cells.dtype == pl.String and cells.str.contains(r"[.,\s'’−]").any():
            cells = self._with_decimal_points(role)
        numbers = cells.cast(pl.Float64, strict=False)
        return numbers.set(~numbers.is_finite().fill_null(True), None)

    def _with_decimal_points(self, role: str) -> pl.Series:
        cell = pl.col(role).str.replace("−", "-", literal=True)
        cell = (
            pl.when(cell.str.contains(_SPACED_THOUSANDS))
            .then(cell.str.replace_all(r"[\s'’]", ""))
            .otherwise(cell)
        )
        ambiguous = self.table[role].str.contains(_AMBIGUOUS)
        comma_decimal = cell.str.contains(_DECIMAL_COMMA)
        if ambiguous.any():
            mark = self._decimal_mark()
            self.refuse(
                role,
                ambiguous & (mark is None),
                "may have a decimal mark or a thousands separator; save the numbers without thousands "
                "separators and with decimal points",
            )
            comma_decimal = pl.when(ambiguous).then(mark == ",").otherwise(comma_decimal)
        return self.table.select(
            pl.when(comma_decimal)
            .then(cell.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True))
            .when(cell.str.contains(_DECIMAL_POINT))
            .then(cell.str.replace_all(",", "", literal=True))
            .otherwise(cell)
        ).to_series()

    def _decimal_mark(self) -> str | None:
        """Return the decimal mark that the table's other times use, or None if they do not show it."""
        times = self.table.select(pl.col("^(onset|duration|end)$").cast(pl.String))
        cells = pl.concat([pl.Series(dtype=pl.String), *times.get_columns()])
        clear = cells.filter(~cells.str.contains(_AMBIGUOUS))
        comma, point = (clear.str.contains(pattern).any() for pattern in (_DECIMAL_COMMA, _DECIMAL_POINT))
        if comma != point:
            return "," if comma else "."
        # 1.500 is a plain decimal unless it stands beside the likes of 500.
        return None if cells.str.contains(r",|^\d{3}$").any() else "."
