"""Adapt a spelling at sounding pitch to the players who read it from their parts."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.algorithms.viterbi import best_path
from pitchspell.notes import movement_rows
from pitchspell.pitch import Ints, moved_within, plain_names, without_triple_accidentals

_SHIFTS = np.array([0, -12, 12])
# What a note of a transposing part costs: for leaving the speller's side, for each fifth that it lies
# beyond the notes around its signature, and for a double accidental.
_SHIFTED, _REMOTE, _DOUBLE = 0.5, 1.0, 6.0
_EASY_FIFTHS = 5
_SWITCH_IN_BAR, _SWITCH_AT_BAR, _SWITCH_AFTER_REST, _REST_MS = 10.0, 6.0, 2.0, 400
_REPEAT_MS = 600  # the longest rest before a note that counts as repeated


def readable_names(spelt: pl.DataFrame, *, plain: bool) -> pl.DataFrame:
    """Return a spelt table with the ``fifths`` that its parts should show, moved back to sounding pitch.

    A score that keeps its own bars and parts has the column ``transposition``. The result then also has
    ``concert``, the name before a transposing part was made easier to read. `plain` applies to such parts.
    """
    fifths = spelt["fifths"].to_numpy().astype(np.int64)
    concert = fifths.copy()
    if "transposition" in spelt:
        for rows in movement_rows(spelt).values():
            concert[rows] = _with_steady_repeats(spelt[rows], fifths[rows])
    concert = _tied_alike(spelt, concert)
    if "confidence" in spelt:  # where the name is now the other one, so are the odds
        spelt = spelt.with_columns(
            confidence=(pl.lit(pl.Series(concert != fifths)).cast(float) - pl.col("confidence")).abs()
        )
    if "transposition" in spelt:
        fifths = _tied_alike(spelt, on_easiest_side(spelt, concert, plain=plain))
        moved, spelt = spelt["transposition"].to_numpy(), spelt.with_columns(concert=concert)
    else:
        fifths, moved = concert, np.zeros_like(concert)
    on_page = without_triple_accidentals(fifths - moved)
    # MusicXML has no octave -1, in which B sharp would be.
    on_page -= 12 * (np.isin(spelt["midi"].to_numpy(), (12, 13)) & (on_page >= 12))
    return spelt.with_columns(fifths=(on_page + moved).astype(np.int16))


def on_easiest_side(table: pl.DataFrame, fifths: Ints, *, plain: bool) -> Ints:
    """Return sounding positions, with each passage of a transposing part on its more readable side."""
    fifths, transposition = fifths.copy(), table["transposition"].to_numpy()
    signature = (table["key_signature"] - table["transposition"]).fill_null(0).to_numpy()
    for rows in movement_rows(table).values():
        if (rows := rows[transposition[rows] != 0]).size:
            rows = rows[np.lexsort((table["onset"].to_numpy()[rows], table["part"].to_numpy()[rows]))]
            on_page, sharps = fifths[rows] - transposition[rows], signature[rows]
            on_page += _easiest_shifts(table[rows], on_page, sharps)
            fifths[rows] = (plain_names(on_page, sharps) if plain else on_page) + transposition[rows]
    return fifths


def _tied_alike(table: pl.DataFrame, fifths: Ints) -> Ints:
    """Give notes that are tied over a jump the name of the first, as the notes of any other tie have."""
    if "tie" not in table:
        return fifths
    first = pl.when(pl.col("tie").is_null()).then("name").otherwise(pl.first("name").over("movement", "tie"))
    return table.with_columns(name=fifths).select(first).to_series().to_numpy().copy()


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
