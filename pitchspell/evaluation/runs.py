"""Read the stored results of several runs at once."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

import polars as pl

from pitchspell.errors import naming, warn
from pitchspell.evaluation.measures import COUNTS, measures_for
from pitchspell.evaluation.mistakes import compared
from pitchspell.evaluation.summaries import RUN
from pitchspell.storage import read_provenance, read_table


def read_all(paths: Iterable[Path]) -> pl.DataFrame:
    """Return the stored tables as one, in order. A column that a table lacks is null in its rows."""
    return pl.concat(map(read_table, paths), how="diagonal_relaxed", rechunk=True)


def read_scores(paths: Iterable[Path]) -> pl.DataFrame:
    """Return the errors per movement of several runs, as one table.

    A run that scored fewer movements than another of its corpus and variant cannot be ranked beside it, so
    it is left out with a warning.
    """
    return _complete_runs(read_all(paths))


def read_runs(
    notes: Sequence[Path] = (), spellings: Sequence[Path] = (), errors: Sequence[Path] = ()
) -> Iterator[tuple[int, pl.DataFrame, pl.DataFrame]]:
    """Yield the index of each run, its notes from `mistakes.compared`, and its errors per movement.

    Each list has a file for each run, in the same order. Runs are left out as by `read_scores`.
    """
    read_notes = lru_cache(1)(read_table)  # the runs of a corpus follow each other
    tables = [read_table(path).with_columns(index=index) for index, path in enumerate(errors)]
    for scores in (
        _complete_runs(pl.concat(tables, how="diagonal_relaxed")).partition_by("index") if tables else ()
    ):
        index = scores["index"][0]
        measures = measures_for(read_provenance(errors[index])["spelling"]["counting"])
        with naming(spellings[index]):
            scored = compared(read_notes(notes[index]), read_table(spellings[index]), measures)
        # Of several seeds, the first one's names are shown, and so its counts are too.
        firsts = {
            name: pl.col(f"{name}_by_seed").list.first() for name in COUNTS if f"{name}_by_seed" in scores
        }
        yield (
            index,
            scored,
            scores.with_columns(pl.coalesce(firsts[name], name).alias(name) for name in firsts),
        )


def _complete_runs(scores: pl.DataFrame) -> pl.DataFrame:
    runs = scores.group_by(RUN, maintain_order=True).len()
    partial = runs.filter(pl.col("len") < pl.max("len").over("corpus", "variant"))
    for corpus, variant, algorithm, _ in partial.iter_rows():
        warn(f"{algorithm} is left out on {corpus}, {variant}, because it did not spell every movement")
    return scores.join(partial, on=RUN, how="anti", maintain_order="left") if len(partial) else scores
