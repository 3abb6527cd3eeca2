import pickle
import zipfile
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pkspell_files import random_tensors, write_tensors

import pitchspell
from pitchspell import PitchspellError
from pitchspell.algorithms import pkspell
from pitchspell.algorithms.pkspell.durations import duration_classes


@pytest.fixture
def weights(mirror):
    if not (path := mirror / "pkspell" / "models" / "pkspell_statedict.pt").is_file():
        pytest.skip("needs PKSpell's weights in the mirror")
    return str(path)


def test_the_errors_on_the_clean_corpus(composer_errors, weights):
    assert composer_errors("pkspell", shifts=False, weights=weights) == [18, 65, 2, 5, 153, 43, 8, 11]


def test_the_published_total_on_the_noisy_corpus(composer_errors, weights):
    # The paper has 256. It keeps the file's order for notes that start together, and we sort them by pitch.
    assert sum(composer_errors("pkspell", "noisy", shifts=False, weights=weights)) in (256, 257)


@pytest.mark.parametrize(
    ("scale", "sharps"), [("E4 F#4 G#4 A4 B4 C#5 D#5 E5", 4), ("Ab4 Bb4 C5 Db5 Eb5 F5 G5 Ab5", -4)]
)
def test_a_scale_gets_its_names_and_signature(weights, scale, sharps):
    names = (scale.split() + scale.split()[::-1]) * 2
    notes = pl.DataFrame({"midi": [pitchspell.pitch.parse_name(name)[1] for name in names]})
    spelt = pitchspell.spell_table(notes, algorithm="pkspell", weights=weights)
    assert spelt["name"].to_list() == names
    assert spelt["key_signature"].mode().to_list() == [sharps]
    assert spelt["confidence"].is_between(0.5, 1).all()


def plain_gru(tensors, name, inputs):
    """PyTorch's definition, one step at a time and in double precision."""
    both = []
    for suffix, way in (("l0", 1), ("l0_reverse", -1)):
        w, u, w_bias, u_bias = (
            tensors[f"{name}.{part}_{suffix}"] for part in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
        )
        states = [np.zeros(u.shape[1])]
        for x in inputs[::way]:
            of_x, of_h = np.split(w @ x + w_bias, 3), np.split(u @ states[-1] + u_bias, 3)
            reset, update = (1 / (1 + np.exp(-of_x[gate] - of_h[gate])) for gate in (0, 1))
            states.append((1 - update) * np.tanh(of_x[2] + reset * of_h[2]) + update * states[-1])
        both.append(states[1:][::way])
    return np.hstack(both)


@pytest.mark.parametrize(("count", "units", "bias"), [(1, 5, 1), (1000, 19, 1), (50, 16, 40)])
def test_the_network_computes_what_its_definition_says(tmp_path, count, units, bias):
    tensors = random_tensors(units)
    tensors["rnn.bias_ih_l0"] *= bias  # a large one saturates the gates
    for name in ("rnn.weight_hh_l0", "rnn.weight_hh_l0_reverse"):
        tensors[name] /= 4  # or else the network is chaotic, and magnifies rounding
    random = np.random.default_rng(0)
    pitches, durations = random.integers(0, 12, count), random.integers(0, 4, count)
    first = plain_gru(tensors, "rnn", np.eye(17)[pitches] + np.eye(17)[13 + durations])
    second = plain_gru(tensors, "rnn2", first)

    scores = pkspell.load(str(write_tensors(tensors, tmp_path / "weights.pt")))(pitches, durations)
    for found, states, top in zip(scores, (first, second), ("top_layer_pitch", "top_layer_ks"), strict=True):
        expected = states @ tensors[f"{top}.weight"].T + tensors[f"{top}.bias"]
        np.testing.assert_allclose(found, expected[:, :-1], atol=1e-4)


def test_only_names_of_the_right_pitch_class_compete(tmp_path):
    tensors = {name: np.zeros_like(tensor) for name, tensor in random_tensors().items()}
    tensors["top_layer_pitch.bias"][:6] = np.log([1000, 1, 1, 1, 1, 8])  # C, B♯, D𝄫, C♯, B𝄪, D♭
    tensors["top_layer_ks.bias"][[2, 15]] = 1, 9  # five flats, and padding
    path = str(write_tensors(tensors, tmp_path / "weights.pt"))
    spelt = pitchspell.spell_table(pl.DataFrame({"midi": [61]}), algorithm="pkspell", weights=path)
    assert spelt.select("name", "confidence", "key_signature").row(0) == ("Db4", pytest.approx(0.8), -5)


@given(st.lists(st.integers(0, 40), min_size=4, max_size=25).filter(lambda values: len(set(values)) >= 4))
def test_no_division_of_the_durations_has_a_smaller_squared_error(values):
    durations = np.array(values)

    def error(classes):
        return sum(durations[classes == group].var() * (classes == group).sum() for group in range(4))

    least = min(error(np.digitize(durations, cuts)) for cuts in combinations(np.unique(durations)[1:], 3))
    classes = duration_classes(durations)
    assert error(classes) == pytest.approx(least)
    assert (np.diff(classes[durations.argsort()]) >= 0).all()


def test_few_durations_take_the_last_classes():
    assert duration_classes(np.array([500, 250, 500])).tolist() == [3, 2, 3]


def flip_a_weight(path):
    data = bytearray(write_tensors(random_tensors(), path).read_bytes())
    data[-1000] ^= 1
    path.write_bytes(data)


def pickle_an_object(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("archive/data.pkl", pickle.dumps(random_tensors()))  # it names functions of NumPy


def with_bias(values):
    return lambda path: write_tensors(random_tensors() | {"top_layer_ks.bias": np.float32(values)}, path)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), ""),
        (lambda path: path.write_text("<html>"), "damaged"),
        (flip_a_weight, "damaged"),
        (pickle_an_object, "not a state dictionary"),
        (lambda path: write_tensors({"weight": np.ones(3)}, path), "another network"),
        (with_bias([0] * 17), "another network"),
        (with_bias([np.nan] * 16), "not finite"),
    ],
)
def test_a_file_that_will_not_do_is_refused_with_advice(tmp_path, write, cause):
    write(path := tmp_path / "weights.pt")
    with pytest.raises(
        PitchspellError, match=f"weights.pt: .*{cause}.*fosfrancesco/pkspell at commit 477e668"
    ):
        pitchspell.spell([60], algorithm="pkspell", weights=str(path))


def test_without_weights_it_says_where_to_get_them_and_how_to_give_them():
    with pytest.raises(PitchspellError, match=r"models/pkspell_statedict\.pt from .* --set weights=PATH"):
        pitchspell.spell([60], algorithm="pkspell")


def test_a_file_that_changes_is_read_again(tmp_path):
    path, notes = tmp_path / "weights.pt", list(range(60, 84))
    first, second = (
        pitchspell.spell(notes, algorithm="pkspell", weights=str(write_tensors(random_tensors(units), path)))
        for units in (4, 5)
    )
    assert first != second
