"""What a MIDI program or a track's name says about an instrument, and how its part is written."""

import re
import unicodedata
from typing import NamedTuple

from pitchspell.notation.engraving.clefs import (
    ALTO,
    BASS,
    HIGH_TREBLE,
    LOW_BASS,
    LOW_TREBLE,
    TENOR,
    TREBLE,
    Clef,
)

# The names of General MIDI's 128 programs, a family of eight at a time, as a score would print them.
_FAMILIES = (
    "Piano, Piano, Electric Grand Piano, Honky-tonk Piano, Electric Piano, Electric Piano, "
    "Harpsichord, Clavinet",
    "Celesta, Glockenspiel, Music Box, Vibraphone, Marimba, Xylophone, Tubular Bells, Dulcimer",
    "Drawbar Organ, Percussive Organ, Rock Organ, Organ, Reed Organ, Accordion, Harmonica, Bandoneon",
    "Guitar, Acoustic Guitar, Jazz Guitar, Electric Guitar, Muted Guitar, Overdriven Guitar, "
    "Distortion Guitar, Guitar Harmonics",
    "Acoustic Bass, Electric Bass, Electric Bass, Fretless Bass, Slap Bass, Slap Bass, "
    "Synth Bass, Synth Bass",
    "Violin, Viola, Cello, Double Bass, Tremolo Strings, Pizzicato Strings, Harp, Timpani",
    "Strings, Strings, Synth Strings, Synth Strings, Choir, Voice, Synth Voice, Orchestra Hit",
    "Trumpet, Trombone, Tuba, Muted Trumpet, Horn, Brass, Synth Brass, Synth Brass",
    "Soprano Saxophone, Alto Saxophone, Tenor Saxophone, Baritone Saxophone, Oboe, English Horn, Bassoon, "
    "Clarinet",
    "Piccolo, Flute, Recorder, Pan Flute, Blown Bottle, Shakuhachi, Whistle, Ocarina",
    "Square Lead, Sawtooth Lead, Calliope Lead, Chiff Lead, Charang Lead, Voice Lead, Fifths Lead, Bass Lead",
    "New Age Pad, Warm Pad, Polysynth Pad, Choir Pad, Bowed Pad, Metallic Pad, Halo Pad, Sweep Pad",
    "Rain, Soundtrack, Crystal, Atmosphere, Brightness, Goblins, Echoes, Sci-fi",
    "Sitar, Banjo, Shamisen, Koto, Kalimba, Bagpipe, Fiddle, Shanai",
    "Tinkle Bell, Agogo, Steel Drums, Woodblock, Taiko Drum, Melodic Tom, Synth Drum, Reverse Cymbal",
    "Fret Noise, Breath Noise, Seashore, Bird Tweet, Telephone, Helicopter, Applause, Gunshot",
)
PROGRAM_NAMES = [name for family in _FAMILIES for name in family.split(", ")]
GUITAR_PROGRAM = 24
KEYBOARD_PROGRAMS = (*range(9), *range(16, 22), 23, 46)
FRETTED_PROGRAMS = (*range(24, 40), 105)
_BOWED_PROGRAMS = (*range(40, 46), *range(48, 52))


class Instrument(NamedTuple):
    """How the part of an instrument is written. Without clefs, its notes decide."""

    pattern: str = ""  # finds it in a name, in lower case and without accents
    short_name: str = ""
    program: int | None = None
    sound: str = ""  # MusicXML's name for it
    clefs: tuple[Clef, ...] = ()  # the usual one first
    transposes: bool = False  # whether its players read other names than those that sound

    @property
    def keyboard(self) -> bool:
        """Return whether it is played with two hands, from two staves."""
        return self.program in KEYBOARD_PROGRAMS


