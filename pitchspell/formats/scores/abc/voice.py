"""Turn the music code of one ABC voice into noteheads."""

import math
import re
from functools import lru_cache

from pitchspell.formats.scores.abc.fields import ACCIDENTAL, SMALL_SYMBOLS, Settings, alteration
from pitchspell.formats.scores.score import (
    MICROTONE,
    UNPITCHED,
    Notehead,
    Score,
    Unreadable,
    checked_midi,
    quoted,
    written_pitch,
)
from pitchspell.formats.scores.ties import TIE_MAY_STOP, TIE_START

_NOTE = re.compile(rf"({ACCIDENTAL})?([A-Ga-g])([,']*)([\d/]*)( *\.?-)?")
_NOT_NOTES = re.compile(r'"[^"]*"|![^!\s]*!|\+[^+\s]*\+')
_HARMLESS_IN_CHORD = re.compile(r"[xz][\d/]*|[\s.~H-Wuvy()`]")
_LIKE_NOTES = re.compile(rf"!(?!f+z?!)(?:(?:{ACCIDENTAL})?[A-Ga-gz][,'\d/<>-]*+)++!")
# The last group that matches names the kind of token.
TOKEN = re.compile(
    rf"""(?P<note>(?:{ACCIDENTAL})?[A-Ga-g][,']*[\d/]*)
    | \[(?P<field>[A-Za-z]):(?P<value>[^][]*)]
    | "(?P<text>(?:[^"\\]|\\.)*+)"
    | (?P<bar>(?:\[?\|[]|]*|::):*(?:[ ]?\d[-,\d]*)?)
    | (?P<ending>\[\d[-,\d]*|\[(?="[^"]*"[^]]{{0,200}}\|))
    | (?P<chord>\[(?P<notes>[^][|]*)](?P<length>[\d/]*))
    | (?P<decoration>![^][!\s|:]*!|\+(?:[^+\s|h-y.<>]*[h-y.<>][^+\s|]*|f+|[0-5])\+)
    | (?P<old_chord>\+(?P<old_notes>[-_^=A-Ga-g,'\d/ ]+)\+(?P<old_length>[\d/]*))
    | (?P<rest>[xz][\d/]*) | (?P<bars>[XZ]\d*)
    | (?P<tuplet>\(\d+(?::\d*){{0,2}}) | (?P<broken>>+|<+) | (?P<tie>-)
    | (?P<grace>\{{/?|}}) | (?P<overlay>\(?&)
    | (?P<symbol>[{SMALL_SYMBOLS}]) | (?P<mark>y[\d.]*|[\s.~H-W()`\\$!:*])
    | (?P<unknown>".*|.)""",
    re.VERBOSE,
)
_NOT_ABC = "ignored what is not ABC"
_OTHER_OCTAVE = "an accidental was not applied in another octave; choose with %%propagate-accidentals"
_TUPLET_TIMES = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}


@lru_cache(maxsize=1024)
def _length(text: str) -> float:
    """Return the multiple of the unit that follows a note, such as ``3/2`` or ``//``."""
    if not re.fullmatch(r"\d{0,3}(/([1-9]\d{0,2})?){0,7}", text):
        raise Unreadable(f"impossible length {quoted(text)}")
    multiple, *divisors = text.split("/")
    return int(multiple or 1) / math.prod(int(divisor or 2) for divisor in divisors)


