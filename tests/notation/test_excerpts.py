from lxml import etree

from pitchspell.notation.editing.musicxml import excerpts

NOTE = "<note><pitch><step>C</step><octave>5</octave></pitch><duration>1</duration></note>"


def clef(sign, staff):
    return f'<attributes><clef number="{staff}"><sign>{sign}</sign></clef></attributes>'


def test_a_bar_is_drawn_with_the_last_clef_of_each_staff():
    first = clef("F", 1) + clef("G", 2) + NOTE + clef("G", 1) + NOTE
    part = etree.fromstring(f"<part><measure>{first}</measure><measure>{clef('C', 2)}{NOTE}</measure></part>")
    drawn = etree.fromstring(excerpts.of_bar(part[1], []))
    clefs = {each.get("number"): each.findtext("sign") for each in drawn.iter("clef")}
    assert clefs == {"1": "G", "2": "C"}
