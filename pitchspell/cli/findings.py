"""Proofread one file, and say where on its pages each finding is."""

import polars as pl

from pitchspell.cli.inputs import Source
from pitchspell.cli.open_scores import MuseScoreFile, MusicXmlFile
from pitchspell.errors import naming
from pitchspell.formats.scores import musicxml
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.notation import excerpts, musescore_excerpts, musescore_respelling, musicxml_editing
from pitchspell.notation.accidentals import Written, written
from pitchspell.notation.findings_page import MOST_DRAWN
from pitchspell.notation.musescore_editing import on_page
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


class Findings:
    """The suspect notes of a note table, the surest first."""

    def __init__(self, source: Source, notes: pl.DataFrame, min_confidence: float) -> None:
        self._notes = notes
        with naming(source):
            self._rows, self._fifths, confidence = suspects(notes, min_confidence)
        found = notes[self._rows]
        columns = {name: found[name] if name in found else [None] * len(found) for name in SCHEMA}
        self.table = pl.DataFrame(
            columns | self._on_page() | {"confidence": confidence}, SCHEMA, strict=False
        ).with_columns(pl.col("beat").round(3))

    def _on_page(self) -> dict[str, list[object]]:
        midi, fifths = self._notes[self._rows].select("midi", "fifths")
        return {
            "written": list(map(pitch_name, midi, fifths)),
            "suggested": list(map(pitch_name, midi, self._fifths.tolist())),
        }

    def bars(self) -> list[tuple[pl.DataFrame, str, str]]:
        """Return the findings of each bar of a part, with that bar's MusicXML as written and as suggested."""
        groups = self._groups()
        drawn = groups[:MOST_DRAWN]
        before = [self._excerpt(group) for group in drawn]
        self.correct()
        pairs = [
            *zip(before, map(self._excerpt, drawn), strict=True),
            *[("", "")] * (len(groups) - len(drawn)),
        ]
        return [(self.table[group].sort("onset"), *pair) for group, pair in zip(groups, pairs, strict=True)]

    def correct(self) -> None:
        """Give the suspect notes their suggested names."""
        self._notes = self._notes.with_columns(
            self._notes["fifths"].clone().scatter(self._rows, self._fifths)
        )

    def _groups(self) -> list[list[int]]:
        """Return the numbers of the findings in each bar of each part."""
        bar = pl.col("bar").fill_null(-1 - pl.col("onset"))
        groups = (
            self.table.with_row_index().group_by("movement", "part", bar, maintain_order=True).agg("index")
        )
        return groups["index"].to_list()

    def _excerpt(self, group: list[int]) -> str:
        first = self.table.row(group[0], named=True)
        same = [
            pl.col(name) == first[name] for name in ("movement", "part", "bar") if first[name] is not None
        ]
        # Bar numbers may restart within a file.
        near = (pl.col("onset") - first["onset"]).abs() <= _SECOND * (1 if first["bar"] is None else 20)
        notes = self._notes.with_columns(marked=pl.int_range(pl.len()).is_in(self._rows[group].tolist()))
        return excerpts.of_table(notes.filter(*same, near).drop_nulls("fifths"))


class MusicXmlFindings(Findings):
    """The suspect notes of a MusicXML document, at written pitch."""

    def __init__(self, source: Source, min_confidence: float) -> None:
        self.score = MusicXmlFile(source)
        self._reading = self.score.reading
        super().__init__(source, self._reading.table, min_confidence)

    def _on_page(self) -> dict[str, list[object]]:
        heads = [self._reading.chains[row][0] for row in self._rows]
        names = musicxml.part_names(self.score.document)
        return {
            "part_name": [names.get(musicxml.part_id(head.element)) for head in heads],
            "staff": [int(head.staff) if head.staff.isdecimal() else None for head in heads],
            "written": [str(musicxml_editing.pitch(head.element)) for head in heads],
            "suggested": list(map(str, self._suggested())),
        }

    def _suggested(self) -> list[Written]:
        intervals = (self._reading.chains[row][0].transposition for row in self._rows)
        sounding = zip(self._notes["midi"][self._rows], self._fifths.tolist(), intervals, strict=True)
        return [written(midi - semitones, fifths - moved) for midi, fifths, (semitones, moved) in sounding]

    def correct(self) -> None:
        """Change the suspect notes in the document, and the accidentals that they affect."""
        chains = (self._reading.chains[row] for row in self._rows)
        names = {
            head.element: name
            for chain, name in zip(chains, self._suggested(), strict=True)
            for head in chain
        }
        musicxml_editing.rename(self.score.document, self._reading, names)

    def _groups(self) -> list[list[int]]:
        groups: dict[object, list[int]] = {}
        for number, row in enumerate(self._rows):
            groups.setdefault(self._reading.chains[row][0].element.getparent(), []).append(number)
        return list(groups.values())

    def _excerpt(self, group: list[int]) -> str:
        notes = [self._reading.chains[row][0].element for row in self._rows[group]]
        return excerpts.of_document(next(notes[0].iterancestors()), notes)


class MuseScoreFindings(Findings):
    """The suspect notes of a MuseScore document, under the names that its full score shows."""

    def __init__(self, source: Source, min_confidence: float) -> None:
        self.score = MuseScoreFile(source)
        super().__init__(source, self.score.reading.table, min_confidence)

    def _suspects(self) -> list[Note]:
        return [self.score.reading.chains[row][0] for row in self._rows]

    def _on_page(self) -> dict[str, list[object]]:
        notes = self._suspects()
        suggested = map(musescore_respelling.suggestion, notes, self._fifths.tolist())
        return {
            "part_name": [note.staff.part.name for note in notes],
            "staff": [note.drawn_on.number for note in notes],
            "written": [str(on_page(note, note.shown)) for note in notes],
            "suggested": list(map(str, map(on_page, notes, suggested))),
        }

    def correct(self) -> None:
        """Change the suspect notes in the score and its excerpts, and the accidentals that they affect."""
        musescore_respelling.correct(self.score.reading, self._rows.tolist(), self._fifths.tolist())

    def _groups(self) -> list[list[int]]:
        groups: dict[object, list[int]] = {}
        for number, note in enumerate(self._suspects()):
            groups.setdefault((note.staff.part, note.chord.bar), []).append(number)
        return list(groups.values())

    def _excerpt(self, group: list[int]) -> str:
        notes = [self.score.reading.chains[row][0] for row in self._rows[group]]
        if notes[0].chord.repeated:  # the page has only a repeat sign here
            return super()._excerpt(group)
        return musescore_excerpts.of_bar(self.score.reading, notes)
