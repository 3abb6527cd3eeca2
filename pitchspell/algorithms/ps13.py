"""Meredith's ps13: the notes around a note vote, as possible tonics, for its letter.

The paper's terms are kept: a *chroma* is a pitch class with A = 0, a *morph* a letter with A = 0, and
positions on the line of fifths count from F = 0 until `spell` returns.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pitchspell.algorithms.base import Family, Movement
from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

# Letters above the tonic for each chroma interval: the harmonic chromatic scale.
_STEPS = np.array([0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6])
_FIRST_MORPH = np.array([0, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6])  # of a movement's first note, by chroma
_NATURAL_CHROMA = np.array([0, 2, 3, 5, 7, 8, 10])  # by morph
_NATURAL_POSITION = np.array([4, 6, 1, 3, 5, 0, 2])  # by morph
_MIDI_OF_A0 = 21

# Tables by chroma and morph. A letter more than half an octave from the chroma lies in the next octave.
_CHROMA = np.arange(12)[:, None]
_OCTAVE = np.rint(_CHROMA / 12 - np.arange(7) / 7).astype(np.int64)
_POSITION = _NATURAL_POSITION + 7 * (_CHROMA - _NATURAL_CHROMA - 12 * _OCTAVE)
# The morph that each tonic gives to each chroma: by the chroma of the first note, that chroma and the tonic.
_ABOVE = _STEPS[(_CHROMA - _CHROMA.T) % 12]
_IMPLIED = (_FIRST_MORPH[:, None, None] + _ABOVE - _ABOVE[:, None]) % 7


@dataclass(frozen=True)
class Parameters:
    """The settings of ps13. The defaults are PS13s1.

    Parameters
    ----------
    k_pre
        The number of notes of context before a note.
    k_post
        The number of notes of context from the note itself onwards.
    ties
        Which letter wins among those with equal votes: the ``lowest`` counting from A, the one whose voters
        are ``nearest`` in time, or the lowest counting from the letter of the ``first`` note.
    voice_leading
        Whether to run the second stage, which corrects neighbour notes and passing notes.
    fifths_correction
        Whether to move a note by a diminished second if it lies far from its context.

    Raises
    ------
    PitchspellError
        If `k_pre` is below 0 or `k_post` is below 1.
    """

    k_pre: int = 10
    k_post: int = 42
    ties: Literal["lowest", "nearest", "first"] = "lowest"
    voice_leading: bool = False
    fifths_correction: bool = False

    def __post_init__(self) -> None:
        if self.k_pre < 0:
            raise PitchspellError(f"k_pre must be 0 or more notes, got {self.k_pre}")
        if self.k_post < 1:
            raise PitchspellError(f"k_post must be 1 or more notes, got {self.k_post}")


def spell(notes: Movement, parameters: Parameters) -> Ints:
    """Return the position on the line of fifths (C = 0) of each of `notes`, in their order.

    `parameters` gives the size of the context and the stages to run.
    """
    chroma = (notes.midi - _MIDI_OF_A0) % 12
    k_pre, k_post, ties = parameters.k_pre, parameters.k_post, parameters.ties
    morph, first = np.empty_like(chroma), _FIRST_MORPH[chroma[0]] if ties == "first" else 0
    counts = np.zeros(12, np.int64), np.zeros(7, np.int64)
    _vote(notes.onset, chroma, _IMPLIED[chroma[0]], k_pre, k_post, ties == "nearest", first, *counts, morph)
    if parameters.voice_leading:
        morph = _correct_voice_leading(notes.onset, chroma, morph)
    position: Ints = _POSITION[chroma, morph]
    if parameters.fifths_correction:
        _correct_fifths(notes.onset, position.copy(), k_pre, k_post, position)
    return position - 1


def candidates(notes: Movement, parameters: Parameters) -> tuple[Ints, Ints]:
    """Return each note's seven possible names (C = 0) and their votes in the first stage, a row per note."""
    chroma = (notes.midi - _MIDI_OF_A0) % 12
    rows = np.arange(len(chroma))
    before = np.cumsum(np.vstack([np.zeros(12, np.int64), chroma[:, None] == np.arange(12)]), axis=0)
    start, end = np.maximum(rows - parameters.k_pre, 0), np.minimum(rows + parameters.k_post, len(rows))
    count = np.zeros((len(rows), 7), np.int64)
    np.add.at(count, (rows[:, None], _IMPLIED[chroma[0], chroma]), before[end] - before[start])
    return _POSITION[chroma] - 1, count


