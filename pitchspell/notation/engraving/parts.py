"""Gather the tracks and channels of a sequence into the parts of a score, one for each instrument."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import polars as pl

from pitchspell.formats.midi.reader import Sequence
from pitchspell.notation.engraving import instruments
from pitchspell.notation.engraving.instruments import Instrument

_TOO_LOW, _TOO_HIGH = 52, 70  # beyond three ledger lines in the treble clef and in the bass clef
_OPEN_STRINGS = (38, 45, 50, 55, 59, 64)  # of a guitar, whose lowest string may be tuned down to D
_HIGHEST_FRET = 88
_MOST_SECTIONS = 8  # more channels than this with one sound are one player, who has a channel for each note
_MELODIC_CHANNELS: list[int] = [*range(1, 10), *range(11, 17)]
_LONGEST_NAME = 32
_HAND = re.compile(
    r"\b(right|left|hand|[rl]\.? ?h|hi(gh)?|low?|upper|lower|treble|bass|pedals?|staff ?\d"
    r"|rechte?s?|linke?s?|main|droite|gauche|mano|destra|sinistra)\b|[\W_]",
    re.IGNORECASE,
)
_NO_TITLE = re.compile(
    r"(master|tempo|conductor|control|untitled|new|seq\w*+|track|soft karaoke|[\W\d])*", re.I
)


@dataclass(frozen=True)
class Part:
    """An instrument, and the notes of each of its tracks from the top down."""

    name: str
    instrument: Instrument
    tracks: list[pl.DataFrame]
    braced: bool = False  # whether it has two staves or more, even if it has only one track

    @property
    def short_name(self) -> str:
        """Return the name before later systems: its instrument's usual one, or the start of its own."""
        name, number = re.split(r"\s*(\(?\d*\)?|\bI+)$", self.name)[:2]
        if not (known := instruments.named(name)):
            return self.name if len(self.name) <= 8 else f"{name[:5].rstrip()}. {number}".rstrip()
        return f"{(self.instrument if self.instrument.sound else known).short_name} {number}".rstrip()


def parts_of(sequence: Sequence) -> list[Part]:
    """Return the parts in the order of their tracks. A table's voices stand for tracks, if it has no parts.

    The notes gain ``id``, their row in the sequence, and ``pace``, the seconds in a quarter note there.
    """
    places, per_minute = np.array(sequence.tempos).T
    latest = np.searchsorted(places, sequence.notes["onset_quarters"].to_numpy(), "right") - 1
    notes = sequence.notes.with_columns(pace=60 / per_minute[latest]).with_row_index("id")
    if "part" not in notes:
        notes = notes.with_columns(part="voice")
    missing = {"channel": pl.lit(0), "program": pl.lit(None, pl.Int16)}
    notes = notes.with_columns(**{name: value for name, value in missing.items() if name not in notes})
    tracks = notes.sort("part", "channel", maintain_order=True).partition_by("part")
    parts = []
    for track in tracks:
        players = _players(track, alone=len(tracks) == 1)
        parts += [_part(player, sequence, whole_track=len(players) == 1) for player in players]
    parts = _with_hands_joined(parts)
    return _numbered([_with_staves(part, alone=len(parts) == 1) for part in parts])


def title_of(sequence: Sequence) -> str:
    """Return the name that the first track gives to the whole piece, or else that of the movement."""
    name = sequence.track_names.get(1, "")
    has_notes = "part" in sequence.notes and (sequence.notes["part"] == 1).any()
    is_title = not has_notes or _names_the_piece(sequence, 1)
    return name if is_title and not _NO_TITLE.fullmatch(name) else sequence.notes["movement"][0]


def channel_of(number: int) -> int:
    """Return a MIDI channel, from 1, on which to play the part with this number."""
    return _MELODIC_CHANNELS[(number - 1) % len(_MELODIC_CHANNELS)]


def _names_the_piece(sequence: Sequence, track: int) -> bool:
    """Return whether a track with notes is the only one of its file, and is not named for an instrument."""
    name = sequence.track_names.get(track, "")
    return track == 1 and bool(name) and (sequence.notes["part"] == 1).all() and not instruments.named(name)


def _program(notes: pl.DataFrame) -> int | None:
    programs = notes["program"].drop_nulls().to_numpy()
    return int(np.bincount(programs).argmax()) if len(programs) else None


def _players(track: pl.DataFrame, *, alone: bool) -> list[pl.DataFrame]:
    """Return the notes of each instrument in a track. `alone` says that it holds the whole piece."""
    families: dict[int | None, list[pl.DataFrame]] = {}
    for channel in track.partition_by("channel"):
        families.setdefault(instruments.family(_program(channel)), []).append(channel)
    players = []
    for channels in families.values():
        if not alone and _take_turns(channels):  # as a violin's bowed and plucked sounds do
            players.append(pl.concat(channels))
            continue
        sounds: dict[int | None, list[pl.DataFrame]] = {}
        for channel in channels:
            sounds.setdefault(_program(channel), []).append(channel)
        for program, alike in sounds.items():
            players += [pl.concat(alike)] if not alone or _one_player(program, alike) else alike
    return sorted(players, key=lambda notes: notes["channel"][0])


