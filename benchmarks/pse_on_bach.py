"""Count the errors of PSE on Bach's preludes and fugues in ASAP, as its authors count them and as we do."""

import argparse
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl
from lxml import etree

import pitchspell
from benchmarks.measuring import Row, Table
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.metre import bars_from_start
from pitchspell.algorithms.pse import keys
from pitchspell.algorithms.pse.staff import Staff
from pitchspell.formats.scores import musicxml
from pitchspell.formats.scores.musicxml.reader import NoteElement
from pitchspell.formats.scores.score import Notehead
from pitchspell.formats.scores.ties import TIE_STOP

_LEFT_OUT = ("Prelude/bwv_856", "Prelude/bwv_873", "Fugue/bwv_857")  # by the authors
_TICKS = 10_080  # in a quarter note
_THEIRS = ("the authors' tables", 110, 55_530, 276, 1)  # github.com/florento/PSEval


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pse_on_bach", description=__doc__)
    parser.add_argument("asap", type=Path, help="the folder of the ASAP data set, which holds Bach/")
    bach = parser.parse_args().asap / "Bach"
    scores = sorted(bach.glob("*/bwv_*/xml_score.musicxml"))
    scores = [path for path in scores if path.parent.relative_to(bach).as_posix() not in _LEFT_OUT]
    if not scores:
        parser.error(f"{bach} has no preludes or fugues")
    warnings.simplefilter("ignore", pitchspell.PitchspellWarning)

    staves = [staff for path in scores for staff in _staves(path) if staff["key_signature"].n_unique() == 1]
    notes = pl.concat(pitchspell.read(path).with_columns(movement=pl.lit(str(path))) for path in scores)
    errors = (pitchspell.spell_table(notes, algorithm="pse")["fifths"] != notes["fifths"]).sum()
    counts = [
        _THEIRS,
        ("ours, counted as they count", *_count(staves, sees_signature=True)),
        ("the same, without the written signature", *_count(staves, sees_signature=False)),
        ("the preset, with guessed staves and joined ties", "", len(notes), int(errors), ""),
    ]
    rows: list[Row] = [(*row[:4], f"{int(row[3]) / int(row[2]):.2%}", row[4]) for row in counts]
    header = ("count", "staves", "notes", "errors", "error rate", "wrong signatures")
    print(Table("PSE on ASAP's Bach", f"{len(scores)} scores.", header, rows).markdown())


def _staves(path: Path) -> Iterator[pl.DataFrame]:
    """Yield the noteheads of each real staff. The continuation of a tie is a note of its own.

    Notes that start together stay in the order of the file, not that of their pitches.
    """
    elements: list[NoteElement] = []
    (document,) = musicxml.load(path)
    etree.strip_elements(document.tree, "cue")  # the authors count cue notes, which our reader leaves out
    heads = musicxml.collect(document, elements).heads
    table = pl.DataFrame(heads, dict.fromkeys(Notehead._fields, pl.Float64), orient="row").with_columns(
        (pl.col("onset", "duration") * _TICKS).round()
    )
    staff = pl.Series([element.staff for element in elements if element.in_table])
    table = table.cast(pl.Int64, strict=False).with_columns(staff=staff)
    yield from table.sort("onset", maintain_order=True).partition_by("part", "staff")


def _count(staves: list[pl.DataFrame], sees_signature: bool) -> tuple[int, int, int, int]:
    """Return the numbers of staves, notes, errors and wrong signatures."""
    counts: Counter[str] = Counter()
    for heads in staves:
        bar, written = heads["bar"].to_numpy(), heads["key_signature"][0] or 0
        notes = Movement(*(heads[name].to_numpy() for name in Movement._fields))
        staff = Staff(notes, bars_from_start(bar), bar)
        candidates = staff.candidates()
        if sees_signature:  # it decides between enharmonic twins
            candidates = [key for key in candidates if abs(keys.SIGNATURE[key] - written) != 12]
        fifths, key = staff.spell(candidates)
        is_struck = heads["tie"].to_numpy() & TIE_STOP == 0
        counts["errors"] += int(np.sum(is_struck & (fifths != heads["fifths"].to_numpy())))
        counts["signatures"] += int(keys.SIGNATURE[key] != written)
    return len(staves), sum(map(len, staves)), counts["errors"], counts["signatures"]


if __name__ == "__main__":
    main()
