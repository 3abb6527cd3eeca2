"""Humdrum ``**kern``. Its pitches are sounding pitches, also in parts marked ``*ITr``.

The reader follows the spines of a file line by line, and collects the notes of those that are ``**kern``.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.kern.tokens import parse, parse_duration, parse_rhythm
from pitchspell.formats.scores.score import (
    NO_KEY,
    UNPITCHED,
    Notehead,
    Score,
    Unreadable,
    movement_tables,
    only_movement,
    quoted,
)
from pitchspell.formats.source import movement_name, read_text
from pitchspell.keys import parse_key
from pitchspell.timing import Metre

_Kind = TypeVar("_Kind", bound="Reader")

_EPSILON = 1e-7  # quarter notes; sums of tuplets differ by far less
_MAX_SPINES = 1000
_MAX_PIECES = 20_000
_OSSIA = "note of an ossia left out"
_PATH_CHANGES = frozenset({"*^", "*v", "*x", "*+", "*-"})
_NUMBER = re.compile(r"[0-9]{1,9}")
_NUMBERED_BAR = re.compile(r"=+([0-9]{1,9})")
_KEY = re.compile(r"\*([A-Ga-g][-#]?:(?:ion|dor|phr|lyd|mix|aeo|loc)?)")
_METRE = re.compile(r"\*M([0-9]{1,3}(?:\+[0-9]{1,3})*)/([0-9]{1,3})(?:%([1-9]))?")
_TEMPO = re.compile(r"\*MM([0-9]{1,6}(?:\.[0-9]+)?)")
# Humdrum's codes for drums and other instruments that are written on a line but have no pitch.
_UNPITCHED_INSTRUMENTS = frozenset(
    code
    for codes in (
        "bdrum bongo caisse conga drmsp drum drumP drumS fdrum gcass paila sdrum tabla tambn tdrum tom",
        "anvil chain chcym crshc fingc gong piatt ridec sbell spshc trngl",
        "brush casts clave lion marac ratch ratl tblok wblok",
    )
    for code in codes.split()
)
_INSTRUMENT = re.compile(r"\*I([a-z]\w*)")  # *IC, *IG and *ITr give a class, a group and a transposition


@dataclass(slots=True)
class Spine:
    """One column of the file, with what is in force in it."""

    kern: bool
    staff: int = 0  # the original spine, counted from the right, which is the top of the score
    layer: int = 0  # tells apart the spines split from it
    part: int = 0
    end: float = 0.0  # of its latest note or rest
    key: float = NO_KEY
    unpitched_instrument: bool = False
    percussion_clef: bool = False
    ossia: bool = False
    has_signature: bool = False  # if not, the name of a key gives it one
    recip: bool = False  # it holds only durations, for the spines that have none
    is_timed: bool = False  # whether it has had a duration
    held: Sequence[int] = ()  # its noteheads without a duration, which last until its next token


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a kern file. Raise `PitchspellError` if it is damaged or too large."""
    scores = [piece.score for piece in read_pieces(path, Reader)]
    return scores[0].table() if len(scores) == 1 else movement_tables(scores, movement_name(path), path)


def read_score(path: Path) -> Score:
    """Return the noteheads and tempo marks of a file's one piece, before ties are joined."""
    return only_movement([piece.score for piece in read_pieces(path, Reader)])


def read_pieces(path: Path, kind: type[_Kind]) -> list[_Kind]:
    """Return the reader of each piece with a ``**kern`` spine. A new one begins after all spines end."""
    name, pieces = movement_name(path), list[_Kind]()
    reader = kind(Score(name, path))
    lines = reader.score.lines(read_text(path))
    for reader.line, line in lines:
        try:
            reader.read_line(line)
        except Unreadable as fault:
            raise reader.score.error(fault, reader.line) from None
        if reader.has_ended:
            pieces += [reader] * bool(reader.staves)
            reader = kind(Score(name, path))
            if len(pieces) > _MAX_PIECES:
                raise PitchspellError(f"{path}: more than the limit of {_MAX_PIECES:,} pieces for one file")
    if reader.staves:
        reader.score.notice("the file ends without *-, so it may be cut off", reader.line)
        reader.release(reader.spines)
        pieces.append(reader)
    if not pieces:
        raise PitchspellError(f"{path}: not a kern score: it has no **kern spine")
    return pieces


