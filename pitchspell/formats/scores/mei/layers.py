"""The events of an MEI layer, with their lengths."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.formats.scores.mei import values
from pitchspell.formats.scores.mei.staves import Signs
from pitchspell.formats.scores.score import Score, Unreadable
from pitchspell.formats.scores.xml_tree import line_of

CHORDS = ("chord", "tabGrp")
REPEATS = ("mRpt", "halfmRpt", "beatRpt")
SIGNS = ("keySig", "clef", "meterSig", "meterSigGrp", "staffDef")
_TIMED = ("note", "rest", "space", *CHORDS)
_WHOLE_BARS = ("mRest", "mSpace", "mRpt")


class Event(NamedTuple):
    """An element of a layer. Its length is None if it takes the time that the bar leaves over."""

    element: Element
    length: float | None


def events(layer: Element, signs: Signs, spans: Mapping[Element, float], score: Score) -> list[Event]:
    """Return a layer's events in order. `spans` gives the ratio of those in a ``<tupletSpan>``.

    Raise `PitchspellError`, naming the line, for an impossible length.
    """
    found, previous = [], "4"
    for element in _flattened(layer):
        try:
            if element.tag not in _TIMED:
                found.append(Event(element, _untimed_length(element, signs, score)))
                continue
            # Most events have no children, and searching an element takes longer than all the rest.
            parts = list(element.iter(*_TIMED)) if len(element) else [element]
            written = next((part for part in parts if part.get("dur")), element)
            duration = written.get("dur") or signs.duration
            ratio = 0.0 if any(part.get("grace") for part in parts) else _ratio(element, layer, spans)
            if ratio and not duration:
                if element.tag == "space":
                    found.append(Event(element, None))
                    continue
                score.notice("a note or rest without dur was given the length before it", line_of(element))
            if element.get("tuplet") and ratio == 1 and element not in spans:
                score.notice("a tuplet without a ratio was read at its written length", line_of(element))
            previous = duration or previous
            dots = (
                values.number(element, "dots")
                or values.number(written, "dots")
                or (len(written) and len(written.findall("dot")))
            )
            found.append(Event(element, ratio * values.quarters(previous, dots)))
        except Unreadable as fault:
            raise score.error(fault, line_of(element)) from None
    return found


def tuplet_spans(music: Element, named: Mapping[str, Element], score: Score) -> dict[Element, float]:
    """Return the ratio of each note, chord or rest that is in a ``<tupletSpan>``."""
    ratios: dict[Element, float] = {}
    for span in music.iter("tupletSpan"):
        listed = span.get("plist", "").split() or [""]
        first, last = named.get(span.get("startid", listed[0])), named.get(span.get("endid", listed[-1]))
        if first is None or last is None or not (members := _between(first, last)):
            score.notice(
                "a <tupletSpan> that does not name its first and last note was ignored", line_of(span)
            )
            continue
        try:
            ratio = values.tuplet_ratio(span)
        except Unreadable as fault:
            raise score.error(fault, line_of(span)) from None
        # Some files give a tuplet in both forms.
        if not all(next(member.iterancestors("tuplet"), None) is not None for member in members):
            ratios |= {member: ratios.get(member, 1) * ratio for member in members}
    return ratios


def _between(first: Element, last: Element) -> list[Element]:
    """Return the events from one note to another, which is in the same layer or that of the next bar."""
    first, last = (next(note.iterancestors(*CHORDS), note) for note in (first, last))
    layers = dict.fromkeys(layer for note in (first, last) for layer in note.iterancestors("layer"))
    members = [element for layer in layers for element in _flattened(layer)]
    if first not in members or last not in members:
        return []
    return members[members.index(first) : members.index(last) + 1]


def _flattened(layer: Element) -> Iterator[Element]:
    """Yield what a layer holds, also within beams, tuplets, tremolos and containers that we do not know."""
    pending = list(layer)[::-1]
    while pending:
        element = pending.pop()
        if element.tag in (*_TIMED, *SIGNS, "scoreDef") or len(element) == 0:
            yield element
        else:
            pending += list(element)[::-1]


def _ratio(element: Element, layer: Element, spans: Mapping[Element, float]) -> float:
    """Return the factor by which tuplets and tremolos change an event's length, or 0 among grace notes."""
    ratio = spans.get(element, 1.0)
    for container in element.iterancestors():
        if container is layer:
            break
        if container.tag == "graceGrp":
            return 0.0
        if container.tag == "tuplet":
            ratio *= values.tuplet_ratio(container)
        elif container.tag == "fTrem":  # each of its two notes is written with the length of both
            ratio /= 2
    return ratio


def _untimed_length(element: Element, signs: Signs, score: Score) -> float | None:
    if element.tag in _WHOLE_BARS:
        return None
    if element.tag == "multiRest":
        return values.positive(element, "num", 1) * signs.bar
    if element.tag == "halfmRpt":
        return values.quarters(duration) if (duration := element.get("dur")) else signs.bar / 2
    if element.tag == "beatRpt":
        return values.positive(element, "beatdef", 1) * signs.beat
    if element.tag in ("mRpt2", "multiRpt"):
        score.notice("a sign that repeats several bars was taken as a rest", line_of(element))
        return None
    if element.tag in ("accid", "scoreDef"):
        score.notice(f"<{element.tag}> between notes is not applied", line_of(element))
    if element.tag in ("nc", "neume", "gap"):
        score.notice(f"<{element.tag}> is not read, so notes are missing", line_of(element))
    return 0.0
