"""The time to proofread a score, beside the time to respell it."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import music21
import numpy as np
import polars as pl
from click.testing import CliRunner

import pitchspell
from benchmarks.measuring import Table, in_turns
from pitchspell.cli import main


def proofreading(_: Path) -> Table:
    score = Path(music21.corpus.getWork("beethoven/opus59no1/movement1.mxl"))
    notes = pitchspell.read(score)

    def command(output: str, name: str, wrong_notes: bool) -> None:
        with tempfile.TemporaryDirectory() as folder:
            result = CliRunner().invoke(
                main, [name, str(score), "-o", f"{folder}/{output}", *["--wrong-notes"] * wrong_notes]
            )
        if result.exit_code:
            raise RuntimeError(result.output)

    def in_memory(notes: pl.DataFrame, name: str, wrong_notes: bool) -> pl.DataFrame:
        if name == "spell":
            return pitchspell.spell_table(notes, follow_signatures=True)
        return pitchspell.proofread(notes, wrong_notes=wrong_notes)

    works: dict[str, Callable[[str, bool], object]] = {
        "a table in memory": partial(in_memory, notes),
        "a file to CSV": partial(command, "out.csv"),
        "a file to MusicXML": partial(command, "out.musicxml"),
    }
    for label, music in (("the table", notes), ("its first bar", notes.filter(bar=1))):
        for count in (20_000, 200_000):
            works[f"{label}, repeated to {count:,} notes"] = partial(in_memory, _repeated(music, count))
    rows = []
    for label, work in works.items():
        spell, names, pitches = in_turns(
            partial(work, "spell", False), partial(work, "proofread", False), partial(work, "proofread", True)
        )
        rows.append((label, spell, names / spell, pitches / spell, pitches / names))
    method = f"The first movement of Beethoven's op. 59 no. 1, {len(notes):,} notes, from music21's corpus."
    header = ("work", "`spell`, CPU s", "`proofread` to it", "with wrong notes to it", "with to without")
    return Table("Proofreading", method, header, rows)


def _repeated(notes: pl.DataFrame, count: int) -> pl.DataFrame:
    """So many notes, four times as fast, so that they stay within the longest movement that is allowed."""
    length, bars = notes.select((pl.col("onset") + pl.col("duration")).max(), pl.max("bar")).row(0)
    turn = pl.int_range(pl.len()) // len(notes)
    return notes[np.arange(count) % len(notes)].with_columns(
        (pl.col("onset") + turn * length) // 4, pl.col("duration") // 4, pl.col("bar") + turn * bars
    )
