"""The rules that all score formats share.

A reader adds a file's noteheads, bars, chord symbols and tempo marks to a `Score`, at sounding pitch and with
times in quarter notes. The score joins ties, numbers voices, turns times into milliseconds and reports what
was left out.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.scores import ties
from pitchspell.formats.scores.bars import Bars
from pitchspell.formats.scores.chord_symbols import UNREADABLE_SYMBOL, ChordSymbols, is_word, parse_symbol
from pitchspell.limits import check_movement_size
from pitchspell.notes import note_table
from pitchspell.pitch import LETTERS, Floats, Ints, letter_and_alter, to_fifths, to_midi

DEFAULT_TEMPO = 120.0  # quarter notes a minute
MAX_ALTERATION = 3

CUE = "cue note left out"
UNPITCHED = "unpitched note left out"
SLASH = "slash left out"
MICROTONE = "quarter tone or other microtone left out"
HARMONIC = "a harmonic was read as it is written, which may not be the note that sounds"

# Sums of tuplets differ in their last bits; on this grid, notes that begin together have equal onsets.
_GRID = 2**20
_MAX_LINE = 2**20  # characters
_MAX_LINES = 5_000_000  # rests, bar lines and comments take time too

NO_KEY = float("nan")


class Notehead(NamedTuple):
    """A notehead at sounding pitch, with its times in quarter notes."""

    onset: float
    duration: float
    midi: int
    fifths: int
    part: int
    voice: int  # within the part
    bar: int
    key_signature: float  # or NO_KEY
    tie: int  # the flags of `ties`


class Interval(NamedTuple):
    """What to add to a written note to get the sounding one."""

    semitones: int = 0
    fifths: int = 0

    @classmethod
    def of(cls, semitones: int, steps: int | None = None) -> "Interval":
        """Return the interval of so many semitones and steps of the scale.

        The steps are optional in every format, and some programs write 0 for them. The plainest interval is
        then taken.
        """
        if steps is None or abs(fifths := 7 * semitones - 12 * steps) > 12:
            fifths = (7 * semitones + 5) % 12 - 5
        return cls(semitones, fifths)


class Unreadable(Exception):
    """A fault in a file, raised where its place is unknown; the reader's main loop adds file and line."""


def written_pitch(letter: str, alter: int, octave: int) -> tuple[int, int]:
    """Return the MIDI number and the position on the line of fifths of a letter with `alter` sharps.

    Raise `Unreadable` if it has more than three sharps or flats, or lies outside MIDI's range.
    """
    if abs(alter) > MAX_ALTERATION:
        raise Unreadable(f"impossible pitch: {letter} with {abs(alter)} {'sharps' if alter > 0 else 'flats'}")
    return checked_midi(to_midi(letter, alter, octave)), to_fifths(letter, alter)


def checked_midi(midi: int) -> int:
    """Return `midi`, or raise `Unreadable` if it is outside 0 to 127."""
    if not 0 <= midi <= 127:
        raise Unreadable(f"impossible pitch: {midi} is outside MIDI's 0 to 127")
    return midi


def signature_alterations(sharps: int) -> dict[str, float]:
    """Return how many sharps (negative for flats) a key signature gives to each letter."""
    return dict(map(letter_and_alter, range(sharps - 1, sharps + 6)))


def signature_sharps(alterations: Mapping[str, float]) -> float:
    """Return the key signature that alters the letters so, or `NO_KEY` if no usual one does."""
    sharps = int(sum(alterations[letter] for letter in LETTERS))
    return sharps if alterations == signature_alterations(sharps) else NO_KEY


def quoted(text: str | None) -> str:
    """Return a piece of a file in quotation marks, cut short enough for a message."""
    text = (text or "").strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")