def _one_player(program: int | None, channels: list[pl.DataFrame]) -> bool:
    """Return whether channels with one sound are one instrument, and not the sections of a choir or band."""
    if program in instruments.FRETTED_PROGRAMS and len(channels) > 2:
        return True
    if program in (None, 0) and _are_guitar_strings(channels):
        return True
    return len(channels) > _MOST_SECTIONS or _take_turns(channels)


def _take_turns(channels: list[pl.DataFrame]) -> bool:
    """Return whether the channels seldom sound together."""
    notes = pl.concat(channels).sort("onset_quarters")
    onset, channel = notes["onset_quarters"].to_numpy(), notes["channel"].to_numpy()
    middle = onset + notes["duration_quarters"].to_numpy() / 2
    together = (channel[1:] != channel[:-1]) & (onset[1:] < middle[:-1])
    return bool(together.sum() <= 0.1 * (len(notes) - max(map(len, channels))))


def _are_guitar_strings(channels: list[pl.DataFrame]) -> bool:
    """Return whether each channel could be one string of a guitar, as guitar controllers send them."""
    ranges = sorted((min(midi := channel["midi"].to_list()), max(midi)) for channel in channels)
    return len(channels) in (5, 6) and all(
        string <= low and high <= _HIGHEST_FRET
        for (low, high), string in zip(ranges, _OPEN_STRINGS, strict=False)
    )


def _part(notes: pl.DataFrame, sequence: Sequence, *, whole_track: bool) -> Part:
    track, program, name, described = notes["part"][0], _program(notes), "", ""
    if whole_track:
        described = sequence.instrument_names.get(track, "")
        name = "" if _names_the_piece(sequence, track) else sequence.track_names.get(track, "")
    instrument = instruments.identify(name if instruments.named(name) else described, program)
    if program is None and not instrument.sound and _are_guitar_strings(notes.partition_by("channel")):
        instrument = instruments.identify("", instruments.GUITAR_PROGRAM)
    return Part(name or described, instrument, [notes])


def _with_hands_joined(parts: list[Part]) -> list[Part]:
    """Return the parts, with neighbours that are the hands of one keyboard player made into one."""
    joined = []
    for key, group in groupby(parts, _keyboard_of):
        run = list(group)
        if key is None:
            joined += run
        elif len(run) == 2 or (len(run) == 3 and any("pedal" in part.name.lower() for part in run)):
            joined += _joined(run)
        else:  # several pianos, or the voices of a choir that were left at the first program
            for _, on_channel in groupby(run, lambda part: part.tracks[0]["channel"][0]):
                pair = list(on_channel)
                joined += _joined(pair) if len(pair) == 2 else pair
    return joined


def _keyboard_of(part: Part) -> tuple[str, str] | None:
    """Return what the tracks of one keyboard player have in common, or None if the part is not for one."""
    lone_bass = part.instrument.sound == "voice.bass" and part.name.lower() == "bass"
    if not (part.instrument.keyboard or part.instrument.program is None or lone_bass):
        return None
    sound = part.instrument.sound if part.instrument.keyboard else "keyboard.piano"
    rest = _HAND.sub("", part.name).lower()
    return sound, "" if rest == sound.rpartition(".")[2] else re.sub(r"^track\d*$", "", rest)


def _joined(hands: list[Part]) -> list[Part]:
    heights = [float(np.median(part.tracks[0]["midi"].to_numpy())) for part in hands]
    keyboards = [part.instrument for part in hands if part.instrument.keyboard]
    said = keyboards or all(part.name and not _HAND.sub("", part.name) for part in hands)
    # Two lines of which nothing is known are a piano's only if they lie as its hands do.
    if not said and not min(heights) < 60 <= max(heights):
        return hands
    tracks = [hands[index].tracks[0] for index in np.argsort(np.negative(heights), kind="stable")]
    instrument = keyboards[0] if keyboards else instruments.identify("", 0)
    name = hands[0].name if all(part.name == hands[0].name for part in hands) else ""
    return [Part(name, instrument, tracks, braced=True)]


def _with_staves(part: Part, *, alone: bool) -> Part:
    """Return the part with a name, and braced if it is for a keyboard or lies far beyond either clef."""
    instrument, midi = part.instrument, part.tracks[0]["midi"].to_numpy()
    braced = part.braced
    if instrument.keyboard:
        by_name = instruments.named(part.name)
        braced |= bool(by_name and by_name.keyboard) or (midi.min() < 55 and midi.max() > 64)
    elif not instrument.clefs:
        braced |= min((midi <= _TOO_LOW).mean(), (midi >= _TOO_HIGH).mean()) > (0.02 if alone else 0.15)
    if braced and instrument.program is None:
        instrument = instruments.identify("", 0)
    name = part.name
    # Recorders name a track for their own make, or for the file or the take.
    is_label = len(name) > _LONGEST_NAME or (alone and re.search(r"\d", name) and not instruments.named(name))
    if instrument.program is not None and (is_label or not name):
        name = instruments.PROGRAM_NAMES[instrument.program]
    return Part(name, instrument, part.tracks, bool(braced))


def _numbered(parts: list[Part]) -> list[Part]:
    """Return the parts, with a number after each name that several have."""
    total, seen = Counter(part.name for part in parts), Counter[str]()
    numbered = []
    for part in parts:
        seen[part.name] += 1
        shared = part.name and total[part.name] > 1
        number = f"({seen[part.name]})" if part.name[-1:].isdigit() else seen[part.name]
        numbered.append(replace(part, name=f"{part.name} {number}") if shared else part)
    return numbered
