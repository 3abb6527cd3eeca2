"""Describe a doubtful note by how its written name and its rival each fit the names written around it."""

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats, Ints
from pitchspell.proofreading.page import Page
from pitchspell.proofreading.respellings.rivals import Rivals

_LEAST_DOUBT = -6.0  # notes of which the network is surer than this are not looked at
_CHORDS, _NOTES = 48, 400  # on each side, whichever is fewer
_NEAR_CHORDS = 3

# Where another note stands.
_CHORD, _NEAR, _BAR, _NEXT_BAR, _FURTHER, _PLACES = range(6)
_SAME, _OTHER_DOUBTED, _OTHER = range(3)  # its name: this one; or of another pitch class, doubted or any
_FIRST_INTERVAL, _LEAST_FIFTHS, _MOST_FIFTHS = 3, 5, 11  # then a column for each wide interval
_COLUMNS = _FIRST_INTERVAL + _MOST_FIFTHS - _LEAST_FIFTHS + 1


def features(page: Page, others: Rivals) -> tuple[Ints, Float32s]:
    """Return the rows of the doubtful notes, and a row of features for each."""
    rows = np.flatnonzero((others.doubt > _LEAST_DOUBT) & ~np.isnan(page.written))
    chord = np.cumsum(np.diff(page.onset, prepend=page.onset[0]) > 0, dtype=np.int64)
    aligned = page.written - others.shift  # as if all parts were on one side
    doubted = np.sign(others.rival - page.written) * (others.doubt > 0)
    before, after = _melodic_neighbours(rows, chord, page.midi, page.voice)
    signature = np.where(np.isnan(page.signature), others.centre - 2, page.signature)
    passage_names, counts = np.unique(signature * 128 + page.written, return_counts=True)

    towards = np.sign(others.rival - page.written)[rows]
    columns = [others.doubt[rows] / 5, others.doubt[rows] > 0, towards, others.shift[rows] != 0]
    columns += (towards * (page.midi[other] - page.midi[rows]).clip(-3, 3) / 2 for other in (before, after))
    for name in (page.written[rows], others.rival[rows].astype(np.float64)):
        around = _around(rows, name - others.shift[rows], towards, chord, page.bar, aligned, doubted)
        shares = around[:, :, _OTHER_DOUBTED:] / np.maximum(around[:, :, _OTHER, None], 1)
        columns += [
            np.log1p(around[:, :, _SAME]),
            np.sqrt(shares[:, :_FURTHER]).reshape(len(rows), _FURTHER * (_COLUMNS - 1)),
        ]
        for other in (before, after):
            distance = np.nan_to_num(abs(name - page.written[other])) * (
                abs(page.midi[other] - page.midi[rows]) <= 2
            )
            columns += [distance == 5, distance == 7, distance >= 10]
        sought = signature[rows] * 128 + name
        place = np.searchsorted(passage_names, sought).clip(max=len(counts) - 1)
        columns += [
            np.log1p(counts[place] * (passage_names[place] == sought)) / 3,
            abs(name - signature[rows] - 2) <= 3,
            abs(name - signature[rows] - 2) / 6,
            abs(name - others.centre[rows]) / 6,
            abs(name - 2) / 6,
            abs(name - 2) > 8,  # C♭, E♯ and beyond
            abs(name - 2) > 10,  # double accidentals
        ]
    return rows, np.column_stack(columns).astype(np.float32)


@kernel
def _around(
    rows: Ints, names: Floats, towards: Floats, chord: Ints, bar: Ints, written: Floats, doubted: Floats
) -> Floats:
    """Return how many notes in each place relate in each way to the name of each of `rows`."""
    counts = np.zeros((len(rows), _PLACES, _COLUMNS))
    for n, i in enumerate(rows):
        for j in range(max(i - _NOTES, 0), min(i + _NOTES + 1, len(chord))):
            chords, bars = abs(chord[j] - chord[i]), abs(bar[j] - bar[i])
            if j == i or chords > _CHORDS or np.isnan(written[j]):
                continue
            if bars:
                place = _NEXT_BAR if bars == 1 else _FURTHER
            else:
                place = _CHORD if chords == 0 else _NEAR if chords <= _NEAR_CHORDS else _BAR
            fifths = int(abs(written[j] - names[n]))
            if fifths == 0:
                counts[n, place, _SAME] += 1
            elif fifths % 12:
                counts[n, place, _OTHER] += 1
                counts[n, place, _OTHER_DOUBTED] += doubted[j] == towards[n]
                if fifths >= _LEAST_FIFTHS:
                    counts[n, place, _FIRST_INTERVAL + min(fifths, _MOST_FIFTHS) - _LEAST_FIFTHS] += 1
    return counts


@kernel
def _melodic_neighbours(rows: Ints, chord: Ints, midi: Ints, voice: Ints) -> tuple[Ints, Ints]:
    """Return the nearest other pitch in the voice before each of `rows`, and after, or the row itself."""
    before, after = rows.copy(), rows.copy()
    for step, found in ((-1, before), (1, after)):
        for n, i in enumerate(rows):
            for j in range(i + step, min(max(i + step * _NOTES, -1), len(midi)), step):
                if found[n] != i and chord[j] != chord[found[n]]:
                    break
                if (
                    voice[j] == voice[i]
                    and chord[j] != chord[i]
                    and midi[j] != midi[i]
                    and (found[n] == i or abs(midi[j] - midi[i]) < abs(midi[found[n]] - midi[i]))
                ):
                    found[n] = j
    return before, after
