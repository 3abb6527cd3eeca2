"""Get members of a zip archive, within the size limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.xml_tree import parse
from pitchspell.limits import check_file_size

CONTAINER = "META-INF/container.xml"  # the member that names the score, in MusicXML and MuseScore alike


@contextmanager
def opened(data: bytes, where: object) -> Iterator[zipfile.ZipFile]:
    """Yield the archive in `data`.

    Raise `PitchspellError`, naming `where`, if it is too large, or if damage is found within the block.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_file_size(sum(member.file_size for member in archive.infolist()), f"{where}, unzipped")
            yield archive
    except PitchspellError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise PitchspellError(f"{where}: the zip archive cannot be read: {error}") from error


def extract(archive: zipfile.ZipFile, name: str) -> bytes:
    """Return the bytes of a member. Call this within `opened`, which reports any damage."""
    # Asking for the stated size stops a member that unpacks to more, but only with these two methods.
    entry = archive.getinfo(name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(f"{name} is not compressed with deflate")
    with archive.open(name) as member:
        return member.read(entry.file_size + 1)


def listed(archive: zipfile.ZipFile, where: object) -> list[str]:
    """Return the members that the `CONTAINER` names, or none if it is missing or damaged."""
    # Some programs do not escape an apostrophe in the score's name.
    with suppress(KeyError, PitchspellError):
        container = parse(extract(archive, CONTAINER), f"{where}, {CONTAINER}", keep_layout=False)
        return [rootfile.get("full-path", "") for rootfile in container.iter("{*}rootfile")]
    return []
