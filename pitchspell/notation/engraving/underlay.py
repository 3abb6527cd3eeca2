"""Put each syllable of a sequence's lyrics under a note."""

from typing import TypeAlias

import numpy as np
import polars as pl

from pitchspell.formats.midi.lyrics import Syllable
from pitchspell.notation.engraving.parts import Part
from pitchspell.pitch import Floats, Ints

# The syllable of each verse, by the ``id`` of its note.
Underlay: TypeAlias = dict[int, tuple[Syllable, ...]]

_TOGETHER = 0.06  # quarter notes
_MAX_VERSES = 12


def underlay(lyrics: dict[int, list[Syllable]], parts: list[Part]) -> Underlay:
    """Return the syllables of each note. Those of a track without notes go to the line that they fit best."""
    tracks = [track for part in parts for track in part.tracks]
    lines = [(track["part"][0], *_top_line(track)) for track in tracks] if lyrics else []
    sung: dict[int, list[Syllable]] = {}
    for track, syllables in lyrics.items():
        places = np.array([syllable.place for syllable in syllables])
        own = [line for line in lines if line[0] == track]
        _, onsets, notes = max(own or lines, key=lambda line: _fit(places, line[1]))
        latest, before = -1, None
        for syllable, index in zip(syllables, _nearest(places, onsets).tolist(), strict=True):
            new_verse = syllable.place == before
            # A syllable may be sent early, as soon as the note before has ended.
            if index <= latest:
                early = not new_verse and syllable.place > onsets[latest] + _TOGETHER
                index = min(latest + early, len(onsets) - 1)
            verses = sung.setdefault(int(notes[index]), [])
            if verses and ((index == latest and not new_verse) or len(verses) == _MAX_VERSES):
                last = verses.pop()
                syllable = syllable._replace(text=f"{last.text}{'' if last.hyphen else ' '}{syllable.text}")
            verses.append(syllable)
            latest, before = index, syllable.place
    return {note: tuple(verses) for note, verses in sung.items()}


def _top_line(track: pl.DataFrame) -> tuple[Floats, Ints]:
    """Return the onsets of a track, and the ``id`` of the highest note at each."""
    top = track.sort("onset_quarters", "midi").unique("onset_quarters", keep="last", maintain_order=True)
    return top["onset_quarters"].to_numpy(), top["id"].to_numpy()


def _nearest(places: Floats, onsets: Floats) -> Ints:
    return np.searchsorted((onsets[1:] + onsets[:-1]) / 2, places)


def _fit(places: Floats, onsets: Floats) -> tuple[float, int]:
    """Return how near the syllables lie to notes, to a tenth of a beat, and then how few notes there are."""
    distances = np.abs(onsets[_nearest(places, onsets)] - places).clip(max=1)
    return -round(distances.mean(), 1), -len(onsets)


class Verses:
    """The state of one part's verses, which says where in its word each syllable stands."""

    def __init__(self) -> None:
        self._in_word: dict[int, bool] = {}

    def position(self, verse: int, syllable: Syllable) -> str:
        """Return MusicXML's word for the position of a verse's next syllable."""
        in_word, self._in_word[verse] = self._in_word.get(verse, False), syllable.hyphen
        return (("single", "begin"), ("end", "middle"))[in_word][syllable.hyphen]
