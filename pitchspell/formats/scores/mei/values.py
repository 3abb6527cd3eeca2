"""The meaning of single MEI elements and attributes."""

import re
from functools import lru_cache

from lxml.etree import _Element as Element

from pitchspell.formats.scores.score import Unreadable, quoted, signature_alterations
from pitchspell.pitch import LETTERS

_QUARTERS = {"maxima": 32.0, "long": 16.0, "breve": 8.0} | {
    str(2**power): 4 / 2**power for power in range(12)
}
_ALTERATIONS = {"n": 0, "s": 1, "ns": 1, "f": -1, "nf": -1, "ss": 2, "x": 2, "ff": -2}
_ALTERATIONS |= {"xs": 3, "sx": 3, "ts": 3, "tf": -3}
_MICROTONE = re.compile(r"(?:[sfnx]|ff)[ud]|[13]q[sf]|[bk]m?[sf]|koron|sori")
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)")


def number(element: Element, name: str, default: float = 0) -> float:
    """Return the number in an attribute. Raise `Unreadable` if it holds something else."""
    if (text := element.get(name)) is None:
        return default
    if not _NUMBER.fullmatch(text.strip()):
        raise Unreadable(f"{name} must be a number, not {quoted(text)}")
    return float(text)


def positive(element: Element, name: str, default: float) -> float:
    """Return the `number` in an attribute. Raise `Unreadable` if it is not from 0.001 to 10,000."""
    if not 0.001 <= (value := number(element, name, default)) <= 10_000:
        raise Unreadable(f"impossible {name}={quoted(element.get(name))}")
    return value


@lru_cache(maxsize=256)
def quarters(duration: str, dots: float = 0) -> float:
    """Return the length of a ``dur`` with its dots. Raise `Unreadable` if it is not of common notation."""
    if not (terms := duration.split()) or not all(term in _QUARTERS for term in terms) or not 0 <= dots < 9:
        raise Unreadable(f"dur={quoted(duration)} with {dots:g} dots is not a duration of common notation")
    return sum(_QUARTERS[term] for term in terms) * (2 - 0.5 ** int(dots))


def tuplet_ratio(tuplet: Element) -> float:
    """Return the factor by which a tuplet changes lengths. Without ``numbase``, it is the usual one."""
    count = int(positive(tuplet, "num", 3)) or 1
    usual = 3 * count / 4 if count in (4, 8) else 3 if count == 2 else 2 ** (count.bit_length() - 1)
    return positive(tuplet, "numbase", usual) / count


def alteration(sign: str) -> float:
    """Return the sharps of an accidental, negative for flats. Every microtone counts as a half."""
    if sign not in _ALTERATIONS and not _MICROTONE.fullmatch(sign):
        raise Unreadable(f"unknown accidental {quoted(sign)}")
    return _ALTERATIONS.get(sign, 0.5)


@lru_cache(maxsize=256)
def letter(text: str) -> str:
    """Return a ``pname`` in upper case. Raise `Unreadable` if it is not a letter from A to G."""
    if len(name := text.strip().upper()) != 1 or name not in LETTERS:
        raise Unreadable(f"pname must be a letter from a to g, not {quoted(text)}")
    return name


def key(element: Element) -> dict[str, float] | None:
    """Return the sharps of each letter by a definition or a ``<keySig>``, or None if it sets no signature."""
    if element.tag != "keySig" and (child := element.find("keySig")) is not None:
        element = child
    names = ("sig",) if element.tag == "keySig" else ("keysig", "key.sig")
    text = next(filter(None, map(element.get, names)), "").strip()
    mixed = element.get("sig.mixed") or element.get("key.sig.mixed") or ""
    listed = [(sign[0], sign[1:].lstrip("0123456789")) for sign in mixed.split()]
    for sign in element.iterfind("keyAccid"):
        listed.append((sign.get("pname", ""), sign.get("accid") or sign.get("accid.ges", "")))
    if listed:
        return signature_alterations(0) | {letter(name): alteration(sign) for name, sign in listed}
    if not text:
        return None
    if not (match := re.fullmatch(r"0[sf]?|(1[0-2]|[1-9])([sf])", text)):
        raise Unreadable(f"the key signature {quoted(text)} does not say which accidentals it has")
    return signature_alterations(int(match[1] or 0) * (-1 if match[2] == "f" else 1))


def names_tonic(definition: Element) -> bool:
    """Return whether a definition, or its ``<keySig>``, names a key by its tonic."""
    return "key.pname" in definition.attrib or definition.find("keySig[@pname]") is not None


def metre(element: Element) -> tuple[float, float] | None:
    """Return the quarter notes of a bar and of a beat, or None if the element sets no metre."""
    child = next(element.iterchildren("meterSig", "meterSigGrp"), None)
    if element.tag == "meterSigGrp" and (metres := list(filter(None, map(metre, element)))):
        return (sum(bar for bar, _ in metres), metres[0][1]) if element.get("func") == "mixed" else metres[0]
    if child is not None:
        return metre(child)
    prefix = "" if element.tag == "meterSig" else "meter."
    if (count := element.get(f"{prefix}count")) is None:
        return {"common": (4.0, 1.0), "cut": (4.0, 2.0)}.get(element.get(f"{prefix}sym", ""))
    if not re.fullmatch(r" *\d{1,2}(\.\d+)? *(\+ *\d{1,2}(\.\d+)? *)*", count):
        raise Unreadable(f"impossible {prefix}count={quoted(count)}")
    beat = 4 / positive(element, f"{prefix}unit", 4)
    return sum(map(float, count.split("+"))) * beat, beat


def tempo(element: Element, beat: float) -> float:
    """Return the quarter notes a minute that an element sets, or 0. `beat` is the metre's unit."""
    if rate := number(element, "midi.bpm"):
        return rate
    if microseconds := number(element, "midi.mspb"):
        return 60e6 / microseconds
    unit = element.get("mm.unit")
    return number(element, "mm") * (quarters(unit, number(element, "mm.dots")) if unit else beat)
