"""Get a MusicXML file's tree, within the limits and without resolving entities or DTDs."""

import io
import lzma
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import read_bytes
from pitchspell.limits import check_file_size, check_movement_size

_CONTAINER = "META-INF/container.xml"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Document:
    path: Path
    tree: etree._ElementTree
    member: str | None  # the score's name in the archive, if the file is zipped


def load(path: Path, *, keep_layout: bool = True) -> Document:
    """Parse a file. Without `keep_layout`, comments and indentation are dropped, which saves memory."""
    data, member = read_bytes(path), None
    if data.startswith(b"PK"):
        data, member = _unzip(data, path)
    # Counted before parsing, because the tree takes several times the memory of the text.
    check_movement_size(data.count(b"<pitch>") - data.count(b'<tie type="stop"'), 0, path)
    root = _parse(data, path, keep_layout)
    if root.tag not in ("score-partwise", "score-timewise"):
        raise PitchspellError(f"{path}: not a MusicXML score: its root element is <{root.tag}>")
    return Document(path, root.getroottree(), member)


def _parse(data: bytes, where: object, keep_layout: bool) -> etree._Element:
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=not keep_layout,
        remove_comments=not keep_layout,
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise PitchspellError(f"{where}, line {error.lineno}: not well-formed XML: {error.msg}") from error


def _unzip(data: bytes, path: Path) -> tuple[bytes, str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_file_size(sum(member.file_size for member in archive.infolist()), f"{path}, unzipped")
            member = _score_name(archive, path)
            return _extract(archive, member), member
    except PitchspellError:
        raise
    except _ZIP_FAULTS as error:
        raise PitchspellError(f"{path}: the zip archive cannot be read: {error}") from error


def _extract(archive: zipfile.ZipFile, name: str) -> bytes:
    # Asking for the stated size stops a member that unpacks to more than it states.
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)


def _score_name(archive: zipfile.ZipFile, path: Path) -> str:
    names = archive.namelist()
    if _CONTAINER in names:
        container = _parse(_extract(archive, _CONTAINER), f"{path}, {_CONTAINER}", keep_layout=False)
        for rootfile in container.iter("{*}rootfile"):
            if (name := rootfile.get("full-path", "")) in names:
                return name
    scores = [
        name
        for name in names
        if name.lower().endswith((".xml", ".musicxml")) and not name.startswith(("META-INF/", "__MACOSX/"))
    ]
    if len(scores) != 1:
        raise PitchspellError(f"{path}: the archive names no score, and holds {len(scores)} XML files")
    return scores[0]
