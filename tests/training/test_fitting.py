import numpy as np
import polars as pl
import pytest

from pitchspell.algorithms.learned import network, offline
from pitchspell.algorithms.learned.chains import perceptron
from pitchspell.algorithms.learned.memory import CHANNELS, RECALLED, Memory, timings
from pitchspell.algorithms.learned.online import Stream
from pitchspell.corpora.analyses import Analysed
from pitchspell.notes import note_table
from pitchspell.proofreading.page import pages
from pitchspell.proofreading.wrong_notes.corrections import FIFTHS, KINDS
from pitchspell.proofreading.wrong_notes.layout import note_records
from pitchspell.proofreading.wrong_notes.network import Network, correction_odds
from pitchspell.tonality import tracker
from pitchspell.training import live_decoder
from pitchspell.training.batches import batches
from pitchspell.training.gradients import recall_gradient
from pitchspell.training.pieces import enharmonic_offsets, pieces
from pitchspell.training.progressions import progression
from pitchspell.training.settings import Settings
from pitchspell.training.textbook import exercise
from pitchspell.training.wrong_note_planting import plot

MAJOR_SCALE = np.array([0, 2, 4, -1, 1, 3, 5, 0])


def exercises(count):
    random = np.random.default_rng(0)
    return [exercise(random) for _ in range(count)]


def test_exercises_sound_as_they_are_named_in_all_24_keys():
    made = exercises(300)
    assert all((7 * piece.fifths % 12 == piece.midi % 12).all() for piece in made)
    assert len({(piece.signature[0], piece.minor[0]) for piece in made}) == 24


def test_an_enharmonic_change_is_told_from_a_modulation():
    def offsets(*tonics):
        return enharmonic_offsets(np.concatenate([np.tile(MAJOR_SCALE + tonic, 4) for tonic in tonics]))

    assert offsets(-5, 4, -5)[[0, 48, -1]].tolist() == [0, 12, 0]  # in D♭ major, E major stands for F♭
    assert not offsets(0, 4, -1).any()


