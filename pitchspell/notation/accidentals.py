"""Which accidentals a staff must show once some of its notes are spelt differently."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pitchspell.formats.scores.score import signature_alterations
from pitchspell.pitch import class_name, letter_and_alter, octave, to_fifths, to_midi

SIGNS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}  # MusicXML's names


class Written(NamedTuple):
    """A note's name as it is written, with `alter` sharps (negative for flats)."""

    letter: str
    alter: float
    octave: int

    def __str__(self) -> str:
        return f"{class_name(to_fifths(self.letter, int(self.alter)))}{self.octave}"

    @property
    def midi(self) -> float:
        """Return its pitch as a MIDI number, which is fractional for a microtone."""
        return to_midi(self.letter, 0, self.octave) + self.alter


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


def revise(
    heads: Sequence[Head], signature: int, previous: Sequence[Head] = (), old_signature: int | None = None
) -> Iterator[Literal["show", "hide", "keep"]]:
    """Yield what to do with the accidental of each notehead of one bar on one staff.

    `heads` is in order of time, and `previous` holds the bar before. The key signatures are in sharps; by
    default the old one is the same. Lines and spaces that no change touches are kept as they are, with any
    courtesy accidentals. Where a change puts two forms of one letter in a row, the second shows its sign.
    """
    resigned = old_signature not in (None, signature)
    if not resigned and all(head.old == head.new for head in (*previous, *heads)):
        for _ in heads:
            yield "keep"
        return
    touched = {_place(name) for head in heads if head.old != head.new for name in (head.old, head.new)}
    before = needed(
        [(head.old, head.tied) for head in heads], signature if old_signature is None else old_signature
    )
    after = needed([(head.new, head.tied) for head in heads], signature)
    latest = {head.new.letter: head for head in previous}
    for head, was_needed, is_needed in zip(heads, before, after, strict=True):
        last, latest[head.new.letter] = latest.get(head.new.letter, head), head
        is_new = head.old != head.new or last.old != last.new
        if is_new and last.new.alter != head.new.alter and not head.tied:
            yield "show"
        elif _place(head.new) not in touched and not resigned:
            yield "keep"
        elif is_needed:
            yield "show"
        else:
            yield "hide" if was_needed or head.old != head.new else "keep"


def needed(heads: Sequence[tuple[Written, bool]], signature: int) -> Iterator[bool]:
    """Yield whether each notehead of a bar needs its accidental, under a signature of that many sharps.

    `heads` holds each name, in order of time, and whether it is tied from an earlier note.
    """
    in_signature = signature_alterations(signature)
    in_force: dict[tuple[str, int], float | None] = {}
    for name, tied in heads:
        differs = name.alter != in_force.get(_place(name), in_signature[name.letter])
        yield differs and not tied
        if differs:
            # After an accidental that is only tied over the bar line, the next note there needs its own.
            in_force[_place(name)] = None if tied else name.alter


def _place(name: Written) -> tuple[str, int]:
    return name.letter, name.octave
