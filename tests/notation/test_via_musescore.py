import os
import shutil
import sys
import time
from pathlib import Path

import mido
import numpy as np
import polars as pl
import pytest
from click.testing import CliRunner

import pitchspell
from pitchspell.cli import main
from pitchspell.notation.via_musescore import program
from pitchspell.notation.via_musescore.matching import match

VIA = "--via musescore"
# F sharp major, played freely at about 83 to the minute under a clock of 120.
PLAYED = [
    (1.45 * beat + 0.04 * (beat % 3), 1.3, midi - octaves)
    for beat, midi in enumerate([78, 80, 82, 83, 85, 87, 89, 90, 85, 82, 77, 78] * 2)
    for octaves in (0, 36)
]


@pytest.fixture
def _musescore():
    try:
        program.find()
    except pitchspell.PitchspellError:
        pytest.skip("needs MuseScore; install it, or set PITCHSPELL_MUSESCORE to its path")


@pytest.fixture
def fake(tmp_path, monkeypatch):
    """Put a shell script in MuseScore's place. Its fifth argument is the file to write."""
    if sys.platform == "win32":
        pytest.skip("needs a POSIX shell")

    def install(script):
        (path := tmp_path / "mscore").write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        monkeypatch.setenv("PITCHSPELL_MUSESCORE", str(path))

    return install


@pytest.fixture
def performance(make, track, _musescore):
    lyrics = [
        (PLAYED[2 * index][0], mido.MetaMessage("lyrics", text=text)) for index, text in enumerate("ab")
    ]
    notes = [(0, 1, 3), (0, 1, 38, 9), *PLAYED]
    return lambda key: make(track(notes, "Piano", events=lyrics), options=f"{VIA} --key {key}")


@pytest.mark.parametrize(("key", "sharps"), [("F#", 6), ("Gb", -6)])
def test_musescore_finds_the_beat_and_gets_our_names(performance, key, sharps):
    score = performance(key).score
    notes = pitchspell.read("song.musicxml")
    assert sorted(notes["midi"]) == sorted(midi for *_, midi in PLAYED)
    assert (set(notes["key_signature"]), set(notes["fifths"])) == (
        {sharps},
        set(range(sharps - 1, sharps + 6)),
    )
    assert (score.find(".//accidental"), score.findtext(".//key/mode")) == (None, "major")
    assert len({note.findtext("type") for note in score.iterfind(".//note[pitch]")}) == 1
    assert [text.text for text in score.iterfind(".//lyric/text")] == ["a", "b"]
    assert (score.findtext(".//part-name"), score.findtext(".//staves")) == ("Piano", "2")


def test_the_score_is_valid(performance, schema):
    schema.assertValid(performance("F#").score)


@pytest.mark.usefixtures("_musescore")
def test_a_table_can_go_this_way(tmp_path):
    rows = "".join(f"{onset / 2},{length / 2},{midi}\n" for onset, length, midi in PLAYED)
    output = tmp_path / "score.mxl"
    result = CliRunner().invoke(
        main, f"spell {VIA} -o {output}", input=f"onset_sec,duration_sec,midi\n{rows}"
    )
    assert (result.exit_code, len(pitchspell.read(output))) == (0, len(PLAYED))


def test_lost_notes_are_named_and_empty_moves_removed(make, track, fake):
    note = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>1</duration></note>"
    Path("theirs.xml").write_text(
        '<score-partwise><part-list><score-part id="P1"><part-name/></score-part></part-list><part id="P1">'
        f"<measure><attributes><divisions>1</divisions></attributes>{note}"
        f"<forward><duration>0</duration></forward>{note}</measure></part></score-partwise>"
    )
    fake('cp theirs.xml "$5"')
    result = make(track([(0, 1, 60), (1, 1, 64), (2, 1, 60)]), options=VIA)
    assert "song.mid: MuseScore left out 1 note; the first is MIDI note 64 at 0.5 s" in result.stderr
    assert result.score.find(".//forward") is None


