"""The bytes of a MusicXML file, plain or zipped."""

import io
import zipfile

from lxml import etree

from pitchspell.formats import archives
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.source import read_bytes

_MEMBER = "score.musicxml"
_CONTAINER = f"""<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{_MEMBER}" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"""


def to_bytes(document: Document, *, zipped: bool) -> bytes:
    """Return the document as a ``.musicxml`` file, or `zipped` as an ``.mxl`` file."""
    return to_archive(to_xml(document), document) if zipped else to_xml(document)


def to_xml(document: Document) -> bytes:
    """Return the document as UTF-8, whatever encoding it was read in."""
    return b'<?xml version="1.0" encoding="UTF-8"?>\n%b\n' % etree.tostring(document.tree, encoding="UTF-8")


def to_archive(xml: bytes, source: Document | None = None) -> bytes:
    """Return the bytes of an ``.mxl`` file. A zipped `source` keeps its other members, such as images."""
    if source and source.member:
        with archives.opened(read_bytes(source.path), source.path) as old:
            members = {name: archives.extract(old, name) for name in old.namelist()} | {source.member: xml}
    else:
        members = {
            "mimetype": b"application/vnd.recordare.musicxml",
            archives.CONTAINER: _CONTAINER.encode(),
            _MEMBER: xml,
        }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            method = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()
