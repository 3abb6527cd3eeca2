"""ABC 2.1. Each tune is a movement, and each of its voices a part.

This module splits a file into tunes and their lines. `fields` reads the likes of ``K:``, and `voice` the
music.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.abc.fields import Settings, apply_field, quarters_per_minute
from pitchspell.formats.scores.abc.voice import TOKEN, Voice
from pitchspell.formats.scores.score import Score, Unreadable, movement_tables
from pitchspell.formats.source import movement_name, read_text

# A line of music may begin with a note or rest and a repeat sign.
_FIELD = re.compile(r"(?![A-GXZa-gx-z]:[|:])([A-Za-z+]):(.*)")
_COMMENT = re.compile(r"(?<!\\)%.*")
_QUOTED = re.compile(r'"[^"]*"|![^!\s]*!|\+[^+\s]*\+|\[[A-Za-z]:[^][]*]')
_PROSE = re.compile(r"[h-t]{2}|[h-tw][a-g][h-tw]")
_MAX_VOICES = 1000
# Word processors curl the quotation marks, and the letters between them would then be taken for notes.
_TYPOGRAPHY = str.maketrans("“”„‘’–−", '"""\'\'--')


def read(path: Path) -> pl.DataFrame:
    """Return the note table of an ABC file. Raise `PitchspellError` if it is damaged or has no notes."""
    return movement_tables(read_scores(path), movement_name(path), path)


def read_scores(path: Path) -> list[Score]:
    """Return the noteheads of each tune, before ties are joined. Errors are as for `read`."""
    text = read_text(path).translate(_TYPOGRAPHY)
    if not text.strip():
        raise PitchspellError(f"{path}: the file is empty")
    # What comes before the first X: is the file's header, or else a tune that lacks its number.
    tune = header = _Tune(Score(movement_name(path), path), Settings(), numbered=False)
    scores = []
    for number, line in _without_prose(header.score.lines(text)):
        if line.startswith("X:"):
            tune = _Tune(Score(movement_name(path), path), header.inherited, numbered=True)
            scores.append(tune.score)
        try:
            tune.add_line(line, number)
        except Unreadable as fault:
            raise tune.score.error(fault, number) from None
    if header.score.heads or not scores:
        return [header.score, *scores]
    header.score.give_warnings()
    return scores


def _without_prose(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yield the trimmed lines, but for those from ``%%begintext`` or the like to its end."""
    skipping = False
    for number, line in lines:
        line = line.strip()
        skipping = line.startswith("%%begin") or (skipping and not line.startswith(("%%end", "X:")))
        if not skipping:
            yield number, line


class _Tune:
    def __init__(self, score: Score, settings: Settings, *, numbered: bool) -> None:
        self.score, self.numbered = score, numbered
        self.settings = self.inherited = settings  # those of a new voice, and those before the tune's key
        self.declared: dict[str, list[str]] = {}  # the properties of the voices that the header names
        self.voices: dict[str, Voice] = {}
        self.current: Voice | None = None
        self.in_body = self.ended = False
        self.line = 0
        self.latest_field = self.latest_voice = ""

    def add_line(self, line: str, number: int) -> None:
        """Add a line of the file. Raise `Unreadable` for an impossible value."""
        self.line = number
        if not line:
            self.ended = bool(self.score.heads)
            return
        line = _COMMENT.sub("", f"I:{line[2:]}" if line.startswith("%%") else line)
        if field := _FIELD.match(line):
            name, value = field[1], field[2].strip()
            if name == "+":  # it continues the field before
                name = self.latest_field or "r"
                value = f"{self.latest_voice} {value}" if name == "V" else value
            self.latest_field = name
            self._add_field(name, value)
        elif line:
            self._add_other(line)

    def _add_other(self, line: str) -> None:
        """Add a line that is not a field: music, or else words whose letters must not become notes."""
        has_bars = "|" in line
        is_prose = not has_bars and _PROSE.search(_QUOTED.sub("", line)) is not None
        if not self.in_body:
            if has_bars or (self.numbered and not is_prose):  # any text may come before the first tune
                self.score.notice("ignored what may be music, before the tune's K: field", self.line)
        elif not self.ended:
            if is_prose:
                self.score.notice("ignored words among the music", self.line, line)
            else:
                self._add_music(line)
        elif has_bars:  # an empty line ends a tune, but people also leave them within it
            self.score.notice("took music after an empty line as part of the tune before it", self.line)
            self._add_music(line)
        elif not is_prose:
            self.score.notice("ignored what may be music, after the empty line that ends the tune", self.line)

    def _add_music(self, line: str) -> None:
        for token in TOKEN.finditer(line):
            if token["field"]:
                self._add_field(token["field"], token["value"].strip())
            else:
                self._voice().add(token, self.line)
        self.score.check_size(self.current.time if self.current else 0)

    def _add_field(self, name: str, value: str) -> None:
        if name == "V":
            label, properties, *_ = [*value.split(maxsplit=1), "", ""]
            self.latest_voice = label
            if self.in_body:
                voice = self._select(label)
                voice.change(self._applied(voice.settings, name, properties))
            else:
                self.declared.setdefault(label, []).append(properties)
        elif name == "Q":
            settings, time = (
                (self.current.settings, self.current.time) if self.current else (self.settings, 0.0)
            )
            if tempo := quarters_per_minute(value, settings.unit_quarters):
                self.score.set_tempo(time, tempo)
        elif name == "m":
            self.score.notice("a macro is not expanded", self.line, value)
        elif self.current:
            self.current.change(self._applied(self.current.settings, name, value))
        else:
            self.settings = self._applied(self.settings, name, value)
            if name == "K":  # it ends the header, after which the metre no longer sets the unit
                self.in_body, self.settings = True, self.settings._replace(unit=self.settings.unit_quarters)
            elif not self.in_body:
                self.inherited = self.settings

    def _applied(self, settings: Settings, name: str, value: str) -> Settings:
        return apply_field(settings, name, value, lambda what: self.score.notice(what, self.line, value))

    def _voice(self) -> Voice:
        return self.current or self._select(next(iter(self.declared), "1"))

    def _select(self, label: str) -> Voice:
        if label not in self.voices:
            settings = self.settings
            for properties in self.declared.setdefault(label, []):
                settings = self._applied(settings, "V", properties)
            if len(self.declared) > _MAX_VOICES:
                raise Unreadable(f"more than {_MAX_VOICES} voices")
            self.voices[label] = Voice(self.score, list(self.declared).index(label) + 1, settings)
        self.current = self.voices[label]
        return self.current
