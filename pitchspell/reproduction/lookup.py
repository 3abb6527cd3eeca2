"""Look up single figures in the result tables of the published corpus."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl


class NotRun(Exception):
    """The results lack a figure, because the config lacks its algorithm, variant or sweep."""


class Lookup:
    """The tables of one study, by their paths under results/tables, with no extension."""

    def __init__(self, tables: Mapping[str, pl.DataFrame], corpus: str) -> None:
        self._tables, self._corpus = tables, corpus

    def rows(self, table: str, **values: Any) -> pl.DataFrame:
        """Return the rows of the study's corpus that have these values. Raise `NotRun` if there are none."""
        found = self._tables.get(table, pl.DataFrame())
        if "corpus" in found:
            values["corpus"] = self._corpus
        if len(found) and values:
            found = found.filter(**values)
        if found.is_empty():
            raise NotRun(table)
        return found

    def as_published(self, algorithm: str, variant: str = "clean", column: str = "total") -> float:
        """Return a run's errors, or another column, counted as in the papers and by its better truth."""
        rows = self.rows(f"papers/all-{variant}", measure="errors", algorithm=algorithm)
        return _number(rows.sort("total")[column][0])

    def ordinary(self, algorithm: str, variant: str = "clean", column: str = "errors") -> float:
        """Return a run's errors, or another column, as our ranking counts them: against the score itself."""
        return _number(self.rows("summary", algorithm=algorithm, variant=variant)[column][0])

    def wrong_names(self, algorithm: str, variant: str = "clean") -> float:
        """Return Melisma's errors by the modified truth, with no penalty for the notes that it drops."""
        return _number(self.rows("melisma", algorithm=algorithm, variant=variant)["modified_errors"][0])

    def seeded(self, algorithm: str) -> list[float]:
        """Return an algorithm's errors on each seeded draw of noise, in the order of the variants' names."""
        runs = self.rows("summary", algorithm=algorithm).filter(pl.col("variant").str.starts_with("noisy-"))
        if runs.is_empty():
            raise NotRun(algorithm)
        return runs.sort("variant")["errors"].to_list()

    def statistic(self, label: str) -> float:
        """Return our value of a statistic that a paper quotes."""
        return _number(self.rows("statistics", statistic=label)["computed"][0])

    def best(self, algorithms: Iterable[str], variant: str = "clean", column: str = "total") -> float:
        """Return the least of these algorithms' figures `as_published`."""
        return min(self.as_published(name, variant, column) for name in algorithms)


def _number(value: float | None) -> float:
    if value is None:
        raise NotRun
    return value
