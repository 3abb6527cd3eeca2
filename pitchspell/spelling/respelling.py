"""Name the notes of a user's file. A table of them and a score of them both get their names from here."""

import numpy as np
import polars as pl

from pitchspell.keys import Key
from pitchspell.notation.editing import ScoreFile
from pitchspell.notation.readable import readable_names, symbol_name
from pitchspell.notes import with_names
from pitchspell.pitch import class_name, parse_name
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.speller import KeyedSpeller

_WRITTEN_SIGNATURE = pl.col("key_signature") - pl.col("transposition")


def respelt(notes: pl.DataFrame, speller: KeyedSpeller, where: object) -> pl.DataFrame:
    """Return a table from `formats.read_all_columns` with the names that a score of it shows, as they sound.

    The further columns are those of `named_table` and of `readable_names`. `where` names the file.
    """
    if "transposition" not in notes:  # a score of it is a new one, at concert pitch
        spelt = named_table(notes, speller, where=where)
        return with_names(readable_names(spelt, plain=speller.plain)).select(spelt.columns)
    key, trusted = speller.key, None
    if key and (move := signature_move(key, notes)) is not None:
        notes = _with_moved_signatures(notes, move)
        if not key.holds(notes["midi"].to_numpy().astype(np.int64)).all():
            # The signatures now say all that the key does, and they also say where it changes.
            speller, trusted = speller.without_key(), key
    # Horns, and many jazz parts, are written without a signature whatever the key.
    is_empty = (_WRITTEN_SIGNATURE.fill_null(0) == 0).all().over("movement", "part")
    keyless = notes.select((pl.col("transposition") != 0) & is_empty).to_series()
    told = notes.with_columns(key_signature=pl.when(~keyless).then("key_signature"))
    spelt = named_table(told, speller, where=where, trusted=trusted)
    shown = spelt["key_signature"].zip_with(
        ~keyless, notes["key_signature"].cast(spelt["key_signature"].dtype)
    )
    readable = readable_names(spelt.with_columns(notes["key_signature"]), plain=speller.plain)
    return with_names(readable).select(*spelt.columns, "concert").with_columns(shown)


def respell_file(score: ScoreFile, speller: KeyedSpeller, where: object, *, mark: bool = False) -> int:
    """Give a score's notes the names of `respelt`, and return how many changed. `mark` colours those."""
    spelt = respelt(score.notes, speller, where)
    if len(score.cues):
        # In a second pass, so that the other notes get the names that they have without them.
        with_cues = pl.concat([score.notes, score.cues.drop("tie", strict=False)], how="diagonal_relaxed")
        cues = respelt(with_cues, speller, where)[len(spelt) :]
        spelt = pl.concat([spelt, cues], how="diagonal_relaxed")
    if speller.key and (move := signature_move(speller.key, score.notes)):
        score.move_signatures(move)
    return score.respell(spelt, plain=speller.plain, mark=mark)


def signature_move(key: Key, notes: pl.DataFrame) -> int | None:
    """Return the multiple of 12 that takes the main or opening signature to the key's, if one does."""
    known = notes["key_signature"].drop_nulls()
    moves = [key.signature - signature for signature in (*known.mode().sort(), *known.head(1))]
    # With parts on both sides, those on the wrong one must move. An empty signature says nothing of the side.
    return max((move for move in moves if move in (-12, 0, 12) and key.signature), key=abs, default=None)


def _with_moved_signatures(notes: pl.DataFrame, move: int) -> pl.DataFrame:
    """Return the notes with the signatures and chord tones that `ScoreFile.move_signatures` leads to."""
    if not move:
        return notes
    moves = notes.select(((_WRITTEN_SIGNATURE + move).abs() <= 7).fill_null(False)).to_series()
    if "chord_tones" in notes:
        moved = {tones: _moved_chord(tones, move) for tones in notes["chord_tones"].drop_nulls().unique()}
        notes = notes.with_columns(notes["chord_tones"].replace(moved).zip_with(moves, notes["chord_tones"]))
    return notes.with_columns(pl.col("key_signature") + move * moves.cast(pl.Int16))


def _moved_chord(tones: str, move: int) -> str:
    root, *others = (parse_name(name)[0] for name in tones.split())
    return " ".join(class_name(tone + symbol_name(root + move) - root) for tone in (root, *others))
