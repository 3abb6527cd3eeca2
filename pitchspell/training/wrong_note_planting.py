"""Plant in a good score the slips that encoders and optical recognition really make."""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Floats, Ints
from pitchspell.proofreading.wrong_notes.corrections import FIFTHS, STEPS
from pitchspell.proofreading.wrong_notes.layout import FLATTEST, NAMES, Records

# How a slip comes about. An altered note is one that the key signature does not give.
FORGOTTEN, CARRIED, STRAY, MISREAD, RESPELT, STEP, THIRD, OCTAVE = range(8)
_FORGOTTEN = 0.045  # of the notes that need a sign
_NOT_REPEATED = 0.015  # of the altered notes that need none, as in a format that has a sign on every note
_CARRIED = 0.012  # of the notes whose letter was last written in another form, an octave or a bar away
_OF_ALTERED = {MISREAD: 0.004, RESPELT: 0.012}
_OF_SHARPS_AND_FLATS = {RESPELT: 0.001}
_OF_ALL = {STRAY: 0.00075, RESPELT: 0.00005, STEP: 0.003, THIRD: 0.0012, OCTAVE: 0.0003}
_RUNS_ON = np.array([0.85, 0.6, 0.7, 0.8, 0.6, 0.3, 0.3, 0.2])  # through the bar
_IN_ALL_OCTAVES = 0.3  # of those that run on
_COPIED = 0.25  # to the next identical bar of the part, and from there again


class Plot(NamedTuple):
    """A movement with what planting needs to know. The notes are in order of part, bar and onset."""

    notes: Records
    bar_start: Ints  # the first note of each note's part and bar
    bar_stop: Ints
    twin: Ints  # the same note in the next identical bar of the part, or -1
    carried: Ints  # the form that each note's letter last had in its part
    chances: Floats  # of each note and each kind of slip, added up along the row


