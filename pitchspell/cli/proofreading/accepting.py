"""``--accept``: know the findings of a table again, although other bars may have been edited since."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from pitchspell.cli.proofreading import matching
from pitchspell.cli.proofreading.context import Context
from pitchspell.cli.proofreading.decisions import Decision
from pitchspell.cli.proofreading.findings import Findings


def accepted_rows(found: Findings, decisions: Sequence[Decision]) -> set[int]:
    """Return the notes whose findings are accepted.

    A decision accepts one finding at most, so the same slip in a second, equal bar is still reported.
    """
    if not decisions or not found.rows:
        return set()
    search, unique = _Search(found), list(dict.fromkeys(map(_note_of, decisions)))
    waiting = [(decision, decision.context) for decision in unique if decision.context]
    # The surest signs come first, so that a guess never takes the note of another decision.
    for step in (search.unmoved, search.anchored, search.moved, search.edited, search.in_any_movement):
        waiting = [each for each in waiting if not step(*each)]
    for decision in unique:
        if not decision.context:
            search.by_place(decision)
    return search.taken.intersection(found.rows)


def _note_of(decision: Decision) -> Decision:
    """Return a decision without what tells its row from another row about the same note."""
    return decision._replace(table=Path(), number=0, suggested=None, file=None)


class _Search:
    """The ways to find a decision's note. Each returns whether the decision is now used up."""

    def __init__(self, found: Findings) -> None:
        self.taken = set[int]()
        self._proof, self._doubted = found.proof, set(found.rows)
        self._index = matching.Index(found.proof, found.rows)
        self._chords = defaultdict[tuple[str, int, str], list[int]](list)
        # By name, letters and any movement, the findings after their positions in the movement.
        self._twins = defaultdict[tuple[str, str, str | None], list[tuple[int, int]]](list)
        columns = found.table.select("movement", "onset", "written", "context").rows()
        for row, (movement, onset, written, text) in zip(found.rows, columns, strict=True):
            context = Context.parse(text)
            self._chords[movement, onset, written].append(row)
            for own in (movement, None):
                self._twins[written, context.letters, own].append((context.earlier, row))
        for twins in self._twins.values():
            twins.sort()

    def unmoved(self, decision: Decision, context: Context) -> bool:
        """Look in a chord that is where it was. The decision is about no other, even if its note is gone."""
        for row in matching.unmoved(decision._replace(part=None, staff=None), context, self._proof):
            note = self._proof.described(row)
            if note["written"] == decision.written or context.likeness(self._proof.context(row)):
                chord = self._chords[note["movement"], note["onset"], decision.written]
                self._take(self._best_first(decision, context, chord))
                return True
        return False

    def anchored(self, decision: Decision, context: Context) -> bool:
        """Look where an edit on one side has left the note. If it is no longer doubted, it keeps its row."""
        is_twin = partial(matching.is_twin, decision, context, self._proof)
        twins = list(filter(is_twin, matching.anchored(decision, context, self._proof)))
        if twins and self._doubted.isdisjoint(twins):  # after edits on both sides, that may be chance
            return self._take([*filter(is_twin, self._index.at(decision, decision.written)), *twins])
        return self._take(row for row in twins if row in self._doubted)

    def moved(self, decision: Decision, context: Context) -> bool:
        """Look for the same bar anywhere in the movement."""
        names = matching.movements(decision, self._proof)
        return any(self._take_nearest(decision, context, name) for name in names)

    def edited(self, decision: Decision, context: Context) -> bool:
        """Look for a bar that is only alike. Many are, so it must also have the old number or position."""
        rows = [
            *self._index.at(decision, decision.written),
            *matching.anchored(decision, context, self._proof),
        ]
        alike = (row for row in rows if context.likeness(self._proof.context(row)))
        return self._take(self._best_first(decision, context, alike))

    def in_any_movement(self, decision: Decision, context: Context) -> bool:
        """Look for the same bar in the whole file, since a new movement renumbers the later ones."""
        return self._take_nearest(decision, context, None)

    def by_place(self, decision: Decision) -> bool:
        """Look where a row without a context says."""
        rows, described = self._index.at(decision, decision.written), self._proof.described
        return self._take(sorted(rows, key=lambda row: abs(described(row)["onset"] - (decision.onset or 0))))

    def _best_first(self, decision: Decision, context: Context, rows: Iterable[int]) -> list[int]:
        """Return those of the notes that have a decision's name, part and beat."""
        fits = []
        for row in rows:
            note, own = self._proof.described(row), self._proof.context(row)
            is_named = note["written"] == decision.written and decision.part in (None, note["part"])
            if is_named and decision.has_beat(note["beat"]):
                fits.append((-context.likeness(own), context.distance(own), row))
        return [row for *_, row in sorted(fits)]

    def _take_nearest(self, decision: Decision, context: Context, movement: str | None) -> bool:
        twins = self._twins[decision.written, context.letters, movement]
        while twins:
            after = bisect(twins, (context.earlier, 0))
            beside = range(max(after - 1, 0), min(after + 1, len(twins)))
            nearest = min(beside, key=lambda index: abs(twins[index][0] - context.earlier))
            if (row := twins[nearest][1]) not in self.taken:
                return self._take(chain(self._nearer(decision, context, row), [row]))
            del twins[nearest]
        return False

    def _nearer(self, decision: Decision, context: Context, finding: int) -> Iterator[int]:
        """Yield the notes that are not doubted, but are likelier than a finding to be the decision's."""
        proof = self._proof
        for row in matching.as_near(context, proof, finding):
            is_twin = row not in self._doubted and matching.is_twin(decision, context, proof, row)
            if is_twin and context.distance(proof.context(row)) < context.distance(proof.context(finding)):
                yield row

    def _take(self, rows: Iterable[int]) -> bool:
        """Take the first of these notes that no decision has yet, and return whether there is one."""
        for row in rows:
            if row not in self.taken:
                self.taken.add(row)
                return True
        return False
