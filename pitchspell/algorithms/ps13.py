"""Meredith's ps13: the notes around a note vote, as possible tonics, for its letter.

The paper's terms are kept: a *chroma* is a pitch class with A = 0, a *morph* a letter with A = 0, and
positions on the line of fifths count from F = 0 until `spell` returns.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pitchspell.algorithms.base import Family, Movement, kernel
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
    morph = _vote(notes.onset, chroma, k_pre, k_post, ties == "nearest", ties == "first")
    if parameters.voice_leading:
        morph = _correct_voice_leading(notes.onset, chroma, morph)
    position: Ints = _POSITION[chroma, morph]
    if parameters.fifths_correction:
        position = _correct_fifths(notes.onset, position, k_pre, k_post)
    return position - 1


def candidates(notes: Movement, parameters: Parameters) -> tuple[Ints, Ints]:
    """Return each note's seven possible names (C = 0) and their votes in the first stage, a row per note."""
    chroma = (notes.midi - _MIDI_OF_A0) % 12
    rows = np.arange(len(chroma))
    before = np.cumsum(np.vstack([np.zeros(12, np.int64), chroma[:, None] == np.arange(12)]), axis=0)
    start, end = np.maximum(rows - parameters.k_pre, 0), np.minimum(rows + parameters.k_post, len(rows))
    count = np.zeros((len(rows), 7), np.int64)
    np.add.at(count, (rows[:, None], _implied_morphs(chroma[0])[chroma]), before[end] - before[start])
    return _POSITION[chroma] - 1, count


@kernel
def _implied_morphs(first_chroma: int) -> Ints:
    """Return the morph that each tonic (column) gives to each chroma (row), after the first note's."""
    implied = np.empty((12, 12), np.int64)
    for note in range(12):
        for tonic in range(12):
            steps = _STEPS[(note - tonic) % 12] - _STEPS[(first_chroma - tonic) % 12]
            implied[note, tonic] = (_FIRST_MORPH[first_chroma] + steps) % 7
    return implied


@kernel
def _vote(onset: Ints, chroma: Ints, k_pre: int, k_post: int, ties_nearest: bool, ties_first: bool) -> Ints:
    """Return each note's morph after the first stage: the one with most votes from its context."""
    count = len(chroma)
    first_morph, implied = _FIRST_MORPH[chroma[0]], _implied_morphs(chroma[0])
    morph = np.empty(count, np.int64)
    tonics = np.zeros(12, np.int64)  # how many notes of the context have each chroma
    votes = np.zeros(7, np.int64)
    start = end = 0
    for j in range(count):
        while end < min(j + k_post, count):
            tonics[chroma[end]] += 1
            end += 1
        while start < j - k_pre:
            tonics[chroma[start]] -= 1
            start += 1
        votes[:] = 0
        for tonic in range(12):
            votes[implied[chroma[j], tonic]] += tonics[tonic]
        best = rival = first_morph if ties_first else 0
        for _ in range(6):
            rival = 0 if rival == 6 else rival + 1
            if votes[rival] > votes[best]:
                best = rival
            elif ties_nearest and votes[rival] == votes[best] > 0:
                lead = 0  # how much nearer in time the rival's voters are
                for i in range(start, end):
                    voted = implied[chroma[j], chroma[i]]
                    lead += abs(onset[i] - onset[j]) * (int(voted == best) - int(voted == rival))
                if lead > 0:
                    best = rival
        morph[j] = best
    return morph


def _correct_voice_leading(onset: Ints, chroma: Ints, morph: Ints) -> Ints:
    """Return each note's morph after the second stage.

    The time for a chord grows with the square of its size. Successive notes with the same onset, chroma and
    morph are always corrected alike, so each run of them is taken as one note.
    """
    starts_run = np.append(True, np.diff((onset * 12 + chroma) * 7 + morph) != 0)
    onset, chroma, morph = onset[starts_run], chroma[starts_run], morph[starts_run]
    chords = np.flatnonzero(np.concatenate(([1], np.diff(onset), [1])))
    _correct_neighbour_notes(chords, chroma, morph)
    for direction in (-1, 1):
        _correct_passing_notes(chords, chroma, morph, direction)
    corrected: Ints = morph[np.cumsum(starts_run) - 1]
    return corrected


@kernel
def _correct_neighbour_notes(chords: Ints, chroma: Ints, morph: Ints) -> None:
    """Give a neighbour note its own letter, in place: E E♭ E becomes E D♯ E.

    `chords` holds the first note of each chord, then the number of notes. As in the paper, x, y and z are
    notes of three successive chords.
    """
    for chord in range(len(chords) - 3):
        for x in range(chords[chord], chords[chord + 1]):
            returns = False
            for z in range(chords[chord + 2], chords[chord + 3]):
                returns |= chroma[z] == chroma[x] and morph[z] == morph[x]
            if not returns:
                continue
            for y in range(chords[chord + 1], chords[chord + 2]):
                if morph[y] == morph[x]:
                    interval = (chroma[y] - chroma[x]) % 12
                    if interval == 1 or interval == 2:
                        morph[y] = (morph[y] + 1) % 7
                    elif interval >= 10:
                        morph[y] = (morph[y] - 1) % 7


@kernel
def _correct_passing_notes(chords: Ints, chroma: Ints, morph: Ints, direction: int) -> None:
    """Give a passing note the letter between its neighbours, in place: B B♯ D becomes B C D.

    `direction` is 1 for rising lines and -1 for falling ones. The rest is as in `_correct_neighbour_notes`.
    """
    for chord in range(len(chords) - 3):
        start, end = chords[chord + 1], chords[chord + 2]
        for x in range(chords[chord], start):
            between = (morph[x] + direction) % 7
            tried = 0  # one bit per chroma of z
            for z in range(end, chords[chord + 3]):
                if morph[z] != (morph[x] + 2 * direction) % 7 or tried >> chroma[z] & 1:
                    continue
                # Once a chroma is tried, trying it again changes nothing; skipping keeps clusters cheap.
                tried |= 1 << chroma[z]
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


@kernel
def _correct_fifths(onset: Ints, position: Ints, k_pre: int, k_post: int) -> Ints:
    """Return the positions, each moved by 12 if that brings it much nearer to its context.

    Notes that are near in time count most. The gain must exceed the new position's distance from F.
    """
    corrected = position.copy()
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
    return corrected


FAMILY = Family(
    name="ps13",
    paper="Meredith (2006), The ps13 pitch spelling algorithm",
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