class Voice:
    """One ``V:`` of a tune, which adds its notes to the score as the part `part`."""

    def __init__(self, score: Score, part: int, settings: Settings) -> None:
        self.score, self.part, self.settings = score, part, settings
        self.time = 0.0
        self._line = 0
        self._bar, self._bar_start, self._bar_end, self._layer = 1, 0.0, 0.0, 1
        self._first_bar: list[int] | None = []  # its noteheads, while it lasts
        # This bar's accidentals, by letter and octave. The octave None holds each letter's latest.
        self._in_force: dict[tuple[str, int | None], float] = {}
        self._tied: dict[tuple[int, str, int], float] = {}  # the accidentals that ties carry, by layer
        # The latest note, chord or rest, which a tie or a broken rhythm changes afterwards.
        self._latest: list[tuple[int, tuple[int, str, int], float]] = []
        self._latest_length = 0.0
        self._graces: list[int] = []  # the noteheads since then
        self._in_grace = False
        self._next_factor = 1.0
        self._tuplets: list[tuple[float, int]] = []  # each one's factor, and its notes still to come

    def change(self, settings: Settings) -> None:
        """Use other settings from here on. A new key ends the accidentals of the bar."""
        if settings.key != self.settings.key:
            self._in_force = {}
        self.settings = settings

    def add(self, token: re.Match[str], line: int) -> None:
        """Add a match of `TOKEN`. Raise `Unreadable` for an impossible pitch or length."""
        self._line, text = line, token[0]
        match token.lastgroup:
            case "note":
                self._add_notes(text, 1)
            case "chord":
                self._add_chord(_NOT_NOTES.sub("", token["notes"]), token["length"])
            case "old_chord":
                self._add_chord(token["old_notes"], token["old_length"])
            case "rest":
                self._add_rest(_length(text[1:]) * self.settings.unit_quarters * self._factor())
            case "bars":
                for index in range(int(_length(text[1:]))):
                    if index:
                        self._end_bar()
                    self._add_rest(self.settings.bar_quarters)
            case "bar":
                self._end_bar()
            case "tie":
                self._tie(self._latest)
            case "broken":
                self._break_rhythm(text)
            case "tuplet":
                self._begin_tuplet(text)
            case "grace":
                self._in_grace = text != "}"
            case "overlay" if text == "&":
                self._bar_end, self.time = max(self._bar_end, self.time), self._bar_start
                self._layer, self._latest, self._in_force = self._layer + 1, [], {}
            case "overlay":
                raise Unreadable("overlays with (& are not standard ABC; use & in each bar, or V: fields")
            case "text" if not text.startswith(("^", "_", "<", ">", "@"), 1):
                fifths = self.settings.transposition.fifths
                self.score.add_printed_symbol(token["text"], self.time, self.part, fifths, line)
            case "decoration" if re.match(r".(8v|15m)[ab]\(", text):
                self.score.notice("an octave line is not applied", line, text)
            case "decoration" if _LIKE_NOTES.fullmatch(text):  # old programs broke lines with !
                self.score.notice("took for a decoration what may be notes", line, text)
            case "symbol" if text not in self.settings.symbols:
                self.score.notice("ignored a letter that no U: field defines", line, text)
            case "unknown":
                self.score.notice(_NOT_ABC, line, text)

    def _add_chord(self, text: str, length: str) -> None:
        if rest := _HARMLESS_IN_CHORD.sub("", _NOTE.sub("", text)):
            self.score.notice(_NOT_ABC, self._line, rest)
        self._add_notes(text, _length(length))

    def _add_notes(self, text: str, multiple: float) -> None:
        """Add a note, or the notes of a chord, which lasts as long as the first of them."""
        if not (notes := _NOTE.findall(text)):
            return
        settings, heads = self.settings, self.score.heads
        scale = 0.0 if self._in_grace else multiple * settings.unit_quarters * self._factor()
        semitones, fifths = settings.transposition
        added, tied = [], []
        for sign, letter, marks, length, tie in notes:
            octave = 4 + letter.islower() + marks.count("'") - marks.count(",")
            octave += settings.octaves + settings.clef_octaves
            place = self._layer, letter.upper(), octave
            alter = self._alteration(sign, place)
            if settings.percussion or alter % 1:
                self.score.notice(UNPITCHED if settings.percussion else MICROTONE, self._line)
                continue
            midi, name = written_pitch(letter.upper(), int(alter), octave)
            added.append((len(heads), place, alter))
            tied += added[-1:] if tie else []
            pitch, duration = (checked_midi(midi + semitones), name + fifths), scale * _length(length)
            voice, sharps = (self.part, self._layer), settings.sharps + fifths
            heads.append(Notehead(self.time, duration, *pitch, *voice, self._bar, sharps, TIE_MAY_STOP))
        self.score.bars.add(self._bar_start, settings.metre)
        if self._first_bar is not None:
            self._first_bar += [index for index, _, _ in added]
        if self._in_grace:
            self._graces += [index for index, _, _ in added]
        else:
            self._add_rest(scale * _length(notes[0][3]))
        self._latest = added if not self._in_grace else self._latest
        self._tie(tied)

    def _alteration(self, sign: str, place: tuple[int, str, int]) -> float:
        _, letter, octave = place
        reach, in_key = self.settings.reach, self.settings.key[letter]
        if sign:
            if reach != "not":
                self._in_force[letter, octave] = self._in_force[letter, None] = alteration(sign)
            return alteration(sign)
        if place in self._tied:
            return self._tied[place]
        in_octave, latest = (self._in_force.get((letter, scope), in_key) for scope in (octave, None))
        # A musician reads the printed tune by octave, but the standard has players alter every octave.
        if reach is None and in_octave != latest:
            self.score.notice(_OTHER_OCTAVE, self._line)
        return latest if reach == "pitch" else in_octave

    def _add_rest(self, length: float) -> None:
        self.time += length
        self._latest, self._latest_length, self._graces = [], length, []
        if self._tied:
            self._tied = {place: alter for place, alter in self._tied.items() if place[0] != self._layer}

    def _tie(self, notes: list[tuple[int, tuple[int, str, int], float]]) -> None:
        if self._in_grace:  # a grace note that is tied to the main note adds nothing to it
            return
        for index, place, alter in notes:
            self.score.heads[index] = self.score.heads[index]._replace(tie=TIE_START | TIE_MAY_STOP)
            self._tied[place] = alter

    def _factor(self) -> float:
        """Return what tuplets and a broken rhythm do to the next note's length, and count that note."""
        factor, self._next_factor = self._next_factor, 1.0
        if self._tuplets:
            for ratio, _ in self._tuplets:
                factor *= ratio
            self._tuplets = [(ratio, left - 1) for ratio, left in self._tuplets if left > 1]
        return factor

    def _begin_tuplet(self, text: str) -> None:
        if re.search(r"\d{3}", text) or len(self._tuplets) > 8:
            raise Unreadable(f"impossible tuplet {quoted(text)}")
        notes, time, count = (int(number or 0) for number in [*text[1:].split(":"), "", ""][:3])
        if not notes:
            raise Unreadable(f"impossible tuplet {quoted(text)}")
        metre = self.settings.metre
        time = time or _TUPLET_TIMES.get(notes, 3 if metre and metre.is_compound else 2)
        self._tuplets.append((time / notes, count or notes))

    def _break_rhythm(self, signs: str) -> None:
        if self._in_grace:
            return
        short, heads = 0.5 ** len(signs), self.score.heads
        factor, self._next_factor = (2 - short, short) if signs[0] == ">" else (short, 2 - short)
        self.time += self._latest_length * (factor - 1)
        self._latest_length *= factor
        for index, _, _ in self._latest:
            heads[index] = heads[index]._replace(duration=heads[index].duration * factor)
        for index in self._graces:
            heads[index] = heads[index]._replace(onset=self.time)

    def _end_bar(self) -> None:
        if self._in_grace:
            self.score.notice("grace notes have no closing }, and end with their bar", self._line)
        self.time = max(self.time, self._bar_end)
        if self.time > self._bar_start:
            if self._first_bar is not None and self.settings.metre and self._is_short():
                self._bar = 0  # an upbeat
                for index in self._first_bar:
                    self.score.heads[index] = self.score.heads[index]._replace(bar=0)
            self._bar, self._first_bar = self._bar + 1, None
            self.score.check_size(self.time)
        self._bar_start, self._layer, self._in_force, self._in_grace = self.time, 1, {}, False
        self._latest_length = 0.0

    def _is_short(self) -> bool:
        return self.time - self._bar_start < self.settings.bar_quarters - 1e-6
