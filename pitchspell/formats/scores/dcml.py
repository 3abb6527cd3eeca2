"""The note tables of the DCML corpora, as ms3 writes them: one row per notehead.

``notes/NAME.notes.tsv`` holds the notes, and ``measures/NAME.measures.tsv``, if it is there, the key
signatures and the lengths of bars. They give no tempo. ``harmonies/NAME.harmonies.tsv`` may hold an analysis.
"""

import csv
import re
from dataclasses import replace
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, naming, warn
from pitchspell.formats.scores.score import DEFAULT_TEMPO, NO_KEY, Notehead, Score
from pitchspell.formats.scores.ties import TIE_START, TIE_STOP
from pitchspell.formats.source import movement_name, read_text
from pitchspell.formats.tables.cells import Cells
from pitchspell.formats.tables.delimited import batches
from pitchspell.formats.tables.headers import Column, Header
from pitchspell.keys import MODES, Key, parse_key
from pitchspell.limits import check_movement_size
from pitchspell.timing import Metre

_REQUIRED = ("mc", "mn", "mc_onset", "timesig", "staff", "voice", "duration", "tpc", "midi")
_PLACES = ("quarterbeats_all_endings", "quarterbeats")
_OPTIONAL = (*_PLACES, "tied", "tremolo", "piece")
_TIES = {1: TIE_START, 0: TIE_START | TIE_STOP, -1: TIE_STOP}
_MOST_BARS = 10**6
_NUMERAL = re.compile(r"(#*)(b*)(VII|VI|V|IV|III|II|I|vii|vi|v|iv|iii|ii|i)")
_DEGREES = ("IV", "I", "V", "II", "VI", "III", "VII")  # of the major scale, along the line of fifths


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a DCML file.

    Raise `PitchspellError` if a column is missing, a cell is wrong, or the file holds several pieces.
    """
    cells = _cells(path, _REQUIRED, _OPTIONAL)
    if "piece" in cells and cells.text("piece").n_unique() > 1:
        raise PitchspellError(f"{path}: holds several pieces; give each its own file")
    heads, bars = _heads(cells), _bars(path)
    heads = heads.with_columns(onset=_onsets(heads, bars, path))
    score = Score(movement_name(path).removesuffix(".notes"), path)
    first_heads = heads.unique("mc", maintain_order=True)
    for start, metre in first_heads.select(pl.col("onset") - pl.col("in_bar"), "timesig").iter_rows():
        upper, _, lower = metre.partition("/")
        score.bars.add(start, Metre(float(upper), float(lower or 1)))
    keys = {} if bars is None else dict(bars.select("mc", "keysig").drop_nulls().iter_rows())
    # Both notes of a tremolo are listed for its whole length; other formats give each a half.
    half, tremolo = pl.col("duration") / 2, pl.col("tremolo")
    heads = heads.with_columns(
        onset=pl.col("onset") + pl.when(tremolo == "2").then(half).otherwise(0),
        duration=pl.when(tremolo.is_not_null()).then(half).otherwise("duration"),
        part=1,  # the tables do not say which staves make an instrument, and ties may cross staves
        key_signature=pl.col("mc").replace_strict(keys, default=NO_KEY, return_dtype=pl.Float64),
    )
    score.heads = list(map(Notehead._make, heads.select(Notehead._fields).iter_rows()))
    return score.table().drop("part")


def analysed_keys(notes: Path) -> pl.DataFrame | None:
    """Return the ``onset``, ``key`` and ``local_key`` of each chord in the analysis of a file of notes.

    Onsets are those of `read`, and the keys are `Key.number`. Return None if there is no analysis.
    """
    if (path := _companion(notes, "harmonies")) is None:
        return None
    cells, bars = _cells(path, ("mc", "mc_onset", "globalkey", "localkey")), _bars(notes)
    mc = cells.integers("mc", 0, _MOST_BARS)
    if bars is None or not mc.is_in(bars["mc"].implode()).all():
        raise PitchspellError(f"{path}: needs a table in measures/ that has all its bars")
    starts = mc.replace_strict(bars["mc"], bars["start"], return_dtype=pl.Float64)
    onset = ((starts + 4 * _fractions(cells, "mc_onset")) * 60_000 / DEFAULT_TEMPO).round().cast(pl.Int64)
    chords = pl.DataFrame(
        {"onset": onset, "key": cells.text("globalkey"), "local_key": cells.text("localkey")}
    )
    with naming(path):
        rows = [
            (time, parse_key(key).number, _local_key(parse_key(key), numerals).number)
            for time, key, numerals in chords.drop_nulls().sort("onset", maintain_order=True).iter_rows()
        ]
    return pl.DataFrame(rows, chords.columns, orient="row") if rows else None


def _local_key(key: Key, numerals: str) -> Key:
    """Return the key on a degree such as ``bVI`` or ``v/v``. Minor keys count by their natural scale."""
    for numeral in reversed(numerals.split("/")):
        if not (match := _NUMERAL.fullmatch(numeral)):
            raise PitchspellError(f"localkey must be a Roman numeral, got {numerals!r:.60}")
        sharps, flats, degree = match.groups()
        tonic = key.signature + (_DEGREES.index(degree.upper()) + MODES[key.mode]) % 7 - 1
        mode = "minor" if degree.islower() else "major"
        key = Key(tonic + 7 * (len(sharps) - len(flats)) - MODES[mode], mode)
    return key


def _companion(notes: Path, kind: str) -> Path | None:
    name = notes.name.replace(".notes.", f".{kind}.")
    places = (notes.absolute().parent.parent / kind / name, notes.with_name(name))
    return next((path for path in places if path.is_file() and not path.samefile(notes)), None)


def _heads(cells: Cells) -> pl.DataFrame:
    """Return a row per notehead, with times in quarter notes. ``place`` is null where the file gives none."""
    midi, tpc = cells.integers("midi", 0, 127, "a MIDI pitch"), cells.integers("tpc", -35, 35)
    cells.check_spellings("tpc", tpc, midi)
    nothing = pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)
    place = next((_fractions(cells, role, required=False) for role in _PLACES if role in cells), nothing)
    tied = cells.integers("tied", -1, 1, required=False) if "tied" in cells else nothing.cast(pl.Int64)
    tremolo = cells.text("tremolo") if "tremolo" in cells else nothing.cast(pl.String)
    return pl.DataFrame(
        {
            "mc": cells.integers("mc", 0, _MOST_BARS),
            "bar": cells.integers("mn", -_MOST_BARS, _MOST_BARS),
            "place": place,
            "in_bar": 4 * _fractions(cells, "mc_onset"),
            "metre": 4 * _fractions(cells, "timesig"),
            "timesig": cells.text("timesig"),
            "duration": 4 * _fractions(cells, "duration"),
            "midi": midi,
            "fifths": tpc,
            "voice": cells.integers("staff", 0, 999) * 1000 + cells.integers("voice", 0, 999),
            "tie": tied.replace_strict(_TIES, default=0, return_dtype=pl.Int64),
            "tremolo": tremolo.str.extract(r"_c\d+_([12])$"),
        }
    )


def _bars(notes: Path) -> pl.DataFrame | None:
    """Return ``mc``, ``start`` and ``keysig`` from the measures table, or None if there is no such table."""
    if (path := _companion(notes, "measures")) is None:
        return None
    cells = _cells(path, ("mc", "act_dur", "keysig"))
    lengths = 4 * _fractions(cells, "act_dur")
    bars = {
        "mc": cells.integers("mc", 0, _MOST_BARS),
        "start": lengths.cum_sum() - lengths,
        "keysig": cells.integers_if_valid("keysig", -14, 14),
    }
    return pl.DataFrame(bars)


def _onsets(heads: pl.DataFrame, bars: pl.DataFrame | None, path: Path) -> pl.Series:
    """Return each notehead's onset in quarter notes.

    The column ``quarterbeats`` skips first endings and leaves their rows empty, but we play every ending.
    """
    if not heads["place"].has_nulls():
        return heads["place"]
    if bars is None or not heads["mc"].is_in(bars["mc"].implode()).all():
        warn(f"{path}: no full measures table; took the bars without quarterbeats as complete bars")
        bars = heads.group_by("mc").agg((pl.col("place") - pl.col("in_bar")).min(), pl.first("metre"))
        by_metre = pl.col("metre").shift() * pl.col("mc").diff()
        steps = pl.coalesce(pl.col("place").diff(), by_metre, "place", 0)
        bars = bars.sort("mc").with_columns(start=steps.cum_sum().clip(0))
    starts = dict(bars.select("mc", "start").iter_rows())
    return heads["mc"].replace_strict(starts, return_dtype=pl.Float64) + heads["in_bar"]


def _fractions(cells: Cells, role: str, *, required: bool = True) -> pl.Series:
    text = cells.text(role)
    terms = text.str.extract_groups(r"^([0-9]{1,9}(?:\.[0-9]+)?)(?:/([1-9][0-9]{0,8}))?$").struct
    values = terms[0].cast(pl.Float64) / terms[1].cast(pl.Float64).fill_null(1)
    cells.refuse(role, values.is_null() & (text.is_not_null() | required), "is not a fraction such as 3/8")
    return values


def _cells(path: Path, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> Cells:
    text = read_text(path)
    header = _header(text)
    names = [cell.strip().lower() for cell in header.cells]
    if missing := [name for name in required if name not in names]:
        raise PitchspellError(f"{path}: not a DCML table: it has no column {', '.join(missing)}")
    columns = {name: Column(names.index(name), name) for name in (*required, *optional) if name in names}
    tables, rows = [], 0
    for cells in batches(text, header, columns, path):
        tables.append(cells.table)
        rows += len(cells)
        check_movement_size(rows, 0, path)
    return replace(cells, table=pl.concat(tables))


def _header(text: str) -> Header:
    """Return the first row with a cell ``mc``. A spreadsheet may have replaced the tabs."""
    for number, line in enumerate(text[: 2**16].split("\n")):
        separator = max("\t,;|", key=line.count)
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
        if "mc" in (cell.strip().lower() for cell in cells):
            return Header(number, separator, cells)
    return Header(0, "\t", [])
