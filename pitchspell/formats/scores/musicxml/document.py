"""Get a MusicXML file's tree, within the limits and without resolving entities or DTDs."""

import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from lxml import etree

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats import archives
from pitchspell.formats.scores.musicxml.folding import FoldedBars
from pitchspell.formats.scores.xml_tree import parse
from pitchspell.formats.source import read_bytes
from pitchspell.limits import check_movement_size

_FOLD_FROM = 2**24  # bytes; folding doubles the time, so smaller files are parsed whole


@dataclass(frozen=True)
class Document:
    """A parsed MusicXML file."""

    path: Path
    tree: etree._ElementTree
    member: str | None  # the score's name in the archive, if the file is zipped
    folded: FoldedBars = field(default_factory=FoldedBars)


def load(path: Path, *, keep_layout: bool = True) -> Document:
    """Return the parsed file. Without `keep_layout`, the document serves only to be read once.

    Comments and indentation are then dropped to save memory, and a large file's bars are folded.
    Raise `PitchspellError` if the file is not well-formed MusicXML, or is too large.
    """
    data, member = read_bytes(path), None
    if data.startswith(b"PK"):
        with archives.opened(data, path) as archive:
            member = _score_name(archive, path)
            data = archives.extract(archive, member)
    # Counted before parsing, because the tree takes several times the memory of the text.
    check_movement_size(data.count(b"<pitch>"), 0, path)
    folded = FoldedBars()
    root = (
        parse(data, path, keep_layout) if keep_layout or len(data) < _FOLD_FROM else folded.parse(data, path)
    )
    if root.tag not in ("score-partwise", "score-timewise"):
        raise PitchspellError(f"{path}: not a MusicXML score: its root element is <{root.tag}>")
    return Document(path, root.getroottree(), member, folded)


def part_names(document: Document) -> dict[str | None, str | None]:
    """Return the name of each part, or None, by its id."""
    parts = document.tree.getroot().iterfind("part-list/score-part")
    return {part.get("id"): " ".join(part.findtext("part-name", "").split()) or None for part in parts}


def part_id(element: etree._Element) -> str | None:
    """Return the id of the part that an element of its music is in."""
    return next((part.get("id") for part in element.iterancestors("part")), None)


def _score_name(archive: zipfile.ZipFile, path: Path) -> str:
    names = set(archive.namelist())
    for name in archives.listed(archive, path):
        if name in names:
            return name
    scores = [
        name
        for name in names
        if name.lower().endswith((".xml", ".musicxml")) and not name.startswith(("META-INF/", "__MACOSX/"))
    ]
    if len(scores) != 1:
        raise PitchspellError(f"{path}: the archive names no score, and holds {len(scores)} XML files")
    if archives.CONTAINER in names:
        warn(f"{path}: {archives.CONTAINER} is faulty; read the archive's one score, {scores[0]!r}")
    return scores[0]
