"""Get the trees of a MuseScore file, within the limits and without resolving entities or DTDs.

Version 3 has one XML file, with the excerpts (the players' parts) inside the score. Version 4 gives each
excerpt a file of its own, and keeps the style of each in a further file.
"""

import re
import zipfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.errors import PitchspellError
from pitchspell.formats import archives
from pitchspell.formats.detection import MUSESCORE_EXCERPTS, MUSESCORE_STYLE
from pitchspell.formats.scores.score import quoted
from pitchspell.formats.scores.xml_tree import parse
from pitchspell.formats.source import decode, read_bytes
from pitchspell.limits import check_movement_size

_CONCERT_PITCH = re.compile(r"<concertPitch>\s*1\s*<")


class XmlFile(NamedTuple):
    """An ``.mscx`` file, by itself or in an archive."""

    member: str | None  # its name in the archive
    root: Element


class Sheet(NamedTuple):
    """A ``<Score>`` element: the full score, or an excerpt."""

    element: Element
    concert_pitch: bool  # whether it shows transposing parts as they sound
    where: object  # for messages


@dataclass(frozen=True)
class Document:
    """A parsed MuseScore file."""

    path: Path
    version: int
    files: list[XmlFile]  # the full score's comes first
    sheets: list[Sheet]  # the full score comes first

    @property
    def zipped(self) -> bool:
        """Return whether the file is an archive."""
        return self.files[0].member is not None


def load(path: Path, *, to_edit: bool = True) -> Document:
    """Return the parsed file. Only `to_edit` keeps the indentation, and parses the files of excerpts.

    Raise `PitchspellError` if the file is damaged or too large, or is not of version 3 or 4.
    """
    data = read_bytes(path)
    texts: dict[str | None, tuple[bytes, bytes]] = {}  # each score with its style
    if data.startswith(b"PK"):
        with archives.opened(data, path) as archive:
            names = set(archive.namelist())
            for name, style in _members(archive, path, with_excerpts=to_edit).items():
                settings = archives.extract(archive, style) if style in names else b""
                texts[name] = archives.extract(archive, name), settings
    else:
        beside = path.with_name(MUSESCORE_STYLE)
        texts[None] = data, read_bytes(beside) if beside.is_file() else b""
    files, sheets = list[XmlFile](), list[Sheet]()
    for member, (text, settings) in texts.items():
        where = f"{path}, {member}" if files else path
        # Counted before parsing, because the tree takes several times the memory of the text.
        check_movement_size(text.count(b"<Note>"), 0, path)
        root = parse(text, where, keep_layout=to_edit)
        version = _version(root, where)
        files.append(XmlFile(member, root))
        concert = version > 3 and bool(_CONCERT_PITCH.search(decode(settings, where, errors="replace")))
        for score in (*root.iterfind("Score"), *root.iterfind("Score/Score")):
            own = score.findtext("Style/concertPitch")
            sheets.append(Sheet(score, concert if own is None else own.strip() == "1", where))
    return Document(path, _version(files[0].root, path), files, sheets)


def _members(archive: zipfile.ZipFile, path: Path, *, with_excerpts: bool) -> dict[str, str]:
    """Return the name of each score in an archive, the full score first, with the name of its style."""
    names = [PurePosixPath(name) for name in archive.namelist() if not name.startswith("__MACOSX/")]
    scores = [name for name in names if name.suffix.lower() == ".mscx"]
    excerpts = [name for name in scores if MUSESCORE_EXCERPTS in name.parts[:-1]]
    full = [name for name in scores if MUSESCORE_EXCERPTS not in name.parts[:-1]]
    if len(full) > 1:
        listed = archives.listed(archive, path)
        full = [name for name in full if str(name) in listed] or full
    if len(full) != 1:
        raise PitchspellError(f"{path}: the archive holds {len(full)} MuseScore scores (.mscx), and not one")
    as_stored = {PurePosixPath(name): name for name in archive.namelist()}
    styles = {full[0]: full[0].with_name(MUSESCORE_STYLE)}
    styles |= {name: name.with_suffix(".mss") for name in excerpts if with_excerpts}
    return {as_stored[name]: as_stored.get(style, "") for name, style in styles.items()}


def _version(root: Element, where: object) -> int:
    if root.tag != "museScore":
        raise PitchspellError(f"{where}: not a MuseScore score: its root element is <{root.tag}>")
    text = root.get("version", "")
    if not (match := re.fullmatch(r"([0-9]{1,3})\.[0-9]+", text.strip())):
        raise PitchspellError(f"{where}: the version of its format is {quoted(text)}, which is not a number")
    if (version := int(match[1])) not in (3, 4):
        remedy = "save it again in MuseScore 3 or 4" if version < 3 else "export the score as MusicXML"
        raise PitchspellError(
            f"{where}: is a file of MuseScore {version}, and pitchspell reads those of 3 and 4; {remedy}"
        )
    if len(root.findall("Score")) != 1:
        raise PitchspellError(f"{where}: holds {len(root.findall('Score'))} <Score> elements, and not one")
    return version
