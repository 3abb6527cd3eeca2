"""Look for the note that a row of a table is about, without going through the whole file for each row."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from pitchspell.cli.proofreading.context import Context
from pitchspell.cli.proofreading.decisions import Decision
from pitchspell.cli.proofreading.proof import Proof

# The first of these that a row gives says where its note is. Lines and onsets move with any edit above them.
_PLACES = ("bar", "line", "onset")


class Index:
    """Some notes of a file, by their names and places."""

    def __init__(self, proof: Proof, rows: Iterable[int]) -> None:
        self._proof, self._rows = proof, rows

    @cached_property
    def _by_place(self) -> dict[tuple[Any, ...], list[int]]:
        found = defaultdict(list)
        for row in self._rows:
            note = self._proof.described(row)
            for place in ((), *((name, note[name]) for name in _PLACES)):
                found[note["written"], *place].append(row)
        return found

    def at(self, decision: Decision, name: str) -> list[int]:
        """Return the notes that have this name, and are where a decision says."""
        rows = self._by_place.get((name, *_first_place(decision)), [])
        return [row for row in rows if is_at(decision, self._proof, row)]


def _first_place(decision: Decision) -> tuple[Any, ...]:
    return next(((name, value) for name in _PLACES if (value := getattr(decision, name)) is not None), ())


def place_of(decision: Decision) -> Mapping[str, int]:
    """Return the columns that a decision's note must have, apart from its movement and its beat."""
    names = ("part", "staff", "section", *_first_place(decision)[:1])
    return {name: value for name in names if (value := getattr(decision, name)) is not None}


def is_at(decision: Decision, proof: Proof, row: int) -> bool:
    """Return whether a note is where a decision says, whatever its name."""
    note = proof.described(row)
    return (
        decision.has_beat(note["beat"])
        and all(note[name] == value for name, value in place_of(decision).items())
        and (not proof.has_movements or decision.movement is None or note["movement"] in decision.movements)
    )


def movements(decision: Decision, proof: Proof) -> list[str]:
    """Return the movements that a decision may be about. A file's only movement may have been renamed."""
    if not proof.has_movements or decision.movement is None:
        return list(proof.movements)
    return [name for name in decision.movements if name in proof.movements]


def anchored(decision: Decision, context: Context, proof: Proof) -> list[int]:
    """Return the notes that are as far from the start of the movement as `context` says, or from its end.

    After an edit on one side of the decision's note, it is one of these.
    """
    ends = (
        (rows[context.earlier :], rows[::-1][context.later :])
        for rows in map(proof.movements.__getitem__, movements(decision, proof))
    )
    return list(dict.fromkeys(int(rows[0]) for both in ends for rows in both if len(rows)))


def unmoved(decision: Decision, context: Context, proof: Proof) -> list[int]:
    """Return the note that has a decision's place, if no note has been added or removed on either side.

    There may be several only if the decision does not name its movement.
    """
    rows = anchored(decision, context, proof)
    return [row for row in rows if not context.distance(proof.context(row)) and is_at(decision, proof, row)]


def as_near(context: Context, proof: Proof, row: int) -> list[int]:
    """Return the notes on the same beat as `row` whose `Context.distance` from `context` is no greater."""
    own = proof.context(row)
    from_start, from_end = row - own.earlier + context.earlier, row + own.later - context.later
    ends = row, from_start, from_end, from_start + from_end - row
    first, last = max(min(ends), row - own.earlier), min(max(ends), row + own.later)
    beats = proof.places["beat"]
    return [first + index for index in beats[first : last + 1].eq_missing(beats[row]).arg_true()]


def is_twin(decision: Decision, context: Context, proof: Proof, row: int) -> bool:
    """Return whether a note has a decision's name, and just the same music around it."""
    is_named: bool = proof.described(row)["written"] == decision.written
    return is_named and proof.context(row).letters == context.letters
