"""Turn the tables of other libraries into polars. They are known by their shape, so none is imported."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.spelling.arguments import is_number

_PLAIN_KINDS = "iufbU"  # of NumPy's types


def as_polars(table: Any) -> pl.DataFrame:
    """Return a DataFrame of polars or pandas, a structured array, a dict of columns or a list of dicts.

    Raise `PitchspellError` for anything else, or if its columns do not make a table.
    """
    if isinstance(table, pl.DataFrame):
        return table
    columns = [(str(name), values) for name, values in _columns(table)]
    series = {name: _series(name, values) for name, values in columns if not np.isscalar(values)}
    if len(dict(columns)) < len(columns):
        raise PitchspellError(f"notes has two columns of one name among {[name for name, _ in columns]}")
    if len(lengths := {len(each): name for name, each in series.items()}) > 1:
        (one, first), (other, second), *_ = lengths.items()
        raise PitchspellError(f"the column {second!r} has {other} values, but {first!r} has {one}")
    count = next(iter(lengths), 1)
    return pl.DataFrame(
        [series[name] if name in series else _series(name, [one] * count) for name, one in columns]
    )


def _columns(table: Any) -> list[tuple[object, Any]]:
    if isinstance(table, Mapping):
        return list(table.items())
    if isinstance(table, np.ndarray) and table.dtype.names and table.ndim == 1:
        return [(name, table[name]) for name in table.dtype.names]
    if hasattr(table, "iloc") and hasattr(table, "columns"):  # pandas; its index may name the movements
        levels = [name for name in table.index.names if name is not None and name not in table.columns]
        return [*table.items(), *((name, table.index.get_level_values(name)) for name in levels)]
    if (
        isinstance(table, Sequence)
        and not isinstance(table, str)
        and all(isinstance(row, Mapping) for row in table)
    ):
        names = dict.fromkeys(name for row in table for name in row) or {"midi": None}
        return [(name, [row.get(name) for row in table]) for name in names]
    raise PitchspellError(
        "notes must be a DataFrame of polars or pandas, a dict of columns, a list of dicts or a note array, "
        f"got {type(table).__name__}"
    )


def _series(name: str, values: Any) -> pl.Series:
    if isinstance(values, pl.Series):
        return values.alias(name)
    if hasattr(values, "isna"):  # pandas has several ways to say that a value is missing
        array = values.to_numpy()
        is_plain = array.dtype.kind in _PLAIN_KINDS
        values = array if is_plain else np.where(values.isna(), None, values.astype(object))
    if not np.iterable(values) or isinstance(values, Mapping | set):
        raise PitchspellError(f"the column {name!r} must have a value for each note, got {values!r:.60}")
    if type(values) is np.ndarray and values.dtype.kind in _PLAIN_KINDS:
        return pl.Series(name, np.ascontiguousarray(values, values.dtype.newbyteorder("=")), nan_to_null=True)
    items = values.tolist() if isinstance(values, np.ndarray) else list(values)
    given = [item for item in items if item is not None]
    if all(map(is_number, given)) and not all(isinstance(item, int | np.integer) for item in given):
        items = [None if item is None else float(item) for item in items]  # music21's times may be fractions
    try:
        return pl.Series(name, items)
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
        return pl.Series(name, items, pl.Object)
