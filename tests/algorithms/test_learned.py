import numpy as np
import pytest

import pitchspell
from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.engine import spell_movement
from pitchspell.algorithms.learned import chains, evidence, network, offline
from pitchspell.algorithms.learned.layers import Layer
from pitchspell.chords import STACKS
from pitchspell.errors import PitchspellError
from pitchspell.keys import parse_key
from pitchspell.pitch import parse_name, pitch_name

MAJOR_KEYS = "Db Ab Eb Bb F C G D A E B F#"
MINOR_KEYS = "Eb Bb F C G D A E B F# C# G#"
# In C; a comma joins the notes of a chord.
IN_MAJOR = {
    "scale": "C4 D4 E4 F4 G4 A4 B4 C5",
    "scale up and down": "C4 D4 E4 F4 G4 A4 B4 C5 B4 A4 G4 F4 E4 D4 C4",
    "arpeggio": "C4 E4 G4 C5 G4 E4 C4 B3 C4",
    "five notes": "C4 E4 G4 B3 C4",
    "cadence": "C3,E4,G4,C5 F3,F4,A4,C5 G3,D4,G4,B4 C3,E4,G4,C5",
    "cadence with ii": "C3,C4,E4,G4 F3,D4,F4,A4 G3,C4,E4,G4 G2,B3,D4,F4 C3,C4,E4",
}
IN_MINOR = {
    "natural scale": "C4 D4 Eb4 F4 G4 Ab4 Bb4 C5",
    "harmonic scale": "C4 D4 Eb4 F4 G4 Ab4 B4 C5",
    "melodic scale": "C4 D4 Eb4 F4 G4 A4 B4 C5 Bb4 Ab4 G4 F4 Eb4 D4 C4",
    "arpeggio": "C4 Eb4 G4 C5 G4 Eb4 C4 B3 C4",
    "five notes": "C4 Eb4 G4 B3 C4",
    "cadence": "C3,Eb4,G4,C5 F3,F4,Ab4,C5 G3,D4,G4,B4 C3,Eb4,G4,C5",
    "diminished seventh": "C3,Eb4,G4,C5 B2,D4,F4,Ab4 C3,C4,Eb4,G4",
    "German sixth": "C3,C4,Eb4,G4 Ab2,C4,Eb4,F#4 G2,B3,D4,G4 C3,C4,Eb4,G4",
}


def music(text, tonic="C"):
    """The MIDI numbers, onsets and names of `text`, moved from C to `tonic`."""
    move = parse_name(tonic)[0]
    notes = [
        (beat, *parse_name(name)) for beat, chord in enumerate(text.split()) for name in chord.split(",")
    ]
    midi = [midi + 7 * move % 12 for _, _, midi in notes]
    names = [pitch_name(pitch, fifths + move) for pitch, (_, fifths, _) in zip(midi, notes, strict=True)]
    return midi, [500 * beat for beat, _, _ in notes], names


def columns(midi, onsets, preset="learned", **parameters):
    ones = np.ones(len(midi), np.int64)
    return spell_movement(
        registry.speller(preset, parameters), Movement(np.array(onsets), ones, np.array(midi), ones)
    )


def assert_spelt(text, tonic="C", algorithm="learned", **parameters):
    midi, onsets, names = music(text, tonic)
    assert pitchspell.spell(midi, onsets, algorithm=algorithm, **parameters) == names


@pytest.mark.parametrize(
    "text",
    [
        "G4 Bb4 D5 F#4 G4",
        "F#4 A4 C#5 E#4 F#4",
        "C4 E4 G4 G#4 A4 F4 D4 B3 C4",
        "C3,C4,Eb4,G4 Ab2,C4,Eb4,F#4 G2,B3,D4,G4 C3,C4,Eb4,G4",
        "A2,C4,E4,A4 G#2,B3,D4,F4 A2,A3,C4,E4",
        "Db4 F4 Ab4 Db5 C5 Bb4 Ab4 Gb4 F4 Eb4 Db4",
    ],
)
def test_short_phrases(text):
    assert_spelt(text)


