"""The work of ``pitchspell evaluate``."""

from collections.abc import Sequence

import polars as pl

from pitchspell.algorithms import registry
from pitchspell.cli import console, outputs
from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Inputs, Source, joined
from pitchspell.cli.terminal import COUNTS, show
from pitchspell.errors import PitchspellError, counted
from pitchspell.evaluation.scoring import accuracy, score
from pitchspell.notes import with_names

_COMPARED = (registry.DEFAULT_PRESET, "ps13s1")


def run(
    inputs: Inputs,
    algorithms: Sequence[str],
    settings: Sequence[str],
    listing: bool,
    limit: int,
    output: str | None,
    to: str | None,
) -> None:
    """Spell the inputs again, and show or write the errors. The other arguments are the command's options.

    Raise `PitchspellError` if no file has written names, or if a file fails.
    """
    presets = algorithms or _COMPARED[: 1 if settings or listing else None]
    choices = [Choice(preset, settings) for preset in dict.fromkeys(map(str.lower, presets))]
    target = outputs.choose(output, to, outputs.TABLES) if output or to else None
    if target:
        outputs.protect(dict.fromkeys(inputs.sources, target))

    errors, disagreements = {}, {}

    def compare(source: Source) -> None:
        """Add one file's results to `errors` and `disagreements`."""
        notes = source.read()
        if not inputs.has_names(source, notes, "compare with"):
            return
        scores = pl.concat(_errors(notes, choice, source) for choice in choices)
        if listing:
            disagreements[source] = _disagreements(notes, choices[0], source)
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
            _show_disagreements(table, choices[0].preset, limit, scores["movement"].n_unique() > 1)
            if len(table) != scores.filter(algorithm=choices[0].preset)["errors"].sum():
                print("\nUnlike the count of errors, this follows the key signatures and chord symbols.")
    inputs.finish()


def _errors(notes: pl.DataFrame, choice: Choice, source: Source) -> pl.DataFrame:
    """Return each movement's errors, and how many of them are ``apart``: whole parts on the other side."""
    fifths = choice.spell(notes, source, follow_signatures=False)["fifths"].to_numpy()
    scores, apart = score(notes, fifths), 0
    if "part" in notes and notes["part"].n_unique() > 1:
        parts = notes.with_columns(movement=pl.struct("movement", "part").rank("dense").cast(str))
        apart = int(scores["errors"].sum()) - int(score(parts, fifths)["errors"].sum())
    first = pl.int_range(pl.len()) == 0
    return scores.select("movement", pl.lit(choice.preset).alias("algorithm"), *COUNTS, apart=first * apart)


def _disagreements(notes: pl.DataFrame, choice: Choice, source: Source) -> pl.DataFrame:
    """Return the notes whose spelling differs from the written name.

    The enharmonic side that the score is on is accepted, so only single notes and passages count.
    """
    spelt = choice.spell(notes, source)
    shifts = score(notes, spelt["fifths"].to_numpy()).select("movement", "shift")
    spelt = spelt.join(shifts, "movement", "left", maintain_order="left")
    rows = with_names(spelt.with_columns(pl.col("fifths") + pl.col("shift")))
    rows = rows.with_columns(written=with_names(notes)["name"], suggested="name")
    columns = "movement", "bar", "part", "voice", "onset", "written", "suggested", "confidence"
    return rows.filter(pl.col("written") != pl.col("suggested")).select(
        name for name in columns if name in rows
    )


def _show_ranking(errors: pl.DataFrame) -> None:
    totals = errors.group_by("algorithm", maintain_order=True).agg(pl.sum(*COUNTS, "apart"))
    totals = totals.sort("errors", "strict_errors", maintain_order=True)
    show(totals.select("algorithm", "notes", "errors", accuracy().alias("accuracy"), "strict_errors"))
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
