"""Which accidentals a staff must show once some of its notes are spelt differently."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import polars as pl

from pitchspell.pitch import letter_and_alter, octave

# Gives the sounding position on the line of fifths of each row of a note table.
SpellTable: TypeAlias = Callable[[pl.DataFrame], pl.Series]


class Written(NamedTuple):
    """A note's name as it is written, with `alter` sharps (negative for flats)."""

    letter: str
    alter: float
    octave: int


class Head(NamedTuple):
    """A notehead's name before and after respelling."""

    old: Written
    new: Written
    tied: bool  # from an earlier note


def written(midi: int, fifths: int) -> Written:
    """Return a note's name as engravers write it, with no more than two sharps or flats."""
    while abs(letter_and_alter(fifths)[1]) > 2:
        fifths -= 12 if fifths > 0 else -12
    return Written(*letter_and_alter(fifths), octave(midi, fifths))


def revise(heads: Sequence[Head], signature: int) -> Iterator[Literal["show", "hide", "keep"]]:
    """Yield what to do with the accidental of each notehead of one bar on one staff.

    `heads` is in order of time, and `signature` is the key signature in sharps. Lines and spaces that no
    changed note leaves or joins are kept as they are, with any courtesy accidentals.
    """
    touched = {_place(name) for head in heads if head.old != head.new for name in (head.old, head.new)}
    before = needed([(head.old, head.tied) for head in heads], signature)
    after = needed([(head.new, head.tied) for head in heads], signature)
    for head, was_needed, is_needed in zip(heads, before, after, strict=True):
        if _place(head.new) not in touched:
            yield "keep"
        elif is_needed:
            yield "show"
        else:
            yield "hide" if was_needed or head.old != head.new else "keep"


def needed(heads: Sequence[tuple[Written, bool]], signature: int) -> Iterator[bool]:
    """Yield whether each notehead of a bar needs its accidental, under a signature of that many sharps.

    `heads` holds each name, in order of time, and whether it is tied from an earlier note.
    """
    in_signature = dict(map(letter_and_alter, range(signature - 1, signature + 6)))
    in_force: dict[tuple[str, int], float | None] = {}
    for name, tied in heads:
        differs = name.alter != in_force.get(_place(name), in_signature[name.letter])
        yield differs and not tied
        if differs:
            # After an accidental that is only tied over the bar line, the next note there needs its own.
            in_force[_place(name)] = None if tied else name.alter


def _place(name: Written) -> tuple[str, int]:
    return name.letter, name.octave
