"""The work of ``pitchspell evaluate``."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from pitchspell.algorithms import registry
from pitchspell.cli import console, outputs
from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Inputs, Source, joined
from pitchspell.cli.terminal import show
from pitchspell.errors import PitchspellError, counted
from pitchspell.evaluation.measures import COUNTS, ERRORS, movement_errors, note_shifts
from pitchspell.evaluation.predictions import read_predictions
from pitchspell.evaluation.scoring import accuracy
from pitchspell.notes import with_names
from pitchspell.pitch import Ints

_COMPARED = (registry.DEFAULT_PRESET, "ps13s1")


def run(
    inputs: Inputs,
    algorithms: Sequence[str],
    settings: Sequence[str],
    predictions: Path | None,
    listing: bool,
    limit: int,
    output: str | None,
    to: str | None,
) -> None:
    """Spell the inputs again, and show or write the errors. The other arguments are the command's options.

    Raise `PitchspellError` if no file has written names, or if a file fails.
    """
    presets = algorithms
    if not presets and (settings or not predictions):
        presets = _COMPARED[: 1 if settings or listing else None]
    choices = [Choice(preset, settings) for preset in dict.fromkeys(map(str.lower, presets))]
    target = outputs.choose(output, to, outputs.TABLES) if output or to else None
    if target:
        own_file = [Source(predictions, predictions, None, None)] if predictions else []
        outputs.protect(dict.fromkeys([*inputs.sources, *own_file], target))

    # Predictions cover all files at once, so these must be read first.
    read = inputs.each(Source.read, "Reading") if predictions else {}
    if predictions:
        inputs.finish()
    predicted = _predicted(predictions, read) if predictions else {}
    first = console.printable(str(predictions)) if predictions else choices[0].preset
    errors, disagreements = {}, {}

    def compare(source: Source) -> None:
        """Add one file's results to `errors` and `disagreements`."""
        notes = read[source] if predictions else source.read()
        if not inputs.has_names(source, notes, "compare with"):
            return
        spellings = [(first, predicted[source])] if predictions else []
        for choice in choices:
            spelt = choice.spell(notes, source, follow_signatures=False)
            spellings.append((choice.preset, spelt["fifths"].to_numpy()))
        scores = pl.concat(_errors(notes, *spelling) for spelling in spellings)
        if listing:
            listed = (
                notes.with_columns(fifths=predicted[source])
                if predictions
                else choices[0].spell(notes, source)
            )
            disagreements[source] = _disagreements(notes, listed)
        errors[source] = scores

    with console.explaining_compilation():
        inputs.each(compare, "Evaluating")
    if not errors:
        raise PitchspellError("none of the files has written names to compare with")
    scores = joined(errors)
    table = joined(disagreements) if listing else scores.drop("apart")
    if "confidence" in table:
        table = table.sort("confidence", descending=True, maintain_order=True)
    if target:
        target.write_table(table, {"settings": settings, "sources": list(map(str, inputs.sources))})
    if not target or target.path:
        _show_ranking(scores)
        if listing:
            _show_disagreements(table, first, limit, scores["movement"].n_unique() > 1)
            if len(table) != scores.filter(algorithm=first)["errors"].sum():
                print("\nUnlike the count of errors, this follows the key signatures and chord symbols.")
    inputs.finish()


def _predicted(predictions: Path, notes: Mapping[Source, pl.DataFrame]) -> dict[Source, Ints]:
    """Return the positions that a file of predictions gives to the notes of each source."""
    ends = np.cumsum([len(table) for table in notes.values()])
    return dict(zip(notes, np.split(read_predictions(predictions, joined(notes)), ends[:-1]), strict=True))


def _errors(notes: pl.DataFrame, algorithm: str, fifths: Ints) -> pl.DataFrame:
    """Return each movement's errors, and how many of them are ``apart``: whole parts on the other side."""
    scores, apart = movement_errors(notes, fifths), 0
    if "part" in notes and notes["part"].n_unique() > 1:
        parts = notes.with_columns(movement=pl.struct("movement", "part").rank("dense").cast(str))
        apart = int(scores["errors"].sum()) - int(movement_errors(parts, fifths)["errors"].sum())
    first = pl.int_range(pl.len()) == 0
    return scores.select(
        "movement", pl.lit(algorithm).alias("algorithm"), "notes", *COUNTS, apart=first * apart
    )


def _disagreements(notes: pl.DataFrame, spelt: pl.DataFrame) -> pl.DataFrame:
    """Return the rows of `spelt` whose name differs from the written one in `notes`.

    The enharmonic side that the score is on is accepted, so only single notes and passages count.
    """
    fifths = spelt["fifths"].to_numpy()
    rows = with_names(spelt.with_columns(fifths=fifths + note_shifts(notes, fifths, ERRORS)))
    rows = rows.with_columns(written=with_names(notes)["name"], suggested="name")
    columns = "movement", "bar", "part", "voice", "onset", "written", "suggested", "confidence"
    return rows.filter(pl.col("written") != pl.col("suggested")).select(
        name for name in columns if name in rows
    )


def _show_ranking(errors: pl.DataFrame) -> None:
    totals = errors.group_by("algorithm", maintain_order=True).agg(pl.sum("notes", *COUNTS, "apart"))
    totals = totals.sort(COUNTS, maintain_order=True)
    show(totals.select("algorithm", "notes", "errors", accuracy().alias("accuracy"), *COUNTS[1:]))
    for algorithm, apart in totals.filter(pl.col("apart") > 0).select("algorithm", "apart").head(1).rows():
        print(
            f"\n{apart:,} of the errors of {algorithm} come from parts that are written on the other "
            "enharmonic side from the rest,\nas transposing instruments often are. They are not slips."
        )


def _show_disagreements(rows: pl.DataFrame, preset: str, limit: int, several: bool) -> None:
    if rows.is_empty():
        print(f"\n{preset} agrees with every note.")
        return
    order = ", the most confident first" if "confidence" in rows else ""
    print(f"\n{preset} disagrees with {counted(len(rows), 'note')}{order}:\n")
    hidden = ["onset"] if "bar" in rows and not rows["bar"].has_nulls() else []
    hidden += ["voice"] * ("part" in rows) + ["movement"] * (not several)
    show(rows.drop(hidden).head(limit or len(rows)))
    if 0 < limit < len(rows):
        print(f"\n{len(rows) - limit:,} more; --limit 0 shows all.")
