"""Respell a MusicXML, MuseScore or kern score for ``pitchspell spell``."""

import warnings

from pitchspell.cli import console
from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import Target
from pitchspell.errors import counted, naming, warn
from pitchspell.formats.scores.score import CUE
from pitchspell.notation.editing import open_score
from pitchspell.proofreading.slips import suspects
from pitchspell.spelling.respelling import respell_file, signature_move

_MANY_NOTES, _MANY_SHARE = 10, 0.005  # of changes
_FEW_SLIPS = 0.002  # of all notes


def respell_score(source: Source, choice: Choice, target: Target, *, mark: bool) -> None:
    """Write the score with new names, and say how many changed. `mark` colours those notes."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*{CUE}")  # they are respelt too
        score = open_score(source.path, target.reader)
    table, key, notes = score.notes, choice.key, len(score.notes) + len(score.cues)
    is_kept = key and signature_move(key, table) is None
    if key and is_kept and ((table["key_signature"] - key.signature).abs() > 6).sum() > len(table) / 2:
        warn(
            f"{source}: its key signatures, which are kept, are far from those of {choice.parameters['key']}"
        )

    with naming(source):
        changed = respell_file(score, choice.speller, source, mark=mark)
    many = not (key or choice.plain) and changed >= max(_MANY_NOTES, _MANY_SHARE * notes)
    if many and len(suspects(table)) <= _FEW_SLIPS * notes:
        warn(
            f"{source}: looks well spelt, yet {changed:,} names change; "
            "'pitchspell proofread' would correct only its slips"
        )
    target.write(score.to_bytes(target.format, target.path))
    console.say(f"{source}: changed {changed:,} of {counted(notes, 'note')}")
