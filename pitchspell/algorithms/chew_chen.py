"""Chew and Chen's real-time speller, as Meredith (2007) implemented it.

Time is cut into chunks, and each chunk is spelt as near as possible to the *centre of effect* of recent
music: the mean of its names, weighted by duration. An *index* is a position on the line of fifths, C = 0.

The original measures nearness in the spiral array. The names of one pitch lie three whole turns apart on
it, on a line parallel to its axis, so only a centre's height decides between them, and that height is the
mean index. Hence `geometry` cannot change a result, and a chunk's whole spelling is one integer: the
*lowest* of the twelve consecutive indices that it uses.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Family, Movement, kernel
from pitchspell.algorithms.metre import in_beats
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

Mode = Literal["sounding", "starting"]
Geometry = Literal["spiral-15/2", "line", "spiral-2/15"]  # a spiral is named by the square of r/h

_MAX_CHUNKS = 2_000_000
_MAX_INDEX = 60
_ROUNDING = 1e-12  # a blend of two centres this near a whole number is a tie


@dataclass(frozen=True)
class Parameters:
    """The settings of Chew and Chen's speller. The defaults are CCOP03.

    Parameters
    ----------
    ws
        The number of chunks in the global window, which gives a chunk its provisional spelling.
    wr
        The number of chunks in the local window.
    f
        The weight, from 0 to 1, of the local centre against the centre of all earlier music.
    chunk_ms
        The length of a chunk in milliseconds.
    mode
        Whether a chunk holds the notes that are ``sounding`` in it, or those ``starting`` in it.
    min_index, max_index
        The flattest and the sharpest name allowed, with C = 0.
    geometry
        The space in which nearness is measured. It cannot change a result.
    initial_index
        The centre when there is no context.

    Raises
    ------
    PitchspellError
        If a window is negative, `f` is out of range, `chunk_ms` is below 1, `ws` is 0 while `f` is 1, or
        `min_index` to `max_index` is not a range of 12 or more indices between -60 and 60.
    """

    ws: int = 8
    wr: int = 2
    f: float = 0.5
    chunk_ms: int = 500
    mode: Mode = "sounding"
    min_index: int = -22
    max_index: int = 26
    geometry: Geometry = "line"
    initial_index: int = 2

    def __post_init__(self) -> None:
        if self.ws < 0 or self.wr < 0:
            raise PitchspellError(f"ws and wr must be 0 or more chunks, got {self.ws} and {self.wr}")
        if not 0 <= self.f <= 1:
            raise PitchspellError(f"f must be from 0 to 1, got {self.f}")
        if self.ws == 0 and self.f == 1:
            raise PitchspellError("ws = 0 with f = 1 leaves no context to spell from")
        if self.chunk_ms < 1:
            raise PitchspellError(f"chunk_ms must be 1 or more, got {self.chunk_ms}")
        if not -_MAX_INDEX <= self.min_index <= self.max_index - 11 <= _MAX_INDEX - 11:
            raise PitchspellError(
                f"min_index to max_index must span 12 or more indices between -{_MAX_INDEX} and "
                f"{_MAX_INDEX}, got {self.min_index} to {self.max_index}"
            )


class _Chunks(NamedTuple):
    """A movement cut into chunks, numbered from that of its first note."""

    weight: Ints  # milliseconds of notes, for each chunk and each index modulo 12
    residue: Ints  # each note's index modulo 12
    first: Ints  # each note's first chunk
    last: Ints  # each note's last chunk
    by_last: Ints  # the notes in order of their last chunk


def spell(notes: Movement, parameters: Parameters, **given: NDArray[Any]) -> Ints:
    """Return the position on the line of fifths (C = 0) of each of `notes`, in their order.

    If each note's ``bar``, ``beat`` and ``metre`` are `given`, a chunk is one beat.
    Raises `PitchspellError` if ``parameters.chunk_ms`` cuts the notes into more than 2 million chunks.
    """
    if given:
        notes = in_beats(notes, given["bar"], given["beat"], given["metre"], parameters.chunk_ms)
    return next(spell_many(notes, [parameters]))


def spell_many(notes: Movement, settings: Sequence[Parameters]) -> Iterator[Ints]:
    """Yield what `spell` returns for `notes` under each of `settings`, or raise what it raises.

    Settings share their chunks where they can, and equivalent settings yield the same array.
    """
    cuts: dict[tuple[int, Mode], _Chunks] = {}
    spellings: dict[tuple[object, ...], Ints] = {}
    for p in settings:
        cut = p.chunk_ms, p.mode
        cumulative_only = p.f == 0 or (p.f < 1 and 0 in (p.ws, p.wr))
        windows = (1, 1, 0.0) if cumulative_only else (p.ws, p.wr, float(p.f))
        key = cut, windows, p.initial_index, p.min_index, p.max_index
        if key not in spellings:
            if cut not in cuts:
                cuts[cut] = _cut(notes, *cut)
            chunks = cuts[cut]
            lowest = _spell_chunks(chunks.weight, *windows, p.initial_index, p.min_index, p.max_index)
            spellings[key] = _name_notes(lowest, chunks, p.min_index, p.max_index)
        yield spellings[key]


def _cut(notes: Movement, chunk_ms: int, mode: Mode) -> _Chunks:
    """Return the notes cut into chunks. A note of no duration counts as 1 ms long."""
    start = notes.onset - notes.onset[0] // chunk_ms * chunk_ms
    end = start + np.maximum(notes.duration, 1)
    first = start // chunk_ms
    last = (end - 1) // chunk_ms if mode == "sounding" else first
    count = int(last.max()) + 1
    if count > _MAX_CHUNKS:
        raise PitchspellError(f"chunk_ms = {chunk_ms} gives more than the limit of 2 million chunks")
    residue = 7 * notes.midi % 12

    # Fill every chunk after a note's first, by a running sum so that long notes cost no more than short
    # ones. Then add the part of its first chunk that it fills, and move its end from the last boundary.
    weight = np.zeros((count + 1, 12), np.int64)
    np.add.at(weight, (first + 1, residue), chunk_ms)
    np.subtract.at(weight, (last + 1, residue), chunk_ms)
    np.cumsum(weight, axis=0, out=weight)
    np.add.at(weight, (first, residue), (first + 1) * chunk_ms - start)
    np.add.at(weight, (last, residue), end - (last + 1) * chunk_ms)
    return _Chunks(weight[:count], residue, first, last, np.argsort(last, kind="stable"))


@kernel
def _spell_chunks(
    weight: Ints, ws: int, wr: int, f: float, initial_index: int, min_index: int, max_index: int
) -> Ints:
    """Return the lowest index of each chunk.

    A chunk is spelt towards the centre of the global window, and then again towards a blend of the local
    and the cumulative centre. The first chunk has no past, so its second centre is its own.
    """
    lowest = np.full(len(weight), min_index)
    # Running totals of weight and of weight × index, so that any centre takes two subtractions.
    mass = np.zeros(len(weight) + 1, np.int64)
    moment = np.zeros(len(weight) + 1, np.int64)
    for j in range(len(weight)):
        mass[j + 1], moment[j + 1] = mass[j], moment[j]
        for residue in range(12):  # with ``sum``, loading this kernel would import SciPy
            mass[j + 1] += weight[j, residue]
        if mass[j + 1] == mass[j]:
            continue

        start = max(j - ws, 0)
        centre = float(initial_index)
        if mass[j] > mass[start]:
            centre = (moment[j] - moment[start]) / (mass[j] - mass[start])
        lowest[j] = _lowest_near(centre, min_index, max_index)
        moment[j + 1] = moment[j] + _moment(weight, j, lowest[j])

        if j == 0:
            centre = moment[1] / mass[1]
        elif wr > 0:
            start = max(j + 1 - wr, 0)
            local = (moment[j + 1] - moment[start]) / (mass[j + 1] - mass[start])
            centre = f * local + (1 - f) * (moment[j] / mass[j])
        final = _lowest_near(centre, min_index, max_index)
        if final != lowest[j]:
            lowest[j] = final
            moment[j + 1] = moment[j] + _moment(weight, j, final)
    return lowest


@kernel
def _lowest_near(centre: float, min_index: int, max_index: int) -> int:
    """Return the lowest of the twelve permitted indices nearest `centre`. The flatter name wins a tie."""
    return min(max(math.ceil(centre - _ROUNDING) - 6, min_index), max_index - 11)


@kernel
def _moment(weight: Ints, chunk: int, lowest: int) -> int:
    """Return the sum of weight × index over a chunk that is spelt from `lowest` upwards."""
    total, residue = 0, lowest % 12
    for index in range(lowest, lowest + 12):
        total += weight[chunk, residue] * index
        residue = 0 if residue == 11 else residue + 1
    return total


@kernel
def _name_notes(lowest: Ints, chunks: _Chunks, min_index: int, max_index: int) -> Ints:
    """Return each note's index: of those that it had in its chunks, the one whose last use came earliest."""
    residue, first, last = chunks.residue, chunks.first, chunks.last
    fifths = np.zeros(len(residue), np.int64)
    last_use = np.zeros(max_index - min_index + 1, np.int64)  # as a chunk number plus 1
    done = 0  # chunks entered in `last_use`
    for note in chunks.by_last:
        while done <= last[note]:
            for index in range(lowest[done], lowest[done] + 12):
                last_use[index - min_index] = done + 1
            done += 1
        earliest = done + 1
        for index in range(min_index + (residue[note] - min_index) % 12, max_index + 1, 12):
            if first[note] < last_use[index - min_index] < earliest:
                earliest, fifths[note] = last_use[index - min_index], index
    return fifths


