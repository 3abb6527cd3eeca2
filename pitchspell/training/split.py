"""Divide the training corpora by work into ``train``, ``validation``, ``test`` and ``overlap``."""

import hashlib
import re
from collections.abc import Iterable, Mapping

import polars as pl

from pitchspell.training.overlap import fingerprints, matches

# Whole composers are held out too, to show how the spellers do in a style that they have never met.
HELD_OUT = {
    "validation": ("Fauré,", "Wolf,", "Arne,", "Saint-Georges,", "Boccherini,"),
    "test": ("Grieg,", "Chausson,", "Janáček,", "Cornelius,", "Arriaga,"),
}
_SHARES = {"validation": 0.07, "test": 0.04}  # of the other works


def split(
    training: Mapping[str, pl.DataFrame], evaluation: Iterable[tuple[str, pl.DataFrame]]
) -> pl.DataFrame:
    """A row for each training movement: ``corpus``, ``movement``, ``work``, ``part``, the evaluation
    movement that it ``matches`` best, and the number of training ``copies`` of it, itself included."""
    ours = pl.concat(_fingerprints(*corpus) for corpus in training.items())
    found = pl.concat(matches(ours, _fingerprints(*corpus)) for corpus in evaluation)
    best_match = dict(found.sort("shared", "match").select("movement", "match").iter_rows())
    copies = matches(ours, ours)

    names = [
        (corpus, name) for corpus, notes in training.items() for name in sorted(notes["movement"].unique())
    ]
    works = {f"{corpus}/{name}": f"{corpus}/{work_of(name)}" for corpus, name in names}
    for one, other in copies.select("movement", "match").iter_rows():
        kept, merged = sorted((works[one], works[other]))
        if kept != merged:
            works = {name: kept if work == merged else work for name, work in works.items()}
    overlapping = {works[name] for name in best_match}
    counts = dict(copies.filter(pl.col("share") > 0.5)["movement"].value_counts().iter_rows())

    rows = []
    for (corpus, movement), (name, work) in zip(names, works.items(), strict=True):
        part = "overlap" if work in overlapping else _part(work)
        rows.append((corpus, movement, work, part, best_match.get(name), counts.get(name, 1)))
    texts = dict.fromkeys(("corpus", "movement", "work", "part", "matches"), pl.String)
    return pl.DataFrame(rows, {**texts, "copies": pl.Int64}, orient="row")


def work_of(movement: str) -> str:
    """The work that a name such as ``Composer/Work/Movement`` or ``OPUS-edition`` points to."""
    folders = movement.split("/")
    if len(folders) == 1:
        return re.split(r"(?<=\d)\D", movement)[0]
    return "/".join(folders[: 3 if folders[1] == "_" else 2])  # "_" holds a composer's single songs


def _fingerprints(corpus: str, notes: pl.DataFrame) -> pl.DataFrame:
    return fingerprints(notes).with_columns(movement=f"{corpus}/" + pl.col("movement"))


def _part(work: str) -> str:
    for part, composers in HELD_OUT.items():
        if work.split("/")[1].startswith(composers):
            return part
    # A hash, so that adding a work moves no other.
    draw = int.from_bytes(hashlib.sha256(work.encode()).digest()[:4]) / 2**32
    for part, share in _SHARES.items():
        if (draw := draw - share) < 0:
            return part
    return "train"
