import pytest

from pitchspell import PitchspellWarning, read
from pitchspell.formats.midi.reader import read_sequences
from pitchspell.formats.midi.texts import Decoder

pytestmark = pytest.mark.filterwarnings("error")


def decoded(*data):
    texts = [each.decode("latin-1") for each in data]
    return list(map(Decoder(texts, "a.mid"), texts))


def test_japanese_names_and_lyrics(cases):
    path = cases / "shift-jis-names-and-lyrics.mid"
    with pytest.warns(PitchspellWarning, match="Shift JIS is a guess; check '春の歌'"):
        (sequence,) = read_sequences(path)
    assert sequence.track_names == {1: "春の歌", 2: "ピアノ"}
    assert "".join(syllable.text for syllable in sequence.lyrics[2]) == "はるがき"
    assert len(read(path)) == 4  # a table has no text, so it gets no warning


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Flûte", "cp1252"),
        ("Frè re Jac ques", "cp1252"),
        ("Flöte Größe", "cp1252"),
        ("Dvořák Měsíčku na nebi", "cp1250"),
        ("Голос Ка лин ка ма лин ка", "cp1251"),
        ("好 一 朵 美 丽 的 茉 莉 花", "gbk"),
        ("피아노 아리랑", "cp949"),
    ],
)
def test_a_code_page_is_guessed(text, encoding):
    with pytest.warns(PitchspellWarning, match="is a guess"):
        assert decoded(*text.encode(encoding).split()) == text.split()


def test_unicode_is_no_guess():
    data = "Flûte\0".encode(), "春".encode("utf-16"), b"\xff\xfeA\0", b"{@LATIN}la"
    assert decoded(*data) == ["Flûte", "春", "A", "la"]
