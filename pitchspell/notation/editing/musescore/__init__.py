"""Edit MuseScore files, with their excerpts."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, PitchspellWarning, warn
from pitchspell.formats.archives import CONTAINER
from pitchspell.formats.detection import MUSESCORE_EXCERPTS, MUSESCORE_STYLE
from pitchspell.formats.scores import musescore
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading
from pitchspell.formats.scores.xml_tree import line_of
from pitchspell.notation.editing import Place
from pitchspell.notation.editing.musescore import excerpts, keys, names, ties, views
from pitchspell.notation.editing.saving import Original


class MuseScoreFile:
    """A MuseScore file that is open for changes. `ScoreFile` describes the methods."""

    def __init__(self, path: Path) -> None:
        self._document = musescore.load(path)
        self._original = Original(path, {file.member: file.root for file in self._document.files})
        self._as_read = self._reading = musescore.read_document(self._document)
        self.notes, self._chains = self._reading.table, _chains(self._reading)
        with_cues = self._reading.with_cues or self._reading
        self.cues = with_cues.table.filter(
            pl.Series([chain[0].is_cue for chain in with_cues.chains], dtype=pl.Boolean)
        )

    def place(self, row: int) -> Place:
        """Return where a note is."""
        note = self._chains[row][0]
        part, bar = note.staff.part, note.chord.bar
        # Where a bar is repeated, the page has only a sign.
        is_drawn = not note.chord.repeated and not self._bars.is_crowded(part, bar)
        line = None if self._document.zipped else line_of(note.element.findall("pitch")[0])
        return Place(part.name, note.drawn_on.number, note.setting.shown, bar if is_drawn else None, line)

    @cached_property
    def _bars(self) -> excerpts.Bars:
        return excerpts.Bars(self._reading)

    def excerpt(self, rows: Sequence[int]) -> str:
        """Return the bar of these notes."""
        return self._bars.excerpt([self._chains[row][0] for row in rows])

    def change(self, changes: pl.DataFrame, *, mark: bool = False) -> int:
        """Change these notes in both views, and return how many were different."""
        chains = [self._chains[row] for row in changes["row"]]
        notes = zip(chains, changes["midi"], changes["fifths"], strict=True)
        new = [views.of_note(chain[0], midi, fifths, self._reading) for chain, midi, fifths in notes]
        return self._rename(chains, new, mark)

    def respell(self, spelt: pl.DataFrame, *, plain: bool = False, mark: bool = False) -> int:
        """Change all notes in both views, and return how many were different."""
        firsts = [chain[0] for chain in self._chains]
        return self._rename(self._chains, views.of_all(firsts, spelt, self._reading, plain=plain), mark)

    def _rename(self, chains: list[list[Note]], new: list[names.Names], mark: bool) -> int:
        wanted = names.by_element(zip(chains, new, strict=True))
        changed = names.rename(self._reading, wanted, mark=mark, original=self._as_read)
        ties.follow_pitches(self._reading, self._chains, changed)
        count = 0
        for chain in sorted(chains, key=lambda chain: chain[0].chord.repeated):
            elements = {note.element for note in chain}
            count += not changed.isdisjoint(elements)
            changed -= elements  # a note counts once, although a repeat sign plays it again
        return count

    def move_signatures(self, move: int) -> None:
        """Move the key signatures and chord symbols."""
        keys.move_signatures(self._document, move)
        with warnings.catch_warnings(action="ignore", category=PitchspellWarning):  # they have been given
            self._reading = musescore.read_document(self._document)
        self._chains = _chains(self._reading)

    def to_bytes(self, extension: str, destination: Path | None = None) -> bytes:
        """Return the file, which must keep its extension."""
        path, own = self._document.path, "mscz" if self._document.zipped else "mscx"
        if extension != own:  # one XML file cannot hold an archive's style, pictures and parts
            raise PitchspellError(f"{path}: is an .{own} file, and must be written as one")
        if own == "mscx" and self._document.version > 3 and path.with_name(MUSESCORE_STYLE).is_file():
            _check_folder(path, destination)
        return self._original.to_bytes()


def _chains(reading: Reading) -> list[list[Note]]:
    """Return the tied notes of each row, and then those of each cue note."""
    with_cues = reading.with_cues.chains if reading.with_cues else []
    return reading.chains + [chain for chain in with_cues if chain[0].is_cue]


def _check_folder(path: Path, destination: Path | None) -> None:
    """Raise or warn if a score that MuseScore 4 saved as a folder would lose what else is in that."""
    if any(path.with_name(MUSESCORE_EXCERPTS).glob("*/*.mscx")):
        raise PitchspellError(
            f"{path}: its parts are files of their own, which would keep the old names; "
            "save the score as .mscz in MuseScore, and give that"
        )
    needed = [name for name in (MUSESCORE_STYLE, CONTAINER) if (path.parent / name).is_file()]
    if not (destination and all((destination.parent / name).is_file() for name in needed)):
        warn(
            f"{path}: MuseScore reads its style only from a whole folder; copy the score's folder, "
            f"and put the output in place of the copy's {path.name}"
        )
