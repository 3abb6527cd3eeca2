"""The tones of a MusicXML ``<harmony>``."""

from itertools import takewhile

from lxml.etree import _Element as Element

from pitchspell.formats.scores import chord_symbols
from pitchspell.formats.scores.chord_symbols import KINDS, Degrees, Tones
from pitchspell.formats.scores.musicxml.values import number
from pitchspell.formats.scores.score import MAX_ALTERATION, Unreadable
from pitchspell.pitch import LETTERS, to_fifths


def tones(harmony: Element) -> Tones | None:
    """Return the written tones of a chord symbol, none for "no chord", and None for an analyst's numeral.

    Of stacked chords only the first counts. Raise `Unreadable` if the symbol makes no sense.
    """
    kind = harmony.findtext("kind", "").strip()
    if kind == "none":
        return ()
    if (root := harmony.find("root")) is None:
        return None
    known = KINDS.get(kind.lower())
    if not kind and (element := harmony.find("kind")) is not None:
        kind = element.get("text", "")
    # Some programs write the printed suffix, such as min7, in place of the kind.
    if (degrees := dict(known) if known else chord_symbols.suffix_degrees(kind)) is None:
        raise Unreadable(kind)
    bass = None
    for child in takewhile(lambda child: child.tag != "root", root.itersiblings()):
        if child.tag == "bass":
            bass = position(child, "bass")
        elif child.tag == "degree":
            _change(degrees, child)
    return chord_symbols.tones(position(root, "root"), degrees, bass)


def position(element: Element, prefix: str) -> int:
    """Return the position of a ``<root>`` or ``<bass>``. Raise `Unreadable` if it has none."""
    letter = element.findtext(f"{prefix}-step", "").strip().upper()
    if len(letter) != 1 or letter not in LETTERS:
        raise Unreadable(letter)
    return to_fifths(letter, _alteration(element, prefix))


def _alteration(element: Element, prefix: str) -> int:
    alter = number(element.findtext(f"{prefix}-alter") or "0", f"{prefix}-alter")
    if alter % 1 or abs(alter) > MAX_ALTERATION:
        raise Unreadable(f"an alteration of {alter:g}")
    return int(alter)


def _change(degrees: Degrees, element: Element) -> None:
    """Apply a ``<degree>``. An altered one is measured from the chord's own, and an added one is not."""
    degree = int(number(element.findtext("degree-value"), "degree-value"))
    alter, action = _alteration(element, "degree"), element.findtext("degree-type", "").strip()
    if not 1 <= degree <= 13 or action not in ("add", "alter", "subtract"):
        raise Unreadable(f"{action} {degree}")
    if action == "subtract":
        degrees.pop(degree, None)
    elif action == "alter" and degree in degrees:
        degrees[degree] += 7 * alter
    else:
        while degree in degrees:  # a chord may have both ninths, so the second goes an octave higher
            degree += 7
        degrees[degree] = chord_symbols.added(degree, alter)
