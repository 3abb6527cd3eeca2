"""The work of ``pitchspell proofread``."""

from collections.abc import Mapping
from typing import Any

import click
import polars as pl

from pitchspell.cli import console, outputs
from pitchspell.cli.findings import Findings
from pitchspell.cli.inputs import Inputs, Source, joined
from pitchspell.cli.outputs import SCORES, TABLES
from pitchspell.cli.terminal import show
from pitchspell.errors import PitchspellError, counted
from pitchspell.notation import findings_page
from pitchspell.notation.editing import EDITABLE, open_score
from pitchspell.notation.findings_page import Bar, Note

_NAMES_SHOWN = 3  # of a passage


def run(
    inputs: Inputs, output: str | None, to: str | None, min_confidence: float, check: bool, overwrite: bool
) -> None:
    """Proofread the inputs, and show or write the findings. The other arguments are the command's options.

    Raise `PitchspellError` if the output is not possible, if no file has written names, or if a file fails.
    """
    target = outputs.choose(output, to, (*TABLES, *SCORES, "html")) if output or to else None
    correcting = bool(target and target.format in SCORES)
    if target and correcting and (len(inputs.sources) > 1 or inputs.sources[0].format() != target.reader):
        raise PitchspellError(
            "a corrected score needs one MusicXML file, or one MuseScore file, as input, and keeps its "
            "format; -o also takes .html and tables"
        )
    if target:
        in_place = (lambda _: outputs.require_overwrite(target, overwrite)) if correcting else None
        outputs.protect(dict.fromkeys(inputs.sources, target), in_place)
    draw = findings_page.engraver() if target and target.format == "html" else None
    tables, bars = {}, list[Bar]()

    def read(source: Source) -> None:
        """Add one file's results to `tables` and `bars`."""
        with source.rereadable():
            score = open_score(source.path, kind) if (kind := source.format()) in EDITABLE else None
            notes = score.notes if score else source.read()
        if not score and not inputs.has_names(source, notes, "proofread"):
            return
        found = Findings(source, notes, min_confidence, score)
        if draw:
            bars.extend(_bar(source if len(inputs.sources) > 1 else None, *bar) for bar in found.bars())
        elif target and correcting and score:
            found.correct()
            target.write(score.to_bytes(target.format, target.path))
            console.say(f"{source}: corrected {counted(len(found.table), 'note')}")
        tables[source] = found.table

    with console.explaining_compilation():
        inputs.each(read, "Proofreading")
    if not tables:
        raise PitchspellError(
            "none of the files has written names to proofread; 'pitchspell spell' gives them some"
        )
    table = joined(tables).sort("confidence", descending=True, maintain_order=True)
    if not target:
        _show(table, several=len(inputs.sources) > 1 or table["movement"].n_unique() > 1)
    elif draw:
        title = str(inputs.sources[0]) if len(inputs.sources) == 1 else counted(len(tables), "file")
        bars.sort(key=lambda bar: -max(note.confidence for note in bar.notes))
        target.write(findings_page.page(console.printable(title), bars, draw).encode())
    elif not correcting:
        target.write_table(table, {"min_confidence": min_confidence, "sources": list(map(str, tables))})
    inputs.finish()
    if check and len(table):
        raise click.exceptions.Exit(1)


def _bar(source: Source | None, rows: pl.DataFrame, as_written: str, as_suggested: str) -> Bar:
    first = rows.row(0, named=True)
    part = first["part_name"] or (first["part"] and f"Part {first['part']}")
    bar = f"at {first['onset'] / 1000:,.1f} s" if first["bar"] is None else f"bar {first['bar']}"
    place = console.printable(", ".join(str(item) for item in (source, part, bar) if item))
    notes = [
        Note(_within_bar(row), row["written"], row["suggested"], row["confidence"])
        for row in rows.iter_rows(named=True)
    ]
    return Bar(place, notes, as_written, as_suggested)


def _within_bar(row: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} {row[name]:g}" for name in ("staff", "beat") if row[name] is not None)


def _show(table: pl.DataFrame, *, several: bool) -> None:
    """Print a row for each passage: the findings of one part in the same or neighbouring bars."""
    if table.is_empty():
        print("No slips found.")
        return
    step = pl.col("bar").diff().abs().fill_null(pl.col("onset").diff() // 1000).over("movement", "part")
    ordered = table.sort("movement", "part", "onset").with_columns(passage=(step.fill_null(2) > 1).cum_sum())
    first, last = pl.first("bar").cast(str), pl.last("bar").cast(str)
    names = pl.struct("written", "suggested").unique(maintain_order=True)
    passages = ordered.group_by("passage", maintain_order=True).agg(
        pl.first("movement"),
        part=pl.coalesce("part_name", "part").first(),
        staff=pl.col("staff").drop_nulls().unique().sort().cast(str).str.join(","),
        bar=pl.when(first == last).then(first).otherwise(first + "-" + last),
        beat=pl.first("beat").round(2),
        seconds=pl.when(first.is_null()).then(pl.first("onset") / 1000),
        **{name: _listed(names.struct.field(name)) for name in ("written", "suggested")},
        notes=pl.len(),
        confidence=pl.max("confidence"),
    )
    passages = passages.sort("confidence", descending=True, maintain_order=True).drop("passage")
    unknown = [column.name for column in passages if column.cast(str).fill_null("").eq("").all()]
    print(f"{counted(len(table), 'doubtful note')} in {counted(len(passages), 'place')}, the surest first:\n")
    show(passages.drop(unknown + ["movement"] * (not several)))


def _listed(names: pl.Expr) -> pl.Expr:
    more = pl.when(names.len() > _NAMES_SHOWN).then(pl.lit(" ...")).otherwise(pl.lit(""))
    return names.head(_NAMES_SHOWN).str.join(" ") + more
