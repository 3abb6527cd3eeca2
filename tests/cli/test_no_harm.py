"""No file is replaced unasked, and no output has other names than another."""

import base64
import io
import os
import shutil
import tempfile
import zipfile
from pathlib import Path

import lxml.html
import polars as pl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from musescore_files import CLARINET, CONCERT_PITCH, key, mscx, part, unzipped

import pitchspell
from pitchspell.notation.excerpts import MARK
from pitchspell.notes import with_names
from pitchspell.pitch import letter_and_alter, pitch_name, spell_from


@pytest.fixture
def case(cases):
    """Copy a case into the folder of the test, and return its path there."""
    return lambda name: Path(shutil.copy(cases / name, name))


def names_in(path):
    return " ".join(with_names(pitchspell.read(path))["name"])


def printed_names(result):
    return " ".join(pl.read_csv(io.StringIO(result.stdout))["name"])


# Each leads from the folder `in` back to it. `down` is a link to `in/sub/deep`.
DETOURS = ["./", "missing/../", "missing/deeper/../../", "sub/../", "../in/", "../linked/", "down/../../"]
WAYS = st.tuples(
    st.sampled_from(["in/", "linked/", "{here}/in/", "missing/../in/"]),
    st.lists(st.sampled_from(DETOURS), max_size=3).map("".join),
    st.sampled_from(["a", "soft", "hard", "roundabout"]),
).map("".join)


@given(
    st.sampled_from(["spell {} .musicxml", "proofread {} .musicxml", "spell {} .csv", "notes {} .csv"]),
    WAYS,
    WAYS,
    st.sampled_from(["{}", "{} other.csv", "in"]),
)
@example("spell {} .musicxml", "in/a", "in/missing/../a", "{}")
def test_no_path_to_an_input_gets_it_replaced_unasked(
    run, cases, monkeypatch, tmp_path, job, source, target, inputs
):
    monkeypatch.chdir(here := tempfile.mkdtemp(dir=tmp_path))
    command, extension = job.rsplit(" ", 1)
    Path("in/sub/deep").mkdir(parents=True)
    Path("other.csv").write_text("onset,duration,midi\n0,500,60\n")
    file = Path(f"in/a{extension}")
    shutil.copy("other.csv" if extension == ".csv" else cases / "tie-into-second-ending.musicxml", file)
    Path("linked").symlink_to("in")
    Path("in/down").symlink_to("sub/deep")
    Path(f"in/soft{extension}").symlink_to(file.name)
    Path(f"in/roundabout{extension}").symlink_to(f"missing/../{file.name}")
    Path(f"in/hard{extension}").hardlink_to(file)
    before = file.read_bytes(), file.stat().st_ino, sorted(Path().rglob("*"))
    line = f"{command.format(inputs.format(source + extension))} -o {target}{extension}".format(here=here)
    message = run(line, 1).stderr
    assert "would replace an input" in message or "needs one MusicXML file" in message
    assert (file.read_bytes(), file.stat().st_ino, sorted(Path().rglob("*"))) == before


def test_two_inputs_are_not_taken_for_one_and_a_part_in_a_folder_is_an_input(run):
    Path("far/deep").mkdir(parents=True)
    Path("link").symlink_to("far/deep")
    for name in ("a.csv", "far/a.csv"):
        Path(name).write_text("midi\n60\n")
    assert "would replace an input" in run("notes a.csv link/../a.csv -o far/a.csv", 1).stderr
    for name in ("Oboe", "Horn"):
        Path("far/deep", name).write_text(
            f"WK#:1\n{name}\n\nGroup memberships: score\n$  Q:1\nD5     1\n/END\n"
        )
    assert "would replace an input" in run("spell far/deep -o link/Horn --to csv --overwrite", 1).stderr


def as_musicxml(parts, sharps):
    """Each part is its pitches, in quarter notes, and whether it is for a clarinet."""
    text = ""
    for number, (pitches, is_clarinet) in enumerate(parts):
        clarinet = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>" * is_clarinet
        signature = f"<key><fifths>{written_signature(sharps, is_clarinet)}</fifths></key>"
        signs = f"<divisions>1</divisions>{signature}{clarinet}"
        text += f"<part id='P{number}'><measure><attributes>{signs}</attributes>"
        for beat, midi in enumerate((midi + 2 * is_clarinet for midi in pitches), 1):
            step, alter = letter_and_alter(spell_from(midi, -1))
            pitch = f"<step>{step}</step><alter>{alter}</alter><octave>{midi // 12 - 1}</octave>"
            text += f"<note><pitch>{pitch}</pitch><duration>1</duration></note>"
            text += "</measure><measure>" * (beat % 4 == 0)
        text += "</measure></part>"
    return f"<score-partwise>{text}</score-partwise>"


