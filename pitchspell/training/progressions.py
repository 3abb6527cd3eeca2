"""Generated progressions of chords on any roots, which the training scores seldom hold."""

import numpy as np

from pitchspell.chords import STACKS
from pitchspell.pitch import Ints
from pitchspell.training.pieces import UNKNOWN, Piece

_PLAIN_CENTRE = 1.5  # the middle of the names that need the fewest accidentals
_KINDS = {
    "major": 4,
    "minor": 3,
    "dominant": 4,
    "major-seventh": 3,
    "minor-seventh": 3,
    "half-diminished": 1,
    "dominant-ninth": 1,
    "major-ninth": 0.7,
    "minor-ninth": 0.7,
    "dominant-minor-ninth": 0.3,
}  # and how common each is


def progression(random: np.random.Generator) -> Piece:
    """Return block or broken chords. Each stands in thirds, on the side nearest to the chords before it."""
    shares = np.array(list(_KINDS.values())) ** random.uniform(0, 2) * random.dirichlet(np.ones(len(_KINDS)))
    step, broken = int(random.choice([250, 500, 500, 1000, 2000])), random.random() < 0.25
    floor, voicing, parallel = random.integers(50, 64), random.integers(3), random.random() < 0.15
    root, move, centre = random.integers(12), random.integers(1, 12), _PLAIN_CENTRE
    notes: list[tuple[int, int, int]] = []
    for beat in range(random.integers(1, 17)):
        if not beat or not parallel:
            stack = np.array(STACKS[random.choice(list(_KINDS), p=shares / shares.sum())])
        root += move if parallel else random.choice([-1, int(random.integers(12)), int(random.integers(12))])
        names = stack + root - 12 * round((stack.mean() + root - (centre + 3 * _PLAIN_CENTRE) / 4) / 12)
        centre += (names.mean() - centre) / 2
        chord = sorted(set(zip(_voiced(names, floor, voicing, random), [*names, *names], strict=False)))
        notes += ((step * beat + broken * step * n // len(chord), *note) for n, note in enumerate(chord))
    onset, midi, fifths = np.array(notes).T.copy()
    zeros = np.zeros_like(onset)
    return Piece(onset, midi, zeros, fifths, zeros, zeros + UNKNOWN, zeros)


def _voiced(names: Ints, floor: np.integer, voicing: np.integer, random: np.random.Generator) -> list[int]:
    """Return the pitches of a chord: stacked on its root, or close, or close with its root in the bass."""
    classes = 7 * names % 12
    if voicing == 0:
        return list(floor + (classes[0] - floor) % 12 + np.cumsum(np.diff(classes, prepend=classes[0]) % 12))
    close = floor + (classes - floor) % 12
    if voicing == 1:
        return list(close)
    return [close[0] - 12, *close[1:], close[0]][: len(names) + (random.random() < 0.5)]
