"""Find the notes that only show another note again: those of linked staves and of excerpts.

The links between single notes are stored differently in 3.0, 4.0 and 4.5. So only the links between staves
are read, and the notes of two linked staves are paired by their times and pitches.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TypeAlias

from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.staves import VOICES, Staff

Pairs: TypeAlias = list[tuple[Note, Note]]  # each copy, and its original
_Place: TypeAlias = tuple[float, int, int]


class Links:
    """The staves of a full score. Of those that are linked, the top one in notation is the original."""

    def __init__(self, staves: Mapping[Staff, list[Note]]) -> None:
        self._notes = staves
        # A link names a staff by its number, or from version 4.5 on by its id.
        self._named = {str(number): staff for number, staff in enumerate(staves, 1)}
        self._named |= {name: staff for staff in staves if (name := staff.definition.findtext("eid"))}
        self._by_content: dict[frozenset[_Place], Staff] = {}
        self._by_place: dict[Staff, dict[tuple[_Place, int], list[Note]]] = {}  # and by voice
        self._original: dict[Staff, Staff] = {}
        self.copies: dict[Staff, Pairs] = {}
        # Tablature often comes first, and then only the staff below it names the link.
        neighbours = defaultdict(list)
        for staff in staves:
            for other in self._linked(staff):
                neighbours[staff].append(other)
                neighbours[other].append(staff)
        for staff in sorted(staves, key=lambda staff: staff.group == "tablature"):
            known = (self._original[other] for other in neighbours[staff] if other in self._original)
            original = next(known, None)
            pairs = self._pairs(staves[staff], original) if original else []
            # A part that was saved by itself may keep links to staves that are no longer there.
            if original and len(pairs) == len(staves[staff]):
                self._original[staff], self.copies[staff] = original, pairs
            else:
                self._original[staff] = staff

    def in_excerpt(self, staff: Staff, notes: list[Note]) -> Pairs:
        """Return the notes of an excerpt's staff that the full score has too, each with that original."""
        linked = next(iter(self._linked(staff)), None) or self._with_notes(notes)
        return self._pairs(notes, self._original[linked]) if linked else []

    def _pairs(self, copies: list[Note], staff: Staff) -> Pairs:
        """Pair each copy with a different note of a staff. An excerpt may drop or renumber voices."""
        if staff not in self._by_place:
            self._by_place[staff] = {}
            for note in self._notes[staff]:
                self._by_place[staff].setdefault((_place(note), note.chord.voice), []).append(note)
        originals, taken, pairs = self._by_place[staff], Counter[tuple[_Place, int]](), []
        for copy in copies:
            for voice in (copy.chord.voice, *range(VOICES)):
                if taken[key := (_place(copy), voice)] < len(originals.get(key, ())):
                    pairs.append((copy, originals[key][taken[key]]))
                    taken[key] += 1
                    break
        return pairs

    def _linked(self, staff: Staff) -> list[Staff]:
        names = ((link.text or "").strip() for link in staff.definition.iterchildren("linkedTo"))
        return [self._named[name] for name in names if name in self._named]

    def _with_notes(self, notes: list[Note]) -> Staff | None:
        if not self._by_content:
            self._by_content = {frozenset(map(_place, own)): staff for staff, own in self._notes.items()}
        return self._by_content.get(frozenset(map(_place, notes)))


def _place(note: Note) -> _Place:
    """Return what a note shares with its copies. An ottava may be missing from tablature."""
    return round(note.chord.event.onset, 5), note.chord.event.rank, note.midi - note.setting.ottava
