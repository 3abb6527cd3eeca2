"""The time to proofread a score, beside the time to respell it."""

import tempfile
from pathlib import Path

import music21
import polars as pl
from click.testing import CliRunner

import pitchspell
from benchmarks.measuring import Table, cpu_seconds
from pitchspell.cli import main


def proofreading(_: Path) -> Table:
    score = Path(music21.corpus.getWork("beethoven/opus59no1/movement1.mxl"))
    notes = pitchspell.read(score)

    def command(name: str, output: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            result = CliRunner().invoke(main, [name, str(score), "-o", f"{folder}/{output}"])
        if result.exit_code:
            raise RuntimeError(result.output)

    def in_memory(name: str, _: str) -> pl.DataFrame:
        if name == "spell":
            return pitchspell.spell_table(notes, follow_signatures=True)
        return pitchspell.proofread(notes)

    rows = []
    for label, work, output in (
        ("a table in memory", in_memory, ""),
        ("a file to CSV", command, "out.csv"),
        ("a file to MusicXML", command, "out.musicxml"),
    ):
        seconds = []
        for name in ("proofread", "spell"):
            work(name, output)
            seconds.append(cpu_seconds(lambda: work(name, output)))  # noqa: B023
        rows.append((label, *seconds, seconds[0] / seconds[1]))
    method = f"The first movement of Beethoven's op. 59 no. 1, {len(notes):,} notes, from music21's corpus."
    return Table("Proofreading", method, ("work", "`proofread`, CPU s", "`spell`, CPU s", "ratio"), rows)
