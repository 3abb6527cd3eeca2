"""Make a score whose bars and voices are MuseScore's, and whose names and key signatures are ours."""

import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, PitchspellWarning, counted, naming, warn
from pitchspell.formats.midi.reader import Sequence
from pitchspell.formats.scores import musicxml
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import Reading
from pitchspell.notation import engraving, musicxml_respelling, musicxml_saving
from pitchspell.notation.engraving.parts import parts_of, title_of
from pitchspell.notation.engraving.underlay import underlay
from pitchspell.notation.via_musescore import editing, performance, program
from pitchspell.notation.via_musescore.matching import match
from pitchspell.pitch import Ints, spell_from


def engrave(sequence: Sequence, where: object) -> bytes:
    """Return MusicXML for a sequence that comes from `engraving.spelt`. Warn of notes that MuseScore loses.

    Raise `PitchspellError`, naming `where`, if MuseScore is missing, fails, or takes too long.
    """
    notes, parts = sequence.notes, parts_of(sequence)
    with tempfile.TemporaryDirectory() as folder, naming(where):
        midi, xml = Path(folder, "notes.mid"), Path(folder, "score.musicxml")
        performance.write(sequence, parts, midi)
        program.import_midi(midi, xml)
        try:
            document = musicxml.load(xml)
            original = _read(document)
        except PitchspellError as error:
            raise PitchspellError(str(error).replace(str(xml), "the score that MuseScore wrote")) from None
    if original.table.is_empty():
        raise PitchspellError(f"{where}: the score that MuseScore wrote has no notes")
    matches = match(original.table, notes)
    _warn_of_differences(original.table, notes, matches, where)

    found = notes.select("fifths", "key_signature")[pl.Series(matches).replace(-1, None)]
    fifths = found["fifths"].fill_null(pl.Series(spell_from(original.table["midi"].to_numpy(), -3)))
    editing.set_signatures(document, original, found["key_signature"])
    musicxml_respelling.respell(document, _read(document), lambda _: fifths, original=original)
    editing.add_lyrics(original, matches, underlay(sequence.lyrics, parts), where)
    editing.set_title(document, title_of(sequence))
    editing.set_instruments(document, original, parts)
    editing.tidy(document)
    return musicxml_saving.to_xml(document)


def _read(document: Document) -> Reading:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PitchspellWarning)  # they are about a file that the user never sees
        return musicxml.read_document(document)


def _warn_of_differences(written: pl.DataFrame, played: pl.DataFrame, matches: Ints, where: object) -> None:
    had, has = Counter(played["midi"]), Counter(written["midi"])
    if lost := had - has:
        unmatched = played.filter(~np.isin(np.arange(len(played)), matches), pl.col("midi").is_in(list(lost)))
        warn(f"{where}: MuseScore left out {counted(lost.total(), 'note')}; {engraving.first_of(unmatched)}")
    if added := has - had:
        warn(f"{where}: MuseScore's score has {counted(added.total(), 'note')} more than were played")
