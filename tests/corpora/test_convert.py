import pytest
import yaml

from pitchspell import PitchspellError
from pitchspell.corpora.convert import convert
from pitchspell.corpora.corpus import Corpus

UNISON = "**kern\t**kern\n4f#\t2f#\n4g\t.\n*-\t*-\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def test_movements_are_named_by_path_and_composers_by_folder(tmp_path):
    table = "onset_ms,duration_ms,midi,name\n0,500,61,Db4\n"
    write(tmp_path, {"Clara_Schumann/op. 1 [a].krn": UNISON, "air.krn": UNISON, "air.csv": table})
    movements = convert(Corpus("mine", folder="."), tmp_path).movements
    assert movements.select("movement", "composer", "source").rows() == [
        ("Clara_Schumann/op. 1 [a]", "Clara Schumann", "Clara_Schumann/op. 1 [a].krn"),
        ("air.csv", "unknown", "air.csv"),
        ("air.krn", "unknown", "air.krn"),
    ]


def test_dropping_unisons_keeps_the_longest_note(tmp_path):
    write(tmp_path, {"air.krn": UNISON})
    assert len(convert(Corpus("mine"), tmp_path).notes) == 3
    notes = convert(Corpus("mine", drop_unisons=True), tmp_path).notes
    assert notes.select("midi", "duration").rows() == [(66, 1000), (67, 500)]


def test_files_left_out_are_listed_with_the_reason(tmp_path):
    write(
        tmp_path,
        {"a.krn": UNISON, "b.krn": UNISON, "c.musicxml": "<", "d.csv": "onset_ms,duration_ms,midi\n0,1,60\n"},
    )
    result = convert(Corpus("mine", exclude={"b.*": "a draft"}), tmp_path)
    assert result.movements["movement"].to_list() == ["a"]
    excluded, broken, unnamed = result.problems.rows()
    assert excluded == ("b.*", "excluded", "a draft")
    assert broken[:2] == ("c.musicxml", "skipped")
    assert unnamed == ("d.csv", "skipped", "d.csv: no written pitch names to score against")


def test_a_corpus_with_nothing_readable_is_an_error(tmp_path):
    with pytest.raises(PitchspellError, match=r"none of its 1 files can be used; the first: c\.musicxml"):
        convert(Corpus("mine"), write(tmp_path, {"c.musicxml": "<"}))


def test_the_embedded_corpus_is_large_and_varied(root):
    entry = yaml.safe_load((root / "config" / "corpora.yaml").read_text())["corpora"]["music21"]
    corpus = Corpus("music21", **entry)
    result = convert(corpus, corpus.local_root())
    assert len(result.notes) >= 100_000
    assert result.movements["composer"].n_unique() >= 6
    assert result.problems.filter(outcome="skipped").is_empty()
