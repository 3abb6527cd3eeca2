import polars as pl
import pytest

from pitchspell import PitchspellError
from pitchspell.corpora.analyses import analysed_songs
from pitchspell.keys import parse_key

ANALYSIS = "Time Signature: 2/4\nm1 C: I b2 V\nm2 I b2 e: V\nm3 i\n"
TRIADS = [(1, 1, 60, 4), (1, 2, 55, 4), (2, 1, 60, 4), (2, 2, 59, 4), (3, 1, 64, 3)]


def song(name, first_bar=1, semitones=0):
    rows = [
        (name, 1000 * bar + 500 * beat, root + step + semitones, bar + first_bar - 1, float(beat))
        for bar, beat, root, third in TRIADS
        for step in (0, third, 7)
    ]
    return pl.DataFrame(rows, ["movement", "onset", "midi", "bar", "beat"], orient="row")


@pytest.fixture
def joined(tmp_path):
    def join(*songs, text=ANALYSIS):
        (file := tmp_path / "analysis.txt").write_text(text)
        return list(analysed_songs({"Doe_(Roe)/Two_Songs/01_May/analysis": file}, pl.concat(songs)))

    return join


@pytest.mark.parametrize("first_bar", [0, 1, 2])
def test_an_analysis_finds_its_song_however_the_bars_are_numbered(joined, first_bar):
    namesake = song("Doe/Other_Songs/1_May/x", semitones=1)
    ((work, notes, keys),) = joined(namesake, song("Doe/2_Songs/1_May/y", first_bar))
    assert (work, notes["movement"][0]) == ("Doe_(Roe)/Two_Songs", "Doe/2_Songs/1_May/y")
    assert keys.tolist() == [parse_key("C").number] * 9 + [parse_key("e").number] * 6


def test_an_analysis_of_an_edition_in_another_key_is_left_out(joined):
    assert joined(song("Doe/2_Songs/1_May/y", semitones=1)) == []


def test_a_file_that_is_no_analysis_is_named(joined):
    with pytest.raises(PitchspellError, match=r"analysis\.txt: "):
        joined(song("Doe/2_Songs/1_May/y"), text="Composer: Doe\n")
