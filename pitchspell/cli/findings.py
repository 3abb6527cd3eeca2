"""Proofread one file, and say where on its pages each finding is."""

from itertools import chain, repeat

import polars as pl

from pitchspell.errors import naming
from pitchspell.formats.scores.score import Interval
from pitchspell.notation import excerpts
from pitchspell.notation.accidentals import written
from pitchspell.notation.editing import Place, ScoreFile
from pitchspell.notation.findings_page import MOST_DRAWN
from pitchspell.pitch import pitch_name
from pitchspell.proofreading.slips import suspects

SCHEMA = {
    "movement": pl.String,
    "part": pl.Int32,
    "part_name": pl.String,
    "staff": pl.Int32,
    "bar": pl.Int32,
    "beat": pl.Float64,
    "written": pl.String,
    "suggested": pl.String,
    "confidence": pl.Float64,
    "onset": pl.Int64,
}
_SECOND = 1000  # of music on each side of a note, where there are no bars
_NO_PLACE = Place(None, None, Interval(), None)
_SUGGESTED = ("midi", "fifths")


class Findings:
    """The suspect notes of a file, the surest first. With its `score`, they are named as on its pages."""

    def __init__(
        self, where: object, notes: pl.DataFrame, min_confidence: float, score: ScoreFile | None = None
    ) -> None:
        self._notes, self._score = notes, score
        with naming(where):
            self._found = _with_tied_notes(suspects(notes, min_confidence), notes)
        self._rows = self._found["row"]
        self._places = [score.place(row) if score else _NO_PLACE for row in self._rows]
        old = notes[self._rows]
        columns = {name: old[name] if name in old else [None] * len(old) for name in SCHEMA} | {
            "part_name": [place.part_name for place in self._places],
            "staff": [place.staff for place in self._places],
            "written": self._on_page(old),
            "suggested": self._on_page(self._found, writable=True),
            "confidence": self._found["confidence"],
        }
        self.table = pl.DataFrame(columns, SCHEMA, strict=False).with_columns(pl.col("beat").round(3))

    def _on_page(self, notes: pl.DataFrame, *, writable: bool = False) -> list[str | None]:
        moves = (place.transposition for place in self._places)
        pitches = zip(notes["midi"], notes["fifths"], moves, strict=True)
        name = written if writable else pitch_name
        return [str(name(midi - move.semitones, fifths - move.fifths)) for midi, fifths, move in pitches]

    def bars(self) -> list[tuple[pl.DataFrame, str, str]]:
        """Return the findings of each bar of a part, with that bar's MusicXML as written and as suggested."""
        self._notes = _with_pieces(self._notes)
        groups: dict[object, list[int]] = {}
        for number, (place, piece) in enumerate(
            zip(self._places, self._notes["piece"][self._rows], strict=True)
        ):
            groups.setdefault(piece if place.bar is None else place.bar, []).append(number)
        drawn = list(groups.values())[:MOST_DRAWN]
        before = list(map(self._excerpt, drawn))
        self.correct()
        pairs = chain(zip(before, map(self._excerpt, drawn), strict=True), repeat(("", "")))
        return [(self.table[group].sort("onset"), *next(pairs)) for group in groups.values()]

    def correct(self) -> None:
        """Give the suspect notes their suggested names, also in the score."""
        changed = (self._notes[name].clone().scatter(self._rows, self._found[name]) for name in _SUGGESTED)
        self._notes = self._notes.with_columns(changed)
        if self._score:
            self._score.change(self._found)

    def _excerpt(self, group: list[int]) -> str:
        rows, (*_, move, bar) = self._rows[group].to_list(), self._places[group[0]]
        if self._score and bar is not None:
            return self._score.excerpt(rows)
        first = self._notes.row(rows[0], named=True)
        same = [pl.col(name) == first[name] for name in ("movement", "part") if first.get(name) is not None]
        if first.get("bar") is None:
            same.append((pl.col("onset") - first["onset"]).abs() <= _SECOND)
        else:
            same.append(pl.col("nth_bar") == first["nth_bar"])
        notes = self._notes.with_columns(marked=pl.int_range(pl.len()).is_in(rows)).filter(same)
        on_page = pl.col("midi") - move.semitones, pl.col("^(fifths|key_signature)$") - move.fifths
        return excerpts.of_table(notes.drop_nulls("fifths").with_columns(on_page))


def _with_tied_notes(found: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """Return the findings, with the surest one's suggestion for all the notes that are tied over a jump."""
    if "tie" not in notes:
        return found
    groups = notes.with_row_index("row").select(
        pl.col("row").cast(pl.Int64),
        group=pl.when(pl.col("tie").is_null()).then("row").otherwise(pl.min("row").over("movement", "tie")),
        written="fifths",
    )
    surest = found.join(groups, "row", maintain_order="left").unique(
        "group", keep="first", maintain_order=True
    )
    every = surest.drop("row", "written").join(groups, "group", maintain_order="left_right")
    return every.filter(pl.col("fifths") != pl.col("written")).select(found.columns)


def _with_pieces(notes: pl.DataFrame) -> pl.DataFrame:
    """Return the notes with ``nth_bar``, since bar numbers may restart, and the ``piece`` to draw them in.

    That is one bar of one part, or some chords of a very long bar, or one chord if there are no bars.
    """
    bar = pl.col("bar").fill_null(-1 - pl.col("onset")) if "bar" in notes else pl.col("onset")
    owner = [name for name in ("movement", "part") if name in notes]
    notes = notes.with_columns(nth_bar=bar.rle_id().over(owner))
    chord = pl.col("onset").rank("dense")
    stretch = (
        pl.when(chord.max() > excerpts.MOST_CHORDS).then(chord // (excerpts.MOST_CHORDS // 2)).otherwise(0)
    )
    notes = notes.with_columns(piece=stretch.over(*owner, "nth_bar"))
    return notes.with_columns(piece=pl.struct(*owner, "nth_bar", "piece").rank("dense"))