class Reader:
    """One piece while its lines are being read."""

    def __init__(self, score: Score) -> None:
        self.score = score
        self.spines: list[Spine] = []
        self.has_ended = False
        self.staves = 0
        self.line = 0
        self.bar = 1
        self.has_bar_numbers = False
        self.metre: Metre | None = None
        self.starts_bar = True  # whether the next data line does
        self.time = 0.0  # of the latest data line
        self.earliest = -_EPSILON  # that the next data line can be
        self.is_timed = False  # whether any spine has had a duration; until then, each line is one step
        self.timebase: float | None = None  # the length of a step, if the file gives it
        self.step_end = 0.0

    def read_line(self, text: str) -> None:
        """Add what one line holds to the score. Raise `Unreadable` if it does not fit the spines."""
        text = text.strip()
        if not text or text[0] == "!":
            return
        tokens = text.split("\t")
        if len(tokens) != len(self.spines):
            tokens = [token for token in tokens if token.strip()]  # some files align spines with tabs
        if not self.spines:
            self._begin(tokens)
        elif text[0] == "=":
            self._bar_line(text)
        elif len(tokens) != len(self.spines):
            raise Unreadable(f"{len(tokens)} tokens for {len(self.spines)} spines")
        elif text[0] == "*":
            self._interpret([token.strip() for token in tokens])
        else:
            self._data(tokens)

    def _begin(self, tokens: list[str]) -> None:
        if not all(token.startswith("**") for token in tokens):
            raise Unreadable(f"expected a line that starts spines, such as **kern, found {quoted(tokens[0])}")
        if any(re.search(r" \*\*", token.strip()) for token in tokens):
            raise Unreadable("spines must be separated by tabs, not spaces")
        if len(tokens) > _MAX_SPINES:
            raise Unreadable(f"more than {_MAX_SPINES} spines")
        self.spines = [self._new_spine(token.strip()) for token in reversed(tokens)][::-1]

    def _new_spine(self, kind: str) -> Spine:
        if kind != "**kern":
            return Spine(False, recip=True, end=self._next_end()) if kind == "**recip" else Spine(kern=False)
        self.staves += 1
        return Spine(True, self.staves, part=self.staves, end=self._next_end())

    def _bar_line(self, text: str) -> None:
        self.starts_bar = True
        if ":" in text:
            self.score.joints.append(self._next_end())
        if number := _NUMBERED_BAR.match(text):
            self.bar = int(number[1])
            if not self.has_bar_numbers:  # the notes so far lead up to this bar
                self.score.heads = [head._replace(bar=max(self.bar - 1, 0)) for head in self.score.heads]
                self.has_bar_numbers = True

    def _data(self, tokens: list[str]) -> None:
        events = []
        time = math.inf
        for spine, text in zip(self.spines, tokens, strict=True):
            if text != "." and (spine.kern or spine.recip):
                token = parse(text) if spine.kern else parse_rhythm(text)
                for notice in token.notices:
                    self.score.notice(notice, self.line, "" if notice == UNPITCHED else text)
                if token.duration is not None:
                    events.append((spine, text, token))
                    if self.earliest < spine.end < time and (token.is_timed or spine.is_timed):
                        time = spine.end
        if not events and (self.is_timed or not self.timebase):
            return
        # Trusting the spines that move on this line confines the harm of one that has a wrong duration.
        time = self.time = time if time < math.inf else self._next_end()
        self.score.check_size(time)
        if self.starts_bar:
            self.score.bars.add(time, self.metre)
            self.starts_bar = False
        self.earliest = time + _EPSILON
        heads = self.score.heads
        for spine, text, token in events:
            length, notes = token.duration, token.notes
            if spine.held:
                self.release([spine], time)
            if notes and (spine.unpitched_instrument or spine.percussion_clef or spine.ossia):
                for _ in notes:
                    self.score.notice(_OSSIA if spine.ossia else UNPITCHED, self.line)
                notes = ()
            if length:
                if spine.end != time and abs(spine.end - time) > _EPSILON:
                    self.score.notice(
                        "durations do not add up; a note was timed by its line", self.line, text
                    )
                spine.end = time + length
                spine.is_timed = self.is_timed = True
            elif token.is_timed or not self._holds(spine, text):
                self.earliest = time - _EPSILON  # the note after a grace note begins at the same time
            else:
                spine.held = range(len(heads), len(heads) + len(notes))
            voice = spine.staff * _MAX_SPINES + spine.layer
            for duration, midi, fifths, tie in notes:
                heads.append(
                    Notehead(time, duration, midi, fifths, spine.part, voice, self.bar, spine.key, tie)
                )
        if not self.is_timed:
            self.step_end = time + (self.timebase or 1.0) * (self.earliest > time)

    def _holds(self, spine: Spine, text: str) -> bool:
        """Return whether a token without a duration lasts until its spine's next one. Warn of a guess."""
        if (self.timebase and not self.is_timed) or any(other.recip for other in self.spines):
            return True
        # Among notes that have durations, it is more likely a grace note that lacks its mark.
        outcome = "was given none" if spine.is_timed else "was timed by its line, or else as a quarter note"
        self.score.notice(f"a note or rest without a duration {outcome}", self.line, text)
        return not spine.is_timed

    def release(self, spines: Iterable[Spine], time: float | None = None) -> None:
        """End the notes without a duration that these spines hold: at `time`, or else at the next line."""
        heads = self.score.heads
        for spine in spines:
            if spine.held:
                spine.end = self._next_end() if time is None else time
            for index in spine.held:
                heads[index] = heads[index]._replace(duration=max(spine.end - heads[index].onset, 0))
            spine.held = ()

    def _next_end(self) -> float:
        """Return the time at which the next note or rest ends, and so the next data line should begin."""
        ends = (
            spine.end for spine in self.spines if (spine.kern or spine.recip) and spine.end > self.earliest
        )
        return min(ends, default=self.time) if self.is_timed else self.step_end

    def _interpret(self, tokens: list[str]) -> None:
        for spine, token in zip(self.spines, tokens, strict=True):
            if token == "*":
                continue
            if token.startswith("*MM"):
                self._tempo(token)
            elif token.startswith("*tb"):
                self.timebase = parse_duration(token)
            elif token.startswith("*>"):  # the label of a section, such as an ending
                self.score.joints.append(self._next_end())
            elif spine.kern:
                self._set(spine, token)
        if not _PATH_CHANGES.isdisjoint(tokens) or any(token.startswith("**") for token in tokens):
            self._change_paths(tokens)

    def _tempo(self, token: str) -> None:
        if (match := _TEMPO.match(token)) and float(match[1]) > 0:
            self.score.set_tempo(self._next_end(), float(match[1]))
        else:
            self.score.notice("a tempo that is not a number was ignored", self.line, token)

    def _set(self, spine: Spine, token: str) -> None:
        if token.startswith("*k["):
            for other in self.spines:  # a signature holds for the whole staff
                if other.staff == spine.staff:
                    other.key, other.has_signature = key_signature(token), True
        elif key := _KEY.match(token):
            for other in self.spines:
                if other.staff == spine.staff and not other.has_signature:
                    other.key = signature_of(key[1])
        elif metre := _METRE.match(token):
            # As in durations, 0 is a breve, and 2%3 is three halves of a whole note.
            lower = (int(metre[2]) or 0.5) / int(metre[3] or 1)
            self.metre = Metre(sum(map(int, metre[1].split("+"))), lower)
        elif token.startswith("*part") and (number := _NUMBER.match(token, 5)):
            spine.part = int(number[0])
        elif instrument := _INSTRUMENT.match(token):
            spine.unpitched_instrument = instrument[1] in _UNPITCHED_INSTRUMENTS
        elif token.startswith("*clef"):
            for other in self.spines:
                if other.staff == spine.staff:
                    other.percussion_clef = token.startswith("*clefX")
        elif token.startswith(("*S/", "*Xstrophe")):
            spine.ossia = token == "*S/ossia"
        elif not token.startswith("*"):
            raise Unreadable(f"{quoted(token)} is on a line of interpretations, but does not begin with *")

    def _change_paths(self, tokens: list[str]) -> None:
        spines: list[Spine] = []
        exchanged = []
        if "*-" in tokens:
            self.release(spine for spine, token in zip(self.spines, tokens, strict=True) if token == "*-")
        for index, (spine, token) in enumerate(zip(self.spines, tokens, strict=True)):
            if token == "*v" and index and tokens[index - 1] == "*v":
                spines[-1] = _joined(spines[-1], spine)
            elif token.startswith("**"):
                spines.append(self._new_spine(token))
            elif token != "*-":
                spines.append(spine)
            if token == "*^":
                used = {other.layer for other in (*self.spines, *spines) if other.staff == spine.staff}
                spines.append(replace(spine, held=(), layer=min(set(range(len(used) + 1)) - used)))
            elif token == "*+":
                spines.append(Spine(kern=False))  # the next line says what it holds
            elif token == "*x":
                exchanged.append(len(spines) - 1)
            if len(spines) > _MAX_SPINES:
                raise Unreadable(f"more than {_MAX_SPINES} spines")
        if len(exchanged) % 2:
            raise Unreadable("*x needs a second spine to exchange with")
        for left, right in zip(exchanged[::2], exchanged[1::2], strict=True):
            spines[left], spines[right] = spines[right], spines[left]
        self.spines, self.has_ended = spines, not spines


def _joined(left: Spine, right: Spine) -> Spine:
    kept = right if left.ossia or not left.kern else left
    return replace(kept, end=max(left.end, right.end), held=[*left.held, *right.held])


def signature_of(key: str) -> float:
    """Return the sharps of a key such as ``G-:`` or ``d:dor``, or `NO_KEY` if it has more than seven."""
    try:
        return parse_key(key).signature
    except PitchspellError:
        return NO_KEY


def key_signature(token: str) -> float:
    """Return the sharps in a signature such as ``*k[f#c#]``, negative for flats.

    Return `NO_KEY` if it is not a usual run of sharps or of flats.
    """
    signs = set(re.findall("[a-g][-#]", token.lower()))
    if signs == {f"{letter}#" for letter in "fcgdaeb"[: len(signs)]}:
        return len(signs)
    if signs == {f"{letter}-" for letter in "beadgcf"[: len(signs)]}:
        return -len(signs)
    return NO_KEY
