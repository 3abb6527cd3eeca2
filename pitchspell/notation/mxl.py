"""Pack MusicXML into a new ``.mxl`` archive."""

import io
import zipfile

from pitchspell.formats import archives

_MEMBER = "score.musicxml"
_CONTAINER = f"""<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{_MEMBER}" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"""
PACKAGING = ("mimetype", archives.CONTAINER)  # the members that every archive has beside its score


def zipped(xml: bytes) -> bytes:
    """Return the bytes of an ``.mxl`` file that holds this score."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(
            zipfile.ZipInfo("mimetype"), "application/vnd.recordare.musicxml", zipfile.ZIP_STORED
        )
        archive.writestr(zipfile.ZipInfo(archives.CONTAINER), _CONTAINER, zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo(_MEMBER), xml, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
