"""Add and remove the elements of a tree, so that its indentation stays tidy."""

from lxml import etree
from lxml.etree import _Element as Element


def child(parent: Element, tag: str, after: tuple[str, ...]) -> Element:
    """Return the child with this tag. If there is none, add one after the last of `after`, indented alike."""
    if (element := parent.find(tag)) is None:
        previous = [sibling for sibling in parent if sibling.tag in after][-1]
        element = etree.Element(tag)
        parent.insert(parent.index(previous) + 1, element)
        element.tail, previous.tail = previous.tail, parent.text
    return element


def remove(parent: Element, element: Element) -> None:
    """Remove a child, and keep the indentation of the rest."""
    if (previous := element.getprevious()) is not None:
        previous.tail = element.tail
    parent.remove(element)
