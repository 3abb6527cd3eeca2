import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from pitchspell.corpora.variants import generate, sample
from pitchspell.notes import in_order, note_table


def scale(movement, count=100, duration=243):
    columns = {"onset": range(0, 200 * count, 200), "duration": [duration] * count, "midi": range(count)}
    return note_table({"movement": movement, **columns}, movement)


@given(st.integers(0, 2**40))
def test_noise_follows_the_papers_procedure(seed):
    clean = scale("a")
    noisy = generate(clean, f"noisy-{seed}")
    assert noisy.equals(in_order(noisy))
    assert noisy["onset"].min() == 0
    moved = noisy.sort("midi")["onset"] - clean["onset"]
    assert set(moved - moved.min()) == {0, 25, 50, 75, 100}
    assert set(noisy["duration"]) == {122, 182, 243, 304, 364}  # 121.5 and 364.5 go to the even number


def test_a_movements_noise_depends_on_the_seed_and_itself_alone():
    alone = generate(scale("b"), "noisy-1")
    together = generate(pl.concat([scale("a"), scale("b")]), "noisy-1")
    assert together.filter(movement="b").equals(alone)
    assert not together.filter(movement="a")["onset"].equals(alone["onset"])
    assert not generate(scale("b"), "noisy-2").equals(alone)


def test_tempo_two_is_twice_as_fast():
    assert generate(scale("a", 2), "tempo-2").select("onset", "duration").rows() == [(0, 122), (100, 122)]


def test_the_sample_cuts_each_composers_last_movement_short():
    notes = pl.concat([scale("b", 4), scale("a", 3), scale("c", 9)])
    movements = pl.DataFrame({"movement": ["a", "b", "c"], "composer": ["Bach", "Bach", "Corelli"]})
    assert "".join(sample(notes, movements, 5)["movement"]) == "aaabbccccc"
