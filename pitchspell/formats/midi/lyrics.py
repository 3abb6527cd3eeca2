"""The syllables in a MIDI file's lyric events, or in the text events of a karaoke file."""

import re
from typing import NamedTuple, TypeAlias

from pitchspell.formats.midi.texts import Decoder

# The tick and text of each event, by track. The text is its bytes taken as Latin-1, as mido gives it.
_Texts: TypeAlias = dict[int, list[tuple[int, str]]]

_KARAOKE_TAGS = ("@K", "@L", "@T")
_LINE_BREAK = re.compile(r"^[/\\]|\\[rn]|[\r\n]")
_SPACED_SHARE = 0.2  # if so many syllables have a space beside them, spaces are what parts the words


class Syllable(NamedTuple):
    """The text that is sung to one note."""

    place: float  # in quarter notes
    text: str
    hyphen: bool  # whether its word goes on


def sung(lyrics: _Texts, texts: _Texts) -> _Texts:
    """Return the events that are sung: the lyric events, or else the text events of a karaoke file."""
    if lyrics or not any(text.startswith(_KARAOKE_TAGS) for track in texts.values() for _, text in track):
        return lyrics
    untagged = ((part, [event for event in track if event[1][:1] != "@"]) for part, track in texts.items())
    return dict([max(untagged, key=lambda item: len(item[1]))])  # the other tracks hold remarks


def syllables(lyrics: _Texts, per_quarter: float, decoded: Decoder) -> dict[int, list[Syllable]]:
    """Return the syllables of each track that has any. `per_quarter` is the ticks in a quarter note."""
    return {
        part: found for part, track in lyrics.items() if (found := _of_track(track, per_quarter, decoded))
    }


def _of_track(events: list[tuple[int, str]], per_quarter: float, decoded: Decoder) -> list[Syllable]:
    texts = [decoded(text) for _, text in events]
    spaced = sum(text != text.strip(" ") for text in texts) > _SPACED_SHARE * len(texts)
    texts = [_LINE_BREAK.sub(" ", text) for text in texts]
    found = []
    for (tick, _), text, following in zip(events, texts, [*texts[1:], " "], strict=True):
        # A lone hyphen or underscore only says that the syllable before is held.
        if bare := "".join(filter(str.isprintable, " ".join(text.split()))).strip("-_ "):
            marked = text.rstrip().endswith("-") or re.match(r" *-\w", following) is not None
            unspaced = spaced and not text[-1].isspace() and not following[:1].isspace()
            found.append(Syllable(tick / per_quarter, bare, marked or unspaced))
    return found
