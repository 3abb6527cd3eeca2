"""Edit MusicXML files, plain or zipped."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import polars as pl
from lxml.etree import _Element as Element

from pitchspell.errors import PitchspellError, PitchspellWarning, warn
from pitchspell.formats.scores import musicxml
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.notation import mxl
from pitchspell.notation.editing import Place
from pitchspell.notation.editing.musicxml import cues, excerpts, keys, names
from pitchspell.notation.editing.saving import Original


class MusicXmlFile:
    """A MusicXML file that is open for changes. `ScoreFile` describes the methods."""

    def __init__(self, path: Path) -> None:
        self._path, self._documents = path, musicxml.load(path)
        self._original = Original(path, {each.member: each.tree.getroot() for each in self._documents})
        self._as_read = self._readings = list(map(musicxml.read_document, self._documents))
        cue_chains = list(map(cues.chains, self._readings))
        self.notes = pl.concat((reading.table for reading in self._readings), how="diagonal")
        self.cues = pl.concat(map(cues.rows, cue_chains, self._readings), how="diagonal_relaxed")
        # For each row, the number of its document and its noteheads.
        self._rows = [
            (number, chain)
            for of_documents in ([reading.chains for reading in self._readings], cue_chains)
            for number, chains in enumerate(of_documents)
            for chain in chains
        ]
        self._part_names = list(map(musicxml.part_names, self._documents))
        self._bars = list(map(excerpts.Bars, self._documents))

    def place(self, row: int) -> Place:
        """Return where a note is."""
        number, (head, *_) = self._rows[row]
        bar, is_zipped = self._bars[number].index(head.element), self._documents[number].member is not None
        return Place(
            self._part_names[number].get(musicxml.part_id(head.element)),
            int(head.staff) if head.staff.isdecimal() and len(head.staff) < 9 else None,
            head.transposition,
            None if bar is None else (number, bar),
            None if is_zipped else line_of(head.element.findall("pitch/step")[-1]),
        )

    def excerpt(self, rows: Sequence[int]) -> str:
        """Return the bar of these notes."""
        notes = [self._rows[row][1][0].element for row in rows]
        return self._bars[self._rows[rows[0]][0]].excerpt(notes)

    def change(self, changes: pl.DataFrame, *, mark: bool = False) -> int:
        """Change these notes, and return how many were different."""
        notes = [(self._rows[row][1], *note) for row, *note in changes.select("row", "midi", "fifths").rows()]
        wanted, changed = names.on_page(notes), set[Element]()
        for document, reading, as_read in zip(self._documents, self._readings, self._as_read, strict=True):
            changed |= names.rename(document, reading, wanted, mark=mark, original=as_read)
        return sum(any(head.element in changed for head in chain) for chain, *_ in notes)

    def respell(self, spelt: pl.DataFrame, *, plain: bool = False, mark: bool = False) -> int:
        """Change all notes, and return how many were different."""
        return self.change(spelt.with_row_index("row"), mark=mark)

    def move_signatures(self, move: int) -> None:
        """Move the key signatures and chord symbols."""
        for document in self._documents:
            keys.move_signatures(document, move)
        with warnings.catch_warnings(action="ignore", category=PitchspellWarning):  # they have been given
            self._readings = list(map(musicxml.read_document, self._documents))

    def to_bytes(self, extension: str, destination: Path | None = None) -> bytes:
        """Return the file, which is zipped if the extension is ``mxl``."""
        first = self._documents[0]
        if (extension == "mxl") == (first.member is not None):
            return self._original.to_bytes()
        return (
            mxl.zipped(self._original.xml(None)) if extension == "mxl" else self._unzipped(first, destination)
        )

    def _unzipped(self, document: Document, destination: Path | None) -> bytes:
        if len(self._documents) > 1:
            raise PitchspellError(f"{self._path}: holds {len(self._documents)} movements; write it as .mxl")
        if others := sorted(set(self._original.members()) - {document.member, *mxl.PACKAGING}):
            loss = f"{self._path}: plain MusicXML has no room for its member {others[0]!r}"
            if (
                destination
                and destination.exists()
                and self._path.exists()
                and destination.samefile(self._path)
            ):
                raise PitchspellError(f"{loss}; write it as .mxl")
            warn(f"{loss}, which was left out")
        return self._original.xml(document.member)
