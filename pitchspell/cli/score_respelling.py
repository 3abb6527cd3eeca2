"""Respell a MusicXML or MuseScore score for ``pitchspell spell``."""

import warnings

import polars as pl

from pitchspell.cli import console
from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Source
from pitchspell.cli.open_scores import MuseScoreFile, MusicXmlFile
from pitchspell.cli.outputs import Target
from pitchspell.errors import counted, warn
from pitchspell.formats.scores.score import CUE
from pitchspell.keys import Key
from pitchspell.proofreading.slips import suspects

_MANY_NOTES, _MANY_SHARE = 10, 0.005  # of changes
_FEW_SLIPS = 0.002  # of all notes


def respell_score(source: Source, choice: Choice, target: Target, *, mark: bool) -> None:
    """Write the score with new names, and say how many changed. `mark` colours those notes."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*{CUE}")  # they are respelt too
        score = MuseScoreFile(source) if target.reader == "musescore" else MusicXmlFile(source)
        table, asked = score.reading.table, choice.key or choice.plain
        if choice.key and (move := _move_to(choice.key, table)) is not None:
            choice = choice.without_key()
            if move:
                score.move_signatures(move)
    if choice.key and ((table["key_signature"] - choice.key.signature).abs() > 6).sum() > len(table) / 2:
        warn(
            f"{source}: its key signatures, which are kept, are far from those of {choice.parameters['key']}"
        )

    changed, notes = score.respell(
        lambda notes: choice.spell(notes, source)["fifths"], plain=choice.plain, mark=mark
    )
    many = not asked and changed >= max(_MANY_NOTES, _MANY_SHARE * notes)
    if many and len(suspects(table)[0]) <= _FEW_SLIPS * notes:
        warn(
            f"{source}: looks well spelt, yet {changed:,} names change; "
            "'pitchspell proofread' would correct only its slips"
        )
    score.save(target)
    console.say(f"{source}: changed {changed:,} of {counted(notes, 'note')}")


def _move_to(key: Key, notes: pl.DataFrame) -> int | None:
    """Return the multiple of 12 that takes the main or opening signature to the key's, if one does."""
    known = notes["key_signature"].drop_nulls()
    moves = [key.signature - signature for signature in (*known.mode().sort(), *known.head(1))]
    # With parts on both sides, those on the wrong one must move. An empty signature says nothing of the side.
    return max((move for move in moves if move in (-12, 0, 12) and key.signature), key=abs, default=None)
