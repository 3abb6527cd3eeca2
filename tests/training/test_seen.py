import numpy as np
import polars as pl
import pytest
import yaml

import pitchspell
from pitchspell.corpora.convert import convert
from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.variants import change_tempo
from pitchspell.notes import note_table
from pitchspell.storage import read_table
from pitchspell.training.seen import seen_and_shared
from pitchspell.training.sketches import hashed_runs, sketches


def chorale(number, name, semitones=0):
    corpus = Corpus("music21", package="music21").local_root() / "corpus"
    notes = pitchspell.read(corpus / "bach" / f"bwv{number}.mxl")
    return notes.with_columns(movement=pl.lit(name), midi=pl.col("midi") + semitones)


def played(notes, seed):
    """As a pianist might: with uneven chords, at another tempo, and with a few notes missed."""
    random = np.random.default_rng(seed)
    notes = change_tempo(notes, 1.3).filter(random.random(len(notes)) > 0.01)
    return notes.with_columns(pl.col("onset") + random.integers(0, 30, len(notes))).sort("onset")


def seen(music, training, trained_on=("known",)):
    found, _ = seen_and_shared([("mine", music)], {"known": training}, {"model": trained_on})
    return dict(found.select("movement", "training_movement").rows())


def test_a_renamed_transposed_copy_is_seen_and_another_piece_by_its_composer_is_not():
    training = sketches(hashed_runs(pl.concat([chorale(301, "a"), chorale(302, "b")])))
    mine = [chorale(301, "copy", 3).slice(8), chorale(305, "other"), played(chorale(302, "recital", -2), 1)]
    assert seen(pl.concat(mine), training) == {"copy": "a", "recital": "b"}
    assert seen(pl.concat(mine), training, ["known:b*"]) == {"recital": "b"}
    parts = training.with_columns(part=pl.Series(["validation", "test"]))
    assert seen(pl.concat(mine), parts, ["known:training"]) == {"copy": "a"}
    with pytest.raises(pitchspell.PitchspellError, match=r"model: trained_on: known:B\* matches no movement"):
        seen(pl.concat(mine), training, ["known:B*"])


def test_a_tune_that_is_too_short_for_runs_is_known_whole():
    def tune(name, midi):
        return note_table({"movement": name, "onset": [0, 500, 900], "duration": [9] * 3, "midi": midi}, name)

    mine = pl.concat([tune("same", [62, 66, 69]), tune("minor", [62, 65, 69])])
    assert seen(mine, sketches(hashed_runs(tune("triad", [60, 64, 67])))) == {"same": "triad"}


def test_corpora_that_share_music_are_listed_both_ways():
    one, other = pl.concat([chorale(301, "a"), chorale(302, "b")]), chorale(302, "c", 1)
    _, shared = seen_and_shared([("one", one), ("other", other), ("third", chorale(305, "d"))], {}, {})
    assert shared.rows() == [("one", "other", 1, len(other)), ("other", "one", 1, len(other))]


@pytest.mark.filterwarnings("ignore")
def test_the_shipped_sketches_know_the_performances_of_asaps_scores(root, mirror):
    entry = yaml.safe_load((root / "config/corpora.yaml").read_bytes())["corpora"]["asap-performances"]
    performances = convert(Corpus("asap-performances", **entry), mirror / "asap").notes
    found = seen(performances, read_table(root / "data/training/sketches/asap-scores.parquet"))
    assert sum(played.rpartition("/")[0] in score for played, score in found.items()) >= 20
