"""Make triads, sevenths and ninths stand in thirds, unless the voices move as another spelling says.

The network names each note by itself, so it can split a chord between two enharmonic sides. An augmented
sixth that resolves outwards keeps its names, and so does a chromatic note that moves on within a chord.
Sets of pitch classes are held as twelve bits.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.chords import STACKS
from pitchspell.pitch import Ints, pitch_class

_SPREAD_MS = 45  # between neighbouring notes of one chord
_ABSENT = 99
_READINGS = 4  # of one set of pitch classes: a diminished seventh has four roots
_AROUND = 2  # chords on each side that make a progression
_LOOK_AHEAD = 8  # chords within which a note must move on
_AUGMENTED_SIXTH = 10  # in fifths
_PLAIN = 2  # the middle of the naturals
_SURE = 0.8  # outside a progression, a network that is surer than this has usually seen a chromatic note
_DISPUTED = 0.5  # the confidence where the network and these rules disagree
# Composers often write the sound of any other kind in another way, and the network knows when they do.
_UNMISTAKABLE = (
    "major",
    "minor",
    "major-seventh",
    "minor-seventh",
    "major-ninth",
    "minor-ninth",
    "dominant-ninth",
)


def stack_chords(onset: Ints, midi: Ints, fifths: Ints, confidence: Float32s) -> None:
    """Change `fifths` and `confidence` in place. The notes are in order of onset."""
    starts = np.flatnonzero(np.diff(onset, prepend=onset[0] - 2 * _SPREAD_MS) > _SPREAD_MS)
    sets = np.bitwise_or.reduceat(1 << midi % 12, starts)
    stacks, known, unmistakable = _stacks()
    bounds = np.append(starts, len(midi))
    _stack(
        bounds, sets, known[sets], unmistakable[sets], midi % 12, fifths, confidence, stacks, fifths.copy()
    )
    _join(bounds, sets, known[sets], fifths, confidence)


@cache
def _stacks() -> tuple[NDArray[np.int8], NDArray[np.bool_], NDArray[np.bool_]]:
    """Return each set's positions by reading and pitch class, and whether it is a chord, and unmistakable."""
    table = np.full((2**12, _READINGS, 12), _ABSENT, np.int8)
    counts, unmistakable = np.zeros(2**12, int), np.zeros(2**12, bool)
    for kind, whole in STACKS.items():
        without_fifth = tuple(tone for tone in whole if tone != 1 or len(whole) == 3)
        for stack in {whole, without_fifth}:
            for positions in np.add.outer(np.arange(12), stack):
                bits = (1 << pitch_class(positions)).sum()
                table[bits, counts[bits], pitch_class(positions)] = positions
                counts[bits] += 1
                unmistakable[bits] = kind in _UNMISTAKABLE
    return table, counts > 0, unmistakable


@kernel
def _stack(
    bounds: Ints,
    sets: Ints,
    is_chord: NDArray[np.bool_],
    unmistakable: NDArray[np.bool_],
    classes: Ints,
    fifths: Ints,
    confidence: Float32s,
    stacks: NDArray[np.int8],
    in_thirds: Ints,
) -> None:
    """Put the chords in thirds, in place. `in_thirds` is working space."""
    for chord in range(len(sets)):
        in_progression = is_chord[chord] and _in_progression(sets, is_chord, chord)
        if not (unmistakable[chord] or in_progression):
            continue
        rows = slice(bounds[chord], bounds[chord + 1])
        own, names, sure = classes[rows], fifths[rows], confidence[rows]
        reading, shift, cost = _nearest(stacks[sets[chord]], own, names, sure)
        if cost == 0:
            continue
        stacked = in_thirds[rows]
        for i in range(len(own)):  # loops compile far sooner than operations on arrays
            stacked[i] = stacks[sets[chord], reading, own[i]] + shift
        if cost > -np.log(1 - _SURE) and (not in_progression or _is_inverted_diminished_triad(stacked)):
            continue
        after = chord + 1
        while after < min(chord + _LOOK_AHEAD, len(sets) - 1) and not sets[after] & ~sets[chord]:
            after += 1
        if after < len(sets) and (
            _resolves_outwards(names, sets[after])
            or _passes(own, names, stacked, sets[max(chord - 1, 0)], sets[after], is_chord[after])
        ):
            continue
        for i in range(len(own)):
            if names[i] != stacked[i]:
                names[i], sure[i] = stacked[i], _DISPUTED


