"""What the headers of a user's note table mean."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

# Each column's headers, the preferred one first, in lower case and without spaces or punctuation.
_HEADERS = {
    "movement": ("movement", "piece", "file", "filename"),
    "onset": ("onset", "onsettime", "start", "starttime", "time"),
    "duration": ("duration", "dur", "length"),
    "end": ("end", "endtime", "offset", "offsettime"),
    "midi": (
        "midi",
        "midipitch",
        "pitchmidi",
        "midinote",
        "notemidi",
        "midinumber",
        "pitch",
        "notenumber",
        "note",
    ),
    "name": ("name", "pitchname", "notename", "spelling"),
    "fifths": ("fifths",),
    "voice": ("voice",),
    "bar": ("bar", "measure"),
    "part": ("part",),
    "key_signature": ("keysignature",),
    "chord_tones": ("chordtones",),
    "is_drum": ("isdrum", "isdrums", "ispercussion"),
}
TIMES = ("onset", "duration", "end")
# In order of preference, for tables such as partitura's that give each time in several units.
_UNITS = {
    "ms": ("ms", "msec", "millis", "millisecond", "milliseconds"),
    "s": ("s", "sec", "secs", "second", "seconds"),
    None: ("",),
    "quarters": ("quarter", "quarters", "qb", "beat", "beats"),
    "ticks": ("tick", "ticks", "div", "divs", "frame", "frames", "sample", "samples"),
}
_SEPARATORS = ",;\t| "
_HEADER_LINES = 100
# MusicNet counts start_time and end_time in samples, and has each note's length under end_beat.
_MUSICNET = {"starttime", "endtime", "instrument", "note", "startbeat", "endbeat"}
_COMMENT = re.compile(r"\s*(#+|%+|//)[ \t]*(\w+: +)?")
_VALUE = re.compile(r"[-+.,\d][-+.,\deE]*|[A-Ga-g][-#♯xb♭]*\d")


class Column(NamedTuple):
    """A column of a user's table: its position from 0, its header, and the header's time unit."""

    position: int
    header: str
    unit: str | None = None


class Header(NamedTuple):
    """The header row of a CSV file."""

    line: int  # counted from 0; the rows begin on the next
    separator: str
    cells: list[str]


class _Meaning(NamedTuple):
    role: str
    unit: str | None
    rank: tuple[int, int]  # of the unit, then of the header; the lowest is preferred


_MEANINGS = {
    header + suffix: _Meaning(role, unit, (unit_rank, header_rank))
    for role, headers in _HEADERS.items()
    for header_rank, header in enumerate(headers)
    for unit_rank, (unit, suffixes) in enumerate(_UNITS.items())
    for suffix in suffixes
    if role in TIMES or unit is None
}


def header_key(header: str) -> str:
    """Return what matters of a header: its letters and digits, in lower case."""
    return re.sub(r"\bin\b|[^a-z0-9]", "", header.lower().replace("_", " "))


def find_columns(headers: Sequence[str]) -> dict[str, Column]:
    """Return the column for each role that the headers show, such as ``onset``. Others are ignored."""
    known = {
        i: _MEANINGS[header_key(header)]
        for i, header in enumerate(headers)
        if header_key(header) in _MEANINGS
    }
    columns: dict[str, Column] = {}
    for i in sorted(known, key=lambda i: known[i].rank):
        columns.setdefault(known[i].role, Column(i, headers[i].strip(), known[i].unit))
    if _MUSICNET.issubset(keys := [header_key(header) for header in headers]):
        del columns["end"]
        for role, position in (("onset", keys.index("startbeat")), ("duration", keys.index("endbeat"))):
            columns[role] = Column(position, headers[position].strip(), "quarters")
    if "midi" in columns and "name" not in columns:
        # Beside "midi" or "pitch", a column such as "note" usually holds the names.
        for position, meaning in known.items():
            if meaning.role == "midi" and position != columns["midi"].position:
                columns.setdefault("name", Column(position, headers[position].strip()))
    return columns


def onset_like(headers: Sequence[str]) -> str | None:
    """Return a header that seems to give the times of notes, or None if the table may be just a melody."""
    pattern = r"onset|start|offset|time(?!.?sig)|(?<![a-z])end|^(beat|tick)s?$"
    return next((header for header in headers if re.search(pattern, header.strip().lower())), None)


def repeated_header(headers: Sequence[str]) -> str | None:
    """Return a header that we would read but that two columns have, or None if there is none."""
    keys = [header_key(header) for header in headers]
    return next(
        (c.header for c in find_columns(headers).values() if keys.count(header_key(c.header)) > 1), None
    )


def find_header(text: str) -> Header | None:
    """Return the header row of CSV text, or None if there is none.

    Among the first lines, it is the one that names a pitch and the most other columns.
    """
    best, best_count = None, 0
    lines = _first_lines(text)
    for number, line in enumerate(lines):
        for separator in _SEPARATORS:
            columns = find_columns(cells := _split(line, separator))
            # Prose may well hold "name" or "note", so these need the company of a time.
            has_pitch = ("onset" in columns and ("midi" in columns or "name" in columns)) or (
                "midi" in columns
                and (len(cells) == 1 or "duration" in columns or header_key(columns["midi"].header) != "note")
            )
            is_prose = separator == " " and len(columns) <= len(cells) / 2
            if has_pitch and not is_prose and len(columns) > best_count:
                best, best_count = Header(number, separator, cells), len(columns)
    return _out_of_comment(best, lines) if best else None


def given_header(text: str, names: Sequence[str]) -> Header:
    """Return a header with the user's `names`, placed just above the first row of values in CSV text."""
    lines = _first_lines(text)
    number, line = _first_row(lines, 0) or _first_row(lines, 0, least=1) or (0, lines[0])
    # Where several separators fit, the commas are decimal marks.
    separator = max("\t;|, ", key=lambda separator: min(len(_split(line, separator)), len(names)))
    return Header(number - 1, separator, list(names))


def _out_of_comment(header: Header, lines: list[str]) -> Header:
    """Return a header such as ``# onset offset pitch`` without its mark, and with the separator of the rows.

    A header stays as it is if the rows show that its ``#`` heads a column.
    """
    if mark := _COMMENT.match(line := lines[header.line]):
        cells = _split(line[mark.end() :], header.separator)
        _, row = _first_row(lines, header.line + 1) or (0, "")
        for separator in header.separator + _SEPARATORS:
            if len(_split(row, separator)) == len(cells):
                return Header(header.line, separator, cells)
    return header


def _first_row(lines: list[str], start: int, least: int = 2) -> tuple[int, str] | None:
    """Return the first line from `start` on with `least` numbers or pitch names, after its number."""
    for number, line in enumerate(lines[start:], start):
        words = re.findall(r'[^\s,;|"]+', line)
        values = sum(_VALUE.fullmatch(word) is not None for word in words)
        if values >= min(least, len(words) or 1) and not _COMMENT.match(line):
            return number, line
    return None


def passed_over(text: str, header: Header) -> str | None:
    """Return the last line with a digit above the rows of a `given_header`, unless it is a comment."""
    above = reversed(_first_lines(text)[: header.line + 1])
    return next((line for line in above if re.search(r"\d", line) and not _COMMENT.match(line)), None)


def _first_lines(text: str) -> list[str]:
    return text[: 2**16].split("\n")[:_HEADER_LINES]


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
