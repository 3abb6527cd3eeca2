"""Make a score of spelt notes that have none.

`parts` finds the instruments. `staves` takes the notes of each through `attacks`, `hands`, `grid`, `releases`
and `voices`. `score` writes the result, with the help of `measures`, `values` and `beams`.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, counted, warn
from pitchspell.formats.midi.reader import Sequence
from pitchspell.keys import Key
from pitchspell.notation.engraving import signatures
from pitchspell.notation.engraving.attacks import NO_LENGTH
from pitchspell.notation.engraving.bars import QUARTER, Bars, bar_line_at, bars_of
from pitchspell.notation.engraving.parts import parts_of, title_of
from pitchspell.notation.engraving.score import Score
from pitchspell.notation.engraving.staves import bar_of, staves_of
from pitchspell.notation.engraving.underlay import underlay

MAX_SYMBOLS = 500_000
_FEWEST_FREE = 8  # notes; fewer do not show how they were played
_LOWEST_NOTE = 12  # C0, since MusicXML has no octave below 0


def as_sequence(notes: pl.DataFrame) -> Sequence:
    """Return a movement as a sequence in 4/4, at a tempo that makes its commonest step a plain note value."""
    onset = notes["onset"] - min(0, notes["onset"].to_numpy().min(initial=0))
    gaps = np.diff(np.unique(onset.to_numpy()))
    per_minute = 120.0
    if (gaps := gaps[gaps > 50]).size:
        values, counts = np.unique(gaps, return_counts=True)
        step = gaps[np.abs(gaps - values[counts.argmax()]) <= 1].mean()
        per_minute = round(60_000 / step * 2 ** np.ceil(np.log2(step / 900)))
    quarter = 60_000 / per_minute
    notes = notes.with_columns(onset_quarters=onset / quarter, duration_quarters=pl.col("duration") / quarter)
    return Sequence(notes, [(0, per_minute)], [], {})


def spelt(
    sequence: Sequence, spell: Callable[[pl.DataFrame], pl.DataFrame], key: Key | None, where: object
) -> Sequence:
    """Return the notes that a score can hold, with the names that `spell` gives and with keys.

    Warn of the other notes, naming `where`. Raise `PitchspellError` if none is left.
    """
    # All notes are spelt, so that the others get the names that they have in a table.
    notes = spell(sequence.notes).with_columns(
        as_read=sequence.notes.get_column("key_signature", default=None)
    )
    brief = pl.col("duration_quarters") < NO_LENGTH
    unison = ("voice", "onset_quarters", "midi")
    for left_out, what in (
        (pl.col("midi") < _LOWEST_NOTE, "below C0, such as key switches, which a score cannot show"),
        # Notation programs export a notehead that two voices share in this way.
        (brief & (~brief).any().over(unison), "of no length at the start of a longer note of the same pitch"),
    ):
        if len(found := notes.filter(left_out)):
            warn(f"{where}: left out {counted(len(found), 'note')} {what}; {first_of(found)}")
            notes = notes.filter(~left_out)
    if notes.is_empty():
        raise PitchspellError(f"{where}: there are no notes to make a score of")
    as_read = notes.select(key_signature=pl.col("as_read").cast(pl.Int16))
    notes = signatures.with_signatures(notes.drop("as_read"), as_read, key)
    modes = signatures.found_modes(notes) | sequence.modes | ({key.signature: key.mode} if key else {})
    return replace(sequence, notes=notes, modes=modes)


def first_of(notes: pl.DataFrame) -> str:
    """Return the words with which a warning names the first of some notes."""
    return f"the first is MIDI note {notes['midi'][0]} at {notes['onset'][0] / 1000:,.1f} s"


def engrave(sequence: Sequence, where: object) -> bytes:
    """Return MusicXML for a sequence that comes from `spelt`. Warn of a free performance.

    Raise `PitchspellError`, naming `where`, if it needs more than `MAX_SYMBOLS` notes and bars.
    """
    notes = _from_bar_lines(sequence)
    _check_size(len(notes), where)
    parts = parts_of(replace(sequence, notes=notes))
    lyrics = underlay(sequence.lyrics, parts)

    # Ends are rounded up, and a note that is held for only a share of its length is written longer.
    latest = (notes["onset_quarters"] + 2 * notes["duration_quarters"]).to_numpy().max() + 2
    endless = islice(bars_of(sequence.time_signatures), MAX_SYMBOLS)
    bars = Bars(list(takewhile(lambda bar: bar.start <= latest * QUARTER, endless)))
    _check_size(len(notes) + len(bars) * len(parts), where)
    staves = [staves_of(part, bars, lyrics) for part in parts]
    if sum(staff.free_notes for of_part in staves for staff in of_part) >= max(len(notes) / 2, _FEWEST_FREE):
        warn(
            f"{where}: the notes do not keep to a steady beat, so the score's bars and rhythms will be hard "
            "to read; --via musescore finds the beat of a free performance"
        )
    chords = [chord for of_part in staves for staff in of_part for voice in staff.voices for chord in voice]
    heads = (
        len(chord.notes) * (bars.index_at(chord.end - 1) - bars.index_at(chord.start) + 1) for chord in chords
    )
    _check_size(sum(heads), where)

    bars = Bars(bars[: bars.index_at(max(chord.end for chord in chords) - 1) + 1])
    of_bars = signatures.of_bars(notes["key_signature"], bar_of(notes["onset_quarters"], bars), len(bars))
    staves_of_parts = list(zip(parts, staves, strict=True))
    return Score(title_of(sequence), staves_of_parts, bars, of_bars, sequence.modes, sequence.tempos).to_xml()


def _from_bar_lines(sequence: Sequence) -> pl.DataFrame:
    """Return the notes, moved along with any time signature that stands where no bar can begin."""
    places = [0.0, *(place for place, *_ in sorted(sequence.time_signatures))]
    moves = np.array([bar_line_at(place) / QUARTER - place for place in places])
    onsets = sequence.notes["onset_quarters"].to_numpy()
    moved = onsets + moves[np.searchsorted(places, onsets, "right") - 1]
    return sequence.notes.with_columns(onset_quarters=moved.clip(0))


def _check_size(symbols: int, where: object) -> None:
    if symbols > MAX_SYMBOLS:
        raise PitchspellError(
            f"{where}: more than the limit of {MAX_SYMBOLS:,} notes and bars for making a score"
        )
