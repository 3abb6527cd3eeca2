from pathlib import Path

import polars as pl
import pytest
from lxml import etree

SCALE = [0, 2, 4, 5, 7, 9, 11, 12, 7, 4, 5, 2, -1, 2, 0, 0]
MINOR = [0, 2, 3, 5, 7, 8, 11, 12, 7, 3, 5, 2, -1, 2, 0, 0]


def tune(tonic, steps=SCALE):
    return [tonic + step for step in steps]


def rows(result):
    return [line.split() for line in result.stdout.splitlines()[2:]]


def test_relative_keys_are_told_apart_and_no_key_gets_its_reason(run, midi_file):
    for name, pitches in {"a": tune(65), "b": tune(62, MINOR), "c": [60, 62], "d": range(50, 80)}.items():
        midi_file(f"songs/{name}.mid", pitches)
    assert [" ".join(row) for row in rows(run("key songs"))] == [
        "a F major",
        "b D minor",
        "c none too short: it has only 2 notes",
        "d none no key fits its notes better than chance does",
    ]


@pytest.mark.parametrize("key", ["F#", "Gb"])
def test_a_key_event_chooses_the_side(run, midi_file, key):
    midi_file("a.mid", tune(66), key)
    assert rows(run("key a.mid")) == [["a", key, "major"]]


def test_passages_are_listed_by_time_and_written_as_a_table(run, midi_file):
    midi_file("a.mid", tune(60) * 4 + tune(63) * 4 + tune(60) * 4)
    shown = rows(run("key a.mid --local"))
    assert [row[-2] for row in shown] == ["C", "Eb", "C"]
    assert (shown[0][-3][:8], shown[-1][-3][-5:]) == ("0:00-0:3", "-1:36")
    run("key a.mid --local -o keys.csv")
    table = pl.read_csv("keys.csv")
    assert table["onset"].to_list() == pytest.approx([0, 32_000, 64_000], abs=1000)
    assert (table["end"].to_list(), table["notes"].sum()) == ([*table["onset"][1:], 96_000], 192)


def test_passages_of_a_score_are_listed_by_bar(run, score_file):
    home, away = "c4 d e f g a b c' g e f d B d c c ", "e4 f# g# a b c'# d'# e' b g# a f# d# f# e e "
    score_file("a.musicxml", home * 4 + away * 4 + home * 4)
    shown = rows(run("key a.musicxml --local"))
    assert [(row[-4], row[-3].split("-")[0], row[-2]) for row in shown] == [
        ("bars", "1", "C"),
        ("bars", "17", "E"),
        ("bars", "33", "C"),
    ]


def test_a_passage_ends_where_the_bar_numbers_start_again(run):
    bars = ["4c 4d 4e 4f", "4g 4a 4b 4cc", "4g 4e 4f 4d", "4B 4d 4c 4c"]
    music = " ".join(f"={number} {bar}" for number, bar in enumerate(bars, 1))
    Path("a.krn").write_text(f"**kern *M4/4 {music} {music} *-".replace(" ", "\n"))
    assert [row[-5:] for row in rows(run("key a.krn --local"))] == [
        [section, "bars", "1-4", "C", "major"] for section in "12"
    ]
    table = pl.read_json(run("key a.krn --local --to json").stdout.encode())
    assert table["section", "first_bar", "last_bar", "notes"].rows() == [(1, 1, 4, 16), (2, 1, 4, 16)]


def test_an_empty_file_has_no_key_and_a_bad_one_stops_nothing_else(run, midi_file):
    midi_file("empty.mid", [])
    Path("bad.mid").write_text("no music")
    result = run("key empty.mid bad.mid --local --to json", status=1)
    assert pl.read_json(result.stdout.encode())["movement", "reason"].rows() == [
        ("empty", "it has no pitched notes")
    ]
    assert "bad.mid" in result.stderr


@pytest.mark.parametrize(
    ("pitches", "event", "options", "written"),
    [
        (tune(65), None, "", ("-1", "major")),
        (tune(62, MINOR), None, "", ("-1", "minor")),
        (tune(62, MINOR), "F", "", ("-1", "minor")),  # many programs never write minor
        (tune(65), "Dm", "", ("-1", "minor")),
        (tune(65), "Dm", "--key 'G dorian'", ("-1", "dorian")),
        ([60, 62], None, "", ("0", None)),
    ],
)
def test_a_made_score_has_its_mode(run, midi_file, pitches, event, options, written):
    midi_file("a.mid", pitches, event)
    run(f"spell a.mid -o a.musicxml {options}")
    key = etree.parse("a.musicxml").find(".//key")
    assert (key.findtext("fifths"), key.findtext("mode")) == written