def as_musescore(parts, sharps, concert):
    staves = []
    for pitches, is_clarinet in parts:
        names = [pitch_name(midi, spell_from(midi, -1)) for midi in pitches]
        if is_clarinet:
            names = [
                f"{name}={pitch_name(2 + m, spell_from(2 + m, -1))[:-1]}"
                for name, m in zip(names, pitches, strict=True)
            ]
        bars = " | ".join(" ".join(names[start : start + 4]) for start in range(0, len(names), 4))
        signature = key(written_signature(sharps, is_clarinet and not concert))
        staves.append(part(f"{signature} {bars}", instrument=CLARINET * is_clarinet))
    return mscx(*staves, before=CONCERT_PITCH * concert)


def written_signature(sharps, is_clarinet):
    return (sharps + 2 + 5) % 12 - 5 if is_clarinet else sharps


PARTS = st.lists(
    st.tuples(st.lists(st.integers(58, 70), min_size=12, max_size=12), st.booleans()), min_size=1, max_size=3
)
OPTIONS = st.tuples(
    st.sampled_from(["", "-a ps13", "-a lh1"]),
    st.sampled_from(["", "", "--key Gb", "--key F#", "--key 'Eb major'", "--key c#", "--key C"]),
    st.sampled_from(["", "--plain"]),
).map(" ".join)


@pytest.mark.filterwarnings("ignore::pitchspell.PitchspellWarning")
@pytest.mark.parametrize("kind", ["musicxml", "mscx", "concert.mscx", "mid"])
@settings(max_examples=20)
@given(parts=PARTS, sharps=st.sampled_from([-7, -6, -3, 0, 4, 6]), options=OPTIONS)
def test_a_table_and_a_score_have_the_same_names(run, midi_file, kind, parts, sharps, options):
    source, output = Path(f"a.{kind}"), "b.mscx" if "mscx" in kind else "b.musicxml"
    if kind == "mid":  # with notes at the bottom of MIDI's range, of which a score leaves out some
        pitches = [*parts[0][0], *(midi - 52 for midi in parts[-1][0]), 60]
        midi_file(source, pitches, pitch_name(60 + 7 * sharps % 12, sharps)[:-1])
    else:
        source.write_text(
            as_musicxml(parts, sharps) if kind == "musicxml" else as_musescore(parts, sharps, "." in kind)
        )
    table = pl.read_csv(io.StringIO(run(f"spell {source} {options}").stdout)).filter(pl.col("midi") >= 12)
    run(f"spell {source} {options} -o {output}")
    assert names_in(output) == " ".join(table["name"])


@pytest.mark.parametrize("options", ["", "--key 'Eb major'", "--key 'E- major' -a ps13", "-a learned-live"])
def test_a_blues_stays_in_its_key(run, case, options):
    score, midi = case("blues-in-Eb-major.musicxml"), case("blues-in-Eb-major.mid")
    assert run(f"spell {score} {options} --to musicxml").stdout_bytes == score.read_bytes()
    assert "Warning" not in run(f"spell {midi} {options} -o made.musicxml").stderr
    assert set(pitchspell.read("made.musicxml")["key_signature"]) == {-3}
    tables = [printed_names(run(f"spell {name} {options}")) for name in (score, midi)]
    assert {names_in("made.musicxml"), *tables} == {names_in(score)}


def test_a_signature_that_the_user_confirms_is_followed_whatever_the_notes(run, score_file):
    score_file("a.musicxml", "f4 a- c' d'- c' b- a- g f e f a- b- g f2", 4)
    assert "so it was not followed" in run("spell a.musicxml").stderr
    result = run("spell a.musicxml --key E")
    assert "contradict the given key" in result.stderr
    assert set(pl.read_csv(io.StringIO(result.stdout))["key_signature"]) == {4}


@pytest.mark.parametrize("name", ["tie-into-second-ending.musicxml", "partial-tie.mscx"])
def test_a_note_that_is_tied_into_both_endings_has_one_name(run, case, name):
    run(f"spell {case(name)} -o out{Path(name).suffix}")
    names = names_in(f"out{Path(name).suffix}")
    assert names == printed_names(run(f"spell {name}"))
    assert [each for each in names.split() if each in ("G#4", "Ab4")][:2] in (["G#4"] * 2, ["Ab4"] * 2)


def test_so_it_has_in_a_music21_stream(cases):
    from music21 import converter

    stream = pitchspell.spell_stream(
        converter.parse(cases / "tie-into-second-ending.musicxml", forceSource=True)
    )
    assert len({note.name for note in stream.recurse().notes if note.tie}) == 1


def test_a_correction_reaches_both_endings(run, case):
    name = case("tie-into-second-ending-proofread.musicxml")
    assert "corrected 2 notes" in run(f"proofread {name} -o out.musicxml").stderr
    assert names_in("out.musicxml") == names_in(name).replace("Ab4", "G#4")


