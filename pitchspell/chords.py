"""Chords as stacks of thirds, under MusicXML's names for their kinds."""

# The distance in fifths of each chord tone from the root, from the root upwards.
STACKS = {
    "major": (0, 4, 1),
    "minor": (0, -3, 1),
    "diminished": (0, -3, -6),
    "augmented": (0, 4, 8),
    "dominant": (0, 4, 1, -2),
    "major-seventh": (0, 4, 1, 5),
    "minor-seventh": (0, -3, 1, -2),
    "half-diminished": (0, -3, -6, -2),
    "diminished-seventh": (0, -3, -6, -9),
    "major-minor": (0, -3, 1, 5),
    "dominant-ninth": (0, 4, 1, -2, 2),
    "major-ninth": (0, 4, 1, 5, 2),
    "minor-ninth": (0, -3, 1, -2, 2),
    "dominant-minor-ninth": (0, 4, 1, -2, -5),
}
