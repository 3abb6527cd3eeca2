"""Error counts of ps13's rivals on Meredith's corpus: those published, and those of the other versions."""

import csv
from pathlib import Path

import pytest

PUBLISHED = Path(__file__).parents[2] / "data" / "published"
COMPOSERS = ("bach", "beethoven", "corelli", "handel", "haydn", "mozart", "telemann", "vivaldi")
ROWS = [
    row
    for family in ("chew-chen", "cambouropoulos", "longuet-higgins", "tprone")
    for row in csv.DictReader((PUBLISHED / f"{family}.csv").read_text(encoding="utf-8").splitlines())
    if row["truth"] == "original"
]

# Computed by an independent implementation. A version that equals another on this corpus is left out.
UNPUBLISHED = {
    "cam01b": 2061,
    "cam01c": 1872,
    "cam01d": 1822,
    "cam01e": 1877,
    "cam03a": 2142,
    "cam03b": 2288,
    "cam03c": 2091,
    "cam03d": 1882,
    "cam03e": 2412,
    "cam03f": 2168,
    "cam03g": 2218,
    "cam03j": 2718,
    "cam03k": 3455,
    "cam03l": 3445,
    "cam03m": 2445,
    "cam03n": 3772,
    "cam03p": 2043,
    "cam03r": 2167,
    "cam03s": 2145,
    "cam9698a": 3887,
    "cam9698b": 4395,
    "lh2v": 3614,
    "lh4": 20193,
    "lh4v": 8742,
    "lh5v": 11042,
    "tpr1a": 1925,
    "tpr1b": 4917,
    "tpr1c": 4853,
    "tpr1d": 1942,
    "tpr1a-m": 59567,
    "tpr1c-m": 77777,
    "civ": 208,
    "civ-estimated": 363,
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['algorithm']}-{row['variant']}")
def test_published_errors_of_each_composer(composer_errors, row):
    in_tatums = row["algorithm"].startswith("tpr") and row["variant"] == "clean"
    errors = composer_errors(row["algorithm"], "tatum" if in_tatums else row["variant"])
    assert errors == [int(row[composer]) for composer in COMPOSERS]


@pytest.mark.parametrize(("preset", "total"), UNPUBLISHED.items())
def test_unpublished_totals(composer_errors, preset, total):
    assert sum(composer_errors(preset)) == total


@pytest.mark.parametrize(("preset", "total"), [("civ", 237), ("civ-estimated", 325)])
def test_unpublished_totals_with_noise(composer_errors, preset, total):
    assert sum(composer_errors(preset, "noisy")) == total
