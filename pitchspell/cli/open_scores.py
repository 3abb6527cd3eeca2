"""The two formats of score that are changed in place, with the same methods for each."""

from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import Target
from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.detection import MUSESCORE_EXCERPTS, MUSESCORE_STYLE
from pitchspell.formats.scores import musescore, musicxml
from pitchspell.notation import (
    musescore_keys,
    musescore_respelling,
    musescore_saving,
    musicxml_keys,
    musicxml_respelling,
    musicxml_saving,
)
from pitchspell.notation.readable import SpellTable


class MusicXmlFile:
    """A MusicXML score that is open for changes."""

    def __init__(self, source: Source) -> None:
        self.document = musicxml.load(source.path)
        self.reading = self._original = musicxml.read_document(self.document)

    def move_signatures(self, move: int) -> None:
        """Move the key signatures and chord symbols by 12 fifths or -12."""
        musicxml_keys.move_signatures(self.document, move)
        self.reading = musicxml.read_document(self.document)

    def respell(self, spell: SpellTable, *, plain: bool, mark: bool) -> tuple[int, int]:
        """Name all notes anew. Return how many changed, and how many there are."""
        return musicxml_respelling.respell(
            self.document, self.reading, spell, plain=plain, mark=mark, original=self._original
        )

    def save(self, target: Target) -> None:
        """Write the score, plain or zipped. Raise `PitchspellError` if it cannot be written."""
        target.write(musicxml_saving.to_bytes(self.document, zipped=target.format == "mxl"))


class MuseScoreFile:
    """A MuseScore score that is open for changes, with its excerpts."""

    def __init__(self, source: Source) -> None:
        self.document = musescore.load(source.path)
        self.reading = self._original = musescore.read_document(self.document)

    def move_signatures(self, move: int) -> None:
        """Move the key signatures and chord symbols by 12 fifths or -12."""
        musescore_keys.move_signatures(self.document, move)
        self.reading = musescore.read_document(self.document)

    def respell(self, spell: SpellTable, *, plain: bool, mark: bool) -> tuple[int, int]:
        """Name all notes anew. Return how many changed, and how many there are."""
        return musescore_respelling.respell(
            self.reading, spell, plain=plain, mark=mark, original=self._original
        )

    def save(self, target: Target) -> None:
        """Write the score. Raise `PitchspellError` if it cannot be written, or something would be lost."""
        path, own = self.document.path, "mscz" if self.document.zipped else "mscx"
        if target.format != own:  # one XML file cannot hold an archive's style, pictures and parts
            raise PitchspellError(f"{path}: is an .{own} file, and must be written as one")
        if own == "mscx" and self.document.version > 3 and path.with_name(MUSESCORE_STYLE).is_file():
            if any(path.with_name(MUSESCORE_EXCERPTS).glob("*/*.mscx")):
                raise PitchspellError(
                    f"{path}: its parts are files of their own, which would keep the old names; "
                    "save the score as .mscz in MuseScore, and give that"
                )
            if not (target.path and target.path.with_name(MUSESCORE_STYLE).is_file()):
                warn(f"{path}: its style is in {MUSESCORE_STYLE}; copy that file to the output's folder")
        target.write(musescore_saving.to_bytes(self.document))
