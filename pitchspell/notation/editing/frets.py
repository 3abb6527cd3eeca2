"""Keep tablature in step with a note that gets another pitch."""

from lxml.etree import _Element as Element

from pitchspell.errors import warn
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.notation.editing.elements import remove


def move_fret(parent: Element, semitones: int, where: object) -> None:
    """Move any ``<fret>`` of `parent` along its string. MusicXML and MuseScore use the same tags."""
    fret = parent.find("fret")
    if fret is None or not semitones:
        return
    number = (fret.text or "").strip()
    if number.isdecimal() and len(number) < 4 and int(number) + semitones >= 0:
        fret.text = str(int(number) + semitones)
        return
    warn(f"{where}, line {line_of(fret)}: the new pitch is not on the note's string; choose another for it")
    for element in (fret, *parent.findall("string")):
        remove(parent, element)
