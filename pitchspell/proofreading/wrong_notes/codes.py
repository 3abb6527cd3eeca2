"""A feature of a note is a group and four small numbers, hashed into one *code*.

The network has weights only for the codes that were common in training. So a rare feature is ignored, and no
interval needs bounds. Any change to the features needs new weights.
"""

from enum import IntEnum, auto
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import helper

Codes: TypeAlias = NDArray[np.int32]  # a row for each note: how many codes it has, and then those codes

CODES = 2**20
ROOM = 512  # in a row


class Group(IntEnum):
    """What a feature is about."""

    SIGNATURE = auto()  # the note's place against it
    NAME = auto()
    REGISTER = auto()
    RHYTHM = auto()
    SOUNDING = auto()  # another note, with when it begins and ends
    SPACING = auto()  # the same note, with where it lies
    OTHER_MOTION = auto()  # the same note, with how it is reached and left
    BASS = auto()
    TOP = auto()
    CHORD = auto()  # all that sounds with the note
    ENTERING = auto()  # a note that begins while this one lasts
    MELODY = auto()  # the nearest note in one of the voice's next or last chords
    MELODY_CHORD = auto()  # any note of such a chord
    LINK = auto()  # the rhythm between the note and its neighbour
    PAIR = auto()  # the next two notes of the voice, or the last two
    TURN = auto()  # the next note and the last
    NEARBY = auto()  # a name in the next or last chords of the score
    CLOSE = auto()  # a note within a third there
    NEAR_BASS = auto()
    LETTER = auto()  # the next or last form of a letter
    OWN_LETTER = auto()
    OWN_LINE = auto()
    OWN_BOTH = auto()  # the next and the last form of the note's letter
    COUNT = auto()
    AGREES = auto()  # a parallel passage has the same note
    IMPLIES = auto()  # it has another
    IMPLIES_HOW = auto()
    ABSENT = auto()  # it has none
    VOTE = auto()  # of all the parallels


@helper
def add_code(codes: Codes, group: Group, a: int, b: int, c: int, d: int) -> None:
    """Add a feature to the row of one note."""
    if codes[0] < ROOM - 1:
        codes[0] += 1
        mixed = (((group.value * 1_000_003 + a) * 1_000_003 + b) * 1_000_003 + c) * 1_000_003 + d
        codes[codes[0]] = (mixed * 0x2545F4914F6CDD1D >> 40) & (CODES - 1)
