"""Small MuseScore files, made from a line of text.

Bars are parted by | and voices by &. A chord is its notes joined by +, then any length after a slash, as in
``C4+E4/8.``, and r is a rest. A note is its sounding name, with any written name after =, then ~ for a tie
onwards, then its printed accidental after a colon, with ! if that is the user's. Before a note, _ ends a tie.
Elements are kept as they are, and go into the bar, the chord or the note if they follow ``bar``, a length or
a name without a space.
"""

import io
import re
import zipfile

from lxml import etree

from pitchspell.pitch import parse_name

LENGTHS = {"1": "whole", "2": "half", "4": "quarter", "8": "eighth", "16": "16th"}
CLARINET = "<transposeDiatonic>-1</transposeDiatonic><transposeChromatic>-2</transposeChromatic>"
CONCERT_PITCH = "<Style><concertPitch>1</concertPitch></Style>"
TRIPLET = (
    "<Tuplet><normalNotes>2</normalNotes><actualNotes>3</actualNotes><baseNote>eighth</baseNote></Tuplet>"
)
TABLATURE = '<StaffType group="tablature"/>'


def key(sharps, tag="accidental", more=""):
    return f"<KeySig><{tag}>{sharps}</{tag}>{more}</KeySig>"


def metre(numerator, denominator, more=""):
    return f"<TimeSig><sigN>{numerator}</sigN><sigD>{denominator}</sigD>{more}</TimeSig>"


def move(fraction):
    return f"<location><fractions>{fraction}</fractions></location>"


def ottava(kind, bars, fraction):
    end = f"<location><measures>{bars}</measures><fractions>{fraction}</fractions></location>"
    return f'<Spanner\ttype="Ottava"><Ottava><subtype>{kind}</subtype></Ottava><next>{end}</next></Spanner>'


def symbol(root, name="", bass=None):
    below = f"<base>{tpc(bass)}</base>" if bass else ""
    return f"<Harmony><root>{tpc(root)}</root><name>{name}</name>{below}</Harmony>"


def tpc(name):
    return parse_name(name)[0] + 14


def note(text):
    pattern = r"(_?)([A-G][#b]*\d)(?:=([A-G][#b]*))?(~?)(?::(!?)(\(?)(\w+)\)?)?(<.*)?"
    stop, name, written, start, user, bracket, sign, more = re.fullmatch(pattern, text).groups()
    marks = "<bracket>1</bracket>" * bool(bracket) + "<role>1</role>" * bool(user)
    return "".join(
        [
            "<Note>",
            f"<Accidental>{marks}<subtype>accidental{sign}</subtype></Accidental>" * bool(sign),
            '<Spanner type="Tie"><Tie/><next/></Spanner>' * bool(start),
            '<Spanner type="Tie"><prev/></Spanner>' * bool(stop),
            f"<pitch>{parse_name(name)[1]}</pitch><tpc>{tpc(name)}</tpc>",
            f"<tpc2>{tpc(written)}</tpc2>" if written else "",
            f"{more or ''}</Note>",
        ]
    )


def chord(text):
    if text.startswith("<"):
        return text
    notes, length, dots, more = re.fullmatch(r"(.+?)(?:/(\d+)(\.*)(<.*)?)?", text).groups()
    value = f"<dots>{len(dots or '')}</dots>" * bool(dots)
    value += f"<durationType>{LENGTHS[length or '4']}</durationType>{more or ''}"
    if notes == "r":
        return f"<Rest>{value}</Rest>"
    return f"<Chord>{value}{''.join(map(note, notes.split('+')))}</Chord>"


def bar(text):
    length, settings, music = re.fullmatch(r" *(?:bar([\d/]*)(\S*))?(.*)", text).groups()
    voices = ("".join(chord(word) for word in voice.split(" ") if word) for voice in music.split(" & "))
    attribute = f' len="{length}"' if length else ""
    return f"<Measure{attribute}>{settings or ''}<voice>{'</voice><voice>'.join(voices)}</voice></Measure>"


def part(*staves, instrument="", name="Voice"):
    """Each staff is its music, or its music and the elements of its definition."""
    return [(staff, "") if isinstance(staff, str) else staff for staff in staves], instrument, name


def sheet(*parts, before="", after=""):
    definitions, music = [], []
    for staves, instrument, name in (part(each) if isinstance(each, str) else each for each in parts):
        definitions.append("<Part>")
        for text, definition in staves:
            definitions.append(f'<Staff id="{len(music) + 1}">{definition}</Staff>')
            music.append(f'<Staff id="{len(music) + 1}">{"".join(map(bar, text.split("|")))}</Staff>')
        definitions.append(f"<Instrument><longName>{name}</longName>{instrument}<Channel/></Instrument>")
        definitions.append("</Part>")
    return f"<Score><Division>480</Division>{before}{''.join(definitions + music)}{after}</Score>"


def mscx(*parts, version="3.01", **options):
    """The text of a file, indented as MuseScore does it."""
    root = etree.fromstring(f'<museScore version="{version}">{sheet(*parts, **options)}</museScore>')
    etree.indent(root)
    text = re.sub(r"(?m)^( *</(?!museScore))", r"  \1", etree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


# A little of everything that the reader follows, as a start for damage.
MEDLEY = mscx(
    part(
        f"bar1/4<irregular>1</irregular> {key(2)} {metre(2, 4)} <Tempo><tempo>1.5</tempo></Tempo> C5=D~ |"
        f" {symbol('D', 'm7', 'C')} _C5=D {TRIPLET} A#4=B#:Sharp/8 r/8 F4=G/8 <endTuplet/> &"
        f" {move('1/4')} G4=A | <RepeatMeasure/>",
        instrument=CLARINET,
    ),
    part(
        f"bar1/4 D5/8<acciaccatura/> C4 | {ottava('8va', 1, '0/1')} E4+G4/4.<staffMove>1</staffMove> r/8 |"
        " C4/2",
        ("bar1/4 D5/8<acciaccatura/> C4 | E4+G4/4. r/8 | C4/2", f"<linkedTo>2</linkedTo>{TABLATURE}"),
    ),
    after=sheet(part(("bar1/4 C5=D | r/2 | r/2", "<linkedTo>1</linkedTo>"), instrument=CLARINET)),
)
