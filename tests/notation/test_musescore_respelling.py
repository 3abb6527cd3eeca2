"""The notation of these tests is explained in tests/helpers/musescore_files.py."""

import pytest
from musescore_files import (
    CLARINET,
    CONCERT_PITCH,
    TABLATURE,
    key,
    mscx,
    ottava,
    part,
    sheet,
    unzipped,
    zipped,
)
from renaming import renamed

from pitchspell import PitchspellWarning


@pytest.fixture
def respelt(tmp_path):
    """The file and the count of changes, after the named spellings have replaced their enharmonic twins."""

    def respell(data, names, **options):
        path, extension = tmp_path / "score.mscx", "mscz" if data[:2] == b"PK" else "mscx"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        opened, changed = renamed(path, "musescore", names, **options)
        path.write_bytes(opened.to_bytes(extension))
        return unzipped(path) if extension == "mscz" else path.read_bytes().decode(), changed

    return respell


CUE = "<small>1</small><play>0</play>"
CASES = {
    "the signature has it": (f"{key(-1)} A#4:Sharp", "Bb", f"{key(-1)} Bb4", 1),
    "once in each bar": ("A#4:Sharp A#4 | A#4:Sharp", "Bb", "Bb4:Flat Bb4 | Bb4:Flat", 3),
    "a natural becomes necessary": ("A#4:Sharp B4 B5", "Bb", "Bb4:Flat B4:Natural B5", 1),
    "a natural becomes needless": ("Gb4:Flat G4:Natural", "F#", "F#4:Sharp G4", 1),
    "a courtesy sign is marked as the user's": ("A#4:Sharp | B4", "Bb", "Bb4:Flat | B4:!Natural", 1),
    "courtesy elsewhere stays": ("E4:!Natural A#4:Sharp", "Bb", "E4:!Natural Bb4:Flat", 1),
    "brackets stay": (f"{key(-1)} A#4:(Sharp)", "Bb", f"{key(-1)} Bb4:!(Flat)", 1),
    "the octave follows the letter": ("C4 B4", "B# Cb", "B#3:Sharp Cb5:Flat", 2),
    "never triple accidentals": ("Ab4:Flat", "F###", "G#4:Sharp", 1),
    "ties": ("A#4~:Sharp/1 | _A#4 A#4:Sharp", "Bb", "Bb4~:Flat/1 | _Bb4 Bb4:Flat", 2),
    "voices share a staff": ("C5 B4 & A#4:Sharp", "Bb", "C5 B4:Natural & Bb4:Flat", 1),
    "grace notes come first": (
        "B4/8<grace8after/> A#4:Sharp",
        "Bb",
        "B4:Natural/8<grace8after/> Bb4:Flat",
        1,
    ),
    "cue notes": (f"C5 A#4:Sharp{CUE} B4", "Bb", f"C5 Bb4:Flat{CUE} B4:Natural", 1),
    "a repeated bar": ("A#4:Sharp | <RepeatMeasure/>", "Bb", "Bb4:Flat | <RepeatMeasure/>", 1),
    "microtones stay": ("C4 A#4:QuarterToneSharpStein", "Bb", "C4 A#4:QuarterToneSharpStein", 0),
    "an accidental holds for its line under an ottava": (
        f"A#4:Sharp {ottava('8va', 1, '0/1')} A#4",
        "Bb",
        f"Bb4:Flat {ottava('8va', 1, '0/1')} Bb4",
        2,
    ),
}


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize(("before", "names", "after", "changes"), CASES.values(), ids=CASES)
def test_only_spellings_and_their_accidentals_change(respelt, before, names, after, changes):
    assert respelt(mscx(before), names) == (mscx(after), changes)


def test_a_note_shares_accidentals_with_the_staff_that_it_is_drawn_on(respelt):
    down = "/4<staffMove>1</staffMove>"
    before, after = (
        mscx(part(f"{upper}{down} B3", f"r {lower}"))
        for upper, lower in (("A#3:Sharp", "B3"), ("Bb3:Flat", "B3:Natural"))
    )
    assert respelt(before, "Bb") == (after, 1)


def test_tablature_follows_its_staff_and_gets_no_accidentals(respelt):
    before, after = (
        mscx(part((name, TABLATURE), (f"{name}:{sign}", "<linkedTo>1</linkedTo>")))
        for name, sign in (("A#4", "Sharp"), ("Bb4", "Flat"))
    )
    assert respelt(before, "Bb") == (after, 1)


