"""Beam the short notes of one voice in one bar by their beats."""

from bisect import bisect_right
from itertools import groupby

from pitchspell.notation.engraving.bars import QUARTER, Metre, beats
from pitchspell.notation.engraving.values import Symbol


def beams_of(symbols: list[Symbol], metre: Metre) -> list[list[str]]:
    """Return MusicXML's word for each beam of each symbol, from the outermost beam inwards."""
    beams: list[list[str]] = []
    for group in _groups(symbols, metre):
        counts = [0, *map(_flags, group), 0]
        for index in range(len(group)):
            before, own, after = counts[index : index + 3]
            levels = range(1, own + 1) if len(group) > 1 else ()
            beams.append([_beam(level <= before, level <= after, index == 0) for level in levels])
    return beams


def _flags(symbol: Symbol) -> int:
    return 0 if symbol.chord is None else max((QUARTER // symbol.plain).bit_length() - 1, 0)


def _beam(from_left: bool, to_right: bool, first: bool) -> str:
    if from_left:
        return "continue" if to_right else "end"
    return "begin" if to_right else "forward hook" if first else "backward hook"


def _groups(symbols: list[Symbol], metre: Metre) -> list[list[Symbol]]:
    """Return the symbols in runs that share a beam. Four plain eighths do, where they fill half a bar."""
    starts = beats(metre) if metre.denominator > 4 else range(0, metre.length, QUARTER)
    halves = {}
    if metre.length % (2 * QUARTER) == 0 and metre.denominator <= 4 and not metre.compound:
        for half, members in groupby(symbols, lambda symbol: symbol.start // (2 * QUARTER)):
            shapes = [(each.chord is None, each.end - each.start, each.tuplet) for each in members]
            halves[half] = shapes == [(False, QUARTER // 2, None)] * 4

    def beam(symbol: Symbol) -> tuple[str, int]:
        if not _flags(symbol):
            return "alone", symbol.start
        if halves.get(half := symbol.start // (2 * QUARTER)):
            return "half", half
        return "beat", bisect_right(starts, symbol.tuplet.start if symbol.tuplet else symbol.start)

    return [list(group) for _, group in groupby(symbols, beam)]