@kernel
def _vote(
    onset: Ints,
    chroma: Ints,
    implied: Ints,
    k_pre: int,
    k_post: int,
    ties_nearest: bool,
    first: int,
    tonics: Ints,
    votes: Ints,
    morph: Ints,
) -> None:
    """Write each note's `morph` after the first stage: the one with most votes, counting from `first`.

    `tonics` counts the notes of the context by chroma, and `votes` by the morph that they imply.
    """
    count = len(chroma)
    start = end = 0
    for j in range(count):
        while end < min(j + k_post, count):
            tonics[chroma[end]] += 1
            end += 1
        while start < j - k_pre:
            tonics[chroma[start]] -= 1
            start += 1
        for letter in range(7):
            votes[letter] = 0
        for tonic in range(12):
            votes[implied[chroma[j], tonic]] += tonics[tonic]
        best = rival = first
        for _ in range(6):
            rival = 0 if rival == 6 else rival + 1
            if votes[rival] > votes[best]:
                best = rival
            elif ties_nearest and votes[rival] == votes[best] > 0:
                lead = 0  # how much nearer in time the rival's voters are
                for i in range(start, end):
                    voted = implied[chroma[j], chroma[i]]
                    lead += abs(onset[i] - onset[j]) * (np.int64(voted == best) - np.int64(voted == rival))
                if lead > 0:
                    best = rival
        morph[j] = best


class _Chords(NamedTuple):
    """The notes of each chord, and their *kinds*.

    Notes of a chord with the same chroma and morph are always corrected alike, so they are one kind. A chord
    of any size has few kinds, and that keeps the second stage linear in time.
    """

    first_note: Ints  # of each chord, then the number of notes
    first_kind: Ints  # likewise; the kinds of a chord are in the order of their first notes
    kind: Ints  # of each note
    chroma: Ints  # of each kind
    morph: Ints


def _correct_voice_leading(onset: Ints, chroma: Ints, morph: Ints) -> Ints:
    """Return each note's morph after the second stage."""
    first_note = np.flatnonzero(np.concatenate(([True], onset[1:] != onset[:-1], [True])))
    chords = _Chords(
        first_note, np.zeros_like(first_note), np.empty_like(chroma), chroma.copy(), morph.copy()
    )
    _find_kinds(*chords, np.full((12, 7), -1))
    for direction in (0, -1, 1):
        _correct_chords(*chords, direction, np.full(len(chroma), -1))
    return chords.morph[chords.kind]


@kernel
def _find_kinds(
    first_note: Ints, first_kind: Ints, kind: Ints, chroma: Ints, morph: Ints, latest: Ints
) -> None:
    """Fill in the fields of `_Chords`. `chroma` and `morph` start by note, and end by kind.

    `latest` is working space for the latest kind with each chroma and morph.
    """
    count = 0
    for chord in range(len(first_note) - 1):
        for note in range(first_note[chord], first_note[chord + 1]):
            if latest[chroma[note], morph[note]] < first_kind[chord]:
                latest[chroma[note], morph[note]] = count
                chroma[count], morph[count] = chroma[note], morph[note]
                count += 1
            kind[note] = latest[chroma[note], morph[note]]
        first_kind[chord + 1] = count