def test_notes_are_matched_across_a_change_of_tempo_and_a_loss():
    played = pl.DataFrame({"onset": [0, 100, 200, 300, 400, 500], "midi": [60, 61, 62, 61, 64, 61]})
    written = pl.DataFrame({"onset": [0, 900, 1000, 1100, 1200, 1200], "midi": [60, 62, 61, 64, 61, 99]})
    assert match(written, played).tolist() == [0, 2, 3, 4, 5, -1]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 'no display' >&2; exit 3", "failed with exit status 3; its last words were 'no display'"),
        ("kill -9 $$", "crashed with signal 9"),
        ("true", "wrote no score"),
        ('echo "<score" > "$5"', "the score that MuseScore wrote, line 2: not well-formed XML"),
        ('echo "<score-partwise/>" > "$5"', "the score that MuseScore wrote has no notes"),
    ],
)
def test_a_failing_program_gets_one_message_and_no_file(make, track, fake, script, message):
    fake(script)
    result = make(track(PLAYED), options=VIA, status=1)
    assert message in result.stderr
    assert (result.stderr.count("Error: song.mid"), result.score) == (1, None)


def test_a_hanging_program_is_stopped_with_its_children(make, track, fake, monkeypatch):
    fake("(while :; do echo >> alive; sleep 0.02; done) & wait")
    monkeypatch.setenv("PITCHSPELL_MUSESCORE_SECONDS", "0.2")
    Path("alive").touch()
    assert "did not finish in 0.2 s, and was stopped" in make(track(PLAYED), options=VIA, status=1).stderr
    size = Path("alive").stat().st_size
    time.sleep(0.1)
    assert Path("alive").stat().st_size == size


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({}, "needs MuseScore, which was not found"),
        ({"PITCHSPELL_MUSESCORE": "nowhere"}, "PITCHSPELL_MUSESCORE is 'nowhere', which is not a program"),
        (
            {"PITCHSPELL_MUSESCORE": sys.executable, "PITCHSPELL_MUSESCORE_SECONDS": "soon"},
            "a number of seconds",
        ),
    ],
)
def test_a_missing_program_or_bad_setting_is_explained(make, track, monkeypatch, variables, message):
    monkeypatch.setattr(program, "_NAMES", ("no-such-musescore",))
    monkeypatch.setattr(os, "environ", variables)
    assert message in make(track(PLAYED), options=VIA, status=1).stderr


def test_a_crash_gets_a_second_try_without_tuplets(fake, tmp_path):
    fake('grep -q "<Triplets>false" "$3" || kill -SEGV $$; echo made > "$5"')
    with pytest.warns(pitchspell.PitchspellWarning, match="made the score again without tuplets"):
        program.import_midi(tmp_path / "song.mid", tmp_path / "song.xml")
    assert (tmp_path / "song.xml").read_text() == "made\n"


def test_via_is_for_making_scores(make, track):
    assert "--via makes a score" in make(track(PLAYED), options=f"{VIA} -o song.csv", status=1).stderr
    make(track(PLAYED))
    again = CliRunner().invoke(main, f"spell song.musicxml -a fixed-lof {VIA} -o again.musicxml")
    assert "already has bars and voices, so --via is not used" in again.stderr


@pytest.mark.skipif(not shutil.which("musescore3"), reason="needs the program musescore3")
def test_a_given_time_signature_overrules_the_guess(make, track):
    onsets = np.cumsum(np.random.default_rng(0).normal(1.13, 0.03, 48))
    march = [(onset, 0.9, 67 + beat % 4) for beat, onset in enumerate(onsets)]
    march += [(onset, 4, pitch) for onset in onsets[::4] for pitch in (48, 52, 55)]
    assert make(track(march), options=VIA).score.xpath("//time/*/text()") == ["4", "4"]
    result = make(track(march), options=f"{VIA} --time-signature 3/4")
    assert (result.score.xpath("//time/*/text()"), "Warning" in result.stderr) == (["3", "4"], False)