_OPTIMISED = {
    f"ccop{number:02}": Parameters(mode=mode, geometry=geometry, min_index=low, max_index=high)
    for number, (mode, geometry, (low, high)) in enumerate(
        product(get_args(Mode), get_args(Geometry), [(-22, 26), (-15, 19)]), start=1
    )
}
# Chew and Chen's own versions are those of Meredith (2007), Table 1. They allow F𝄫 to B𝄪.
_OF_2003 = Parameters(min_index=-15, max_index=19, geometry="spiral-15/2", initial_index=0)
_TWO_PHASE = replace(_OF_2003, ws=4, wr=3, f=0.8)

FAMILY = Family(
    name="Chew and Chen",
    paper="Chew and Chen (2005), Real-time pitch spelling using the Spiral Array",
    spell=spell,
    spell_many=spell_many,
    presets={
        **_OPTIMISED,
        "chew-chen-cumulative": replace(_OF_2003, ws=0, wr=0, f=0.0),
        # The table leaves this window open, so it is the global window of the next version.
        "chew-chen-sliding": replace(_OF_2003, ws=4, wr=0, f=1.0),
        "chew-chen-two-phase": _TWO_PHASE,
        "chew-chen-bootstrap": replace(_OF_2003, ws=8, wr=6, f=0.9, initial_index=2),
        "chew-chen-beats": _TWO_PHASE,
    },
    uses={"chew-chen-beats": ("bar", "beat", "metre")},
)