@pytest.mark.parametrize("tonic", MAJOR_KEYS.split())
def test_textbook_material_in_major(tonic):
    for text in IN_MAJOR.values():
        assert_spelt(text, tonic)


@pytest.mark.parametrize("tonic", MINOR_KEYS.split())
def test_textbook_material_in_minor(tonic):
    for text in IN_MINOR.values():
        assert_spelt(text, tonic)


def test_major_sevenths_a_third_apart():
    chords = [[47, 58, 63, 66], [50, 60, 66, 69], [43, 59, 62, 66], [46, 56, 62, 65], [51, 58, 62, 67]]
    names = pitchspell.spell(np.ravel(chords), np.repeat(range(0, 2500, 500), 4))
    assert " ".join(names[:16]) == "B2 A#3 D#4 F#4 D3 C4 F#4 A4 G2 B3 D4 F#4 Bb2 Ab3 D4 F4"


@pytest.mark.parametrize("kind", STACKS)
@pytest.mark.parametrize("semitones", [-1, 1, 3, 4, 5, 6])
def test_chords_stand_in_thirds_on_every_root(kind, semitones):
    stack = np.array(STACKS[kind])
    chord = np.cumsum(np.diff(7 * stack, prepend=0) % 12)
    # With a major seventh chord between them, so that no chord resolves as an augmented sixth.
    chords = [
        part + 48 + semitones * step % 12 for step in range(12) for part in (chord, np.array([0, 4, 7, 11]))
    ]
    sizes = list(map(len, chords))
    fifths = columns(np.concatenate(chords), np.repeat(500 * np.arange(24), sizes))["fifths"]
    for names in np.split(fifths, np.cumsum(sizes))[:-1:2]:
        assert sorted(names - names.min()) == sorted(stack - stack.min())


@pytest.mark.parametrize("semitones", [1, 3, 4])
def test_repeated_dominant_sevenths_stand_in_thirds(semitones):
    roots = np.repeat(48 + semitones * np.arange(6) % 12, 2)
    fifths = columns((roots[:, None] + [0, 4, 7, 10]).ravel(), np.repeat(500 * np.arange(12), 4))["fifths"]
    chords = fifths.reshape(-1, 4)
    assert (chords - chords[:, :1] == [0, 4, 1, -2]).all()


@pytest.mark.parametrize("tonic", ["F", "C", "G", "D"])
@pytest.mark.parametrize(
    "text",
    [
        "C3,C4,E4,G4 Ab2,C4,Eb4,F#4 G2,C4,E4,G4 G2,B3,D4,G4 C3,C4,E4,G4",
        "C3,C4,Eb4,G4 Ab2,C4,F#4 G2,B3,D4,G4 C3,C4,Eb4,G4",
        "C3,E4,G4 C3,E4,G#4 C3,F4,A4 G2,D4,B4 C3,E4,C5",
        "C3,G3,D4 C3,G3,D#4 C3,G3,E4 F3,A3,F4 G2,B3,D4 C3,G3,E4",
        "C3,G3,E4 C5 C#5 D5 D#5 E5 F5 F#5 G5 C3,G3,E4,C5",
    ],
)
def test_augmented_sixths_and_passing_notes_keep_their_names(text, tonic):
    assert_spelt(text, tonic)


@pytest.mark.parametrize("preset", ["learned", "learned-live"])
def test_a_lone_note_has_one_accidental_at_most(preset):
    names = [pitchspell.spell([midi], algorithm=preset)[0] for midi in range(60, 72)]
    assert [name for name in names if len(name) == 2] == ["C4", "D4", "E4", "F4", "G4", "A4", "B4"]
    assert max(map(len, names)) == 3


