"""Gather the findings of a file into the bars that the page draws."""

from collections.abc import Mapping
from itertools import chain, repeat
from typing import Any

import polars as pl

from pitchspell.cli import console
from pitchspell.cli.proofreading.findings import ENHARMONIC, Findings
from pitchspell.cli.proofreading.proof import Proof
from pitchspell.notation import excerpts
from pitchspell.notation.findings_page import MOST_DRAWN, Bar, Note

_SECOND = 1000  # of music on each side of a note, where there are no bars
_KINDS = {
    "accidental": "wrong accidental",
    "letter": "wrong letter",
    "octave": "wrong octave",
    ENHARMONIC: "",
}


def bars(found: Findings, *, with_file: bool) -> list[Bar]:
    """Return each bar that has findings, the surest first. This changes the open score, to draw it again."""
    proof, notes = found.proof, _with_pieces(found.proof.places)
    groups: dict[object, list[int]] = {}
    for number, row in enumerate(found.rows):
        bar = proof.place(row).bar
        groups.setdefault((bar, notes["piece"][row] if bar is None else None), []).append(number)
    drawn = [[found.rows[number] for number in group] for group in list(groups.values())[:MOST_DRAWN]]
    before = [_excerpt(proof, notes, rows) for rows in drawn]
    likeliest = found.suspects.select(
        "row", **{name: pl.coalesce(f"likelier_{name}", name) for name in ("midi", "fifths")}
    )
    notes = notes.with_columns(
        notes[name].clone().scatter(likeliest["row"], likeliest[name]) for name in ("midi", "fifths")
    )
    if proof.score:
        proof.score.change(likeliest)
    after = (_excerpt(proof, notes, rows) for rows in drawn)
    pairs = chain(zip(before, after, strict=True), repeat(("", "")))
    origin = ["file"] * with_file + ["movement"] * proof.has_movements
    return [_bar(found.table[group].sort("onset", "part"), origin, *next(pairs)) for group in groups.values()]


def _bar(table: pl.DataFrame, origin: list[str], as_written: str, as_suggested: str) -> Bar:
    rows = table.rows(named=True)
    first, parts = rows[0], list(dict.fromkeys(map(_part, rows)))
    bar = f"at {first['onset'] / 1000:,.1f} s" if first["bar"] is None else f"bar {first['bar']}"
    section = first["section"] and f"section {first['section']}"
    heading = ", ".join(filter(None, (*(first[name] for name in origin), *parts, section, bar)))
    notes = [
        Note(
            console.printable(_details(row, with_part=len(parts) > 1)),
            *(row[name] for name in ("written", "suggested", "likelier", "confidence")),
        )
        for row in rows
    ]
    return Bar(console.printable(heading), notes, as_written, as_suggested)


def _part(row: Mapping[str, Any]) -> str:
    return row["part_name"] or (f"Part {row['part']}" if row["part"] else "")


def _details(row: Mapping[str, Any], *, with_part: bool) -> str:
    numbers = (f"{name} {row[name]:.10g}" for name in ("staff", "beat", "line") if row[name] is not None)
    return ", ".join(filter(None, (_KINDS[row["kind"]], _part(row) * with_part, *numbers)))


def _excerpt(proof: Proof, notes: pl.DataFrame, rows: list[int]) -> str:
    """Return the bar of these notes from the score, or else from the table, which has no rhythm."""
    place = proof.place(rows[0])
    if proof.score and place.bar is not None:
        return proof.score.excerpt(rows)
    first, move, onset = notes.row(rows[0], named=True), place.transposition, pl.col("onset")
    is_near = (
        (onset - first["onset"]).abs() <= _SECOND
        if first["bar"] is None
        else pl.col("nth_bar") == first["nth_bar"]
    )
    following = onset.filter(onset > onset.filter(is_near).max()).min()
    own = notes.with_columns(marked=pl.int_range(pl.len()).is_in(rows)).filter(movement=first["movement"])
    on_page = pl.col("midi") - move.semitones, pl.col("^(fifths|key_signature)$") - move.fifths
    return excerpts.of_table(
        own.filter(is_near | (onset == following)).drop_nulls("fifths").with_columns(on_page)
    )


def _with_pieces(notes: pl.DataFrame) -> pl.DataFrame:
    """Return the notes with the ``piece`` in which the table draws them.

    That is one bar, or some chords of a very long bar, or one chord if there are no bars.
    """
    chord = pl.col("onset").rank("dense")
    stretch = pl.when(chord.max() >= excerpts.MOST_CHORDS).then(chord // (excerpts.MOST_CHORDS // 2))
    piece = pl.when(pl.col("bar").is_null()).then("onset").otherwise(stretch.over("nth_bar"))
    return notes.with_columns(piece=pl.struct("nth_bar", piece=piece).rle_id())
