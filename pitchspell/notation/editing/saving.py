"""The bytes of a file whose XML has been changed, plain or zipped."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.formats import archives
from pitchspell.formats.source import read_bytes
from pitchspell.notation.editing.xml_text import patched

_UTF8_NAME = 0x800  # a flag of a member


class Original:
    """A file as it was read. `roots` has the tree of each member that may change, or under None its own."""

    def __init__(self, path: Path, roots: Mapping[str | None, Element]) -> None:
        self._path, self._roots, self._data = path, roots, read_bytes(path)
        self._before = {member: etree.tostring(root).decode() for member, root in roots.items()}

    def members(self) -> list[str]:
        """Return the names of the files in the archive."""
        with archives.opened(self._data, self._path) as archive:
            return [name for name in archive.namelist() if not name.endswith("/")]

    def xml(self, member: str | None) -> bytes:
        """Return the XML of one of the roots, in which only what has changed in its tree is new."""
        data = self._data
        if member is not None:
            with archives.opened(data, self._path) as archive:
                data = archives.extract(archive, member)
        return patched(data, self._before[member], etree.tostring(self._roots[member]).decode(), self._path)

    def to_bytes(self) -> bytes:
        """Return the whole file in its own form. An archive keeps its members, with their names and dates."""
        if None in self._roots:
            return self.xml(None)
        scores, buffer = {member: self.xml(member) for member in self._roots}, io.BytesIO()
        with archives.opened(self._data, self._path) as old:
            if all(xml == archives.extract(old, str(member)) for member, xml in scores.items()):
                return self._data
            with zipfile.ZipFile(buffer, "w") as new:
                new.comment = old.comment
                for name in dict.fromkeys(old.namelist()):
                    new.writestr(_like(old.getinfo(name)), scores.get(name) or archives.extract(old, name))
        return buffer.getvalue()


class _PlainEntry(zipfile.ZipInfo):
    """A member whose name keeps its bytes. zipfile reads them as code page 437, but would write UTF-8."""

    def _encodeFilenameFlags(self) -> tuple[bytes, int]:
        return self.filename.encode("cp437"), self.flag_bits


def _like(old: zipfile.ZipInfo) -> zipfile.ZipInfo:
    entry = (zipfile.ZipInfo if old.flag_bits & _UTF8_NAME else _PlainEntry)(old.filename)
    for field in ("date_time", "compress_type", "comment", "create_system", "external_attr"):
        setattr(entry, field, getattr(old, field))
    return entry