def test_a_clarinet_keeps_the_signature_that_musescore_gives_it(run, case):
    assert "changed 0 of 16" in run(f"spell {case('clarinet-in-b-major.mscz')} -o out.mscz").stderr
    assert Path("out.mscz").read_bytes() == Path("clarinet-in-b-major.mscz").read_bytes()
    run(f"proofread {case('clarinet-in-b-major-slips.mscz')} -o out.mscz")
    assert unzipped("out.mscz") == unzipped("clarinet-in-b-major.mscz")


@pytest.mark.parametrize(("preference", "written"), [("auto", 9), ("flats", 9), ("sharps", 21), ("none", 21)])
def test_a_player_may_prefer_a_side(run, cases, preference, written):
    with zipfile.ZipFile("a.mscz", "w") as archive:
        for name, text in unzipped(cases / "clarinet-in-b-major.mscz").items():
            archive.writestr(
                name,
                text.replace("<Instrument>", f"<preferSharpFlat>{preference}</preferSharpFlat><Instrument>"),
            )
    run("spell a.mscz -o out.mscz")
    assert lxml.etree.fromstring(unzipped("out.mscz")["s.mscx"].encode()).findtext(".//tpc2") == str(written)


def test_a_name_in_another_encoding_keeps_its_bytes(run, case):
    name = case("shift-jis-declared-utf8.musicxml")
    assert "read as Shift JIS" in run(f"spell {name} -o out.musicxml").stderr
    assert Path("out.musicxml").read_bytes() == name.read_bytes().replace(
        b"G</step><alter>-1", b"F</step><alter>1"
    )
    assert "ソプラノ" in run(f"proofread {name}").stdout


@pytest.mark.parametrize("output", ["", "-o out.musicxml"])
def test_a_microtone_with_a_bad_octave_gives_one_message(run, case, output):
    assert (
        "line 3: <octave> must be a number"
        in run(f"spell {case('microtone-bad-octave.musicxml')} {output}", 1).stderr
    )


@pytest.mark.parametrize("extension", ["mid", "musicxml"])
def test_a_name_that_is_not_utf8_goes_through_every_command(run, cases, extension):
    name = os.fsdecode(b"caf\xe9")
    try:
        shutil.copy(cases / f"blues-in-Eb-major.{extension}", f"{name}.{extension}")
    except OSError:
        pytest.skip("this file system allows only UTF-8 names")
    outputs = [("spell", kind) for kind in ("csv", "json", "parquet", "mxl")]
    for command, kind in outputs + [("proofread", "html"), ("evaluate", "csv")] * (extension != "mid"):
        run([command, f"{name}.{extension}", "-o", f"{name}.{kind}"])
    assert names_in(f"{name}.parquet") == names_in(f"{name}.mxl")


@pytest.mark.parametrize("extension", ["musicxml", "mscx"])
def test_only_a_piece_of_a_crowded_bar_is_drawn(run, extension):
    pytest.importorskip("verovio", reason="needs the extra `pages`")
    tune = "G4 Bb4 D5 Bb4 A4 C5 Bb4 A4 G4 D4 F#4 A4 "
    melody = tune * 5 + tune.replace("F#4", "Gb4") + tune * 40 + tune.replace("F#4", "Gb4") + "G4"
    if extension == "mscx":
        text = mscx(f"bar999/4 {key(-2)} {melody}")
    else:
        alters = {"#": "<alter>1</alter>", "b": "<alter>-1</alter>"}
        pitches = (
            f"<step>{n[0]}</step>{alters.get(n[1], '')}<octave>{n[-1]}</octave>" for n in melody.split()
        )
        notes = "".join(f"<note><pitch>{pitch}</pitch><duration>1</duration></note>" for pitch in pitches)
        text = f"<score-partwise><part id='P'><measure>{notes}</measure></part></score-partwise>"
    Path(f"a.{extension}").write_text(text)
    run(f"proofread a.{extension} -o page.html")
    pictures = [
        base64.b64decode(each.split(",")[1]).decode() for each in lxml.html.parse("page.html").xpath("//@src")
    ]
    assert [(picture.count('class="note"'), MARK in picture) for picture in pictures] == [(32, True)] * 4


def test_a_bar_that_would_crash_the_engraver_is_listed_but_not_drawn(run, cases):
    pytest.importorskip("verovio", reason="needs the extra `pages`")
    text = (cases / "tie-into-second-ending-proofread.musicxml").read_text()
    Path("a.musicxml").write_text(text.replace("<beat-type>4", "<beat-type>0.5"))
    run("proofread a.musicxml -o page.html")
    assert "This bar could not be drawn" in Path("page.html").read_text(encoding="utf-8")
