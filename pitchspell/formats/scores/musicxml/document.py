"""Get a MusicXML file's tree, within the limits and without resolving entities or DTDs."""

import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats import archives
from pitchspell.formats.scores.musicxml.folding import FoldedBars
from pitchspell.formats.scores.xml_tree import parse
from pitchspell.formats.source import movement_name, read_bytes
from pitchspell.limits import check_movement_size

_FOLD_FROM = 2**24  # bytes; folding doubles the time, so smaller files are parsed whole


@dataclass(frozen=True)
class Document:
    """A parsed MusicXML score."""

    movement: str
    where: object  # for messages
    tree: etree._ElementTree
    member: str | None  # its name in the archive, if the file is zipped
    folded: FoldedBars


def load(path: Path, *, keep_layout: bool = True) -> list[Document]:
    """Return the parsed score of a file, or each score of a zipped opus.

    Without `keep_layout`, a document serves only to be read once. Comments and indentation are then dropped
    to save memory, and a large score's bars are folded. Raise `PitchspellError` if the file is not
    well-formed MusicXML, or is too large.
    """
    data = read_bytes(path)
    if data.startswith(b"PK"):
        with archives.opened(data, path) as archive:
            documents = list(_scores_in(archive, path, keep_layout))
    else:
        documents = [_parsed(data, None, path, path, keep_layout)]
    if not documents or documents[0].tree.getroot().tag == "opus":
        raise PitchspellError(f"{path}: is an opus that only lists scores in other files; give those files")
    if len(documents) == 1:
        return documents
    return [replace(each, movement=f"{each.movement}-{n}") for n, each in enumerate(documents, 1)]


def _parsed(data: bytes, member: str | None, path: Path, where: object, keep_layout: bool) -> Document:
    # Counted before parsing, because the tree takes several times the memory of the text.
    check_movement_size(data.count(b"<pitch>"), 0, where)
    folded, is_whole = FoldedBars(), keep_layout or len(data) < _FOLD_FROM
    root = parse(data, where, keep_layout) if is_whole else folded.parse(data, where)
    if root.tag not in ("score-partwise", "score-timewise", "opus"):
        raise PitchspellError(f"{where}: not a MusicXML score: its root element is <{root.tag}>")
    return Document(movement_name(path), where, root.getroottree(), member, folded)


def _scores_in(archive: zipfile.ZipFile, path: Path, keep_layout: bool) -> Iterator[Document]:
    """Yield the archive's score, or those that its opus lists. Only members of the archive are followed."""
    names, waiting, seen = set(archive.namelist()), [_score_name(archive, path)], set[str]()
    while waiting:
        if (member := waiting.pop()) in seen:
            continue
        where = f"{path}, {member}" if seen else path
        seen.add(member)
        document = _parsed(archives.extract(archive, member), member, path, where, keep_layout)
        if document.tree.getroot().tag != "opus":
            yield document
            continue
        links = (
            next((value for name, value in link.items() if str(name).endswith("href")), "")
            for link in document.tree.iter("score", "opus-link")
        )
        members = {link: _linked_member(member, str(link), names) for link in links}
        if missing := [link for link, found in members.items() if not found]:
            more = f" (and {len(missing) - 1} more)" if len(missing) > 1 else ""
            warn(f"{where}: left out {missing[0]!r:.80}, which the opus lists but the archive lacks{more}")
        waiting += reversed([found for found in members.values() if found])


def _linked_member(opus: str, link: str, names: set[str]) -> str | None:
    paths = (posixpath.join(posixpath.dirname(opus), each) for each in (link, unquote(link)))
    return next((path for path in map(posixpath.normpath, paths) if path in names), None)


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
