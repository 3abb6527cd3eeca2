"""Meredith's ps13: the notes around a note vote, as possible tonics, for its letter.

The paper's terms are kept: a *chroma* is a pitch class with A = 0, a *morph* a letter with A = 0, and
positions on the line of fifths count from F = 0 until `spell` returns.
"""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from pitchspell.algorithms.base import Family, Movement, kernel
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

Ties = Literal["lowest", "nearest", "first"]
_NEAREST, _FIRST = 1, 2

# Letters above the tonic for each chroma interval: the harmonic chromatic scale.
_STEPS = np.array([0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6])
_FIRST_MORPH = np.array([0, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6])
_NATURAL_CHROMA = np.array([0, 2, 3, 5, 7, 8, 10])
_NATURAL_POSITION = np.array([4, 6, 1, 3, 5, 0, 2])


@dataclass(frozen=True)
class Parameters:
    k_pre: int = 10  # notes of context before a note
    k_post: int = 42  # notes of context from the note itself onwards
    ties: Ties = "lowest"  # between letters with equal votes: lowest, nearest in time, or from the first note
    voice_leading: bool = False  # stage 2: correct neighbour and passing notes
    fifths_correction: bool = False  # move notes that lie far from their context by a diminished second

    def __post_init__(self) -> None:
        if self.k_pre < 0:
            raise PitchspellError(f"k_pre must be 0 or more notes, got {self.k_pre}")
        if self.k_post < 1:
            raise PitchspellError(f"k_post must be 1 or more notes, got {self.k_post}")


def spell(notes: Movement, parameters: Parameters) -> Ints:
    chroma = (notes.midi - 21) % 12
    k_pre, k_post = parameters.k_pre, parameters.k_post
    morph = _vote(notes.onset, chroma, k_pre, k_post, get_args(Ties).index(parameters.ties))
    if parameters.voice_leading:
        chords = np.flatnonzero(np.diff(notes.onset, prepend=-1, append=-1))
        _correct_neighbour_notes(chords, chroma, morph)
        _correct_passing_notes(chords, chroma, morph, -1)
        _correct_passing_notes(chords, chroma, morph, 1)
    position = _positions(chroma, morph)
    if parameters.fifths_correction:
        position = _correct_fifths(notes.onset, position, k_pre, k_post)
    return position - 1


@kernel
def _vote(onset: Ints, chroma: Ints, k_pre: int, k_post: int, ties: int) -> Ints:
    count = len(chroma)
    first_morph = _FIRST_MORPH[chroma[0]]
    implied = np.empty((12, 12), np.int64)
    for note in range(12):
        for tonic in range(12):
            steps = _STEPS[(note - tonic) % 12] - _STEPS[(chroma[0] - tonic) % 12]
            implied[note, tonic] = (first_morph + steps) % 7

    morph = np.empty(count, np.int64)
    tonics = np.zeros(12, np.int64)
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
        best = first_morph if ties == _FIRST else 0
        rival = best
        for _ in range(6):
            rival = 0 if rival == 6 else rival + 1
            if votes[rival] > votes[best]:
                best = rival
            elif ties == _NEAREST and votes[rival] == votes[best] and votes[rival] > 0:
                lead = 0
                for i in range(start, end):
                    voted = implied[chroma[j], chroma[i]]
                    lead += abs(onset[i] - onset[j]) * (int(voted == best) - int(voted == rival))
                if lead > 0:
                    best = rival
        morph[j] = best
    return morph


@kernel
def _correct_neighbour_notes(chords: Ints, chroma: Ints, morph: Ints) -> None:
    """`chords` holds the first note of each chord, then the number of notes."""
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
                holders = 0  # the chromas that have the letter in between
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
def _positions(chroma: Ints, morph: Ints) -> Ints:
    position = np.empty(len(chroma), np.int64)
    for j in range(len(chroma)):
        # chroma/12 - morph/7, in 84ths: beyond a half, the letter lies in the next octave.
        offset = 7 * chroma[j] - 12 * morph[j]
        octave = 1 if offset > 42 else -1 if offset < -42 else 0
        position[j] = _NATURAL_POSITION[morph[j]] + 7 * (chroma[j] - _NATURAL_CHROMA[morph[j]] - 12 * octave)
    return position


@kernel
def _correct_fifths(onset: Ints, position: Ints, k_pre: int, k_post: int) -> Ints:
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
