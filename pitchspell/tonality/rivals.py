"""The key finders that the study compares. Each returns the `Key.number` of the home key and of each note's.

The notes are in order of onset and pitch, and `bar` counts their bars from 0. No key is the number -1.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pitchspell.algorithms import civ
from pitchspell.algorithms.base import Movement
from pitchspell.keys import MODES, Key
from pitchspell.pitch import Ints
from pitchspell.tonality.tracker import track

Finder: TypeAlias = Callable[[Movement, Ints], tuple[int, Ints]]

_BEFORE, _AFTER = 10, 42  # notes in the context of PS13s1
# The positions of each key's tonic triad on the line of fifths, modulo 12.
_TRIADS = np.vstack([np.arange(12)[:, None] + triad for triad in ([0, 4, 1], [3, 0, 4])]) % 12


def learned(notes: Movement, _bar: Ints) -> tuple[int, Ints]:
    keys = track(notes.onset, notes.midi)
    return (keys.home.number, keys.local) if keys.home else (-1, np.full(len(notes.midi), -1))


def learned_home(notes: Movement, bar: Ints) -> tuple[int, Ints]:
    """A baseline: the home key of `learned`, throughout."""
    home, local = learned(notes, bar)
    return home, np.full_like(local, home)


def ps13s1(notes: Movement, _bar: Ints) -> tuple[int, Ints]:
    """The tracker that Meredith (2006) proposes, but does not define.

    In PS13s1, each note of the context votes for its pitch class as the tonic. We take the key whose tonic
    triad has most votes, and the home key from the votes of the whole movement.
    """
    rows = np.arange(len(notes.midi))
    cast = np.cumsum(np.vstack([np.zeros(12, int), 7 * notes.midi[:, None] % 12 == np.arange(12)]), axis=0)
    votes = cast[np.minimum(rows + _AFTER, len(rows))] - cast[np.maximum(rows - _BEFORE, 0)]
    return int(cast[-1, _TRIADS].sum(axis=1).argmax()), votes[:, _TRIADS].sum(axis=2).argmax(axis=1)


def civ_keys(notes: Movement, bar: Ints) -> tuple[int, Ints]:
    """The keys that CIV finds for real bars, as its authors ran it. The commonest is the home key."""
    parameters = civ.Parameters()
    analysis = civ.analyse(notes._replace(onset=bar * parameters.window_ms), parameters)
    local = (civ.model.SIGNATURE % 12 + 12 * civ.model.MINOR)[analysis.key[analysis.bar]]
    return int(np.bincount(local).argmax()), local


def music21(notes: Movement, bar: Ints) -> tuple[int, Ints]:
    """The home key by the profiles of Bellman and Budge, and the local keys of ``floatingKey``."""
    from music21 import stream
    from music21.analysis.floatingKey import KeyAnalyzer

    bar, part = np.unique(bar, return_inverse=True)[1], stream.Part()
    for number in range(bar.max() + 1):
        part.append(_as_measure(notes.take(np.flatnonzero(bar == number))))
    local = np.array([_number(key) for key in KeyAnalyzer(part).run()])
    return _number(_as_measure(notes).analyze("bellman")), local[bar]


def _as_measure(notes: Movement) -> Any:
    """Return one long note for each pitch class. Both analyses use only those totals, and notes are slow."""
    from music21 import note, stream

    totals, measure = np.bincount(notes.midi % 12, notes.duration + 1), stream.Measure()
    measure.append([note.Note(60 + int(c), quarterLength=totals[c] / 1024) for c in np.flatnonzero(totals)])
    return measure


def _number(key: Any) -> int:
    return Key(7 * key.tonic.pitchClass - MODES[key.mode], key.mode).number


FINDERS: dict[str, Finder] = {
    "learned": learned,
    "civ": civ_keys,
    "music21": music21,
    "ps13s1": ps13s1,
    "learned-home-throughout": learned_home,
}
