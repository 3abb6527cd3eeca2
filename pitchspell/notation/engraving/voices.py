"""Share out the chords of a staff among voices."""

from dataclasses import replace
from itertools import pairwise

from pitchspell.notation.engraving.releases import Chord

MAX_VOICES = 3
_UPPER, _LOWER, _MIDDLE = range(MAX_VOICES)


def voices_of(attacks: list[list[Chord]], count: int) -> list[list[Chord]]:
    """Return the chords of `count` voices: the upper, the lower, and one between them.

    `attacks` holds the chords that begin together, highest first. If there are not enough voices, held notes
    are cut short, and chords that begin together are joined.
    """
    voices: list[list[Chord]] = [[] for _ in range(count)]
    for index, chords in enumerate(attacks):
        start = chords[0].start
        free = [number for number, voice in enumerate(voices) if not voice or voice[-1].end <= start]
        if not free:
            free = [min(range(count), key=lambda number: _distance(voices[number][-1], chords))]
            voices[free[0]][-1].end = start
        if len(chords) > len(free):
            chords = _joined(chords, len(free))
        if len(chords) == 1 and len(free) == count:
            free = [_LOWER if _lies_below_next(chords[0], attacks[index + 1 : index + 2]) else _UPPER]
        elif len(chords) == MAX_VOICES:
            free = [_UPPER, _MIDDLE, _LOWER]
        for number, chord in zip(free, chords, strict=False):
            voices[number].append(chord)
    return voices


def _distance(held: Chord, chords: list[Chord]) -> int:
    """Return how far a held chord lies from the new ones. The nearest is likeliest to be of their line."""
    return abs(held.notes[-1].midi - chords[0].notes[-1].midi)


def _lies_below_next(chord: Chord, following: list[list[Chord]]) -> bool:
    """Return whether a higher note enters while the chord is held."""
    return any(top.start < chord.end and top.notes[-1].midi > chord.notes[-1].midi for top, *_ in following)


def _joined(chords: list[Chord], count: int) -> list[Chord]:
    """Return `count` chords, by joining the neighbours whose ends differ least, at the earliest end."""
    by_difference = sorted(
        range(1, len(chords)), key=lambda index: -abs(chords[index].end - chords[index - 1].end)
    )
    joined = []
    for first, last in pairwise([0, *sorted(by_difference[: count - 1]), len(chords)]):
        group = chords[first:last]
        notes = sorted((note for chord in group for note in chord.notes), key=lambda note: note.midi)
        graces = [grace for chord in group for grace in chord.graces]
        joined.append(replace(group[0], end=min(chord.end for chord in group), notes=notes, graces=graces))
    return joined
