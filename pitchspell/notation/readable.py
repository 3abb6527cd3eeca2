"""Adapt a spelling at sounding pitch to the players who read it from their parts."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.algorithms.viterbi import best_path
from pitchspell.pitch import Ints, moved_within, plain_names

# Gives the sounding position on the line of fifths of each row of a note table.
SpellTable: TypeAlias = Callable[[pl.DataFrame], pl.Series]

_SHIFTS = np.array([0, -12, 12])
# What a note of a transposing part costs: for leaving the speller's side, for each fifth that it lies
# beyond the notes around its signature, and for a double accidental.
_SHIFTED, _REMOTE, _DOUBLE = 0.5, 1.0, 6.0
_EASY_FIFTHS = 5
_SWITCH_IN_BAR, _SWITCH_AT_BAR, _SWITCH_AFTER_REST, _REST_MS = 10.0, 6.0, 2.0, 400
_REPEAT_MS = 600  # the longest rest before a note that counts as repeated


def readable_names(table: pl.DataFrame, transposition: Ints, spell: SpellTable, *, plain: bool) -> Ints:
    """Return the sounding position of each note of a score's table, as its part should show it.

    `transposition` holds the fifths from written to sounding pitch. With `plain`, the names of transposing
    parts are plain as they are written.
    """
    signature = (table["key_signature"] - pl.Series(transposition)).fill_null(0).to_numpy()
    part = table["part"].to_numpy()
    # Horns, and many jazz parts, are written without a signature whatever the key.
    keyless = pl.Series((transposition != 0) & ~np.isin(part, part[signature != 0]))
    spelt = spell(table.with_columns(key_signature=pl.when(~keyless).then("key_signature")))
    fifths = _with_steady_repeats(table, spelt.to_numpy().astype(np.int64))
    if (rows := np.flatnonzero(transposition)).size:
        rows = rows[np.lexsort((table["onset"].to_numpy()[rows], part[rows]))]
        on_page, sharps = fifths[rows] - transposition[rows], signature[rows]
        on_page += _easiest_shifts(table[rows], on_page, sharps)
        fifths[rows] = (plain_names(on_page, sharps) if plain else on_page) + transposition[rows]
    return fifths


def symbol_name(fifths: int) -> int:
    """Return the position at which to print a chord's root or bass."""
    # Players read a chord on a double sharp or flat badly, even where the key calls for it.
    return moved_within(fifths, -8, 12)


def _easiest_shifts(notes: pl.DataFrame, on_page: Ints, signature: Ints) -> Ints:
    """Return the multiple of 12 for each note, part by part, that makes the passages easiest to read."""
    names = on_page[:, None] + _SHIFTS
    remote = np.maximum(abs(names - signature[:, None] - 2) - _EASY_FIFTHS, 0)
    costs = _SHIFTED * (_SHIFTS != 0) + _REMOTE * remote + _DOUBLE * (abs(names - 2) > 10)
    end = (pl.col("onset") + pl.col("duration")).cum_max().shift().over("part")
    switch = (
        pl.when(end.is_null())
        .then(0)
        .when(pl.col("onset") - end >= _REST_MS)
        .then(_SWITCH_AFTER_REST)
        .when(pl.col("bar").diff() != 0)
        .then(_SWITCH_AT_BAR)
        .otherwise(_SWITCH_IN_BAR)
    )
    switches = np.repeat(notes.select(switch).to_numpy(), len(_SHIFTS), axis=1)
    shifts: Ints = _SHIFTS[best_path(-costs, switches)]
    return shifts


def _with_steady_repeats(table: pl.DataFrame, fifths: Ints) -> Ints:
    """Give a note that is repeated in its voice and bar its commonest name, while the harmony stays."""
    onset, duration, midi, voice, bar = (
        table[name].to_numpy() for name in ("onset", "duration", "midi", "voice", "bar")
    )
    order = np.lexsort((onset, midi, voice))
    first, second = order[:-1], order[1:]
    repeated = (voice[first] == voice[second]) & (midi[first] == midi[second]) & (bar[first] == bar[second])
    repeated &= onset[second] - onset[first] - duration[first] <= _REPEAT_MS
    if not (repeated & (fifths[first] != fifths[second])).any():
        return fifths
    sounding = _sounding(onset, onset + np.maximum(duration, 1), midi % 12)
    # One new pitch class is a melody moving on; more, or a new chord symbol, are a new harmony.
    repeated &= (sounding[second] & ~sounding[first]).sum(axis=1) <= 1
    if "chord_tones" in table:
        repeated &= table["chord_tones"][first].eq_missing(table["chord_tones"][second]).to_numpy()
    runs = pl.DataFrame({"run": np.cumsum(np.append(True, ~repeated)), "name": fifths[order]})
    commonest = pl.col("name").get(pl.col("votes").arg_max()).over("run")
    steady = fifths.copy()
    steady[order] = runs.with_columns(votes=pl.len().over("run", "name")).select(commonest).to_series()
    return steady


def _sounding(onset: Ints, end: Ints, classes: Ints) -> NDArray[np.bool_]:
    """Return which pitch classes sound as each note begins."""
    counts = [
        np.searchsorted(np.sort(onset[classes == each]), onset, "right")
        - np.searchsorted(np.sort(end[classes == each]), onset, "right")
        for each in range(12)
    ]
    return np.stack(counts, axis=1) > 0
