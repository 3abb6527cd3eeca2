"""Generated scales, arpeggios, tunes and cadences, which scores seldom hold bare.

Notes are written as in C major or C minor and then moved to one of the 24 keys, on its usual side.
"""

from operator import itemgetter

import numpy as np

from pitchspell.pitch import parse_name
from pitchspell.training.pieces import Piece

Chords = list[list[tuple[int, int]]]  # of notes as position and MIDI number

_TONICS = (range(-5, 7), range(-3, 9))  # major from D♭ to F♯, minor from E♭ to G♯
_MAJOR, _NATURAL = "C D E F G A B", "C D Eb F G Ab Bb"
_HARMONIC, _MELODIC = "C D Eb F G Ab B", "C D Eb F G A B"
_SCALES = (
    [(_MAJOR, _MAJOR)],
    [(_NATURAL, _NATURAL), (_HARMONIC, _HARMONIC), (_HARMONIC, _HARMONIC), (_MELODIC, _NATURAL)],
)
_KINDS = (0.22, 0.22, 0.22, 0.24, 0.1)  # the shares of the kinds of exercise
_TRIADS = ("C E G", "C Eb G")
_SUBDOMINANTS = (
    ["F A C", "F A C", "F A D", "D F A", "F A C D", "A C E", "F# A C D", "F Ab C"],
    ["F Ab C", "F Ab C", "F Ab D", "F Ab C D", "Ab C Eb", "F Ab Db", "F# A C Eb"],
)
_AUGMENTED_SIXTHS = ["Ab C F#", "Ab C D F#", "Ab C Eb F#"]
_DOMINANTS = (
    ["G B D", "G B D", "G B D F", "G B F", "B D G", "B D F G", "D F B"],
    ["G B D", "G B D", "G B D F", "G B F", "B D G", "B D F G", "B D F Ab"],
)


def exercise(random: np.random.Generator) -> Piece:
    """Return a random scale, arpeggio, tune, cadence or chromatic line."""
    kind = (_scale, _arpeggio, _tune, _cadence, _passing_notes)[random.choice(5, p=_KINDS)]
    minor = int(random.integers(2)) * (kind is not _passing_notes)
    chords = kind(random, minor)
    tonic = int(random.choice(range(-2, 3) if kind is _passing_notes else _TONICS[minor]))
    step = int(random.choice([125, 250, 500, 500, 500, 1000]))
    notes = sorted(
        (step * beat, midi, fifths) for beat, chord in enumerate(chords) for fifths, midi in set(chord)
    )
    onset, midi, fifths = np.array(notes).T.copy()
    zeros = np.zeros_like(onset)
    signature = zeros + tonic - 3 * minor
    return Piece(onset, midi + 7 * tonic % 12, zeros, fifths + tonic, zeros, signature, zeros + minor)


def _ladder(names: str) -> list[tuple[int, int]]:
    """Return the names in every octave from the second to the sixth, rising."""
    positions = [parse_name(name)[0] for name in names.split()]
    notes = [(fifths, 7 * fifths % 12 + 12 * octave) for fifths in positions for octave in range(3, 8)]
    return sorted(notes, key=itemgetter(1))


def _up_and_down(random: np.random.Generator, rising: str, falling: str) -> list[tuple[int, int]]:
    octave = len(rising.split())
    span = int(random.choice([octave, octave, 2 * octave, 4 if octave == 7 else 2]))
    up, down = (_ladder(names)[2 * octave : 2 * octave + span + 1] for names in (rising, falling))
    down.reverse()
    return [up, down, up + down[1:], up + down[1:], down + up[1:]][random.integers(5)]


def _scale(random: np.random.Generator, minor: int) -> Chords:
    line = _up_and_down(random, *_SCALES[minor][random.integers(len(_SCALES[minor]))])
    if line[0][0] == 0 and len(line) == 8 and random.random() < 0.15:
        line += [(5, line[-1][1] - 1), line[-1]]
    doubled = random.random() < 0.15
    return [[(fifths, midi), (fifths, midi - 12 * doubled)] for fifths, midi in line]


def _arpeggio(random: np.random.Generator, minor: int) -> Chords:
    line = _up_and_down(random, _TRIADS[minor], _TRIADS[minor])
    if random.random() < 0.7:
        tonic = (0, line[-1][1] - line[-1][1] % 12 + 12 * int(random.random() < 0.2))
        line += [(5, tonic[1] - 1), tonic]
    if line[0][0] == 0 and random.random() < 0.2:
        line = [line[0], (5, line[0][1] - 1), *line][random.integers(2) :]
    return [[note] for note in line]


def _tune(random: np.random.Generator, minor: int) -> Chords:
    """Return a tune that goes from a note of the tonic triad, mostly by step, to the tonic."""
    scale, degree = _ladder(_HARMONIC if minor else _MAJOR), 14 + int(random.choice([0, 0, 0, 2, 4]))
    degrees = [degree]
    for move in random.choice([-3, -2, -1, -1, -1, 1, 1, 1, 2, 2, 3, 4], random.integers(3, 12)):
        degrees.append(degree := min(max(degree + move, 10), 23))
    tonic = 21 if degree > 18 else 14
    return [[scale[degree]] for degree in (*degrees, tonic + int(random.choice([-1, 1])), tonic)]


def _passing_notes(random: np.random.Generator, minor: int) -> Chords:
    """Return part of a major scale with its whole tones filled in: by sharps upwards, and flats downwards."""
    rising = random.random() < 0.6
    ladder = _ladder("C C# D D# E F F# G G# A A# B" if rising else "C Db D Eb E F F# G Ab A Bb B")
    first, last = sorted(random.choice([24, 28, 31, 36], 2, replace=False))
    line = ladder[first : last + 1][:: 1 if rising else -1]
    chords = [[note] for note in line]
    triad = [(0, 48), (1, 55), (4, 64)]
    return [triad, *chords, [*triad, (0, 72)]] if random.random() < 0.7 else chords


def _cadence(random: np.random.Generator, minor: int) -> Chords:
    triad = _TRIADS[minor]
    names = [triad] * int(random.random() < 0.95)
    for _ in range(random.choice([1, 1, 1, 2])):
        names += list(random.choice(_SUBDOMINANTS[minor], random.choice([0, 1, 1, 1, 2])))
        dominant = random.choice(_DOMINANTS[minor])
        if random.random() < 0.15:
            names.append(random.choice(_AUGMENTED_SIXTHS))
            dominant = "G B D"
        if dominant.startswith("G") and random.random() < 0.25:
            names.append(f"G {triad}")
        names += [dominant, triad]
    floor, with_bass = random.integers(53, 66), random.random() < 0.7
    chords = []
    for chord in names:
        upper = sorted(note for note in set(_ladder(chord)) if floor <= note[1] < floor + 12)
        bass = next(note for note in _ladder(chord.split()[0]) if note[1] >= floor - 17)
        if len(upper) == 4 or random.random() < 0.2:
            upper = [note for note in upper if note[0] != bass[0] or not with_bass]
        chords.append([*upper, bass] if with_bass else upper)
    broken = random.random() < 0.15
    return [[note] for chord in chords for note in sorted(chord, key=itemgetter(1))] if broken else chords
