"""The bytes of a MusicXML file, plain or zipped."""

import io
import zipfile
import zlib

from lxml import etree

from pitchspell.errors import PitchspellError
from pitchspell.formats.musicxml import Document
from pitchspell.formats.source import read_bytes

_MEMBER = "score.musicxml"
_CONTAINER = f"""<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{_MEMBER}" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"""


def to_xml(document: Document) -> bytes:
    """UTF-8, whatever the encoding that was read."""
    return b'<?xml version="1.0" encoding="UTF-8"?>\n%b\n' % etree.tostring(document.tree, encoding="UTF-8")


def to_archive(xml: bytes, source: Document | None = None) -> bytes:
    """An ``.mxl`` file. If `source` was zipped, its other members, such as images, are kept."""
    members = {
        "mimetype": b"application/vnd.recordare.musicxml",
        "META-INF/container.xml": _CONTAINER.encode(),
    }
    members[_MEMBER] = xml
    if source and source.member:
        members = _members(source) | {source.member: xml}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            method = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def _members(source: Document) -> dict[str, bytes]:
    members = {}
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(source.path))) as archive:
            for member in archive.infolist():
                with archive.open(member) as file:
                    members[member.filename] = file.read(member.file_size + 1)  # as checked on loading
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise PitchspellError(f"{source.path}: the zip archive cannot be read: {error}") from error
    return members
