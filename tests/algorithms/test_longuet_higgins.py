import pytest

from pitchspell import PitchspellError, spell


@pytest.mark.parametrize(
    ("preset", "midi", "names"),
    [
        pytest.param("lh1", [60, 65, 66, 60], "C4 F4 Gb4 C4", id="first note as dominant"),
        pytest.param("lh1", [60, 64, 68, 69], "C4 E4 G#4 A4", id="modulation sharpwards"),
        pytest.param("lh1", [60, 64, 65, 66, 65, 64], "C4 E4 F4 Gb4 F4 E4", id="modulation flatwards"),
        pytest.param(
            "lh1", [60, 67, 71, 68, 70, 71, 66], "C4 G4 B4 Ab4 Bb4 Cb5 Gb4", id="delayed modulation"
        ),
        pytest.param("lh1", [60, 67, 63, 64, 67], "C4 G4 D#4 E4 G4", id="rising semitone"),
        pytest.param("lh1", [60, 62, 66, 65, 66, 67], "C4 D4 F#4 F4 F#4 G4", id="original second rule"),
        pytest.param("lh2", [60, 62, 66, 65, 66, 67], "C4 D4 F#4 E#4 F#4 G4", id="corrected second rule"),
        pytest.param(
            "lh1", [60, 67, 63, 75, 63, 64, 67], "C4 G4 D#4 D#5 D#4 E4 G4", id="octaves are one event"
        ),
        pytest.param("lh1", [66, 70], "F#4 A#4", id="two notes"),
    ],
)
def test_melodies(preset, midi, names):
    assert spell(midi, algorithm=preset) == names.split()


def test_voices_end_to_end_keep_a_line_together():
    midi, voices = [60, 67, 63, 46, 64, 67], [1, 1, 1, 2, 1, 1]
    assert spell(midi, voices=voices, algorithm="lh1v")[2] == "D#4"
    assert spell(midi, voices=voices, algorithm="lh1")[2] == "Eb4"


@pytest.mark.parametrize(("preset", "most_sharps"), [("lh1", 2), ("lh4", 50)])
def test_names_stay_bounded_in_an_endless_rising_sequence(preset, most_sharps):
    midi = [60 + (2 * bar + step) % 12 for bar in range(2000) for step in (0, 4, 7, 6, 7, 9, 1)]
    assert max(name.count("#") for name in spell(midi, algorithm=preset)) == most_sharps


def test_crossed_limits_are_refused():
    with pytest.raises(PitchspellError, match="flat_limit must be below sharp_limit"):
        spell([60], algorithm="lh1", flat_limit=3)
