import numpy as np
import polars as pl
import pytest

from pitchspell import PitchspellError
from pitchspell.corpora.corpus import Corpus
from pitchspell.notes import note_table
from pitchspell.storage import read_csv, read_table, write_table
from pitchspell.study.jobs import folds as folds_job
from pitchspell.study.jobs import predict, train_fold
from pitchspell.study.settings import InputSettings, PredictionSettings, TrainingSettings
from pitchspell.training.folds import folds

# Right wherever it has met a run of eight intervals, in any key and edition. Elsewhere it is always wrong.
MEMORISER = """
def runs(notes):
    steps = notes["midi"].diff().fill_null(0).to_list()
    return [tuple(steps[max(row - 7, 0) : row + 1]) for row in range(len(steps))]

def train(movements):
    return {run for notes in movements for run in runs(notes) if len(run) == 8}

def spell(notes, model):
    assert "fifths" not in notes and "name" not in notes
    right, wrong = "C C# D D# E F F# G G# A A# B", "Dbb Db Ebb Eb Fb Gbb Gb Abb Ab Bbb Bb Cb"
    return [(right if run in model else wrong).split()[m % 12] for run, m in zip(runs(notes), notes["midi"])]
"""
USUAL = Corpus("any").work


def movement(name, midi):
    midi = np.array(midi)
    onset, fifths = 500 * np.arange(len(midi)), (7 * midi + 1) % 12 - 1
    return note_table(
        {"movement": name, "onset": onset, "duration": 0 * midi + 500, "midi": midi, "fifths": fifths}, name
    )


def tune(seed, length=80):
    return np.random.default_rng(seed).integers(48, 84, length)


CORPUS = pl.concat(
    [
        movement("sonata1-1", tune(1)),
        movement("sonata1-2", [*tune(2), *tune(1)[:15]]),  # quotes the first movement, too briefly to match
        movement("air", tune(3)),
        movement("song in another edition", [50, *np.delete(tune(3), 40) + 2]),
        movement("short", tune(4, 12)),
        movement("short, a tone up", tune(4, 12) + 2),
    ]
)


def notes_recalled(folder, table):
    """Train and spell as the rules do, and return how many notes the memoriser got right."""
    notes, out = folder / "clean.parquet", folder / "spelt.parquet"
    models = [folder / f"{fold}.pickle" for fold in range(1, 7)]
    for fold, model in enumerate(models, 1):
        training = TrainingSettings("tunes", "memoriser", "memoriser:train", fold=fold)
        train_fold.run(training, [notes], table, model=model)
    modules = {"speller": "pitchspell.study.jobs.spellers.functions"}
    settings = PredictionSettings("tunes", "memoriser", "function", "memoriser:spell", modules=modules)
    predict.run(settings, [notes], [out], folder / "unused", folds=table, models=models)
    return (read_table(out)["fifths"] == CORPUS["fifths"]).sum()


def test_a_speller_that_memorises_recalls_nothing_of_a_work_or_its_other_editions(tmp_path, monkeypatch):
    (tmp_path / "memoriser.py").write_text(MEMORISER)
    monkeypatch.syspath_prepend(tmp_path)
    notes, table = tmp_path / "clean.parquet", tmp_path / "folds.csv"
    write_table(CORPUS, notes, {})
    folds_job.run(InputSettings("tunes", folds=6, work=USUAL), notes, table)
    assert read_csv(table)["work"].to_list() == ["sonata1", "sonata1", "air", "air", "short", "short"]
    assert notes_recalled(tmp_path, table) == 0

    # With a fold for each movement, the same speller does recall.
    read_csv(table).with_columns(fold=pl.int_range(1, 7)).write_csv(table)
    assert notes_recalled(tmp_path, table) > 100


@pytest.mark.parametrize(
    ("name", "work"),
    [
        ("sonata11-1c", "sonata11"),
        ("mozart/k155/movement2", "mozart/k155"),
        ("Haydn/sym099b", "Haydn/sym099"),
        ("Bach/air", "Bach/air"),
    ],
)
def test_a_movements_name_tells_its_work(name, work):
    corpus = pl.concat([movement(name, tune(1)), movement("other", tune(2))])
    assert folds(corpus, 2, USUAL).rows() == [(name, work, 1), ("other", "other", 2)]


def test_one_work_cannot_be_cross_validated():
    with pytest.raises(PitchspellError, match=r"all its movements are of one work \(sonata1\)"):
        folds(CORPUS.filter(pl.col("movement").str.starts_with("sonata")), 5, USUAL)
