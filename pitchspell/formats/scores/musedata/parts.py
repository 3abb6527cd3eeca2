"""Split MuseData files into parts, and choose the parts that make up the music once."""

import re
import sys
from array import array
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.scores.score import Score
from pitchspell.formats.source import read_text
from pitchspell.limits import MAX_NOTES, check_file_size, check_movement_size

# A file may hold its music several times, edited for different uses. The first of these that it has is read.
_GROUPS = ("sound", "score", "short", "parts", "tracks", "data")
_MEMBERSHIPS = "group memberships:"
_PLACE = re.compile(r"(\w+): *part +([0-9]{1,6}) +of +([0-9]{1,6})", re.IGNORECASE)
_DAMAGED_BANNER = re.compile(r"[^&]{1,3}&{10}")
_STAGE_1_NOTE = re.compile(r"(?:[A-G][#f]{0,2}[0-9]|rest) +[0-9]")


@dataclass
class Part:
    """The header fields and the music records of one part."""

    path: Path
    line: int  # of its first record
    groups: list[str] = field(default_factory=list)
    places: dict[str, tuple[int, int]] = field(default_factory=dict)  # its number and the count, by group
    records: list[str] = field(default_factory=list)  # of its music
    lines: "array[int]" = field(default_factory=lambda: array("i"))  # their line numbers


def find_parts(path: Path, score: Score) -> list[Part]:
    """Return the parts to read from a file or folder, from the top of the score down.

    Repairs are noted in `score`. Raise `PitchspellError` if there is no part, or more than one movement.
    """
    parts = []
    for file in _files(path):
        score.where = file
        found = list(_split(file, score))
        if not found and file != path:
            warn(f"{file}: left out, because it holds no MuseData part")
        parts += found
    if not parts:
        raise PitchspellError(f"{path}: not MuseData: no part has a $ record, with which the music begins")
    return _choose(parts, path)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    try:
        files = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
        check_file_size(sum(file.stat().st_size for file in files), path)
        return files
    except OSError as error:
        raise PitchspellError(f"{path}: {error.strerror}") from error


def _records(path: Path, score: Score) -> tuple[list[str], "array[int]"]:
    """Return the text and the number of each line that is neither blank nor a comment."""
    content = read_text(path)
    if len(content) > MAX_NOTES:  # counting takes time
        check_movement_size(sum(content.count(f"\n{letter}") for letter in "ABCDEFG"), 0, path)
    records, lines, comment_from = [], array("i"), None
    for line, text in score.lines(content):
        if "&" in text and (text[0] == "&" or (text[0] != "@" and _DAMAGED_BANNER.match(text))):
            if text[0] != "&":
                score.notice("stray characters before a line of & were ignored", line, text[:8])
            comment_from = None if comment_from else line
        elif comment_from:
            if text.startswith("/END"):
                raise score.error("a comment opened with & runs past the end of its part", comment_from)
        elif text and text[0] != "@" and not text.isspace():
            records.append(sys.intern(text))  # most records recur
            lines.append(line)
    if comment_from:
        score.notice("a comment opened with & is never closed", comment_from)
    return records, lines


def _split(path: Path, score: Score) -> Iterator[Part]:
    """Yield the parts of a file. Each has a header, its music from a $ record on, and perhaps footnotes."""
    records, lines = _records(path, score)
    marks = [index for index, text in enumerate(records) if text[0] == "/"]
    ends = [index for index in marks if records[index].startswith(("/END", "/eof"))]
    footnotes = [index for index in marks if records[index].startswith("/FINE")] + [len(records)]
    for before, end in pairwise([-1, *ends, len(records)]):
        if (start := before + 1) >= end:
            continue
        part, stop = Part(path, lines[start]), min(end, footnotes[bisect(footnotes, before)])
        while start < stop and records[start][0] != "$":
            _read_header(part, records[start], lines[start], score)
            start += 1
        part.records, part.lines = records[start:stop], lines[start:stop]
        if headers := [text for text in part.records if text[0] == "G" and _lists_groups(text)]:
            line = part.lines[part.records.index(headers[0])]
            raise score.error("a part begins before the one above has ended with /END", line)
        if part.records:
            if end == len(records):
                score.notice("the file ends without /END, so it may be cut off", lines[-1])
            yield part


def _read_header(part: Part, text: str, line: int, score: Score) -> None:
    """Note what a record of the header says of the part's groups."""
    if _lists_groups(text):
        part.groups = re.findall(r"\w+", text.lower()[len(_MEMBERSHIPS) :])
    elif place := _PLACE.match(text):
        part.places[place[1].lower()] = int(place[2]), int(place[3])
    elif _STAGE_1_NOTE.match(text):
        raise score.error("notes before any $ record: this is MuseData stage 1; only stage 2 is read", line)


def _lists_groups(text: str) -> bool:
    return text.lower().startswith(_MEMBERSHIPS)


def _choose(parts: list[Part], path: Path) -> list[Part]:
    present = [group for part in parts for group in part.groups if group != "midi"]
    group = next((group for group in (*_GROUPS, *present) if group in present), "")
    chosen = [part for part in parts if group in part.groups or not part.groups]
    # A part printed on its own calls itself 1 of 1, which says nothing of its place in the score.
    places = [place for part in chosen if (place := part.places.get(group, (1, 1))) != (1, 1)]
    if len(set(places)) < len(places):
        raise PitchspellError(
            f"{path}: holds more than one movement: parts of group {group!r} share a number"
        )
    if not places or len(places) < len(chosen):
        return chosen
    _, expected = places[0]
    if 1 < len(chosen) < expected:
        warn(f"{path}, line {chosen[0].line}: has only {len(chosen)} of the {expected} parts of {group!r}")
    return sorted(chosen, key=lambda part: part.places[group])