def test_a_file_is_cut_where_its_bar_numbers_restart():
    beat = np.arange(80)
    fifths = np.tile(MAJOR_SCALE, 10)
    notes = {"movement": "quartet", "onset": 500 * beat, "duration": beat * 0, "midi": 60 + 7 * fifths % 12}
    table = note_table(
        notes | {"fifths": fifths, "bar": beat % 40 // 2 + 1, "key_signature": beat // 40}, "test"
    )
    assert [set(piece.signature) for _, piece in pieces(table)] == [{0}, {1}]


@pytest.mark.parametrize("side", [0, 1])
def test_the_memory_gradient_is_its_transpose(side):
    random = np.random.default_rng(0)
    timing = timings(np.sort(random.integers(0, 5000, 60)), random.integers(55, 70, 60), look_ahead=True)[
        side
    ]
    written, gradient = (random.normal(size=(60, width)).astype(np.float32) for width in (CHANNELS, RECALLED))
    read = np.empty_like(gradient)
    Memory().recall(timing, written, read, 0, backwards=side == 1)
    back = recall_gradient(*timing[:4], gradient, 0, side == 1)
    assert (back * written).sum() == pytest.approx((read * gradient).sum(), rel=1e-3)


def in_g_flat():
    sharp = [piece for piece in exercises(300) if piece.signature[0] == 6]
    return [
        (piece._replace(fifths=piece.fifths - 12, signature=piece.signature - 12), 20.0) for piece in sharp
    ]


def test_the_live_decoder_learns_the_side_that_it_is_shown(monkeypatch):
    monkeypatch.setattr(live_decoder, "_EXERCISES", 0)
    monkeypatch.setattr(live_decoder, "_EPOCHS", 150)
    flat = in_g_flat()
    weights = live_decoder.fit_decoder(network.shipped_weights("learned-live"), flat, flat, 0)
    for piece, _ in flat:
        assert Stream(weights).spell(piece.onset, piece.midi)[-1] == piece.fifths[-1]


def test_the_decoder_learns_the_side_and_the_signature_that_it_is_shown(monkeypatch):
    pytest.importorskip("torch", reason="needs the extra `training`")
    from pitchspell.training import chain_fit, decoder

    monkeypatch.setattr(decoder, "_EXERCISES", 0)
    monkeypatch.setattr(decoder, "_PROGRESSIONS", 0)
    monkeypatch.setattr(chain_fit, "_EPOCHS", 300)
    monkeypatch.setattr(decoder, "_SIDE_FITS", 2)
    weights = decoder.fit_decoder(network.shipped_weights("learned"), in_g_flat(), 0)
    for piece, _ in in_g_flat():
        spelt = offline.spell(piece.onset, piece.midi, weights)
        assert spelt["fifths"][-1] == piece.fifths[-1]
        assert set(spelt["key_signature"]) == {-6}


def test_notes_that_are_right_on_both_sides_teach_the_chain_nothing():
    pytest.importorskip("torch", reason="needs the extra `training`")
    from pitchspell.training.chain_fit import gradient

    scores, costs = np.random.default_rng(0).uniform(0, 3, (2, 4, 2))
    right = np.array([[12.0, 0], [9, 0], [0, 7], [10, 0]])
    on_both = np.array([[0], [3], [5], [2]])
    assert gradient(scores, costs, right + on_both) == pytest.approx(gradient(scores, costs, right))
    assert gradient(scores, costs, right + on_both * [1, 0]) != pytest.approx(gradient(scores, costs, right))


def test_the_mean_perceptron_gives_the_mean_of_its_members():
    pytest.importorskip("torch", reason="needs the extra `training`")
    from pitchspell.training.perceptron import mean_perceptron

    random = np.random.default_rng(0)
    shapes = {"a.hidden": (5, 8), "a.hidden_bias": 8, "a.last": 8, "a.last_bias": 1}
    members = [
        {name: random.standard_normal(shape, np.float32) for name, shape in shapes.items()} for _ in range(3)
    ]
    inputs = random.standard_normal((7, 5), np.float32)
    each = [perceptron(inputs, member, "a") for member in members]
    assert perceptron(inputs, mean_perceptron(members), "a") == pytest.approx(np.mean(each, axis=0), abs=1e-5)


def test_generated_chords_sound_as_they_are_named():
    random = np.random.default_rng(0)
    made = [progression(random) for _ in range(100)]
    assert all((7 * piece.fifths % 12 == piece.midi % 12).all() for piece in made)


@pytest.mark.parametrize("look_ahead", [True, False])
def test_training_is_seeded_and_numpy_runs_the_network_that_was_trained(look_ahead):
    torch = pytest.importorskip("torch", reason="needs the extra `training`")
    from pitchspell.training.fit import fit_network
    from pitchspell.training.model import Model

    made, settings = exercises(20), Settings(look_ahead, steps=3, width=16, hidden=16, batch_notes=300)
    weights, again = (fit_network(made, np.ones(20), settings, 0) for _ in range(2))
    assert all((weights[name] == again[name]).all() for name in weights)

    model = Model(settings).eval()
    model.load_state_dict({name: torch.from_numpy(array.T) for name, array in weights.items()})
    batch = next(batches(made, np.ones(20), 300, np.random.default_rng(0), look_ahead=look_ahead))
    extra = batch.inputs[:, -12 - network.HISTOGRAMS * look_ahead :]
    ours = network.Network(weights)(batch.timings, extra)[:, : network.OUTPUTS]
    assert np.allclose(ours, model(batch).detach().numpy(), atol=1e-4)


def test_local_keys_are_learned_from_analyses_and_the_seed_fixes_the_weights():
    pytest.importorskip("torch", reason="needs the extra `training`")
    from pitchspell.training import local_keys

    random, songs = np.random.default_rng(0), []
    for piece in (piece for piece in exercises(150) if len(piece.midi) >= 12):
        keys = piece.signature.astype(int) % 12 + 12 * piece.minor.astype(int)
        notes = pl.DataFrame({"onset": piece.onset, "midi": piece.midi, "part": 1})
        songs.append(list(local_keys.views(Analysed("", notes, keys), random)))
    table = local_keys.held_out([str(index % 2) for index in range(len(songs))], songs, seed=0, steps=100)
    assert table.filter(change_cost=tracker.CHANGE_COST)["accuracy"].item() > 80
    first, again = (local_keys.fit(songs[0], seed=0, steps=5) for _ in range(2))
    assert all((first[name] == again[name]).all() for name in first)
    assert {name: first[name].shape for name in first} == {k: v.shape for k, v in tracker.shipped().items()}


def test_wrong_notes_are_learned_from_planted_slips_and_the_seed_fixes_the_weights():
    pytest.importorskip("torch", reason="needs the extra `training`")
    from pitchspell.training.wrong_note_fit import Recipe, fit

    def page(fifths):
        beat = np.arange(len(fifths))
        notes = {"onset": 500 * beat, "midi": 60 + 7 * fifths % 12, "fifths": fifths, "bar": beat // 8}
        return next(pages(pl.DataFrame(notes | {"key_signature": 0})))[1]

    tune = np.tile([3, 5, 0, 2, 4, 8, 3, 4], 500)  # in A minor, always with G♯
    recipe = Recipe(passes=30, width=32, hidden=32, batch=64)
    weights, again = (fit([plot(note_records(page(tune)))], recipe, 0) for _ in range(2))
    assert all((weights[name] == again[name]).all() for name in weights)

    tune[805] = 1
    odds = correction_odds(page(tune), np.arange(len(tune)), Network(weights))[:, 1:]
    note, correction = np.unravel_index(odds.argmax(), odds.shape)
    assert (note, KINDS[1:][correction], FIFTHS[1:][correction]) == (805, "accidental", 7)
