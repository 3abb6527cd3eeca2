"""Find the title of the music in a file.

A title only helps a reader to find a movement. So it is taken from the head of the file with a few patterns,
which costs far less than parsing the file again.
"""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pitchspell.errors import PitchspellError
from pitchspell.formats import archives
from pitchspell.formats.source import decode, read_bytes, read_head

_HEAD_BYTES = 2**16
_LONGEST = 200
_NOT_ASCII = bytes(range(128, 256))
# What programs write where the user gave no title.
_PLACEHOLDER = re.compile(
    r"(?i)title|untitled( score)?|score|music21 fragment|.*\.(mxl|(music)?xml|msc[xz]|mid)"
)


def _record(key: str) -> str:
    return rf"^!!!{key}(?:@+\w*)?:(.*)"


def _element(name: str) -> str:
    return rf"<{name}(?:\s[^<>]*)?>([^<]*)"


# The parts of a title, from the work to the movement. Each has a pattern, and a word for a bare number.
_PARTS = (
    # kern
    *((_record(key), word) for key, word in (("OPR", ""), ("OTL", ""), ("OPS", "op."), ("ONM", "no."))),
    *((_record(key), word) for key, word in (("SCT", ""), ("OMV", "movement"), ("OMD", ""))),
    # MuseData, whose numbers are followed by the source, the work and the movement
    (r"^WK#:.*\n.*\n(.*)", ""),
    (r"^WK#:.*\n.*\n.*\n(.*)", "movement"),
    # MusicXML
    *((_element(name), word) for name, word in (("work-title", ""), ("work-number", "no."))),
    *((_element(name), "movement") for name in ("movement-number", "movement-title")),
    # MuseScore
    *((_element(f'metaTag name="{name}"'), "") for name in ("workTitle", "movementTitle")),
    # MEI
    (r"<titleStmt[^<>]*>\s*" + _element("title"), ""),
    # ABC
    (r"^X:.*\n(?:[%A-Z].*\n){0,9}?T:([^%\n]*)", ""),
)
_PATTERNS = [(re.compile(pattern, re.MULTILINE), word) for pattern, word in _PARTS]


def title_of(path: Path) -> str | None:
    """Return the title that a file states, or None. A folder of parts has the title of its first file."""
    with suppress(PitchspellError, OSError):
        head = _head(min(path.glob("[!.]*"), default=path) if path.is_dir() else path)
        # The head may end within a letter, and would then not pass for UTF-8.
        text = decode(head.rstrip(_NOT_ASCII), path, errors="replace")
        parts: list[str] = []
        for part in _parts(text):
            if not re.search(rf"(?<!\w){re.escape(part)}(?!\w)", " ".join(parts), re.IGNORECASE):
                parts.append(part)
        return ", ".join(parts)[:_LONGEST] or None
    return None


def _head(path: Path) -> bytes:
    """Return the first bytes of a file, or of the score within it if it is an archive."""
    head = read_head(path, _HEAD_BYTES)
    if not head.startswith(b"PK\x03\x04"):
        return head
    with archives.opened(read_bytes(path), path) as archive:
        listed, members = archives.listed(archive, path), archive.namelist()
        for name in (*listed, *members):
            if name in members and name != archives.CONTAINER and name.endswith(("xml", ".mscx")):
                return archives.extract(archive, name)[:_HEAD_BYTES]
    return b""


def _parts(text: str) -> Iterator[str]:
    for pattern, word in _PATTERNS:
        if found := pattern.search(text):
            part = " ".join(html.unescape(found[1][:_LONGEST]).split()).removesuffix(".")
            if part and not _PLACEHOLDER.fullmatch(part):
                yield f"{word} {part}".strip() if part.isdigit() else part
