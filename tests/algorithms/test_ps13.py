import csv

import numpy as np
import polars as pl
import pytest
import yaml

import pitchspell
from pitchspell.algorithms import ps13
from pitchspell.corpora.variants import sample
from pitchspell.evaluation.sweeps import run_sweep

COMPOSERS = ("bach", "beethoven", "corelli", "handel", "haydn", "mozart", "telemann", "vivaldi")


def spell(midi, algorithm, **parameters):
    return " ".join(pitchspell.spell(midi, algorithm=algorithm, **parameters))


def published(root, name):
    with (root / "data" / "published" / f"{name}.csv").open() as file:
        return [(row, [float(row[composer]) for composer in COMPOSERS]) for row in csv.DictReader(file)]


def test_the_leading_note_of_a_minor_key_is_sharp():
    assert spell([67, 70, 74, 66, 67], "ps13s1") == "G4 Bb4 D5 F#4 G4"
    assert spell([66, 69, 73, 65, 66], "ps13s1") == "F#4 A4 C#5 E#4 F#4"


def test_the_second_stage_gives_a_neighbour_note_its_own_letter():
    melody = [60, 67, 60, 65, 67, 64, 63, 64, 60]
    assert spell(melody, "ps13s1").endswith("E4 Eb4 E4 C4")
    assert spell(melody, "ps13").endswith("E4 D#4 E4 C4")


def test_the_second_stage_corrects_every_note_of_huge_chords():
    # Comparing every pair of notes in neighbouring chords would take many minutes.
    melody, copies = [60, 67, 60, 65, 67, 64, 63, 64, 60], 200_000
    midi, onsets = np.repeat(melody, copies), np.repeat(500 * np.arange(len(melody)), copies)
    names = pitchspell.spell(midi, onsets, algorithm="ps13", k_pre=10 * copies, k_post=42 * copies)
    assert np.array_equal(names, np.repeat(["C4", "G4", "C4", "F4", "G4", "E4", "D#4", "E4", "C4"], copies))


def test_baselines_ignore_the_context():
    assert spell([61, 63, 68, 70], "black-notes-sharp") == "C#4 D#4 G#4 A#4"
    assert spell([61, 63, 68, 70], "black-notes-flat") == "Db4 Eb4 Ab4 Bb4"
    assert spell([61, 63, 68, 70], "fixed-lof") == "C#4 Eb4 G#4 Bb4"


@pytest.mark.parametrize(("parameters", "message"), [({"k_pre": -1}, "k_pre"), ({"k_post": 0}, "k_post")])
def test_an_impossible_context_is_refused(parameters, message):
    with pytest.raises(pitchspell.PitchspellError, match=message):
        spell([60], "ps13", **parameters)


@pytest.mark.parametrize("family", ["ps13", "baselines"])
def test_published_counts(root, composer_errors, family):
    entries = yaml.safe_load((root / "config" / "algorithms.yaml").read_text())["algorithms"]

    def errors(name, variant):
        entry = {"preset": name} | entries[name]
        if "mean_of" in entry:
            return [
                (a + b) / 2
                for a, b in zip(*(errors(part, variant) for part in entry["mean_of"]), strict=True)
            ]
        in_tatums = "tatum" in entry.pop("variants", []) and variant == "clean"
        shifts = entry.pop("counting", None) != "strict"
        return composer_errors(variant="tatum" if in_tatums else variant, shifts=shifts, **entry)

    for row, counts in published(root, family):
        assert errors(row["algorithm"], row["variant"]) == counts, row["algorithm"]


def test_the_variants_of_2005(composer_errors):
    assert composer_errors("ps13-2005") == [35, 423, 20, 71, 270, 236, 106, 194]
    assert composer_errors("ps1303-2005", "tatum") == [20, 414, 3, 71, 198, 176, 79, 167]


def test_published_counts_on_the_sample(root, meredith):
    notes = meredith("clean")
    movements = notes.select("movement", composer=pl.col("movement").str.head(4)).unique()
    rows = published(root, "ps13-sample")
    sizes = [dict(zip(("k_pre", "k_post"), row["algorithm"].split("-")[1:], strict=True)) for row, _ in rows]
    runs = run_sweep("ps13", sizes, sample(notes, movements, 3000), movements).sort("run", "composer")
    assert runs["errors"].to_list() == [count for _, counts in rows for count in counts]


def test_every_doubling_of_a_neighbour_note_is_corrected():
    octaves = [12 * octave for octave in range(2, 9) for _ in range(3)]
    midi = [pitch + octave for pitch in (4, 3, 4) for octave in octaves]
    onsets = [500 * beat for beat in range(3) for _ in octaves]
    chroma, letter_e = (np.array(midi) - 21) % 12, np.full(len(midi), 4)  # E E♭ E
    corrected = ps13._correct_voice_leading(np.array(onsets), chroma, letter_e)
    assert corrected.tolist() == [morph for morph in (4, 3, 4) for _ in octaves]  # E D♯ E
