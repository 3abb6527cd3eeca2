"""Pitch spelling: choose G♯ or A♭ for MIDI note 68.

>>> import pitchspell
>>> pitchspell.spell([67, 70, 74, 66, 67])
['G4', 'Bb4', 'D5', 'F#4', 'G4']
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pitchspell.errors import PitchspellError, PitchspellWarning

if TYPE_CHECKING:
    from pitchspell.evaluation.library import score
    from pitchspell.formats import read
    from pitchspell.proofreading.slips import proofread
    from pitchspell.spelling.interop import spell_midi, spell_stream, split_name
    from pitchspell.spelling.key_finding import find_keys
    from pitchspell.spelling.live import LiveSpeller
    from pitchspell.spelling.naming import spell, spell_table

__version__ = "0.1.0"
__all__ = [
    "LiveSpeller",
    "PitchspellError",
    "PitchspellWarning",
    "__version__",
    "find_keys",
    "proofread",
    "read",
    "score",
    "spell",
    "spell_midi",
    "spell_stream",
    "spell_table",
    "split_name",
]

# Imported on first use, so that `pitchspell --help` and small jobs pay only for what they need.
_HOMES = {
    "LiveSpeller": "pitchspell.spelling.live",
    "find_keys": "pitchspell.spelling.key_finding",
    "proofread": "pitchspell.proofreading.slips",
    "read": "pitchspell.formats",
    "score": "pitchspell.evaluation.library",
    "spell": "pitchspell.spelling.naming",
    "spell_midi": "pitchspell.spelling.interop",
    "spell_stream": "pitchspell.spelling.interop",
    "spell_table": "pitchspell.spelling.naming",
    "split_name": "pitchspell.spelling.interop",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'pitchspell' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
