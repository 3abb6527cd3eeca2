"""Parse the XML of a score, without resolving entities or DTDs."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

from lxml import etree

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.code_pages import guessed_code_page, name_of
from pitchspell.formats.source import decode, encoding_of, exact_encoding

_OUT_OF_MEMORY = 2  # libxml2's error code
_MOST_REPAIRS = 6  # each one costs a parse
_SAMPLE = 2**20  # bytes from which an encoding is guessed
_UNDECLARED = re.compile(r"Namespace prefix ([\w.-]+) ")

# Patterns for XML as text.
NOT_TAGS = r"<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|(?P<text><!\[CDATA\[.*?(?:\]\]>|\Z))"
REST_OF_TAG = r"""(?:[^"'<>]++|"[^"<]*+"|'[^'<]*+')*+>"""
_DECLARATION = r"""<!(?:[^"'<>\[]++|"[^"]*+"|'[^']*+')*+[>\[]"""
MARKUP = re.compile(rf"{NOT_TAGS}|{_DECLARATION}|<(?P<name>[^\s/<>]++){REST_OF_TAG}", re.DOTALL | re.ASCII)


def parse(data: bytes, where: object, keep_layout: bool) -> etree._Element:
    """Return the root element. Without `keep_layout`, comments and indentation are dropped to save memory.

    Raise `PitchspellError`, naming `where` and the line, if the XML is not well-formed.
    """
    return repairing(
        lambda text, encoding: etree.fromstring(text, etree.XMLParser(**options(keep_layout, encoding))),
        data,
        where,
    )


def repairing(
    build: Callable[[bytes, str | None], etree._Element], data: bytes, where: object
) -> etree._Element:
    """Do as `parse` does, with `build`, which takes XML and any encoding that overrules the declared one."""
    text, encoding, fault, repairs = data, None, "", list[str]()
    for _ in range(_MOST_REPAIRS):
        try:
            root = build(text, encoding)
        except etree.XMLSyntaxError as error:
            if error.code == _OUT_OF_MEMORY:  # type: ignore[attr-defined]
                raise PitchspellError(f"{where}: not enough memory to parse its XML") from None
            place, cause = (
                f"{where}, line {error.lineno}",
                " ".join(error.msg.rsplit(", line ", 1)[0].split()),
            )
        else:
            for repair in repairs:
                warn(repair)
            return root
        if prefix := _UNDECLARED.match(cause):
            text = _with_namespace(text, prefix[1])
            repairs.append(f"{place}: the XML prefix {prefix[1]!r} is not declared, and was passed over")
            fault = ""
        elif encoding is None:  # an editor may have saved it in another encoding, or put blank lines first
            text, found = _as_utf8(text, where)
            repairs.append(f"{where}, line 1: the XML declaration is wrong or misplaced; read as {found}")
            encoding, fault = "utf-8", f"{place}: not well-formed XML: {cause}"
        else:
            break
    raise PitchspellError(fault or f"{place}: not well-formed XML: {cause}")


def _with_namespace(data: bytes, prefix: str) -> bytes:
    """Return the XML with a prefix declared on its root element. No line moves."""
    text = data.decode(encoding := exact_encoding(data), "replace")
    end = next((mark.end("name") for mark in MARKUP.finditer(text) if mark["name"]), 0)
    return f'{text[:end]} xmlns:{prefix}="undeclared:{prefix}"{text[end:]}'.encode(encoding, "replace")


def _as_utf8(data: bytes, where: object) -> tuple[bytes, str]:
    """Return the XML in UTF-8 and without leading space, and the name of its likely encoding."""
    encoding = encoding_of(data)
    if encoding == "cp1252":
        guess = guessed_code_page([text for text in re.split(rb"[<>]", data[:_SAMPLE]) if not text.isascii()])
        with suppress(UnicodeDecodeError):  # replacing a wrong byte might swallow the < after it
            data, encoding = data.decode(guess).encode(), guess
    return decode(data, where).lstrip().encode(), name_of(encoding)


def options(keep_layout: bool, encoding: str | None) -> dict[str, Any]:
    """Return the options for a parser of lxml."""
    # Do not add collect_ids=False: it makes libxml2 load the DTD.
    return {
        "encoding": encoding,
        "resolve_entities": False,
        "load_dtd": False,
        "no_network": True,
        "remove_blank_text": not keep_layout,
        "remove_comments": not keep_layout,
    }


def line_of(element: etree._Element) -> int | None:
    """Return the line of the file on which an element begins."""
    return cast("int | None", element.sourceline)  # lxml's stubs give it no type
