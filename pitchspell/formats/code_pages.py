"""Guess the encoding of titles and lyrics that are not in Unicode."""

import re
from collections.abc import Sequence

# Those in which music programs have saved text. With more to choose from, short texts are guessed wrongly.
_LATIN = ("cp1252", "cp1250", "cp1254")
_EAST_ASIAN = ("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949")
_ALL = (*_LATIN, *_EAST_ASIAN, "cp1251", "koi8-r", "cp1253", "cp1255", "cp1256", "cp874")
# A Latin alphabet has accented letters within its words. Other scripts have runs, or these first bytes.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])|[\x81-\x89]")
_NAMES = {"cp932": "Shift JIS", "euc_jis_2004": "EUC-JP", "big5hkscs": "Big5", "cp949": "Korean Windows-949"}


def guessed_code_page(texts: Sequence[bytes]) -> str:
    """Return Python's name for the likeliest code page of some words or syllables that are not in Unicode."""
    import chardet  # late, because few files need it

    candidates = _ALL if any(map(_OTHER_SCRIPT.search, texts)) else _LATIN
    found = chardet.detect(b"".join(texts), include_encodings=candidates, compat_names=False)["encoding"]
    return str(found) if found in candidates else "cp1252"


def name_of(encoding: str) -> str:
    """Return the name by which users know an encoding."""
    return _NAMES.get(encoding, encoding.upper().replace("CP", "Windows-"))
