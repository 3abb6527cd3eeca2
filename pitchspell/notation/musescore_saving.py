"""The bytes of a MuseScore file, plain or zipped."""

import io
import re
import zipfile

from lxml import etree

from pitchspell.formats import archives
from pitchspell.formats.scores.musescore.document import Document, XmlFile
from pitchspell.formats.source import decode, read_bytes

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_EMPTY_ELEMENT = re.compile(r"<(\w+)([^<>]*)></\1>")


def to_bytes(document: Document) -> bytes:
    """Return the document in the form in which it was read. An archive keeps all its other members."""
    if not document.zipped:
        return _to_xml(document.files[0])
    scores, buffer = {file.member: file for file in document.files}, io.BytesIO()
    with (
        archives.opened(read_bytes(document.path), document.path) as old,
        zipfile.ZipFile(buffer, "w") as new,
    ):
        for name in dict.fromkeys(old.namelist()):
            entry = zipfile.ZipInfo(name)
            entry.date_time, entry.external_attr = (
                old.getinfo(name).date_time,
                old.getinfo(name).external_attr,
            )
            data = _to_xml(scores[name]) if name in scores else archives.extract(old, name)
            new.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _to_xml(file: XmlFile) -> bytes:
    """Return the file as UTF-8, with its unchanged lines as they were, for those who keep scores in git."""
    old = decode(file.data, "", errors="replace").split("\n")
    # MuseScore and lxml write quotation marks and empty elements differently.
    as_read = {
        _EMPTY_ELEMENT.sub(r"<\1\2/>", line).replace("&quot;", '"'): line
        for line in old
        if "></" in line or "&quot;" in line
    }
    new = etree.tostring(file.root.getroottree(), encoding="unicode").split("\n")
    line_end = "\r\n" if b"\r\n" in file.data[:200] else "\n"
    return line_end.join([_DECLARATION, *(as_read.get(line, line) for line in new), ""]).encode()
