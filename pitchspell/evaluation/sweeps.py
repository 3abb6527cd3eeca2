"""Score many settings of one algorithm in one process."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.engine import as_columns, split_movements
from pitchspell.errors import PitchspellError
from pitchspell.evaluation.scoring import count_errors
from pitchspell.pitch import Ints

Setting = dict[str, Any]


def expand_grid(grid: Mapping[str, Any] | Sequence[Mapping[str, Any]]) -> list[Setting]:
    """Return a setting for every combination of the axes of a grid, or of each grid in a list.

    An axis is a list of values or ``{from: A, to: B}``. Parameters that vary together share an axis, as in
    ``"ws, wr": [[4, 2], [8, 2]]``. Raise `PitchspellError` if a value of such an axis has the wrong length.
    """
    if not isinstance(grid, Mapping):
        return [setting for part in grid for setting in expand_grid(part)]
    combinations = itertools.product(*itertools.starmap(_axis, grid.items()))
    return [{name: value for part in parts for name, value in part.items()} for parts in combinations]


def run_sweep(
    preset: str,
    settings: Sequence[Setting],
    notes: pl.DataFrame,
    movements: pl.DataFrame,
    first_run: int = 0,
    module: str | None = None,
) -> pl.DataFrame:
    """Return the ``notes`` and ``errors`` of each setting and composer, with the swept parameters.

    `notes` is a note table in order, and `movements` gives each movement's composer. The column ``run``
    numbers the settings from `first_run`. `module` is as for `registry.speller`.
    """
    spellers = [registry.speller(preset, setting, module) for setting in settings]
    composer_of = dict(movements.select("movement", "composer").iter_rows())
    written, named = notes["fifths"].fill_null(0).to_numpy().astype(np.int64), notes["fifths"].is_not_null()
    totals: dict[str, Ints] = defaultdict(lambda: np.zeros(1 + len(spellers), np.int64))
    for movement, rows, music in split_movements(notes):
        scored = np.flatnonzero(named.gather(rows))
        chosen = scored if len(scored) < len(rows) else slice(None)  # a slice copies nothing
        errors = _errors(_spell_all(spellers, music), written[rows][chosen], chosen)
        totals[composer_of[movement]] += [len(scored), *errors]

    swept = dict.fromkeys(name for setting in settings for name in setting)
    values = {name: [getattr(speller.parameters, name) for speller in spellers] for name in swept}
    runs = pl.DataFrame(values, strict=False).with_row_index("run", first_run)
    return pl.concat(
        runs.with_columns(composer=pl.lit(composer), notes=int(total[0]), errors=total[1:])
        for composer, total in sorted(totals.items())
    )


def _axis(names: str, values: Any) -> list[Setting]:
    if isinstance(values, Mapping):
        values = range(values["from"], values["to"] + 1)
    keys = [name.strip() for name in names.split(",")]
    if len(keys) == 1:
        return [{keys[0]: value} for value in values]
    if any(not isinstance(value, list) or len(value) != len(keys) for value in values):
        raise PitchspellError(f"each value of {names!r} must be a list of {len(keys)}")
    return [dict(zip(keys, value, strict=True)) for value in values]


def _spell_all(spellers: Sequence[registry.Speller], notes: Movement) -> Iterable[Ints]:
    if spell_many := spellers[0].family.spell_many:
        return spell_many(notes, [speller.parameters for speller in spellers])
    return (as_columns(speller(notes))["fifths"] for speller in spellers)


def _errors(spellings: Iterable[Ints], written: Ints, scored: Ints | slice) -> Iterable[int]:
    previous, errors = None, 0
    for fifths in spellings:
        if fifths is not previous:  # equivalent settings share one array
            previous, errors = fifths, min(count_errors(fifths[scored], written))
        yield errors
