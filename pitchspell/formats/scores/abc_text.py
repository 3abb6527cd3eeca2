"""Rewrite ABC as the plain, one-voice tunes that music21 reads rightly.

Left to itself, music21 forgets accidentals in chords and over ties, ignores inline fields, bars' rests and
the ties of chords, starts a new part at every ``V:``, reads prose between tunes as notes, and keeps only one
of the tunes that share a number. It is not told the metre, as it can take minutes over an overfull bar.
"""

import re
from dataclasses import dataclass, field

from pitchspell.errors import PitchspellError, warn
from pitchspell.limits import check_movement_size

_FIELD = re.compile(r"([A-Za-z+]):(?![|:])(.*)")
_NOTE = re.compile(r"(?P<sign>[_^]{1,2}|=)?(?P<pitch>[A-Ga-g][,']*)(?P<length>[\d/]*)(?P<tie> *-)?")
_TOKEN = re.compile(
    rf"""(?P<text>"[^"]*"|![^!\s|]*!|\+[^+\s|]*\+)
    | \[(?P<field>[A-Za-z]):(?P<value>[^][]*)]
    | \[(?P<chord>[^][|"]*)](?P<chord_length>[\d/]*)(?P<chord_tie>[ ]*-)?
    | (?P<bar>\||::) | (?P<overlay>&) | [ZX](?P<rests>\d{{0,4}}) | (?P<space>x)
    | (?P<note>{_NOTE.pattern.replace(" ", "[ ]")})""",
    re.VERBOSE,
)
_TRANSPOSING = re.compile(r"\b(transpose|octave|shift|sound|instrument)=(?!0)|(treble|bass|alto|tenor)[-+]8")
_VALID_FIELDS = {"M": r"\D*(\d{1,2}(\D+|$)){0,8}", "L": r"1( */ *[1-9]\d{0,2})?"}
_NOT_NOTES = re.compile(r'^[A-Za-z+]:.*|%.*|"[^"\n]*"|![^!\n]*!', re.MULTILINE)


@dataclass
class Voice:
    """One voice of a tune, which can be parsed as a tune of its own."""

    fields: dict[str, str]  # those in force
    pieces: list[str]
    first_bar_quarters: float  # by the metre
    chord_ties: list[list[bool]] = field(default_factory=list)  # for each chord, which notes are tied over
    in_force: dict[str, str] = field(default_factory=dict)  # this bar's accidentals
    tied: dict[str, str] = field(default_factory=dict)  # the accidentals of notes that are tied over
    has_notes: bool = False

    @property
    def text(self) -> str:
        """Return the voice as ABC text."""
        return "".join(self.pieces) + "\n"


def tunes(text: str, where: object) -> list[list[Voice]]:
    """Return the voices of each tune, in the order of the file.

    Raise `PitchspellError`, naming `where`, for impossible values, voice overlays or too many notes.
    """
    header, *blocks = re.split(r"(?m)^(?=X:)", text)
    if not blocks:
        header, blocks = "", [text]
    shared = re.findall(r"(?m)^(?:[LM]:|%%propagate-accidentals).*", header)
    first_line, result = header.count("\n") + 1, []
    for block in blocks:
        check_movement_size(sum(map(_NOT_NOTES.sub("", block).count, "ABCDEFGabcdefg")), 0, where)
        tune = _Tune(where)
        for line in shared:
            tune.add_line(line, 1)
        tune.add_lines(block.split("\n"), first_line)
        first_line += block.count("\n")
        result.append([voice for voice in tune.voices.values() if voice.has_notes])
    return result


