"""The work of ``pitchspell key``."""

import numpy as np
import polars as pl

from pitchspell.cli import console, outputs
from pitchspell.cli.inputs import Inputs, Source, joined
from pitchspell.cli.sections import sections
from pitchspell.cli.terminal import show
from pitchspell.errors import naming
from pitchspell.formats.source import movement_name
from pitchspell.spelling.key_finding import keys_of_movements
from pitchspell.tonality.tracker import Keys

_HOME = {"movement": pl.String, "key": pl.String, "reason": pl.String}
_PLACES = ("first_bar", "last_bar", "onset", "end", "notes", "section")
_PASSAGE = {"local_key": pl.String} | dict.fromkeys(_PLACES, pl.Int64)


def run(inputs: Inputs, local: bool, output: str | None, to: str | None) -> None:
    """Show or write the keys of all inputs. Raise `PitchspellError` if a file fails."""
    target = outputs.choose(output, to, outputs.TABLES) if output or to else None
    if target:
        outputs.protect(dict.fromkeys(inputs.sources, target))
    with console.explaining_compilation():
        table = joined(inputs.each(_passages, "Finding keys"))
    if not local:
        table = table.select(*_HOME).unique(maintain_order=True)
    if target:
        target.write_table(table, {"sources": list(map(str, inputs.sources))})
    else:
        show(_for_reading(table))
    inputs.finish()


def _passages(source: Source) -> pl.DataFrame:
    """Return a row for each passage of a file, and one for each movement that has no key."""
    notes = source.read()
    rows: list[dict[str, object]] = []
    with naming(source):
        for movement, order, keys in keys_of_movements(notes, where=source):
            home = {"movement": movement, "key": keys.home and str(keys.home), "reason": keys.reason}
            rows += [home | passage for passage in _described(notes[order], keys) or [{}]]
    empty = {"movement": movement_name(source.relative), "reason": "it has no pitched notes"}
    return pl.DataFrame(rows or [empty], _HOME | _PASSAGE).select(pl.exclude("reason"), "reason")


def _described(notes: pl.DataFrame, keys: Keys) -> list[dict[str, object]]:
    """Return the key and the place of each passage. It lasts until the next one, or a section, begins."""
    if not keys.home:
        return []
    section = sections(notes)
    starts = np.union1d(keys.starts, section.diff().cast(bool).arg_true())
    stops = np.append(starts[1:], len(notes))
    ends = [*notes["onset"].gather(starts[1:]), (notes["onset"] + notes["duration"]).max()]
    bars = notes.get_column("bar", default=None)
    passages = []
    for start, stop, end in zip(starts.tolist(), stops.tolist(), ends, strict=True):
        key = keys.passages[np.searchsorted(keys.starts, start, "right") - 1]
        own = pl.Series() if bars is None else bars[start:stop].drop_nulls()
        place = own.first(), own.last(), notes["onset"][start], end, stop - start, section[start]
        passages.append({"local_key": str(key), **dict(zip(_PLACES, place, strict=True))})
    return passages


def _for_reading(table: pl.DataFrame) -> pl.DataFrame:
    """Return the table with each passage's place in bars, or else in minutes and seconds."""
    table = table.with_columns(pl.col("key").fill_null("none"))
    if "local_key" in table:
        places = pl.Series([_place(*row) for row in table.select(_PLACES[:4]).iter_rows()], dtype=pl.String)
        home = pl.when(pl.col("movement").is_first_distinct()).then(pl.col("movement", "key"))
        table = table.select(home, "section", places.alias("passage"), "local_key", "reason")
    return table.drop(name for name in ("section", "reason") if name in table and not table[name].count())


def _place(first_bar: int | None, last_bar: int | None, onset: int | None, end: int | None) -> str | None:
    if first_bar is not None:
        return f"bar {first_bar}" if first_bar == last_bar else f"bars {first_bar}-{last_bar}"
    if onset is None or end is None:
        return None
    return "-".join(f"{max(time, 0) // 60_000}:{max(time, 0) // 1000 % 60:02}" for time in (onset, end))
