"""Divide a corpus into folds for cross-validation, so that no work is in two of them."""

from collections import Counter
from itertools import pairwise

import numpy as np
import polars as pl

from pitchspell.algorithms.engine import split_movements
from pitchspell.corpora.corpus import work_of
from pitchspell.errors import PitchspellError
from pitchspell.training.overlap import fingerprints, joined_works, matches


def folds(notes: pl.DataFrame, count: int, pattern: str | bool) -> pl.DataFrame:
    """Return each ``movement`` with its ``work``, and its ``fold`` from 1 to `count`.

    Movements are of one work if `pattern` finds the same text in their names, or if they hold the same
    music. The folds have about equal numbers of notes. Raise `PitchspellError` if there is only one work.
    """
    sizes = dict(notes.group_by("movement", maintain_order=True).len().iter_rows())
    works = {name: work_of(name, pattern) for name in sizes}
    works = joined_works(works, _same_music(notes))
    work_sizes: Counter[str] = Counter()
    for name, work in works.items():
        work_sizes[work] += sizes[name]
    if len(work_sizes) < 2:
        raise PitchspellError(
            f"all its movements are of one work ({min(work_sizes)}), which leaves nothing to train on. "
            "Tell its works apart with the key `work` of its entry, or leave it out with `work: false`."
        )
    fold_of = balanced_folds(work_sizes, count)
    rows = [(name, work, fold_of[work]) for name, work in works.items()]
    return pl.DataFrame(rows, ["movement", "work", "fold"], orient="row")


def balanced_folds(sizes: Counter[str], count: int) -> dict[str, int]:
    """Return each work's fold from 1 to `count`, so that the folds have about equal sums of `sizes`."""
    filled, fold_of = [0] * count, {}
    for work, size in sizes.most_common():
        emptiest = filled.index(min(filled))
        filled[emptiest] += size
        fold_of[work] = emptiest + 1
    return fold_of


def _same_music(notes: pl.DataFrame) -> list[tuple[str, str]]:
    """Return the pairs of movements that are editions, arrangements or performances of each other."""
    prints = fingerprints(notes)
    pairs = matches(prints, prints).select("movement", "match").rows()
    # Pieces that are too short for fingerprints match if all their intervals do.
    intervals = sorted((np.diff(music.midi).tobytes(), name) for name, _, music in split_movements(notes))
    return pairs + [(one, other) for (ours, one), (theirs, other) in pairwise(intervals) if ours == theirs]
