"""Get an MEI file's tree, with its copies written out and one reading of its editorial markup."""

from copy import deepcopy
from pathlib import Path
from typing import cast

from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.scores.xml_tree import line_of, parse
from pitchspell.formats.source import read_bytes
from pitchspell.limits import check_file_size, check_movement_size

ID = "{http://www.w3.org/XML/1998/namespace}id"

_NAMESPACE = "{http://www.music-encoding.org/ns/mei}"
_MAX_COPIED = 500_000  # elements
_MAX_COPY_DEPTH = 8
# For each element that offers alternatives, those that are preferred to the first.
_ALTERNATIVES = {"app": ("lem",), "rdgGrp": ("lem",), "choice": ("corr", "reg", "expan"), "ossia": ()}
_READINGS = ("abbr", "corr", "expan", "lem", "orig", "rdg", "reg", "sic")
_REMARKS = ("add", "damage", "del", "restore", "subst", "supplied", "unclear")


def load(path: Path) -> Element:
    """Return the root of the file, without its header or MEI's namespace.

    Raise `PitchspellError` if the file is not well-formed MEI, or is too large.
    """
    data = read_bytes(path)
    if not data.strip():
        raise PitchspellError(f"{path}: the file is empty")
    check_movement_size(data.count(b"<note "), 0, path)
    root = parse(data, path, keep_layout=False)
    if next(root.iter(etree.Entity), None) is not None:
        raise PitchspellError(f"{path}: uses XML entities, which are never resolved")
    etree.strip_elements(root, "{*}meiHead", "{*}annot", etree.PI)  # the header may quote the first bars
    for element in root.iter():
        element.tag = element.tag.removeprefix(_NAMESPACE)
    if root.tag not in ("mei", "meiCorpus", "music"):
        raise PitchspellError(f"{path}: not an MEI score: its root element is <{root.tag}>")
    if (included := next(root.iter("{*}include"), None)) is not None:
        warn(f"{path}, line {line_of(included)}: an included file is not read")
    _write_out_copies(root, path)
    _choose_readings(root)
    return root


def by_reference(root: Element) -> dict[str, Element]:
    """Return the elements that have an identifier, by that identifier both with and without a ``#``."""
    named = {name: element for element in root.iter() if (name := element.get(ID))}
    return named | {f"#{name}": element for name, element in named.items()}


def _write_out_copies(root: Element, path: Path) -> None:
    """Give each element with ``copyof`` or ``sameas`` the attributes and content that it lacks."""
    if not _copies(root):
        return
    originals, copied, size = by_reference(root), 0, 0
    for _ in range(_MAX_COPY_DEPTH):  # a copy may hold further copies
        if not (pending := _copies(root)):
            return
        for element in pending:
            is_copy, reference = (
                "copyof" in element.attrib,
                element.get("copyof") or element.get("sameas", ""),
            )
            element.attrib.pop("copyof", "")
            element.attrib.pop("sameas", "")
            if (original := originals.get(reference.strip())) is None:
                if is_copy:
                    warn(f"{path}, line {line_of(element)}: cannot copy the missing {reference!r:.40}")
                continue
            if original in element.iterancestors():
                raise PitchspellError(f"{path}, line {line_of(element)}: a copy is within its own original")
            size += len(etree.tostring(original))
            check_file_size(size, f"{path}, with its copies written out")
            for name, value in original.attrib.items():
                if name != ID and name not in element.attrib:
                    element.set(name, value)
            if len(element) == 0:
                element.text = element.text or original.text
                element.extend([deepcopy(child) for child in original])
                copied += _rename_within(element, f" copy {copied}")
            if copied > _MAX_COPIED:
                raise PitchspellError(f"{path}: its copies come to more than the limit of 500,000 elements")
    raise PitchspellError(f"{path}, line {line_of(pending[0])}: copies are nested too deeply")


def _copies(root: Element) -> list[Element]:
    return cast("list[Element]", root.xpath("//*[@copyof != '' or @sameas != '']"))


def _rename_within(copy: Element, suffix: str) -> int:
    """Give a copy's content new identifiers, so that its ties and tuplets are its own. Return its size."""
    content = list(copy.iterdescendants())
    names = {element.get(ID) for element in content}
    for element in content:
        for attribute in (ID, "startid", "endid"):
            if (name := element.get(attribute)) and name.removeprefix("#") in names:
                element.set(attribute, name + suffix)
    return len(content)


def _choose_readings(root: Element) -> None:
    rejected = [
        deleted for deleted in root.iter("del") if next(deleted.iterancestors("restore"), None) is None
    ]
    rejected += root.iter("oStaff", "oLayer")
    for element in root.iter(*_ALTERNATIVES):
        options = [child for child in element if child.tag not in ("oStaff", "oLayer")]
        if element.tag == "ossia" and len(options) < len(element):
            continue  # what is not marked as the alternative is the main text
        preferred = _ALTERNATIVES[element.tag]
        options.sort(key=lambda option: option.tag not in preferred and option.find("lem") is None)
        rejected += options[1:]
    for element in rejected:
        element.tag = "rejected"
    etree.strip_elements(root, "rejected", with_tail=False)
    etree.strip_tags(root, *_ALTERNATIVES, *_READINGS, *_REMARKS)
