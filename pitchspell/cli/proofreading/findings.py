"""The findings of one file, with their names as on its pages."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from pitchspell.cli.proofreading.proof import Proof
from pitchspell.errors import naming
from pitchspell.notation.accidentals import written
from pitchspell.proofreading.slips import suspects

ENHARMONIC = "enharmonic"
IS_RESPELLING = (pl.col("kind") == ENHARMONIC) & pl.col("likelier").is_null()  # the pitch is not in doubt
SCHEMA = {
    "movement": pl.String,
    "part": pl.Int32,
    "part_name": pl.String,
    "staff": pl.Int32,
    "bar": pl.Int32,
    "beat": pl.Float64,
    "written": pl.String,
    "suggested": pl.String,
    "confidence": pl.Float64,
    "onset": pl.Int64,
    "kind": pl.String,
    "likelier": pl.String,
    "file": pl.String,
    "line": pl.Int32,
    "section": pl.Int32,
    "context": pl.String,
}


@dataclass(frozen=True)
class Findings:
    """The suspect notes of a file, the surest first."""

    proof: Proof
    suspects: pl.DataFrame  # as `slips.suspects` gives them
    table: pl.DataFrame  # the same rows, as users get them

    @classmethod
    def of(cls, proof: Proof, min_confidence: float, *, wrong_notes: bool = False) -> "Findings":
        """Proofread a file."""
        with naming(proof.source):
            found = _with_tied_notes(suspects(proof.notes, min_confidence, wrong_notes=wrong_notes), proof)
        table = pl.DataFrame([_described(each, proof) for each in found.iter_rows(named=True)], SCHEMA)
        return cls(proof, found, table.with_columns(pl.col("beat").round(3)))

    @cached_property
    def rows(self) -> list[int]:
        """Return the row that each finding has in the notes."""
        return self.suspects["row"].to_list()

    def without(self, rows: Collection[int]) -> "Findings":
        """Return the findings that are not about these notes."""
        kept = pl.Series([row not in rows for row in self.rows], dtype=pl.Boolean)
        return Findings(self.proof, self.suspects.filter(kept), self.table.filter(kept))


def _described(found: dict[str, Any], proof: Proof) -> dict[str, Any]:
    row = found["row"]
    move = proof.place(row).transposition

    def on_page(midi: int | None, fifths: int) -> str | None:
        return None if midi is None else str(written(midi - move.semitones, fifths - move.fifths))

    return proof.described(row) | {
        "suggested": on_page(found["midi"], found["fifths"]),
        "confidence": found["confidence"],
        "kind": found["kind"],
        "likelier": on_page(found["likelier_midi"], found["likelier_fifths"]),
        "context": str(proof.context(row)),
    }


def _with_tied_notes(found: pl.DataFrame, proof: Proof) -> pl.DataFrame:
    """Return the findings, with the surest one's suggestion for all the notes that are tied over a jump."""
    surest: dict[int, int] = {}
    for number, row in enumerate(found["row"]):
        for tied in proof.tied_to(row):
            surest.setdefault(tied, number)
    every = found[list(surest.values())].with_columns(row=pl.Series(list(surest), dtype=pl.Int64))
    old = proof.notes[every["row"]]
    return every.filter((every["midi"] != old["midi"]) | (every["fifths"] != old["fifths"]))
