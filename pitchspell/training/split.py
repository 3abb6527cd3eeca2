"""Divide the training corpora by work into ``train``, ``validation``, ``test`` and ``overlap``."""

import hashlib
import re
from collections.abc import Iterable, Mapping

import polars as pl

from pitchspell.training.overlap import fingerprints, joined_works, matches

# Whole composers are held out too, to show how the spellers do in a style that they have never met.
HELD_OUT_PIANISTS = ("katski-", "mikuli-", "stojowski-", "szymanowski-", "wieniawski-jozef", "zarebski-")
HELD_OUT = {
    "validation": (
        *("Fauré,", "Wolf,", "Arne,", "Saint-Georges,", "Boccherini,"),
        *("dobrzynski-", "noskowski-", "nowakowski-", "sowinski-"),
    ),
    "test": ("Grieg,", "Chausson,", "Janáček,", "Cornelius,", "Arriaga,", *HELD_OUT_PIANISTS),
}
_SHARES = {"validation": 0.07, "test": 0.04}  # of the other works
# Validation data can judge the enharmonic side only if it is rich in remote keys, so it gets more of them.
_REMOTE_SHARE, _REMOTE_SIGNATURE, _REMOTE_NOTES = 0.15, 5, 0.2
# A library's shelf marks part the acts of an opera, so the first word of the title stands for the work.
_CATALOGUED = re.compile(r".*/pl-[^_]*_(?P<composer>[a-z-]+?)--(?P<title>[^-]*)")


def split(
    training: Mapping[str, pl.DataFrame], evaluation: Iterable[tuple[str, pl.DataFrame]]
) -> pl.DataFrame:
    """Return a row for each training movement.

    The columns are ``corpus``, ``movement``, ``work``, ``part``, the evaluation movement that it ``matches``
    best, and the number of training ``copies`` of it, itself included.
    """
    ours = pl.concat(_fingerprints(*corpus) for corpus in training.items())
    found = pl.concat(matches(ours, _fingerprints(*corpus)) for corpus in evaluation)
    best_match = dict(found.sort("shared", "match").select("movement", "match").iter_rows())
    copies = matches(ours, ours)

    names = [
        (corpus, name) for corpus, notes in training.items() for name in sorted(notes["movement"].unique())
    ]
    works = {f"{corpus}/{name}": f"{corpus}/{work_of(name)}" for corpus, name in names}
    works = joined_works(works, copies.select("movement", "match").iter_rows())
    overlapping = {works[name] for name in best_match}
    # A work is held out if any of its files is by such a composer, as an arrangement may be.
    held_out = {
        works[f"{corpus}/{name}"]: part
        for part, composers in HELD_OUT.items()
        for corpus, name in names
        if work_of(name).startswith(composers)
    }
    counts = dict(copies.filter(pl.col("share") > 0.5)["movement"].value_counts().iter_rows())

    remote = {works[f"{corpus}/{name}"] for corpus in training for name in _in_remote_keys(training[corpus])}

    rows = []
    for (corpus, movement), (name, work) in zip(names, works.items(), strict=True):
        part = "overlap" if work in overlapping else held_out.get(work) or _part(work, work in remote)
        rows.append((corpus, movement, work, part, best_match.get(name), counts.get(name, 1)))
    texts = dict.fromkeys(("corpus", "movement", "work", "part", "matches"), pl.String)
    return pl.DataFrame(rows, {**texts, "copies": pl.Int64}, orient="row")


def notes_of_part(notes: pl.DataFrame, parts: pl.DataFrame, corpus: str, part: str) -> pl.DataFrame:
    """Return, in their order, the notes of a corpus that the table `parts` puts in one part of the split."""
    return notes.join(parts.filter(corpus=corpus, part=part), "movement", "semi", maintain_order="left")


def work_of(movement: str) -> str:
    """Return the work of ``Composer/Work/Part``, ``OPUS-edition`` or ``SHELF_composer--title``."""
    if catalogued := _CATALOGUED.match(movement):
        return "{composer}/{title}".format(**catalogued.groupdict())
    folders = movement.split("/")
    if len(folders) == 1:
        return re.split(r"(?<=\d)\D", movement)[0]
    return "/".join(folders[: 3 if folders[1] == "_" else 2])  # "_" holds a composer's single songs


def _fingerprints(corpus: str, notes: pl.DataFrame) -> pl.DataFrame:
    return fingerprints(notes).with_columns(movement=f"{corpus}/" + pl.col("movement"))


def _in_remote_keys(notes: pl.DataFrame) -> list[str]:
    if "key_signature" not in notes:
        return []
    shares = notes.group_by("movement").agg(share=(pl.col("key_signature").abs() >= _REMOTE_SIGNATURE).mean())
    return shares.filter(pl.col("share") >= _REMOTE_NOTES)["movement"].to_list()


def _part(work: str, remote: bool) -> str:
    # A hash, so that adding a work moves no other.
    draw = int.from_bytes(hashlib.sha256(work.encode()).digest()[:4]) / 2**32
    if remote and draw > 1 - _REMOTE_SHARE:
        return "validation"
    for part, share in _SHARES.items():
        if (draw := draw - share) < 0:
            return part
    return "train"
