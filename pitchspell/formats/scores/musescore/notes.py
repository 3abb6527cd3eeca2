"""The notes of a staff, each with the two names that MuseScore keeps: as it sounds and as it is written."""

from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.bars import GRACE_AFTER, MARGIN
from pitchspell.formats.scores.musescore.staves import Chord, Staff
from pitchspell.formats.scores.musescore.values import Signature
from pitchspell.formats.scores.score import (
    CUE,
    HARMONIC,
    MICROTONE,
    SLASH,
    UNPITCHED,
    Interval,
    Score,
    Unreadable,
    checked_midi,
)
from pitchspell.formats.scores.ties import TIE_IN, TIE_OUT, TIE_START, TIE_STOP
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.pitch import pitch_class

_TIE_ENDS = {"next": TIE_START, "prev": TIE_STOP}
_CHILDREN = frozenset(
    {"pitch", "tpc", "tpc2", "Accidental", "Spanner", "PartialTie", "head", "small", "play"}
)
_UNTRANSPOSED = Interval()


class Setting(NamedTuple):
    """What is in force at a chord."""

    signature: Signature
    instrument: Interval  # from written to sounding
    shown: Interval  # from the page to sounding; none at concert pitch
    ottava: int  # semitones


class Note(NamedTuple):
    """A ``<Note>`` element that has a pitch. Its names are positions on the line of fifths."""

    element: Element
    staff: Staff
    chord: Chord
    setting: Setting
    midi: int  # sounding
    concert: int
    written: int
    tie: int
    is_cue: bool

    @property
    def shown(self) -> int:
        """Return the name that is on the page."""
        return self.concert if self.staff.sheet.concert_pitch else self.written

    @property
    def drawn_on(self) -> Staff:
        """Return the staff on which the note is drawn, which may be a neighbour of its own."""
        staves = self.staff.part.staves
        return staves[min(max(self.staff.number - 1 + self.chord.event.staff_move, 0), len(staves) - 1)]


def read_notes(staff: Staff, score: Score) -> list[Note]:
    """Return a staff's notes and cue notes, and tell `score` of the others.

    Raise `PitchspellError`, naming the line, if a note has no possible pitch.
    """
    notes: list[Note] = []
    microtones: set[int] = set()  # the pitches on which one is tied onwards
    instruments, concert_pitch = staff.part.instruments, staff.sheet.concert_pitch
    first = instruments.at(-1)
    is_percussion = staff.group == "percussion"
    setting = Setting(Signature(), _UNTRANSPOSED, _UNTRANSPOSED, 0)
    for chord in staff.chords:
        # A grace note at the end of a chord is still under that chord's signs.
        time = chord.event.onset - 10 * MARGIN * (chord.event.rank == GRACE_AFTER)
        instrument = instruments.at(time)
        # A percussion clef after pitched notes is taken as a slip, as in MusicXML.
        unpitched = instrument.is_drum or (is_percussion and instrument is first)
        unpitched = unpitched or (not notes and staff.clef(time).startswith("PERC"))
        shown = _UNTRANSPOSED if concert_pitch else instrument.transposition
        in_force = staff.keys.at(time), instrument.transposition, shown, staff.ottavas.at(time)
        if in_force != setting:
            setting = Setting(*in_force)
        for element in chord.event.notes:
            try:
                if unpitched:
                    score.notice(UNPITCHED, line_of(element))
                elif note := _note(element, staff, chord, setting, microtones, score):
                    notes.append(note)
            except Unreadable as fault:
                raise score.error(fault, line_of(element)) from None
    return notes


def _note(
    element: Element, staff: Staff, chord: Chord, setting: Setting, microtones: set[int], score: Score
) -> Note | None:
    texts, tie, is_microtone = {}, 0, False
    for child in element:
        if (tag := child.tag) not in _CHILDREN:
            continue
        if tag == "Spanner":
            if child.get("type") == "Tie":
                for end in child:
                    tie |= _TIE_ENDS.get(end.tag, 0)
        elif tag == "PartialTie":
            tie |= TIE_IN if child.findtext("partialSpannerDirection") == "incoming" else TIE_OUT
        elif tag == "Accidental":
            is_microtone = values.is_microtone(child)
        elif tag in texts:
            raise Unreadable(f"a note has <{tag}> twice")
        else:
            texts[tag] = child.text
    if texts.get("head") == "slash":
        score.notice(SLASH, line_of(element))
        return None
    if texts.get("head") == "diamond":
        score.notice(HARMONIC, line_of(element))
    midi = checked_midi(values.integer(texts.get("pitch"), "pitch") + setting.ottava)
    if is_microtone or (tie & TIE_STOP and midi in microtones):
        (microtones.add if tie & TIE_START else microtones.discard)(midi)
        score.notice(MICROTONE, line_of(element))
        return None
    concert = values.position(texts.get("tpc"))
    written = values.position(texts["tpc2"]) if "tpc2" in texts else concert
    if (7 * concert - midi) % 12 or (written + setting.instrument.fifths - concert) % 12:
        score.notice("a note's names and pitch disagree; it was read as MuseScore shows it", line_of(element))
        midi, concert, written = _repaired(midi, concert, written, setting)
    # This is the rule by which MuseScore 4 exports a cue. A note that is only small is kept.
    is_cue = texts.get("play") == "0" and (chord.event.small or texts.get("small", "0") != "0")
    if is_cue:
        score.notice(CUE, line_of(element))
    return Note(element, staff, chord, setting, midi, concert, written, tie, is_cue)


def _repaired(midi: int, concert: int, written: int, setting: Setting) -> tuple[int, int, int]:
    """Return the pitch and both names of a faulty note. MuseScore keeps the name that is on the page."""
    semitones, fifths = setting.instrument
    midi += pitch_class(concert) - midi % 12
    if setting.shown != setting.instrument:  # at concert pitch
        return checked_midi(midi), concert, concert - fifths
    return checked_midi(midi + pitch_class(written) - (midi - semitones) % 12), written + fifths, written