class Score:
    """One movement while it is being read. Messages give `where`, and a line or other `place` in it."""

    def __init__(self, movement: str, where: object, place: str = "line") -> None:
        self._place = place
        self.movement = movement
        self.where = where
        self.heads: list[Notehead] = []
        self.duplicates: dict[int, int] = {}  # noteheads that only show another one again, and that other
        # The fifths from the page to sounding pitch, by notehead, in a format whose parts can be respelt.
        self.transpositions: dict[int, int] | None = None
        self.lacks_tie_ends = False  # whether a tie that has only a start may still lead to the next note
        self.joints: list[float] = []  # the times of repeat signs, endings, segnos and codas
        self.returns: list[float] = []  # those of them at which a repeat goes back
        self.symbols = ChordSymbols()
        self.bars = Bars()
        self.tempos: dict[float, float] = {}  # quarter notes a minute, from each time on
        self._fastest = DEFAULT_TEMPO
        self._notices: dict[tuple[object, str], tuple[int | None, str, int]] = {}

    def notice(self, what: str, line: int | None, example: str = "") -> None:
        """Record a repair or omission. Each kind gives one warning, with its first line and its count."""
        line, example, count = self._notices.get((self.where, what), (line, example, 0))
        self._notices[self.where, what] = line, example, count + 1

    def error(self, cause: object, line: int | None) -> PitchspellError:
        """Return an error whose message names the file, the line and the cause."""
        return PitchspellError(f"{self.where}, {self._place} {line}: {cause}")

    def lines(self, text: str) -> Iterator[tuple[int, str]]:
        """Yield each line after its number, from 1. Raise `PitchspellError` if lines are too many or long.

        The text is split a block at a time, because a list of all lines would be many times its size.
        """
        if text.count("\n") > _MAX_LINES:
            raise PitchspellError(f"{self.where}: more than the limit of 5 million lines for one file")
        start, line = 0, 1
        while start < len(text):
            end = len(text) if start + _MAX_LINE >= len(text) else text.rfind("\n", start, start + _MAX_LINE)
            if end < 0:
                raise self.error("the line is longer than a million characters", line)
            block = text[start:end].split("\n")
            yield from enumerate(block, line)
            start, line = end + 1, line + len(block)

    def set_tempo(self, time: float, tempo: float) -> None:
        """Set the tempo, in quarter notes a minute, from `time` on. Of marks at one time, the first holds."""
        self._fastest = max(self._fastest, self.tempos.setdefault(time, tempo))

    def add_printed_symbol(self, text: str, time: float, part: int, fifths: int, line: int | None) -> None:
        """Add a chord symbol such as ``Am7``, transposed by `fifths`. Words such as Fine are passed over."""
        tones = parse_symbol(text)
        if tones is None and is_word(text):
            return
        if tones is None:
            self.notice(UNREADABLE_SYMBOL, line, text)
        self.symbols.add(time, part, tones or (), fifths)

    def check_size(self, time: float) -> None:
        """Raise `PitchspellError` if the score is past the limits at `time`, in quarter notes.

        Readers call this as they go, so that a refusal does not wait for the end of the file.
        """
        check_movement_size(len(self.heads), time * 60_000 / self._fastest, self.where)

    def table(self) -> pl.DataFrame:
        """Return the note table, with ties joined and times in milliseconds, and give the warnings.

        Raise `PitchspellError` if the movement is past the limits.
        """
        return self.table_with_rows()[0]

    def table_with_rows(self) -> tuple[pl.DataFrame, Ints]:
        """Return the `table`, and for each notehead the row that it is part of."""
        columns, first = self._columns()
        table = note_table(columns, self.where)
        rows = np.empty(len(first), dtype=np.int64)
        rows[table.drop_in_place("head").to_numpy()] = np.arange(len(table))
        self.give_warnings()
        return table, rows[first]

    def _columns(self) -> tuple[Mapping[str, object], Ints]:
        """Return the table's columns, and the first notehead of each notehead's chain of ties."""
        values = np.fromiter(chain.from_iterable(self.heads), np.float64)
        heads = dict(zip(Notehead._fields, values.reshape(-1, len(Notehead._fields)).T, strict=True))
        onset, end = _snap(heads["onset"]), _snap(heads["onset"] + heads["duration"])
        first, tied_over_jumps = self._ties(heads, onset, end)
        np.maximum.at(end, first, end.copy())
        kept = np.flatnonzero(first == np.arange(len(first)))
        last_end = end.max(initial=0)
        onset, end = self._milliseconds(onset[kept]), self._milliseconds(end[kept])
        check_movement_size(len(first), end.max(initial=0), self.where)
        whole = {
            name: heads[name][kept].astype(np.int64) for name in ("midi", "fifths", "bar", "part", "voice")
        }
        columns = {
            "movement": self.movement,
            "onset": onset.astype(np.int64),
            "duration": (end - onset).astype(np.int64),
            **whole,
            "voice": np.unique(whole["part"] << 32 | whole["voice"], return_inverse=True)[1] + 1,
            "key_signature": pl.Series(heads["key_signature"][kept], nan_to_null=True),
            "head": kept,
        }
        if self.bars:
            columns |= self.bars.columns(heads["onset"][kept], last_end)
        if self.symbols:
            columns["chord_tones"] = self.symbols.in_force(heads["onset"][kept], heads["part"][kept])
        if self.transpositions is not None:
            moved = np.zeros(len(first), np.int64)
            moved[list(self.transpositions)] = list(self.transpositions.values())
            columns["transposition"] = moved[kept]
        if tied_over_jumps:
            columns["tie"] = pl.Series(list(map(tied_over_jumps.get, kept.tolist())), dtype=pl.Int64)
        return columns, first

    def _ties(self, heads: dict[str, Floats], onset: Floats, end: Floats) -> tuple[Ints, dict[int, int]]:
        """Return the first notehead of each one's chain of ties, and a number for chains tied over a jump."""
        flags = heads["tie"].astype(np.int64)
        flags[list(self.duplicates)] = 0
        found = ties.Ties(heads, onset, end, flags)
        if self.lacks_tie_ends and (joined := found.join_unended(_snap(np.array(self.returns)))):
            more = f" (and {len(joined) - 1} more)" if len(joined) > 1 else ""
            bar = self.heads[joined[0]].bar
            warn(f"{self.where}, bar {bar}: a tie without an end was led to the next note{more}")
        pairs = found.over_jumps(_snap(np.array(self.joints))) if self.joints else []
        first = found.first
        first[list(self.duplicates)] = first[list(self.duplicates.values())]
        return first, ties.groups([(first[one], first[other]) for one, other in pairs])

    def _milliseconds(self, quarters: Floats) -> Floats:
        times, tempos = np.array(sorted(({0.0: DEFAULT_TEMPO} | self.tempos).items())).T
        times, rates = _snap(times), 60_000 / tempos
        starts = np.concatenate([[0], np.cumsum(np.diff(times) * rates[:-1])])
        span = np.searchsorted(times, quarters, side="right") - 1
        milliseconds: Floats = starts[span] + (quarters - times[span]) * rates[span]
        return np.rint(milliseconds)

    def give_warnings(self) -> None:
        """Give a warning for each kind of notice. `table` does this too."""
        for (where, what), (line, example, count) in self._notices.items():
            example = f": {quoted(example)}" if example else ""
            more = f" (and {count - 1} more)" if count > 1 else ""
            warn(f"{where}, {self._place} {line}: {what}{example}{more}")


def only_movement(scores: Sequence[Score]) -> Score:
    """Return the one score of a file. Raise `PitchspellError` if it has several."""
    if len(scores) > 1:
        raise PitchspellError(f"{scores[0].where}: holds {len(scores)} movements, and not one")
    return scores[0]


def movement_tables(scores: Sequence[Score], name: str, where: object) -> pl.DataFrame:
    """Return the note table of a file's `named_movements`."""
    return pl.concat([score.table() for score in named_movements(scores, name, where)], how="diagonal")


def named_movements(scores: Sequence[Score], name: str, where: object) -> Iterator[Score]:
    """Yield the movements that have notes, named after the file and numbered if there are several.

    Raise `PitchspellError`, naming `where`, if there are no notes.
    """
    for number, score in enumerate(scores, 1):
        score.movement = f"{name}-{number}" if len(scores) > 1 else name
        if score.heads:
            yield score
        else:
            score.give_warnings()
    if not any(score.heads for score in scores):
        raise PitchspellError(f"{where}: there are no notes in it")


def _snap(quarters: Floats) -> Floats:
    return np.rint(quarters * _GRID) / _GRID
