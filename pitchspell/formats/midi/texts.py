"""Decode the names and lyrics of a MIDI file, which does not say what encoding they are in."""

import codecs
import re
from collections.abc import Iterable

from pitchspell.errors import warn
from pitchspell.formats.code_pages import guessed_code_page, name_of
from pitchspell.formats.source import encoding_of

_CODE_PAGE_TAG = re.compile(r"\{@(?:JP|LATIN)\}", re.IGNORECASE)  # some lyrics begin with one
_SHORT = 2  # bytes; one letter of another code page may be UTF-8 by chance


class Decoder:
    """Turns the texts of one file into what they say. They are bytes taken as Latin-1, as mido gives them.

    If some of the `texts` are not in Unicode, one code page is guessed for those, with a warning.
    """

    def __init__(self, texts: Iterable[str], where: object) -> None:
        legacy = [text for text in texts if not text.isascii() and encoding_of(_bytes(text)) == "cp1252"]
        self._code_page = guessed_code_page(list(map(_bytes, legacy))) if legacy else None
        if self._code_page:
            guess, example = name_of(self._code_page), self(legacy[0]).strip()[:40]
            warn(f"{where}: its text is not Unicode, and {guess} is a guess; check {example!r}")

    def __call__(self, text: str) -> str:
        """Return what one of the texts says."""
        encoding = encoding_of(data := _bytes(text))
        if self._code_page and (encoding == "cp1252" or len(data.strip(b" -")) <= _SHORT):
            encoding = self._code_page
        return _CODE_PAGE_TAG.sub("", data.decode(encoding, "replace")).lstrip("\ufeff")


def _bytes(text: str) -> bytes:
    """Return the bytes without the zeros that some programs put after them, which only UTF-16 needs."""
    data = text.encode("latin-1", "replace")
    return data if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else data.rstrip(b"\0")
