"""Arrange the notes of a page for the kernels that describe them.

A *step* is a line or space of the staff. A *chord* is the notes that begin together in one *line*, which is
either a voice or the whole score. Grace notes make a chord of their own, just before their main notes.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pitchspell.algorithms.compiling import kernel
from pitchspell.pitch import Ints
from pitchspell.proofreading.page import Page

# Structured arrays, whose fields a kernel reads as attributes. NumPy's types cannot say so.
Records: TypeAlias = Any
Record: TypeAlias = Any

NOTE = np.dtype(
    [(name, np.int32) for name in ("row", "onset", "end", "bar", "part", "voice", "signature")]
    + [(name, np.int32) for name in ("step", "fifths", "in_score", "in_voice")]  # the last two are its chords
)
CHORD = np.dtype(
    [("steps", np.uint64), ("names", np.uint64)]  # sets of bits
    + [(name, np.int32) for name in ("line", "start", "stop", "onset", "end", "bar", "length")]
    + [(name, np.int32) for name in ("step", "fifths")]  # of its highest note
)
NAMES = 35  # from F𝄫 to B𝄪
FLATTEST = -15
_NOTES_FOR_SIGNATURE = 200  # from which a missing signature is guessed


class Lines(NamedTuple):
    """Chords, line by line and in order of time. The notes of one are ``notes[chord.start : chord.stop]``."""

    notes: Records
    chords: Records


def note_records(page: Page) -> Records:
    """Return the notes that have a usual name, each with its ``row`` of the page."""
    rows = np.flatnonzero((page.written >= FLATTEST) & (page.written < FLATTEST + NAMES))
    notes = np.zeros(len(rows), NOTE)
    notes["row"], notes["bar"], notes["part"] = rows, page.bar[rows], page.part[rows]
    notes["onset"] = page.onset[rows] - page.onset[0]
    notes["end"] = notes["onset"] + page.duration[rows]
    voice = np.unique(page.voice[rows], return_inverse=True)[1]
    notes["voice"] = np.unique(page.part[rows] * len(rows) + voice, return_inverse=True)[1]
    fifths = notes["fifths"] = page.written[rows].astype(np.int64)
    notes["step"] = (7 * page.midi[rows] - fifths) // 12
    block = np.arange(len(rows)) // _NOTES_FOR_SIGNATURE
    guessed = np.round(np.bincount(block, fifths) / np.bincount(block) - 2)[block]
    notes["signature"] = np.where(np.isnan(page.signature[rows]), guessed, page.signature[rows])
    return notes


def lines(notes: Records) -> tuple[Lines, Lines]:
    """Return the whole score as one line, and the voices.

    The order within a chord comes from the written notes alone, or it would betray a planted slip.
    """
    moment = 2 * notes["onset"].astype(np.int64) + (notes["end"] > notes["onset"])
    pitch = (notes["step"] + 8) * 64 + notes["fifths"] - FLATTEST
    notes = notes.take(np.argsort((moment << 14 | pitch) << 16 | notes["voice"] % 2**16, kind="stable"))
    score, notes["in_score"] = _chords(notes, np.zeros(len(notes), np.int64))
    order = np.argsort(notes["voice"], kind="stable")
    by_voice = notes.take(order)
    voices, by_voice["in_voice"] = _chords(by_voice, by_voice["voice"].astype(np.int64))
    notes["in_voice"][order] = by_voice["in_voice"]
    return Lines(notes, score), Lines(by_voice, voices)


def _chords(notes: Records, line: Ints) -> tuple[Records, Ints]:
    """Return the chords of notes that are in order, and the chord of each note."""
    moment = line << 32 | 2 * notes["onset"] + (notes["end"] > notes["onset"])
    number = np.cumsum(np.diff(moment, prepend=moment[0]) != 0)
    chords = np.zeros(number[-1] + 1, CHORD)
    _fill(chords, notes, line, number)
    # In thirds of a doubling, so that the rounding of times does not count.
    chords["length"] = np.round(3 * np.log2(np.maximum(chords["end"] - chords["onset"], 1)))
    return chords, number


@kernel
def _fill(chords: Records, notes: Records, line: Ints, number: Ints) -> None:
    for i in range(len(notes)):
        note, chord = notes[i], chords[number[i]]
        if chord.stop == 0:
            chord.line, chord.start, chord.bar = line[i], i, note.bar
            chord.onset, chord.end = note.onset, note.end
        chord.stop, chord.step, chord.fifths = i + 1, note.step, note.fifths
        chord.end = min(chord.end, note.end)
        chord.steps |= np.uint64(1) << np.uint64(note.step & 63)
        chord.names |= np.uint64(1) << np.uint64(note.fifths & 63)
