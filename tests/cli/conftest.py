from pathlib import Path

import mido
import pytest
from click.testing import CliRunner
from music21 import converter, key

from pitchspell.cli import main


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run():
    """Run a command line, and check its exit status and that nothing crashed."""

    def command(line, status=0, stdin=None):
        result = CliRunner().invoke(main, line, input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return command


@pytest.fixture
def midi_file():
    """Write a melody in quarter notes."""

    def write(name, pitches, key=None):
        track = mido.MidiTrack([mido.MetaMessage("key_signature", key=key)] if key else [])
        for pitch in pitches:
            track += [mido.Message("note_on", note=pitch), mido.Message("note_off", note=pitch, time=480)]
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        mido.MidiFile(tracks=[track]).save(name)

    return write


@pytest.fixture
def score_file():
    """Write MusicXML from TinyNotation."""

    def write(name, notes, sharps=0):
        part = converter.parse(f"tinyNotation: 4/4 {notes}")
        part.measure(1).keySignature = key.KeySignature(sharps)
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        part.write("mxl" if name.endswith(".mxl") else "musicxml", name)

    return write
