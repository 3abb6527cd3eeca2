import pytest

import pitchspell
from pitchspell import PitchspellError


@pytest.fixture
def read(tmp_path):
    def notes(text, name="a.opnd-m"):
        (tmp_path / name).write_text(text)
        return pitchspell.read(tmp_path / name).rows()

    return notes


def test_names_and_pitch_numbers_give_the_same_notes(read):
    notes = [("a", 0, 500, 60, 2, 12), ("a", 500, 250, 70, 1, -2)]
    assert read('((500 "Bf4" 250 1)\n (0 "Bs3" 500 2))') == notes
    assert read("((500 49 29 250 1)\n (0 39 22 500 2))", "a.opd") == notes


def test_empty_list_is_an_empty_table(read):
    assert read("()") == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('((0 "Cn4" 500 1)\n(0 "Hn4" 500 1))', "line 2: expected a note"),
        ('((0 "Cn4" 500 1)', "the end of the file"),
        ("((0 39 900 500 1))", "line 1: impossible pitch"),
    ],
)
def test_bad_list_is_refused_with_its_line(read, text, message):
    with pytest.raises(PitchspellError, match=message):
        read(text)
