"""A verdict follows the tables, whichever way they fall."""

import polars as pl
import pytest

from pitchspell.reproduction.conclusions import conclusions
from pitchspell.reproduction.lookup import Lookup

MELISMA = ("mh", "mh2p", "mhx2", "mh2px2")
OTHERS = {
    **{"ps13s1-10-42": 10, "ps13s1-33-25": 11, "ccop01": 30, "ccop07": 31, "camopt": 40, "cam01a": 41},
    **{"tpr1a": 50, "tpr1c": 51, "lh1v": 60},
}


def conclusion(opening, tables):
    found = conclusions(Lookup({name: pl.DataFrame(rows) for name, rows in tables.items()}, "meredith"))
    return next(each for each in found if each.claim.startswith(opening))


def ranked(original, modified):
    """The tables of a study in which Melisma makes these errors, under each truth."""
    ours = OTHERS | dict.fromkeys(MELISMA, original)
    theirs = [*ours.items(), *((name, modified) for name in MELISMA)]
    return {
        "summary": {"algorithm": list(ours), "variant": "clean", "errors": list(ours.values())},
        "papers/all-clean": [
            {"measure": "errors", "algorithm": name, "total": n, "sd_sty": 1} for name, n in theirs
        ],
        "melisma": [{"algorithm": "mh", "variant": "clean", "errors": original, "modified_errors": modified}],
    }


@pytest.mark.parametrize(
    ("original", "modified", "verdict", "place"),
    [(25, 20, "yes", 2), (70, 20, "in part", 6), (70, 45, "no", 6)],
)
def test_melismas_place_depends_on_the_truth(original, modified, verdict, place):
    found = conclusion("Melisma comes second", ranked(original, modified))
    assert found.verdict == verdict
    assert f"in place {place} of these 6" in found.outcomes[1].evidence


@pytest.mark.parametrize(("wrong", "verdict"), [(40, "yes"), (21, "in part")])
def test_noise_on_melisma_is_not_diluted_by_the_errors_of_the_original_truth(wrong, verdict):
    tables = ranked(3000, 20)
    tables["papers/all-noisy"] = [
        row | {"total": row["total"] * (5 if row["algorithm"] in MELISMA else 1.1)}
        for row in tables["papers/all-clean"]
    ]
    tables["melisma"] = [
        {"algorithm": name, "variant": variant, "errors": 2980 + errors, "modified_errors": errors}
        for name in MELISMA
        for variant, errors in (("clean", 20), ("noisy", wrong))
    ]
    assert conclusion("Melisma is by far", tables).verdict == verdict


def test_half_the_evidence_gives_no_verdict():
    tables = ranked(70, 20)
    del tables["melisma"]
    assert conclusion("Melisma comes second", tables).verdict == "not run"


@pytest.mark.parametrize(
    ("errors", "verdict"), [([100, 110, 120], "yes"), ([100, 110, 900], "in part"), ([100, 90, 80], "no")]
)
def test_training_must_do_harm_and_only_a_little(errors, verdict):
    assert conclusion("Baum-Welch", {"civ-baum-welch": {"errors": errors}}).verdict == verdict


@pytest.mark.parametrize(("errors", "verdict"), [([5, 6, 7], "yes"), ([6, 5, 7], "no"), ([6, 7, 5], "no")])
def test_the_best_setting_is_looked_up_in_the_sweep(errors, verdict):
    sweep = {"run": [0, 1, 2], "ws": 8, "wr": 2, "f": [0.5, 1.0, 0.5], "chunk_ms": [500, 500, 2000]}
    assert (
        conclusion("The best settings", {"sweeps/chew-chen": sweep | {"errors": errors}}).verdict == verdict
    )
