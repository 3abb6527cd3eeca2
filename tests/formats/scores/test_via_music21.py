import pytest

import pitchspell
from pitchspell import PitchspellError
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")


def test_ties_are_joined(tmp_path):
    (tmp_path / "a.tntxt").write_text("2/4 f#2~ f#4 b-4")
    notes = with_names(pitchspell.read(tmp_path / "a.tntxt"))
    assert notes.select("duration", "name", "bar").rows() == [(1500, "F#4", 1), (500, "Bb4", 2)]


def test_abc_can_still_be_asked_for_as_music21(tmp_path):
    (tmp_path / "a.txt").write_text("X:1\nK:G\nHF|")
    assert pitchspell.read(tmp_path / "a.txt", format="music21")["midi"].to_list() == [66]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("a.nwctxt", "", "empty"), ("a.capx", "not a zip", "zip archive cannot be read")],
)
def test_unreadable_file_is_named_with_the_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(PitchspellError, match=f"{name}.*{cause}"):
        pitchspell.read(tmp_path / name)