_LOW = (BASS, TENOR, TREBLE)
# The first that fits a name counts, so "bass clarinet" stands before "clarinet", and that before "bass".
_INSTRUMENTS = (
    Instrument(r"(bass.?clar|clar\w* bass)", "B. Cl.", 71, "wind.reed.clarinet.bass", (BASS, TREBLE), True),
    Instrument(r"[ck]larinet", "Cl.", 71, "wind.reed.clarinet", (TREBLE,), True),
    Instrument(r"(sop\w*\W*sax|sax\w* sop)", "S. Sax.", 64, "wind.reed.saxophone.soprano", (TREBLE,), True),
    Instrument(r"(alto?\W*sax|sax\w* alt)", "A. Sax.", 65, "wind.reed.saxophone.alto", (TREBLE,), True),
    Instrument(r"(ten\w*\W*sax|sax\w* ten)", "T. Sax.", 66, "wind.reed.saxophone.tenor", (LOW_TREBLE,), True),
    Instrument(r"(bari\w*\W*sax|sax\w* bar)", "Bar. Sax.", 67, "wind.reed.saxophone.baritone", (BASS,), True),
    Instrument(
        r"(english horn|cor anglais|corno inglese)", "E. H.", 69, "wind.reed.english-horn", (TREBLE,), True
    ),
    Instrument(r"(oboe|hautbois)", "Ob.", 68, "wind.reed.oboe", (TREBLE,)),
    Instrument(r"[ck]ontra.?(bassoon|fagot)", "Cbsn.", 70, "wind.reed.contrabassoon", (LOW_BASS,)),
    Instrument(r"(bassoon|fagot)", "Bsn.", 70, "wind.reed.bassoon", (BASS, TENOR)),
    Instrument(
        r"(trumpet|trompet|tromb[ae]\b|cornet|flugelhorn)", "Tpt.", 56, "brass.trumpet", (TREBLE,), True
    ),
    Instrument(r"piccolo", "Picc.", 72, "wind.flutes.flute.piccolo", (HIGH_TREBLE,)),
    Instrument(r"(flute|flaut|flote)", "Fl.", 73, "wind.flutes.flute", (TREBLE,)),
    Instrument(r"(french horn|horns?\b|corn[oi]\b)", "Hn.", 60, "brass.french-horn", (TREBLE, BASS), True),
    Instrument(r"(trombon|posaune)", "Tbn.", 57, "brass.trombone", (BASS, TENOR)),
    Instrument(r"tuba\b", "Tba.", 58, "brass.tuba", (BASS,)),
    Instrument(r"(timpani|pauken)", "Timp.", 47, "drum.timpani", (BASS,)),
    Instrument(r"(violon)?cell[oi]?s?\b|violoncel", "Vc.", 42, "strings.cello", _LOW),
    Instrument(r"(violin|violons?\b|fiddle|geige)", "Vln.", 40, "strings.violin", (TREBLE,)),
    Instrument(r"(violas?\b(?! da)|bratsche)", "Vla.", 41, "strings.viola", (ALTO, TREBLE)),
    Instrument(
        r"(double|string|upright|acoustic|[ck]ontr[ae]b?).?bass", "Cb.", 43, "strings.contrabass", (LOW_BASS,)
    ),
    Instrument(
        r"(bass guitar|(electric|fretless|slap|synth|e).?bass)", "Bass", 33, "pluck.bass", (LOW_BASS,)
    ),
    Instrument(r"(guitar|gitarre|chitarra|gtr)", "Gtr.", GUITAR_PROGRAM, "pluck.guitar", (LOW_TREBLE,)),
    Instrument(r"banjo", "Bjo.", 105, "pluck.banjo", (LOW_TREBLE,)),
    Instrument(r"(harpsichord|cembalo|clavecin)", "Hpsd.", 6, "keyboard.harpsichord"),
    Instrument(r"(piano|klavier|keyboard|pno)", "Pno.", 0, "keyboard.piano"),
    Instrument(r"(organ|orgel|orgue)", "Org.", 19, "keyboard.organ"),
    Instrument(r"(harp|harfe|arpa)\b", "Hp.", 46, "pluck.harp"),
)
# Singers' names also describe instruments, as in "Alto Recorder", so they count only on their own.
_SINGERS = (
    Instrument(r"(mezzo\W*)?sopran[oi]?s?", "S.", 52, "voice.soprano", (TREBLE,)),
    Instrument(r"(contr)?alt[oi]?s?", "A.", 52, "voice.alto", (TREBLE,)),
    Instrument(r"tenor[ei]?s?", "T.", 52, "voice.tenor", (LOW_TREBLE,)),
    Instrument(r"bariton[eo]?s?", "Bar.", 52, "voice.baritone", (BASS,)),
    Instrument(r"bass[oie]?s?", "B.", 52, "voice.bass", (BASS,)),
    Instrument(r"(lead )?(voice|vocals?|voce|voix|canto|gesang|singstimme)", "Voice", 53, "voice.vocals"),
)
_SINGING_PROGRAMS = (None, 0, 52, 53, 54)  # a sequencer that was told nothing plays a piano


def named(name: str) -> Instrument | None:
    """Return the instrument that a name speaks of, if any."""
    text = _plain(name)
    for instrument in _INSTRUMENTS:
        if re.search(rf"\b(?:{instrument.pattern})", text):
            return instrument
    return next((singer for singer in _SINGERS if re.fullmatch(rf"{singer.pattern}[\W\di]*", text)), None)


def identify(name: str, program: int | None) -> Instrument:
    """Return the instrument of a track. Its name counts for more than its program, which is only a sound."""
    by_name = named(name)
    by_program = None if program is None else named(PROGRAM_NAMES[program])
    if by_name in _SINGERS and program not in _SINGING_PROGRAMS and by_name:
        if by_name.sound == "voice.bass" and program in _BOWED_PROGRAMS and program != 42:
            by_name = named("double bass")
        elif by_program and not by_program.keyboard:
            by_name = None
    instrument = by_name or by_program or Instrument()
    # Many files leave every track at the first program.
    return instrument if by_name and not program else instrument._replace(program=program)


def family(program: int | None) -> int | None:
    """Return a number that is the same for the programs that one player may switch between."""
    return None if program is None else (_BOWED_PROGRAMS[0] if program in _BOWED_PROGRAMS else program) // 8


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFD", name.lower().replace("_", " "))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
