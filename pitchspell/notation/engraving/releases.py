"""Decide where written notes end. Small overlaps and gaps are articulation, and make no ties or rests."""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, inf
from operator import attrgetter
from statistics import median

from pitchspell.notation.engraving.attacks import Note, Timing
from pitchspell.notation.engraving.bars import NEVER, QUARTER, Bars
from pitchspell.notation.engraving.grid import Grid

# In quarter notes.
_NEAR, _ROLLED = 0.02, 0.12
_SMALL_GAP, _SMALL_OVERLAP = 0.45, 0.3
# The most of its written length that a note sounds, if it is staccato and if it is legato.
_STACCATO, _LEGATO = 0.55, 1.45


@dataclass(slots=True)
class Chord:
    """Notes of one voice that start and end together, lowest first. Times are in ticks."""

    start: int
    end: int
    notes: list[Note]
    staccato: bool = False
    graces: list[list[Note]] = field(default_factory=list)

    @property
    def rolled(self) -> bool:
        """Return whether its notes were played from the bottom up, slowly enough for an arpeggio sign."""
        return self.notes[-1].onset - self.notes[0].onset > _ROLLED and all(
            lower.onset < upper.onset for lower, upper in pairwise(self.notes)
        )


def chords_of(grid: Grid, bars: Bars, timing: Timing) -> list[list[Chord]]:
    """Return the chords that begin at each attack, highest first. They differ in length, or share a pitch."""
    releases, found = _Releases(grid, bars, timing), []
    for index, (attack, start) in enumerate(zip(grid.attacks, grid.places, strict=True)):
        by_end: dict[tuple[int, int], Chord] = {}  # and by how many notes of that pitch and end came before
        unisons: dict[tuple[int, int], int] = {}
        played = inf
        for note in sorted(attack.notes, key=attrgetter("end"), reverse=True):
            # Fingers leave a chord at slightly different times.
            if played - note.end > (_NEAR if timing.exact else min(0.6 * max(note.end - attack.onset, 0), 1)):
                played = note.end
                end = releases.written_end(index, played)
            unisons[end, note.midi] = copy = unisons.get((end, note.midi), -1) + 1
            if (end, copy) not in by_end:
                short = end - start <= QUARTER and played - note.onset <= _STACCATO * (end - start) / QUARTER
                by_end[end, copy] = Chord(start, end, [], short and not timing.free)
            by_end[end, copy].notes.append(note)
        chords = list(by_end.values())
        if len(attack.notes) > 1:
            for chord in chords:
                chord.notes.sort(key=attrgetter("midi"))
            chords.sort(key=lambda chord: -chord.notes[-1].midi)
        if attack.graces:
            grace = attack.graces[-1][-1].midi
            min(chords, key=lambda chord: abs(chord.notes[-1].midi - grace)).graces = attack.graces
        found.append(chords)
    return found


class _Releases:
    """The places at which the notes of one staff may end."""

    def __init__(self, grid: Grid, bars: Bars, timing: Timing) -> None:
        self._grid, self._bars, self._timing = grid, bars, timing
        self._onsets = [attack.onset for attack in grid.attacks] + [inf]
        self._places = [*grid.places, NEVER]
        self._gate, self._gap = _habit(grid)
        self._shortest_rest = QUARTER // 2 if timing.free else 1 if timing.exact else QUARTER // 4

    def written_end(self, index: int, played: float) -> int:
        """Return the tick at which a note of the attack with this index ends, given when it was let go."""
        onsets, places = self._onsets, self._places
        onset, start = onsets[index], places[index]
        played = self._in_full(onset, played)
        following = max(bisect_right(onsets, played + _NEAR / 2), index + 1)  # the first attack after it
        latest, next_attack = following - 1, places[following]
        overlap, gap = played - onsets[latest], onsets[following] - played
        if latest > index and overlap <= _NEAR:
            return places[latest]
        if gap <= _NEAR:
            return next_attack

        cell, size = self._bars.cell_at(max((played - _NEAR) * QUARTER, places[latest]))
        since_cell, until_cell = played - cell / QUARTER, (cell + size) / QUARTER - played
        if latest > index and abs(until_cell) > _NEAR:
            legato = latest == index + 1 and overlap <= _SMALL_OVERLAP
            if legato or (overlap < min(gap, until_cell) and _is_small(overlap, onsets[latest] - onset)):
                return places[latest]
        within_beat = gap < _SMALL_GAP or next_attack <= cell + size
        if (
            next_attack - start <= QUARTER
            and within_beat
            and not self._is_eighth_and_rest(played - onset, gap)
        ):
            return next_attack
        if (
            cell > places[latest]
            and since_cell < until_cell
            and _is_small(since_cell, cell / QUARTER - onset)
        ):
            return cell
        if gap < _SMALL_GAP and next_attack <= cell + size and not _is_plain(played - onset):
            return next_attack
        end = self._rounded_up(played, places[latest], cell, size)
        return end if next_attack - end >= self._shortest_rest else next_attack

    def _in_full(self, onset: float, played: float) -> float:
        """Return where a note would end at its written length, in a part that holds all notes alike."""
        if abs(self._gate - 1) > _NEAR and _is_plain(length := (played - onset) / self._gate):
            # Other sequencers leave the same gap after every note, however long it is.
            beats = played - onset + self._gap
            return onset + (beats if abs(beats - round(beats)) <= _NEAR / 2 and round(beats) else length)
        return played

    def _is_eighth_and_rest(self, length: float, gap: float) -> bool:
        """Return whether a silence within a beat is long and exact enough to have been written."""
        return not self._timing.free and abs(length - 0.5) <= 1.5 * _NEAR and gap > 0.2

    def _rounded_up(self, played: float, after: int, cell: int, size: int) -> int:
        """Return the next point of the cell at which a rest is easy to read."""
        step = self._grid.steps.get(cell, size)
        count = size // step
        if count % 3 == 0:
            step = size // 3
        elif count & (count - 1) == 0:
            step = min(size, QUARTER // 2)
        time = max((played - 2 * _NEAR) * QUARTER, after + 1)
        return cell + min(max(ceil((time - cell) / step), 1) * step, size)


def _is_plain(length: float) -> bool:
    """Return whether a length is a whole number of sixteenths."""
    return abs(length - round(length * 4) / 4) <= _NEAR


def _is_small(overlap: float, length: float) -> bool:
    """Return whether a note of this written length may be held so much longer by a player."""
    return overlap <= max(min(_SMALL_OVERLAP, 0.4 * length), min(0.2 * length, _SMALL_GAP))


def _habit(grid: Grid) -> tuple[float, float]:
    """Return the share of their lengths for which a part holds most notes, or 1, and its usual gap."""
    steps = ((end - start) / QUARTER for start, end in pairwise(grid.places))
    lengths = (attack.notes[-1].end - attack.notes[-1].onset for attack in grid.attacks)
    pairs = [
        (length / step, step - length)
        for step, length in zip(steps, lengths, strict=False)
        if length <= _LEGATO * step
    ]
    if pairs:
        gate = median(share for share, _ in pairs)
        alike = [gap for share, gap in pairs if abs(share - gate) <= _NEAR]
        if gate > _STACCATO and len(alike) > len(pairs) / 2:
            return gate, median(alike)
    return 1.0, 0.0
