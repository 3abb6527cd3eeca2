"""Melisma's *meter*: find the beats, and move the notes onto a grid of *pips* 35 ms apart."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.melisma import levels
from pitchspell.algorithms.melisma.events import Beats, Notes, Order, by_pitch
from pitchspell.algorithms.melisma.tactus import find_tactus
from pitchspell.pitch import Floats, Ints

_MAX_EFFECTIVE_LENGTH = 1000  # milliseconds; a longer note is no more salient
_REGISTER = 9  # semitones; a note lasts, in effect, until the next one within this distance
_TOP_SALIENCE = 0.5  # of every note, at the highest level
_TOP_FIRST_BEAT_BONUS = 0.5  # for starting the highest level on the first beat below it
_CHORD_CHANGE_BONUS = 1


class Setting(NamedTuple):
    """The parameters of meter that differ between passes."""

    tactus_min: int = 400  # milliseconds
    upper_levels: bool = True  # find levels 3 and 4
    bonus: float = 0.2  # both note_bonus, for a pip with notes, and duple_bonus, for a division in two
    meter_change_penalty: float = 0.3  # for dividing neighbouring beats differently
    upwards: bool = False  # how the order ``pitch`` lists a chord, which decides its notes' salience


NORMAL = Setting()
# The original reads these constants from a file, in single precision, and that decides some ties.
FIRST_PASS = Setting(420, False, bonus=float(np.float32(0.2)), meter_change_penalty=float(np.float32(0.3)))
SECOND_PASS = Setting(upwards=True)


class Meter(NamedTuple):
    """The output of meter."""

    beats: Beats
    notes: Notes  # on the grid, without those that it leaves no length
    shift: int  # milliseconds taken from every time, so that the first onset is 0


class _Weights(NamedTuple):
    """The weights of the pips on which notes begin."""

    pips: int  # the number of all pips
    occupied: Ints
    usual: Floats  # for levels 0 to 3
    top: Floats  # for level 4


def analyse(notes: Notes, setting: Setting, order: Order, chord_changes: Ints | None = None) -> Meter | None:
    """Return the beats of `notes` under `setting`, and the notes moved onto the grid.

    Beats are drawn to the times in `chord_changes`, in milliseconds. The result is None if the notes are too
    short to have two beats, or if none of them lasts a pip.
    """
    shift = int(notes.onset.min())
    on_grid, weights = _weigh(
        notes._replace(onset=notes.onset - shift, offset=notes.offset - shift), setting, order
    )
    changes = np.empty(0, np.int64) if chord_changes is None else _nearest_pip(chord_changes)
    beats, kept = _beats(weights, changes[changes < weights.pips], setting), _longest_of_unisons(on_grid)
    return Meter(beats, kept, shift) if beats is not None and len(kept.midi) else None


def _weigh(notes: Notes, setting: Setting, order: Order) -> tuple[Notes, _Weights]:
    """Return the notes on the grid, and the weights that they give to its pips."""
    if order == "published":
        notes = notes.take(notes.event_order())
    else:
        notes = notes.take(np.lexsort((notes.midi if setting.upwards else -notes.midi, notes.onset)))
    end, salience = _ends_and_salience(notes.onset, notes.first_releases(), notes.midi)
    pip, end_pip = _join_neighbours(_nearest_pip(notes.onset)), _nearest_pip(end)
    on_grid = notes._replace(onset=levels.PIP_TIME * pip, offset=levels.PIP_TIME * end_pip)

    is_first = np.append(True, pip[1:] != pip[:-1])  # the pips are in order
    occupied, group = pip[is_first], np.cumsum(is_first) - 1
    sizes = np.bincount(group)
    if order == "published":
        listed = _output_order(group, moved=pip != _nearest_pip(notes.onset))
        on_grid, backwards = on_grid.take(listed), listed[::-1]
        # The order of the sum and the single rounding decide between beats that are equally good on paper.
        weight = np.bincount(group[backwards], salience[backwards]) / sizes
        _multiply_add(weight, np.sqrt(sizes), setting.bonus)
    else:
        weight = np.sqrt(sizes) * (np.bincount(group, salience) / sizes) + setting.bonus
    top_weight = np.sqrt(sizes) * _TOP_SALIENCE + setting.bonus
    return on_grid, _Weights(int(end_pip.max()) + 1, occupied, weight, top_weight)


def _beats(weights: _Weights, changes: Ints, setting: Setting) -> Beats | None:
    """Return the beats, or None if there are too few. `changes` holds the pips of chord changes."""

    def by_pip(values: Floats) -> Floats:
        """Return the padded weights of all pips. This is done late, as they may far outnumber the notes."""
        weight = np.zeros(weights.pips + levels.LONGEST)
        weight[weights.occupied] = values
        weight[changes] += _CHORD_CHANGE_BONUS
        return weight

    weight = by_pip(weights.usual)
    tactus = find_tactus(weight, setting.tactus_min)
    if len(tactus) < 2:
        return None
    divided = levels.divide(weight, tactus, setting.bonus, setting.meter_change_penalty)
    pips = levels.divide(weight, divided, setting.bonus, setting.meter_change_penalty)
    above = [divided, tactus]
    if setting.upper_levels:
        bars = tactus[levels.group(weight[tactus], 0.0)]
        del weight
        above += [bars, bars[levels.group(by_pip(weights.top)[bars], _TOP_FIRST_BEAT_BONUS)]]
    level = np.bincount(np.searchsorted(pips, np.concatenate(above)), minlength=len(pips))
    return Beats(levels.PIP_TIME * pips, level)


def _nearest_pip(time: Ints) -> Ints:
    return (time + levels.PIP_TIME // 2) // levels.PIP_TIME


def _join_neighbours(pip: Ints) -> Ints:
    """Return the pips with every second one of a run moved back, so that a spread chord counts as one."""
    run_start = np.maximum.accumulate(np.where(np.diff(pip, prepend=-2) > 1, pip, 0))
    return pip - (pip - run_start) % 2


def _output_order(group: Ints, moved: NDArray[np.bool_]) -> Ints:
    """Return the rows of the sorted notes in the order in which the original lists them.

    `group` numbers each note's pip. Notes that were `moved` onto a pip come first, and reverse its own.
    """
    rows, joined = np.arange(len(group)), np.bincount(group, moved)[group] > 0
    return np.lexsort((np.where(joined & ~moved, 2 * len(rows) - rows, rows), group))


def _longest_of_unisons(notes: Notes) -> Notes:
    """Return, in their order, the first longest note of each onset and pitch, unless it has no length."""
    order = np.lexsort((-notes.offset, notes.midi, notes.onset))
    is_first = np.diff(by_pitch(notes.midi, notes.onset)[order], prepend=-1) != 0
    return notes.take(np.sort(order[is_first & (notes.offset > notes.onset)[order]]))


@intrinsic  # type: ignore[untyped-decorator]
def _fma(_context: Any, x: Any, y: Any, z: Any) -> Any:
    """Compile to a fused multiply-add, which neither NumPy nor Python 3.11 offers."""
    return x(x, y, z), lambda _context, builder, _signature, values: builder.fma(*values)


@kernel
def _multiply_add(x: Floats, y: Floats, z: float) -> None:
    """Replace `x` by ``x * y + z``, rounded only once."""
    for i in range(len(x)):
        x[i] = _fma(x[i], y[i], z)


def _ends_and_salience(onset: Ints, release: Ints, midi: Ints) -> tuple[Ints, Floats]:
    """Return each note's end in milliseconds, and its salience in seconds.

    A note ends when its pitch is released or struck again. Its salience is its length, or the time to the
    next note in its register if that is longer. The last note has only its length.
    """
    end, follower = release.copy(), np.full(len(midi), release.max())
    _look_ahead(onset, midi, np.full(128, follower[0]), end, follower)
    follower[-1] = onset[-1]
    return end, np.minimum(_MAX_EFFECTIVE_LENGTH, np.maximum(end, follower) - onset) / 1000


@kernel
def _look_ahead(onset: Ints, midi: Ints, next_onset: Ints, end: Ints, follower: Ints) -> None:
    """Lower each note's `end` to the next onset of its pitch, and its `follower` to the next in its register.

    `next_onset` is working space by pitch, and starts at the end of the movement.
    """
    for i in range(len(midi) - 1, -1, -1):
        end[i], soonest = min(end[i], next_onset[midi[i]]), follower[i]
        for pitch in range(max(0, midi[i] - _REGISTER), min(128, midi[i] + _REGISTER + 1)):
            soonest = min(soonest, next_onset[pitch])
        follower[i], next_onset[midi[i]] = soonest, onset[i]