@kernel
def _correct_chords(
    first_note: Ints, first_kind: Ints, kind: Ints, chroma: Ints, morph: Ints, direction: int, tried_at: Ints
) -> None:
    """Correct `morph` in place: neighbour notes if `direction` is 0, and otherwise passing notes.

    As in the paper, x, y and z are notes of three successive chords. `tried_at` is working space for the
    number of changes made when each kind was last tried as x. Until that grows, trying again is in vain.
    """
    changes = 0
    for chord in range(len(first_note) - 3):
        bounds = first_kind[chord + 1], first_kind[chord + 2], first_kind[chord + 3]
        for note in range(first_note[chord], first_note[chord + 1]):
            x = kind[note]
            if tried_at[x] != changes:
                tried_at[x] = changes
                if direction:
                    changes += _correct_passing_notes(chroma, morph, x, bounds, direction)
                else:
                    changes += _correct_neighbour_notes(chroma, morph, x, bounds)


@helper
def _correct_neighbour_notes(chroma: Ints, morph: Ints, x: int, bounds: tuple[int, int, int]) -> int:
    """Give each neighbour note of `x` its own letter, and return their number: E E♭ E becomes E D♯ E.

    `bounds` holds the first kind of y, the first of z, and the end of those.
    """
    start, end, stop = bounds
    returns, changes = False, 0
    for z in range(end, stop):
        returns |= chroma[z] == chroma[x] and morph[z] == morph[x]
    for y in range(start, end if returns else start):
        interval = (chroma[y] - chroma[x]) % 12
        if morph[y] == morph[x] and (0 < interval <= 2 or interval >= 10):
            morph[y] = (morph[y] + (1 if interval <= 2 else -1)) % 7
            changes += 1
    return changes


@helper
def _correct_passing_notes(
    chroma: Ints, morph: Ints, x: int, bounds: tuple[int, int, int], direction: int
) -> int:
    """Give each passing note after `x` the letter between its neighbours: B B♯ D becomes B C D.

    `direction` is 1 for rising lines and -1 for falling ones. The rest is as in `_correct_neighbour_notes`.
    """
    start, end, stop = bounds
    between, changes = (morph[x] + direction) % 7, 0
    for z in range(end, stop):
        if morph[z] != (morph[x] + 2 * direction) % 7:
            continue
        holders = 0  # one bit per chroma that has the letter in between
        for y in range(start, end):
            if morph[y] == between:
                holders |= 1 << chroma[y]
        span = direction * (chroma[z] - chroma[x]) % 12
        for y in range(start, end):
            passes = 0 < direction * (chroma[y] - chroma[x]) % 12 < span
            shares_letter = morph[y] == morph[x] or morph[y] == morph[z]
            if passes and shares_letter and holders & ~(1 << chroma[y]) == 0:
                morph[y] = between
                holders |= 1 << chroma[y]
                changes += 1
    return changes


@kernel
def _correct_fifths(onset: Ints, position: Ints, k_pre: int, k_post: int, corrected: Ints) -> None:
    """Move each position by 12 in its copy `corrected`, if that brings it much nearer to its context.

    Notes that are near in time count most. The gain must exceed the new position's distance from F.
    """
    for j in range(len(position)):
        here = sharper = flatter = 0.0
        for i in range(max(0, j - k_pre), min(len(position), j + k_post)):
            if i != j:
                gap = max(1, abs(onset[i] - onset[j]))
                here += abs(position[i] - position[j]) / gap
                sharper += abs(position[i] - position[j] - 12) / gap
                flatter += abs(position[i] - position[j] + 12) / gap
        if sharper + abs(position[j] + 12) < here:
            corrected[j] += 12
        elif flatter + abs(position[j] - 12) < here:
            corrected[j] -= 12


FAMILY = Family(
    name="ps13",
    paper="Meredith (2006), The ps13 pitch spelling algorithm",
    credit="Meredith",
    spell=spell,
    presets={
        "ps13s1": Parameters(),
        "ps13": Parameters(voice_leading=True),
        "ps13b": Parameters(ties="nearest", voice_leading=True),
        "ps1303": Parameters(voice_leading=True, fifths_correction=True),
        "ps13s103": Parameters(fifths_correction=True),
        "ps13-2005": Parameters(33, 23, ties="first", voice_leading=True),
        "ps1303-2005": Parameters(33, 23, ties="first", voice_leading=True, fifths_correction=True),
    },
)