def test_both_names_of_a_transposing_part_change(respelt):
    before, after = (mscx(part(music, instrument=CLARINET)) for music in ("G#4=A#:Sharp", "Ab4=Bb:Flat"))
    assert respelt(before, "Ab") == (after, 1)


def test_a_note_with_a_stale_pitch_keeps_the_sound_that_musescore_gives_it(respelt):
    before, after = (mscx(part(music, instrument=CLARINET)) for music in ("A4=A#:Sharp", "Ab4=Bb:Flat"))
    with pytest.warns(PitchspellWarning, match="names and pitch disagree"):
        assert respelt(before, "Ab") == (after, 1)


def test_a_part_whose_signature_is_on_the_other_side_keeps_both_sides(respelt):
    signature = key(5, "concertKey", "<actualKey>-5</actualKey>")
    before, after = (
        mscx(part(f"{signature} B4=Db {music}", instrument=CLARINET), version="4.60")
        for music in ("Eb5=E#:Sharp", "D#5=F")
    )
    assert respelt(before, "B D#") == (after, 1)


def clarinet(music, link=""):
    return part((music, link), instrument=CLARINET)


def test_an_excerpt_of_version_3_follows_at_its_own_pitch(respelt):
    def score(concert, written):
        # The excerpt has only the second voice.
        excerpt = sheet(clarinet(f"{key(-2)} {written}", "<linkedTo>2</linkedTo>"))
        return mscx("C4", clarinet(f"{key(-4)} C5=D & {concert}"), before=CONCERT_PITCH, after=excerpt)

    before = score("F#4=G#:Sharp G4=A", "F#4=G#:Sharp G4=A")
    assert respelt(before, "Gb") == (score("Gb4=Ab:Flat G4=A:Natural", "Gb4=Ab:Flat G4=A:Natural"), 1)
    before = score("G#4=A#:Sharp", "G#4=A#:Sharp")
    assert respelt(before, "Ab") == (score("Ab4=Bb", "Ab4=Bb"), 1)


@pytest.mark.parametrize("link", ["<linkedTo>1</linkedTo>", "<linkedTo>a_b</linkedTo>", ""])
def test_an_archive_of_version_4_keeps_its_excerpts_in_step_and_all_else_as_it_is(respelt, link):
    def members(concert, written):
        return {
            "score_style.mss": CONCERT_PITCH,
            "a.mscx": mscx(clarinet(concert, "<eid>a_b</eid>"), version="4.50"),
            "Excerpts/0_Cl/0_Cl.mss": "<Style><concertPitch>0</concertPitch></Style>",
            "Excerpts/0_Cl/0_Cl.mscx": mscx(
                clarinet(f"{key(2, 'actualKey')} {written}", link), version="4.50"
            ),
            "audiosettings.json": "{}",
        }

    before, after = members("Fb4=Gb:Flat", "Fb4=Gb:Flat"), members("E4=F#", "E4=F#")
    assert respelt(zipped(before), "E") == (after, 1)


def test_notes_that_only_an_excerpt_has_are_kept_with_a_warning(respelt):
    text = mscx(
        "C4", after=sheet(part(("C4 A#4:Sharp", "<linkedTo>1</linkedTo>")), after="<name>Oboe</name>")
    )
    with pytest.warns(PitchspellWarning, match="the part 'Oboe' has notes that the score lacks"):
        assert respelt(text, "Bb") == (text, 0)


def test_marks_are_on_the_changed_notes_alone(respelt):
    marked, _ = respelt(mscx("C4 A#4:Sharp B4"), "Bb", mark=True)
    colour = '<color r="215" g="25" b="28" a="255"/>'
    assert [colour in note for note in marked.split("<Note>")[1:]] == [False, True, False]


def test_other_lines_are_kept_to_the_byte(respelt):
    def score(music):
        text = mscx(music, before='<metaTag name="a"/><metaTag name="b">"Là" &amp; so</metaTag>')
        return text.replace('"a"/>', '"a"></metaTag>').replace('"Là"', "&quot;Là&quot;").replace("\n", "\r\n")

    assert respelt(score("A#4:Sharp"), "Bb") == (score("Bb4:Flat"), 1)