class _Tune:
    def __init__(self, where: object) -> None:
        self.file = self.where = where
        self.header = {"X": "1"}
        self.voices: dict[str, Voice] = {}
        self.name = ""  # of the current voice
        self.reach = "octave"  # of an accidental within its bar

    def add_lines(self, lines: list[str], first: int) -> None:
        """Add the lines of one tune, without any prose after it. `first` is the number of the first line."""
        ended = False
        for number, line in enumerate(lines, first):
            # An empty line ends a tune, but people also leave them between its lines.
            if not line.strip():
                ended = any(voice.has_notes for voice in self.voices.values())
            elif not ended or "|" in line or _FIELD.match(line):
                self.add_line(line.strip(), number)

    def add_line(self, line: str, number: int) -> None:
        """Add a line that holds a field or music. `number` is its place in the file."""
        self.where = f"{self.file}, line {number}"
        if line.startswith("%%propagate-accidentals"):
            self.reach = line.split()[-1]
        line = line.partition("%")[0]
        if whole := _FIELD.match(line):
            self._add_field(whole[1], whole[2].strip())
        elif line and "K" not in self.header:
            if "|" in line:
                warn(f"{self.where}: ignored what may be music, before the tune's K: field")
        elif line:
            position = 0
            for token in _TOKEN.finditer(line):
                self.voice.pieces.append(line[position : token.start()])
                self._add_token(token)
                position = token.end()
            self.voice.pieces.append(line[position:] + "\n")

    @property
    def voice(self) -> Voice:
        """Return the current voice. A new one begins with the fields of the tune's header."""
        if self.name not in self.voices:
            beats, beat = _metre(self.header)
            fields = {"L": "1/16" if beats / beat < 0.75 else "1/8"} | self.header
            lines = [f"{name}:{fields[name]}\n" for name in "XLQK" if name in fields]
            self.voices[self.name] = Voice(fields, lines, 4 * beats / beat)
        return self.voices[self.name]

    def _add_field(self, name: str, value: str) -> None:
        if name in "KV" and _TRANSPOSING.search(value):
            warn(f"{self.where}: the transposition in {value[:40]!r} is not applied")
        if name in _VALID_FIELDS and not re.fullmatch(_VALID_FIELDS[name], value):
            raise PitchspellError(f"{self.where}: impossible field {name}:{value[:40]}")
        if name == "V":
            if "K" in self.header or not self.name:
                self.name = value.partition(" ")[0]
        elif name in "MLQK":
            if name == "K":
                value = re.sub(r"\b\w+=\S+|\b(treble|bass|alto|tenor|none)\S*", "", value).strip()
            if "K" not in self.header:
                self.header[name] = value or "C"
            elif value:
                self.voice.fields[name] = value
                if name != "M":
                    self.voice.pieces.append(f"\n{name}:{value}\n")

    def _add_token(self, token: re.Match[str]) -> None:
        voice = self.voice
        if token["field"]:
            self._add_field(token["field"], token["value"].strip())
        elif not token["text"] and re.search(r"\d{4}|/{8}", token[0]):
            raise PitchspellError(f"{self.where}: impossible length in {token[0][:20]!r}")
        elif token["overlay"]:
            raise PitchspellError(f"{self.where}: music21 cannot read voice overlays (&); use V: fields")
        elif token["bar"]:
            voice.in_force.clear()
            voice.pieces.append(token[0])
        elif token["rests"] is not None:
            voice.pieces.append(self._whole_rests(int(token["rests"] or 1)))
        elif token["space"]:
            voice.pieces.append("z")
        elif token["note"]:
            voice.pieces.append(self._explicit([token], False)[0] + ("-" if token["tie"] else ""))
        elif notes := list(_NOTE.finditer(_NOT_NOTES.sub("", token["chord"] or ""))):
            all_tied = bool(token["chord_tie"])
            voice.pieces.append(f"[{''.join(self._explicit(notes, all_tied))}]{token['chord_length']}")
            voice.chord_ties.append([all_tied or bool(note["tie"]) for note in notes])

    def _explicit(self, notes: list[re.Match[str]], all_tied: bool) -> list[str]:
        """Return the text of notes that sound together, each with the accidental that earlier notes imply."""
        voice, written = self.voice, []
        held, voice.tied, voice.has_notes = voice.tied, {}, True
        for note in notes:
            pitch = note["pitch"]
            scope = pitch[0].upper() if self.reach == "pitch" else pitch
            if note["sign"] and self.reach != "not":
                voice.in_force[scope] = note["sign"]
            sign = note["sign"] or held.get(pitch, voice.in_force.get(scope, ""))
            if all_tied or note["tie"]:
                voice.tied[pitch] = sign
            written.append(sign + pitch + note["length"])
        return written

    def _whole_rests(self, bars: int) -> str:
        beats, beat = _metre(self.voice.fields)
        return f"\nL:1/{beat}\n{'|'.join([f'z{beats}'] * bars)}\nL:{self.voice.fields['L']}\n"


def _metre(fields: dict[str, str]) -> tuple[int, int]:
    """Return the numerator and denominator of a metre such as 6/8 or (2+3)/8.

    C, C| and free metre count as 4/4.
    """
    metre = re.search(r"([\d+]+)\)?/([1-9]\d?)", fields.get("M", ""))
    return (sum(map(int, re.findall(r"\d+", metre[1]))), int(metre[2])) if metre else (4, 4)
