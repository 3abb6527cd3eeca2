"""Parse the XML of a score, without resolving entities or DTDs."""

from collections.abc import Callable
from typing import Any, cast

from lxml import etree

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.source import decode, encoding_of

_OUT_OF_MEMORY = 2  # libxml2's error code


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
    try:
        return build(data, None)
    except etree.XMLSyntaxError as error:
        if error.code == _OUT_OF_MEMORY:  # type: ignore[attr-defined]
            raise PitchspellError(f"{where}: not enough memory to parse its XML") from None
        line, cause = error.lineno, " ".join(error.msg.rsplit(", line ", 1)[0].split())
    # An editor may have saved the file in another encoding than it declares, or put blank lines first.
    try:
        root = build(decode(data, where).lstrip().encode(), "utf-8")
    except etree.XMLSyntaxError:
        raise PitchspellError(f"{where}, line {line}: not well-formed XML: {cause}") from None
    warn(f"{where}, line 1: the XML declaration is wrong or misplaced; read as {encoding_of(data).upper()}")
    return root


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