@pytest.mark.parametrize("preset", ["learned", "learned-live"])
class TestGivenKey:
    def test_decides_the_side(self, preset):
        assert_spelt("C#4 E#4 G#4 C#5 B#4 A#4 G#4 F#4 E#4 D#4 C#4", algorithm=preset, key="C# major")
        assert_spelt("Gb4 Bb4 Db5 Cb5 Bb4 Ab4 Gb4", algorithm=preset, key="Gb")

    def test_works_in_all_thirty_keys(self, preset):
        for tonic in [*MAJOR_KEYS.split(), "C#", "Gb", "Cb"]:
            assert_spelt(IN_MAJOR["arpeggio"], tonic, preset, key=f"{tonic} major")
        for tonic in [*MINOR_KEYS.split(), "D#", "A#", "Ab"]:
            assert_spelt(IN_MINOR["arpeggio"], tonic, preset, key=f"{tonic} minor")

    def test_a_wrong_c_major_changes_nothing(self, preset):
        for tonics, texts in ((MAJOR_KEYS, IN_MAJOR), (MINOR_KEYS, IN_MINOR)):
            for tonic in tonics.split():
                midi, onsets, _ = music(texts["cadence"], tonic)
                plain = pitchspell.spell(midi, onsets, algorithm=preset)
                assert pitchspell.spell(midi, onsets, algorithm=preset, key="C major") == plain

    def test_changes_no_interval(self, preset):
        midi, onsets, _ = music(IN_MINOR["German sixth"], "Eb")
        sharp, flat = (columns(midi, onsets, preset, key=key)["fifths"] for key in ("d#", "eb"))
        assert set(sharp - flat) == {12}


@pytest.mark.parametrize(
    ("text", "signature", "minor"),
    [
        ("C# major", 7, False),
        ("Gb", -6, False),
        ("f# minor", 3, True),
        ("Ebm", -6, True),
        ("bb", -5, True),
        ("b major", 5, False),
        (" B-flat  Major ", -2, False),
        ("E♭ min", -6, True),
        ("D dorian", 0, False),
        ("e Phrygian", 0, False),
        ("Bbmix", -3, False),
        ("c# aeolian", 4, False),
    ],
)
def test_key_names(text, signature, minor):
    assert (parse_key(text).signature, parse_key(text).minor) == (signature, minor)


@pytest.mark.parametrize("key", ["", "H", "C blues", "G# major", "C# lydian", "C##"])
def test_a_bad_key_is_refused_even_without_notes(key):
    with pytest.raises(PitchspellError, match="key must"):
        pitchspell.spell([], algorithm="learned", key=key)


def test_key_signature_follows_a_lasting_change_of_key_and_side():
    flat, sharp = music(f"{IN_MAJOR['cadence']} " * 40, "Db"), music(f"{IN_MINOR['cadence']} " * 40, "C#")
    onsets = flat[1] + [onset + flat[1][-1] + 2000 for onset in sharp[1]]
    found = columns(flat[0] + sharp[0], onsets)
    assert found["key_signature"][[0, 600, 680, -1]].tolist() == [-5, -5, 4, 4]
    assert found["fifths"][[0, -1]].tolist() == [-5, 7]


def test_a_given_key_moves_the_key_signature_with_the_names():
    midi, onsets, _ = music(IN_MAJOR["scale"], "Db")
    assert set(columns(midi, onsets)["key_signature"]) == {-5}
    assert set(columns(midi, onsets, key="C#")["key_signature"]) == {7}


def test_confidence_is_high_in_a_cadence_and_lower_in_a_cluster():
    plain = columns(*music(IN_MAJOR["cadence"])[:2])["confidence"]
    cluster = columns(range(60, 72), [0] * 12)["confidence"]
    assert 0 < cluster.min() < 0.9 < plain.min() <= plain.max() <= 1


def test_confidence_holds_the_doubt_about_the_side():
    midi, onsets, _ = music(IN_MAJOR["cadence"] + " " + IN_MAJOR["scale"], "F#")
    open_question, settled = (columns(midi, onsets, key=key)["confidence"] for key in (None, "F#"))
    assert open_question.max() < 0.97 < 0.99 < settled.min()


