import mido
import pytest
from click.testing import CliRunner
from lxml import etree

from pitchspell.cli import main


@pytest.fixture(scope="session")
def schema(mirror):
    """The MusicXML 4.0 schema, made to import its two companions from beside it."""
    path = mirror / "format-tests" / "musicxml-schema" / "musicxml.xsd"
    if not path.is_file():
        pytest.skip("needs format-tests/musicxml-schema in the mirror")
    text = path.read_bytes().replace(b'schemaLocation="http://www.musicxml.org/xsd/', b'schemaLocation="')
    return etree.XMLSchema(etree.fromstring(text, base_url=str(path)))


@pytest.fixture
def track():
    """Make a MIDI track. Notes are onset, length, pitch and perhaps channel, with times in quarter notes."""

    def make(notes=(), name=None, programs=None, events=()):
        timed = [(0, mido.MetaMessage("track_name", name=name))] if name else []
        for channel, program in (programs or {}).items():
            timed.append((0, mido.Message("program_change", channel=channel, program=program)))
        timed += events
        for onset, length, pitch, channel, *_ in ((*note, 0) for note in notes):
            timed.append((onset, mido.Message("note_on", note=pitch, channel=channel)))
            timed.append((onset + length, mido.Message("note_off", note=pitch, channel=channel)))
        made, now = mido.MidiTrack(), 0
        for tick, message in sorted(((round(480 * time), each) for time, each in timed), key=lambda e: e[0]):
            made.append(message.copy(time=tick - now))
            now = tick
        return made

    return make


@pytest.fixture
def make(tmp_path, monkeypatch):
    """Run ``pitchspell spell`` on tracks. The result also has the parsed ``score``, if one was written."""
    monkeypatch.chdir(tmp_path)

    def run(*tracks, options="", status=0):
        mido.MidiFile(tracks=list(tracks)).save("song.mid")
        line = f"spell song.mid -a fixed-lof -o song.musicxml {options}"
        result = CliRunner().invoke(main, line, catch_exceptions=False)
        assert result.exit_code == status, result.output
        result.score = etree.parse("song.musicxml") if (tmp_path / "song.musicxml").exists() else None
        return result

    return run
