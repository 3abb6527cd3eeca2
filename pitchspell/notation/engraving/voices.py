"""Share out the chords of a staff among voices."""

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
            free = [min(range(count), key=lambda number: _loss(voices[number][-1], chords))]
            voices[free[0]][-1].end = start
        while len(chords) > len(free):
            _join_nearest(chords)
        if len(chords) == 1 and len(free) == count:
            free = [_LOWER if _lies_below_next(chords[0], attacks[index + 1 : index + 2]) else _UPPER]
        elif len(chords) == MAX_VOICES:
            free = [_UPPER, _MIDDLE, _LOWER]
        for number, chord in zip(free, chords, strict=False):
            voices[number].append(chord)
    return voices


def _loss(held: Chord, chords: list[Chord]) -> int:
    """Return how far a held chord lies from the new ones. The nearest is likeliest to be of their line."""
    return abs(held.notes[-1].midi - chords[0].notes[-1].midi)


def _lies_below_next(chord: Chord, following: list[list[Chord]]) -> bool:
    """Return whether a higher note enters while the chord is held."""
    return any(top.start < chord.end and top.notes[-1].midi > chord.notes[-1].midi for top, *_ in following)


def _join_nearest(chords: list[Chord]) -> None:
    """Make one chord of the two neighbours whose ends differ least. It lasts as long as the shorter."""
    index = min(range(len(chords) - 1), key=lambda index: abs(chords[index].end - chords[index + 1].end))
    upper, lower = chords[index], chords.pop(index + 1)
    upper.notes = sorted(lower.notes + upper.notes, key=lambda note: note.midi)
    upper.end = min(upper.end, lower.end)
    upper.graces = upper.graces or lower.graces