@pytest.mark.parametrize(("centre", "plain", "leaning"), [(9, 13, 1), (-3, 1, 1)])
def test_a_leaning_against_remote_sharps_changes_only_remote_names(centre, plain, leaning):
    outputs = np.zeros((1, network.OUTPUTS), np.float32)
    outputs[0, [network.CENTRE.start + 4, network.SHARP.start + 4]] = 30, 3  # four fifths above the centre
    midi, weights = np.array([67]), {"name_bias": np.zeros(network.NAMES, np.float32)}  # F𝄪 or G
    assert evidence.names(midi, evidence.evidence(midi, outputs), np.array([centre]), weights)[0] == plain
    outputs[0, network.LEANING] = 0, 0, 0, 0, -5, -5
    assert evidence.names(midi, evidence.evidence(midi, outputs), np.array([centre]), weights)[0] == leaning


def test_a_short_modulation_keeps_the_key_signature():
    home, away = (music(f"{IN_MAJOR['cadence']} " * times, key)[0] for times, key in ((8, "F"), (1, "C")))
    midi = home + away + home
    assert set(columns(midi, 500 * (np.arange(len(midi)) // 4))["key_signature"]) == {-1}


def test_spread_chords_keep_their_names():
    midi, onsets, names = music(IN_MINOR["German sixth"], "G")
    played = np.array(onsets) + np.random.default_rng(0).integers(0, 60, len(onsets))
    assert pitchspell.spell(midi, played, algorithm="learned") == names


def test_chunks_join_without_a_trace(monkeypatch):
    midi, onsets, _ = music(" ".join(IN_MINOR.values()) + f" {IN_MINOR['German sixth']}" * 100, "F#")
    whole = columns(midi, onsets)
    monkeypatch.setattr(offline, "_CHUNK", 300)
    chunked = columns(midi, onsets)
    assert (chunked["fifths"] == whole["fifths"]).all()
    assert chunked["confidence"] == pytest.approx(whole["confidence"], abs=0.02)


def test_the_weights_are_small_and_hold_only_numbers(root):
    files = list((root / "pitchspell" / "algorithms" / "learned").glob("*.npz"))
    assert len(files) == 2
    assert sum(file.stat().st_size for file in files) < 3e6
    assert all(np.isfinite(array).all() for file in files for array in network.load_weights(file).values())


@pytest.mark.parametrize("shape", [(6, 5, 32), (21, 344, 128), (1, 7, 12), (20, 9, 50)])
@pytest.mark.parametrize("rectify", [False, True])
def test_a_layer_agrees_with_numpy_and_rounds_each_row_by_itself(shape, rectify):
    random = np.random.default_rng(0)
    inputs, weight, bias = (
        random.normal(size=size).astype("f4") for size in (shape[:2], shape[1:], shape[2])
    )
    layer, expected = Layer(weight, bias, rectify=rectify), inputs @ weight + bias
    outputs = layer(inputs)
    assert np.allclose(outputs[:, : layer.width], expected.clip(min=0) if rectify else expected, atol=1e-4)
    assert (layer(inputs[-1:]) == outputs[-1]).all()
    assert (layer(inputs, outputs.copy(), add_to_out=True) == 2 * outputs).all()
    with pytest.raises(ValueError, match="does not fit"):
        layer(inputs[:, 1:])


def test_a_chain_is_scored_alike_in_pieces(monkeypatch):
    onset, midi = 250 * np.arange(300), np.random.default_rng(0).integers(50, 80, 300)
    whole = offline.spell(onset, midi, network.shipped_weights("learned"))
    monkeypatch.setattr(chains, "_CHUNK", 4)
    in_pieces = offline.spell(onset, midi, network.shipped_weights("learned"))
    assert all(np.allclose(whole[name], in_pieces[name]) for name in whole)
