import music21
import pytest

import pitchspell
from pitchspell.keys import parse_key


@pytest.mark.parametrize(
    ("text", "signature", "minor"),
    [
        ("B- major", -2, False),
        ("E- minor", -6, True),
        ("b-", -5, True),
        ("G-:", -6, False),
        ("b-:dor", -4, False),
        ("B-major", 5, False),
        ("B - major", 5, False),
        ("B-flat major", -2, False),
        ("Bb-minor", -5, True),
        ("F#:min", 3, True),
        ("C_sharp_minor", 4, True),
    ],
)
def test_a_hyphen_is_a_flat_only_straight_after_the_letter_and_before_a_gap(text, signature, minor):
    key = parse_key(text)
    assert (key.signature, key.minor) == (signature, minor)
    assert parse_key(str(key)) == key


@pytest.mark.parametrize(
    "text", ["B--", "B-- major", "B--major", "F#-", "Bb- major", "B -", "B_", "B major-"]
)
def test_text_that_is_not_understood_whole_is_refused(text):
    with pytest.raises(pitchspell.PitchspellError, match="key must be a key such as"):
        parse_key(text)


@pytest.mark.parametrize("algorithm", ["learned", "ps13"])
@pytest.mark.parametrize(
    ("key", "names"),
    [
        (music21.key.Key("G-"), ["Gb4", "Bb4"]),
        (music21.key.Key("d#"), ["F#4", "A#4"]),
        (music21.key.Key("A-", "dorian"), ["Gb4", "Bb4"]),
        (music21.key.KeySignature(6), ["F#4", "A#4"]),
        (str(music21.key.Key("e-")), ["Gb4", "Bb4"]),
    ],
)
def test_a_key_may_come_from_music21(algorithm, key, names):
    assert pitchspell.spell([66, 70], algorithm=algorithm, key=key) == names
    assert pitchspell.LiveSpeller(key=key).push(66) == names[0]
