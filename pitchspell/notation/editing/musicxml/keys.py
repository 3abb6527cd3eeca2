"""Move a MusicXML score's key signatures and chord symbols to the other enharmonic side."""

from contextlib import suppress

from lxml.etree import _Element as Element

from pitchspell.formats.scores.musicxml import harmony, values
from pitchspell.formats.scores.musicxml.document import Document, part_id
from pitchspell.formats.scores.score import Unreadable
from pitchspell.notation.editing.elements import child, remove
from pitchspell.notation.readable import symbol_name
from pitchspell.pitch import letter_and_alter


def move_signatures(document: Document, move: int) -> None:
    """Add `move`, which is 12 or -12, to each key signature that then has at most seven sharps or flats.

    The chord symbols under such a signature move with it. The notes stay as they are.
    """
    moved: dict[str | None, bool] = {}  # the signature in force, by part
    for element in document.tree.iter("key", "harmony"):
        part = part_id(element)
        if element.tag == "key":
            if moved.get(part) and (cancel := element.find("cancel")) is not None:
                remove(element, cancel)  # it names the signature before, which is no longer there
            sharps = values.key_signature(element) + move
            moved[part] = abs(sharps) <= 7
            if moved[part]:
                child(element, "fifths", ()).text = f"{sharps:.0f}"
        elif moved.get(part):
            for tone in element.iterchildren("root", "bass"):
                with suppress(Unreadable):  # the reader has warned of it
                    _set_name(tone, harmony.position(tone, tone.tag) + move)


def _set_name(tone: Element, fifths: int) -> None:
    letter, alter = letter_and_alter(symbol_name(fifths))
    step = child(tone, f"{tone.tag}-step", ())
    step.text = letter
    step.attrib.pop("text", "")  # it would print the old letter
    if alter:
        child(tone, f"{tone.tag}-alter", (step.tag,)).text = str(alter)
    elif (old := tone.find(f"{tone.tag}-alter")) is not None:
        remove(tone, old)