def plot(notes: Records) -> Plot:
    """Return a movement, ready for any number of plantings."""
    notes = notes.take(np.lexsort((notes["step"], notes["onset"], notes["bar"], notes["part"])))
    index, fifths = np.arange(len(notes)), notes["fifths"].astype(np.int64)
    bar = notes["part"].astype(np.int64) << 32 | notes["bar"]
    start, stop = np.searchsorted(bar, bar), np.searchsorted(bar, bar, "right")
    contents = ((notes["onset"] - notes["onset"][start]) // 20 * 131 + notes["step"]) * 67 + fifths
    sums = np.append(0, np.cumsum(contents * (index - start + 7) ** 2))
    twin = _next_alike((sums[stop] - sums[start]) * 1009 + index - start, notes["part"])

    # The last note that is alike is the next one in the reverse order.
    of_signature = (fifths - notes["signature"] + 1) % 7 + notes["signature"] - 1
    on_line = _next_alike(notes["step"][::-1], bar[::-1])[::-1]
    in_force = np.where(on_line < 0, of_signature, fifths[::-1][on_line])
    of_letter = _next_alike(fifths[::-1] % 7, notes["part"][::-1])[::-1]
    recent = (of_letter >= 0) & (notes["bar"] - notes["bar"][::-1][of_letter] <= 1)
    carried = np.where(recent, fifths[::-1][of_letter], fifths)
    altered, signed = fifths != of_signature, fifths != in_force
    chances = np.zeros((len(notes), len(_RUNS_ON)), np.float32)
    chances[:, FORGOTTEN] = np.where(signed, _FORGOTTEN, _NOT_REPEATED * altered)
    chances[:, CARRIED] = _CARRIED * (carried != fifths) * (carried != of_signature)
    for among, table in ((altered, _OF_ALTERED), (abs(fifths - 2) > 3, _OF_SHARPS_AND_FLATS), (1, _OF_ALL)):
        for kind, chance in table.items():
            chances[:, kind] += chance * among
    return Plot(notes, start, stop, twin, carried, chances.cumsum(axis=1))


def _next_alike(first: Ints, second: Ints) -> Ints:
    """Return, for each place, the next one with the same two values, or -1."""
    order = np.lexsort((first, second))
    same = (np.diff(first[order]) == 0) & (np.diff(second[order]) == 0)
    found = np.full(len(order), -1)
    found[order[:-1][same]] = order[1:][same]
    return found


def planted(movement: Plot, random: np.random.Generator) -> tuple[Records, Ints]:
    """Return the notes with slips in about 2% of them, and the number of each note's correction."""
    true, draws = movement.notes, random.random(len(movement.notes))
    chosen = np.flatnonzero(draws < movement.chances[:, -1])
    kinds = (draws[chosen, None] >= movement.chances[chosen]).sum(axis=1)
    notes = true.copy()
    _plant(*movement[:-1], chosen, kinds, random.random((len(chosen), 4)), notes)
    changed = np.flatnonzero((notes["step"] != true["step"]) | (notes["fifths"] != true["fifths"]))
    fits = (true["step"] - notes["step"])[changed, None] == STEPS
    fits &= (true["fifths"] - notes["fifths"])[changed, None] == FIFTHS
    corrections = np.zeros(len(notes), np.int64)
    corrections[changed] = fits.argmax(axis=1)
    impossible = changed[corrections[changed] == 0]
    notes[impossible] = true[impossible]
    return notes, corrections


@kernel
def _plant(
    true: Records,
    bar_start: Ints,
    bar_stop: Ints,
    twin: Ints,
    carried: Ints,
    chosen: Ints,
    kinds: Ints,
    draws: Floats,
    notes: Records,
) -> None:
    for n in range(len(chosen)):
        i, kind, note = chosen[n], kinds[n], true[chosen[n]]
        sign = 1 if draws[n, 0] < 0.5 else -1
        step = note.step
        if kind == FORGOTTEN:
            fifths = _in_force(true, bar_start[i], i, step)
            fifths = _in_force(true, i, i, step) if fifths == note.fifths else fifths
        elif kind == CARRIED:
            fifths = carried[i]
        elif kind in (STRAY, MISREAD):
            alter = (note.fifths + 1) // 7
            fifths = note.fifths + 7 * (sign if alter == 0 else -np.sign(alter) * (1 + (draws[n, 0] < 0.2)))
        elif kind == RESPELT:
            # Mostly to the other side of the key, and otherwise towards the naturals.
            sign = 1 if note.fifths > 2 + (note.signature if draws[n, 0] < 0.7 else 0) else -1
            step, fifths = step + sign, note.fifths - 12 * sign
        else:
            step += sign * (1 if kind == STEP else 2 if kind == THIRD else 7)
            fifths = note.fifths if kind == OCTAVE else _in_force(true, bar_start[i], i, step)
        if not FLATTEST <= fifths < FLATTEST + NAMES:
            continue
        runs_on = draws[n, 1] < _RUNS_ON[kind]
        all_octaves = draws[n, 2] < _IN_ALL_OCTAVES
        for j in range(bar_start[i], bar_stop[i]) if runs_on else range(i, i + 1):
            alike = true[j].fifths == note.fifths and (true[j].step == note.step or all_octaves)
            if alike and true[j].onset >= note.onset:
                copy, chance = j, 1.0
                while copy >= 0 and draws[n, 3] < chance:
                    notes[copy].step, notes[copy].fifths = true[copy].step + step - note.step, fifths
                    copy, chance = twin[copy], chance * _COPIED


@helper
def _in_force(notes: Records, first: int, i: int, step: int) -> int:
    """Return the name that a note without a sign has on this step, after the notes from `first` to `i`."""
    for j in range(i - 1, first - 1, -1):
        if notes[j].step == step:
            return int(notes[j].fifths)
    return int((2 * step - notes[i].signature + 1) % 7 + notes[i].signature - 1)
