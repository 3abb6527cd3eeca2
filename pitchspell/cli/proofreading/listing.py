"""The findings on the terminal, and what a reader should know about them."""

import sys
from collections.abc import Collection

import polars as pl

from pitchspell.cli import terminal
from pitchspell.cli.proofreading.findings import ENHARMONIC, IS_RESPELLING
from pitchspell.errors import counted

_NAMES_SHOWN = 3  # of a passage


def remarks(table: pl.DataFrame, accepted: int, *, wrong_notes: bool) -> list[str]:
    """Return sentences that explain the findings, and say what was not looked for."""
    sentences = {
        f"Left out: {counted(accepted, 'accepted finding')}.": accepted,
        "A new section begins wherever the bar numbers start again.": table["section"].count(),
        "Where another pitch is likelier, a new name would only hide the error.": table["likelier"].count(),
        "Not looked for: wrong pitches (add --wrong-notes), rhythm, missing or extra notes.": not wrong_notes,
        "Not looked for: rhythm, missing or extra notes. Wrong octaves are rarely found.": wrong_notes,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def show(table: pl.DataFrame, *, with_file: bool, with_movement: Collection[str]) -> None:
    """Print a row for each of the `_passages`. The files in `with_movement` have several movements."""
    if table.is_empty():
        print("No slips found.", flush=True)
        return
    first, last = pl.first("bar").cast(str), pl.last("bar").cast(str)
    names = pl.struct("written", "suggested", "likelier").unique(maintain_order=True)
    passages = (
        _passages(table)
        .group_by("passage", maintain_order=True)
        .agg(
            pl.first("file"),
            movement=pl.when(pl.col("file").is_in(list(with_movement))).then("movement").first(),
            line=pl.first("line"),
            part=pl.coalesce("part_name", "part").first(),
            staff=pl.col("staff").drop_nulls().unique().sort().cast(str).str.join(","),
            section=pl.first("section"),
            bar=pl.when(first == last).then(first).otherwise(first + "-" + last),
            beat=pl.first("beat").round(2),
            seconds=pl.when(first.is_null()).then(pl.first("onset") / 1000),
            **{name: _listed(names.struct.field(name)) for name in ("written", "suggested", "likelier")},
            kind=pl.first("kind"),
            notes=pl.len(),
            confidence=pl.max("confidence"),
        )
    )
    passages = passages.sort("confidence", descending=True, maintain_order=True).drop("passage")
    idle = [column.name for column in passages if column.cast(str).fill_null("").eq("").all()]
    idle += ["file"] * (not with_file) + ["kind"] * (table["kind"] == ENHARMONIC).all()
    print(f"{counted(len(table), 'doubtful note')} in {counted(len(passages), 'place')}, the surest first:\n")
    terminal.show(passages.drop(idle), fold=False)  # so many columns would break every path and name
    sys.stdout.flush()  # the remarks follow on standard error


def _passages(table: pl.DataFrame) -> pl.DataFrame:
    """Return the findings in order of time, each with the number of its ``passage``.

    That is the respellings of one part in neighbouring bars. A doubt about a pitch has only its chord.
    """
    table = table.with_columns(
        chord=pl.when(~IS_RESPELLING).then("onset"), is_hiding=pl.col("likelier").is_not_null()
    )
    owner = ("file", "movement", "part", "section", "kind", "is_hiding", "chord")
    step = pl.col("bar").diff().abs().fill_null(pl.col("onset").diff() // 1000).over(owner)
    return table.sort(*owner, "onset").with_columns(passage=(step.fill_null(2) > 1).cum_sum())


def _listed(names: pl.Expr) -> pl.Expr:
    more = pl.when(names.count() > _NAMES_SHOWN).then(pl.lit(" ...")).otherwise(pl.lit(""))
    return names.head(_NAMES_SHOWN).str.join(" ") + more
