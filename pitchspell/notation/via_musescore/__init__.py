"""Make a score whose bars and voices are MuseScore's, and whose names and key signatures are ours."""

import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl
from lxml import etree

from pitchspell.errors import PitchspellError, PitchspellWarning, counted, naming, warn
from pitchspell.formats.midi.reader import Sequence
from pitchspell.formats.scores import musicxml
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import Reading
from pitchspell.notation import engraving
from pitchspell.notation.editing.musicxml import names
from pitchspell.notation.engraving.parts import Part, parts_of, title_of
from pitchspell.notation.engraving.underlay import underlay
from pitchspell.notation.readable import on_easiest_side
from pitchspell.notation.via_musescore import editing, performance, program
from pitchspell.notation.via_musescore.matching import match
from pitchspell.pitch import Ints, spell_from
from pitchspell.timing import Metre


def engrave(sequence: Sequence, where: object, metre: tuple[int, int] | None = None) -> bytes:
    """Return MusicXML for a sequence that comes from `engraving.spelt`. Warn of notes that MuseScore loses.

    `metre` is the time signature that the user asks for. Raise `PitchspellError`, naming `where`, if
    MuseScore is missing, fails, or takes too long.
    """
    notes, parts = sequence.notes, parts_of(sequence)
    document, original = _imported(sequence, parts, where)
    if metre and original.table["metre"][0] != (wanted := str(Metre(*metre))):
        # In a free performance it chooses between 3/4 and 4/4 by itself, but not in a steady one.
        steady = performance.on_beats(sequence, original, Metre(*metre))
        document, original = _imported(steady, parts_of(steady), where)
        if (found := original.table["metre"][0]) != wanted:
            warn(f"{where}: MuseScore wrote the score in {found}, and not in {wanted}")
    matches = match(original.table, notes)
    _warn_of_differences(original.table, notes, matches, where)

    found = notes.select("fifths", "key_signature")[pl.Series(matches).replace(-1, None)]
    fifths = found["fifths"].fill_null(pl.Series(spell_from(original.table["midi"].to_numpy(), -3)))
    editing.set_signatures(document, original, found["key_signature"], sequence.modes)
    signed = _read(document)
    shown = on_easiest_side(signed.table, fifths.to_numpy().astype(np.int64), plain=False).tolist()
    on_page = names.on_page(zip(signed.chains, signed.table["midi"], shown, strict=True))
    names.rename(document, signed, on_page, original=original)
    editing.add_lyrics(original, matches, underlay(sequence.lyrics, parts), where)
    editing.set_title(document, title_of(sequence))
    editing.set_instruments(document, original, parts)
    editing.tidy(document)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n%b\n' % etree.tostring(document.tree, encoding="UTF-8")


def _imported(sequence: Sequence, parts: list[Part], where: object) -> tuple[Document, Reading]:
    with tempfile.TemporaryDirectory() as folder, naming(where):
        midi, xml = Path(folder, "notes.mid"), Path(folder, "score.musicxml")
        performance.write(sequence, parts, midi)
        program.import_midi(midi, xml)
        try:
            (document,) = musicxml.load(xml)
            reading = _read(document)
        except PitchspellError as error:
            raise PitchspellError(str(error).replace(str(xml), "the score that MuseScore wrote")) from None
    if reading.table.is_empty():
        raise PitchspellError(f"{where}: the score that MuseScore wrote has no notes")
    return document, reading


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