@helper
def _is_inverted_diminished_triad(names: Ints) -> bool:
    """Return whether the chord is one. What sounds like one is often a diminished seventh less a note."""
    for i in range(len(names)):
        if (names[i] - names[0]) % 3:
            return False
    flattest, sharpest = _extremes(names)
    return sharpest - flattest == 6 and names[0] < sharpest


@helper
def _extremes(names: Ints) -> tuple[int, int]:
    """Return the flattest and the sharpest name."""
    flattest = sharpest = names[0]
    for i in range(len(names)):
        flattest, sharpest = min(flattest, names[i]), max(sharpest, names[i])
    return flattest, sharpest


@helper
def _in_progression(sets: Ints, is_chord: NDArray[np.bool_], chord: int) -> bool:
    """Return whether only whole chords stand around the chord. A few repetitions of one count as one."""
    for step in (-1, 1):
        other, changes = chord + step, 0
        while 0 <= other < len(sets) and changes < _AROUND:
            if not is_chord[other] or abs(other - chord) > _LOOK_AHEAD:
                return False
            changes += sets[other] != sets[other - step]
            other += step
    return True


@helper
def _nearest(
    readings: NDArray[np.int8], classes: Ints, names: Ints, sure: Float32s
) -> tuple[int, int, float]:
    """Return the reading and shift that go least against the network, and how much they do."""
    best = (0, 0, np.inf)
    for reading in range(_READINGS):
        if readings[reading, classes[0]] == _ABSENT:
            break
        nearest = names[0] - readings[reading, classes[0]]
        for shift in (nearest, nearest - 12, nearest + 12):
            cost = 0.0
            for i in range(len(names)):
                if names[i] != readings[reading, classes[i]] + shift:
                    cost -= np.log(0.9999 - 0.9998 * sure[i])
            if cost < best[2]:
                best = (reading, shift, cost)
    return best


@helper
def _resolves_outwards(names: Ints, after: int) -> bool:
    """Return whether the chord is written as an augmented sixth, and both its notes go to the octave."""
    flattest, sharpest = _extremes(names)
    upper = 7 * sharpest % 12
    # Of the four pitch classes from below the upper note to the lower note, only the goal may sound.
    around = (after | after << 12) >> (upper - 1) % 12 & 0b1111
    return sharpest - flattest == _AUGMENTED_SIXTH and around == 0b0100


@helper
def _passes(classes: Ints, names: Ints, stacked: Ints, before: int, after: int, to_chord: bool) -> bool:
    """Return whether each note that is out of thirds moves on as its name says.

    If a chord follows, such a note must also have come from the other direction, while the rest are held.
    """
    for i in range(len(names)):
        step = np.sign(names[i] - stacked[i])
        if (step or to_chord) and not after >> (classes[i] + step) % 12 & 1:
            return False
        if to_chord and not before >> (classes[i] - step) % 12 & 1:
            return False
    return True


@kernel
def _join(bounds: Ints, sets: Ints, is_chord: NDArray[np.bool_], fifths: Ints, confidence: Float32s) -> None:
    """Move a chord of a progression to the other side, where it is plainer and nearer its neighbours."""
    for chord in range(len(sets)):
        if len(sets) > 1 and is_chord[chord] and _in_progression(sets, is_chord, chord):
            middle = _middle(bounds, fifths, chord)
            move = -12 if middle > _PLAIN + 6 else 12 if middle < _PLAIN - 6 else 0
            for other in (chord - 1, chord + 1):
                if 0 <= other < len(sets):
                    distance = middle - _middle(bounds, fifths, other)
                    move *= abs(distance + move) < abs(distance)
            if move:
                for i in range(bounds[chord], bounds[chord + 1]):
                    fifths[i], confidence[i] = fifths[i] + move, _DISPUTED


@helper
def _middle(bounds: Ints, fifths: Ints, chord: int) -> float:
    """Return the mean position of a chord's notes."""
    total = 0
    for i in range(bounds[chord], bounds[chord + 1]):
        total += fifths[i]
    return np.float64(total / (bounds[chord + 1] - bounds[chord]))
