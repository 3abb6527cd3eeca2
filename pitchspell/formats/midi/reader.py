"""Standard MIDI Files, on disk or as a ``mido.MidiFile``.

Besides the usual columns, the table has ``part`` (the track, from 1), and ``key_signature`` from the latest
key event, or null. Each track and channel is a voice. A channel belongs to its port, so channels are numbered
on from 16 for the second port that a file uses.
"""

from array import array
from collections import defaultdict, deque
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.midi.events import Chunks, Events, split
from pitchspell.formats.midi.lyrics import Syllable, sung, syllables
from pitchspell.formats.midi.texts import Decoder
from pitchspell.formats.source import movement_name, read_bytes
from pitchspell.keys import parse_key
from pitchspell.limits import MAX_NOTES, check_movement_size
from pitchspell.notes import note_table
from pitchspell.pitch import Floats, Ints

_DEFAULT_TEMPO = 500_000  # microseconds per quarter note
_CHANNELS = 16  # of one port
_DRUM_CHANNEL = 9  # mido counts from 0
_MAX_PORTS = 1000
_ALL_NOTES_OFF = (120, 123)
_BANK_SELECT = 0
_GM2_DRUM_BANK = 120
_XG_DRUM_BANKS = (126, 127)  # outside XG, these hold pitched instruments
_FRAME_RATES = {24: 24.0, 25: 25.0, 29: 30_000 / 1001, 30: 30.0}
_NOTE_FIELDS = ("start", "end", "midi", "channel", "part", "velocity")
_LAYOUT_COLUMNS = ("onset_quarters", "duration_quarters", "channel", "velocity", "program")


@dataclass(frozen=True)
class Sequence:
    """One movement, with what it takes to lay it out as a score. Places are in quarter notes.

    The notes also have ``onset_quarters`` and ``duration_quarters``. Those of a MIDI file have ``channel``
    (from 1), ``velocity`` and ``program`` (from 0, or null if their channel has none).
    """

    notes: pl.DataFrame
    tempos: list[tuple[float, float]]  # place, quarter notes per minute
    time_signatures: list[tuple[float, int, int]]  # place, numerator, denominator
    track_names: dict[int, str]  # by part
    lyrics: dict[int, list[Syllable]] = field(default_factory=dict)  # by part
    instrument_names: dict[int, str] = field(default_factory=dict)  # by part
    modes: dict[int, str] = field(default_factory=dict)  # by key signature, where the mode is known


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a MIDI file. Raise `PitchspellError` if it is damaged or too large."""
    return _table(_sequences(split(read_bytes(path), path), movement_name(path), path))


def from_mido(file: Any) -> pl.DataFrame:
    """Return the note table of a ``mido.MidiFile``. Errors are as for `read`."""
    where = file.filename or "MIDI file"
    tracks: list[Events] = [
        zip(accumulate(round(message.time) for message in track), track, strict=True) for track in file.tracks
    ]
    return _table(
        _sequences(Chunks(file.type, file.ticks_per_beat, tracks), movement_name(Path(where)), where)
    )


def read_sequences(path: Path) -> list[Sequence]:
    """Return one sequence, or one for each track of a type 2 file. Errors are as for `read`."""
    return _sequences(
        split(read_bytes(path), path, for_score=True), movement_name(path), path, with_text=True
    )


def _table(sequences: list[Sequence]) -> pl.DataFrame:
    return pl.concat(sequence.notes for sequence in sequences).drop(_LAYOUT_COLUMNS)


def _sequences(chunks: Chunks, name: str, where: object, *, with_text: bool = False) -> list[Sequence]:
    if chunks.type not in (0, 1, 2):
        raise PitchspellError(f"{where}: the header gives MIDI file type {chunks.type}, not 0, 1 or 2")
    tracks = list(enumerate(chunks.tracks, 1))
    groups = [[track] for track in tracks] if chunks.type == 2 and tracks else [tracks]
    sequences: list[Sequence] = []
    for number, group in enumerate(groups, 1):
        timeline = _Timeline(where)
        for part, events in group:
            timeline.add_track(part, events)
        if timeline.notes or (number == len(groups) and not sequences):
            movement = f"{name}-{number}" if len(groups) > 1 else name
            sequence = _sequence(timeline, chunks.division, movement)
            sequences.append(_with_text(sequence, timeline, chunks.division) if with_text else sequence)
    return sequences


@dataclass
class _Timeline:
    """The events of tracks that sound together, timed in ticks."""

    where: object
    notes: "array[int]" = field(default_factory=lambda: array("q"))  # _NOTE_FIELDS, note after note
    tempos: dict[int, int] = field(default_factory=dict)
    time_signatures: dict[int, tuple[int, int]] = field(default_factory=dict)
    keys: dict[int, str] = field(default_factory=dict)
    track_names: dict[int, str] = field(default_factory=dict)
    instrument_names: dict[int, str] = field(default_factory=dict)
    # The tick and text of the lyric events and of the text events, by part.
    lyrics: defaultdict[int, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    texts: defaultdict[int, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    # The program from each tick on, by channel and part.
    programs: defaultdict[tuple[int, int], dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    drum_switches: defaultdict[int, dict[int, bool]] = field(default_factory=lambda: defaultdict(dict))
    banks: defaultdict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))  # by channel
    ports: dict[int | str, int] = field(default_factory=lambda: {0: 0})  # each one's first channel
    xg: bool = False

    def add_track(self, part: int, events: Events) -> None:
        """Add the notes and settings of the track with the number `part`."""
        notes, tick, port = self.notes, 0, 0
        limit = MAX_NOTES * len(_NOTE_FIELDS)
        # For each channel and pitch, where in `notes` the ends of its sounding notes go, oldest first.
        sounding: dict[int, dict[int, deque[int]]] = defaultdict(lambda: defaultdict(deque))
        for tick, message in events:
            kind = message.type
            if kind == "note_on" and message.velocity:
                sounding[port + message.channel][message.note].append(len(notes) + 1)
                notes.extend((tick, tick, message.note, port + message.channel, part, message.velocity))
                if len(notes) > limit:
                    check_movement_size(MAX_NOTES + 1, 0, self.where)
            elif kind in ("note_on", "note_off"):
                if ends := sounding[port + message.channel][message.note]:
                    notes[ends.popleft()] = tick
            elif kind == "control_change":
                if message.control in _ALL_NOTES_OFF:
                    self._end_notes(sounding[port + message.channel], tick)
                elif message.control == _BANK_SELECT:
                    self.banks[port + message.channel][tick] = message.value
            elif kind in ("midi_port", "device_name"):
                name = message.port if kind == "midi_port" else message.name
                port = self.ports.setdefault(name, _CHANNELS * len(self.ports))
                if len(self.ports) > _MAX_PORTS:
                    raise PitchspellError(f"{self.where}, track {part}: more than {_MAX_PORTS} ports")
            else:
                self._add_setting(part, port, tick, message)
        left_on = {channel: self._end_notes(ends, tick) for channel, ends in sounding.items()}
        # Drum hits often have no note-off.
        if count := sum(left for channel, left in left_on.items() if channel % _CHANNELS != _DRUM_CHANNEL):
            warn(f"{self.where}, track {part}: {count} note(s) never switched off end with the track")

    def _end_notes(self, sounding: dict[int, deque[int]], tick: int) -> int:
        ends = [end for of_pitch in sounding.values() for end in of_pitch]
        for end in ends:
            self.notes[end] = tick
        sounding.clear()
        return len(ends)

    def _add_setting(self, part: int, port: int, tick: int, message: Any) -> None:
        match message.type:
            case "set_tempo" if message.tempo:
                self.tempos[tick] = message.tempo
            case "set_tempo":
                warn(f"{self.where}, track {part}: ignored tempo events with a value of 0")
            case "time_signature" if message.numerator:
                self.time_signatures[tick] = message.numerator, message.denominator
            case "key_signature":
                self.keys.setdefault(tick, message.key)  # later tracks may be transposing instruments'
            case "program_change":
                self.programs[port + message.channel, part][tick] = message.program
            case "lyrics" | "text":
                words = (self.lyrics if message.type == "lyrics" else self.texts)[part]
                words.append((tick, message.text))
                if len(words) > MAX_NOTES:
                    raise PitchspellError(f"{self.where}, track {part}: more than 2 million lyrics or texts")
            case "track_name" | "instrument_name":
                names = self.track_names if message.type == "track_name" else self.instrument_names
                names.setdefault(part, message.name)
            case "sysex":
                match message.data:
                    # Roland GS's "use for rhythm part", whose blocks stand for channels 10, 1-9 and 11-16.
                    case (0x41, _, 0x42, 0x12, 0x40, block, 0x15, drums, _) if block >> 4 == 1:
                        channel = [_DRUM_CHANNEL, *range(9), *range(10, 16)][block & 15]
                        self.drum_switches[port + channel][tick] = drums > 0
                    case (0x43, _, 0x4C, 0, 0, 0x7E, 0):  # Yamaha's "XG system on"
                        self.xg = True

    def pitched_notes(self) -> dict[str, Ints]:
        """Return an array for each of `_NOTE_FIELDS`, without the drum notes. Warn if there were any."""
        rows = np.array(self.notes, np.int64).reshape(-1, len(_NOTE_FIELDS))
        notes = dict(zip(_NOTE_FIELDS, rows.T, strict=True))
        drums = notes["channel"] % _CHANNELS == _DRUM_CHANNEL
        drum_banks = (_GM2_DRUM_BANK, *(_XG_DRUM_BANKS if self.xg else ()))
        for channel, banks in self.banks.items():
            # Sequencers select bank 0 on every channel, so a bank says nothing against drums on channel 10.
            if channel % _CHANNELS != _DRUM_CHANNEL and any(bank in drum_banks for bank in banks.values()):
                self.drum_switches[channel] |= {tick: bank in drum_banks for tick, bank in banks.items()}
        if len(rows) and (first := int(notes["channel"].min()) // _CHANNELS * _CHANNELS):
            # A track of settings often names no port, although the tracks of notes all do.
            for channel in self.drum_switches.keys() & range(_CHANNELS):
                self.drum_switches.setdefault(first + channel, self.drum_switches[channel])
        for channel, switches in self.drum_switches.items():
            at_first = {0: channel % _CHANNELS == _DRUM_CHANNEL}
            ticks, states = zip(*sorted((at_first | switches).items()), strict=True)
            chosen = notes["channel"] == channel
            drums[chosen] = np.array(states)[np.searchsorted(ticks, notes["start"][chosen], "right") - 1]
        if drums.any():
            channels = ", ".join(map(str, np.unique(notes["channel"][drums] % _CHANNELS) + 1))
            warn(f"{self.where}: left out {drums.sum()} drum note(s) on channel {channels}")
        return {name: column[~drums] for name, column in notes.items()}


def _sequence(timeline: _Timeline, division: int, movement: str) -> Sequence:
    per_quarter, tempos = _clock(division, timeline)
    notes = timeline.pitched_notes()
    start, end = notes["start"], notes["end"]
    onset, offset = _milliseconds(np.stack([start, end]), tempos, per_quarter).round()
    check_movement_size(len(start), offset.max(initial=0), timeline.where)
    key_ticks = sorted(timeline.keys)
    keys = [parse_key(timeline.keys[tick]) for tick in key_ticks]
    signatures = pl.Series([None, *(key.signature for key in keys)], dtype=pl.Int16)
    first_keys = {key.signature: key for key in reversed(keys)}.values()
    columns = {
        "movement": movement,
        "onset": onset,
        "duration": offset - onset,
        "midi": notes["midi"],
        "voice": np.unique(notes["part"] << 32 | notes["channel"], return_inverse=True)[1] + 1,
        "part": notes["part"],
        "key_signature": signatures.gather(np.searchsorted(key_ticks, start, "right")),
        "onset_quarters": start / per_quarter,
        "duration_quarters": (end - start) / per_quarter,
        "channel": notes["channel"] % _CHANNELS + 1,
        "velocity": notes["velocity"],
        "program": _programs(notes, timeline.programs),
    }
    return Sequence(
        note_table(columns, timeline.where),
        [(tick / per_quarter, 60e6 / tempo) for tick, tempo in tempos],
        [(tick / per_quarter, *metre) for tick, metre in sorted(timeline.time_signatures.items())],
        {},
        # Many programs write major whatever the music, but none writes minor by default.
        modes={key.signature: key.mode for key in first_keys if key.minor},
    )


def _with_text(sequence: Sequence, timeline: _Timeline, division: int) -> Sequence:
    """Return the sequence with its names and lyrics. A note table has none, so it is spared their warning."""
    lyrics, names = sung(timeline.lyrics, timeline.texts), (timeline.track_names, timeline.instrument_names)
    words = (text for track in lyrics.values() for _, text in track)
    decoded = Decoder(chain(*(each.values() for each in names), words), timeline.where)
    tracks, instruments = (
        {part: "".join(filter(str.isprintable, decoded(name))).strip() for part, name in each.items()}
        for each in names
    )
    found = syllables(lyrics, _clock(division, timeline)[0], decoded)
    return replace(sequence, track_names=tracks, instrument_names=instruments, lyrics=found)


def _programs(notes: dict[str, Ints], changes: dict[tuple[int, int], dict[int, int]]) -> pl.Series:
    """Return each note's program: that of its own track, or else one that another track gives its channel."""
    programs = np.full(len(notes["start"]), np.nan)
    if changes:
        shared = defaultdict[int, dict[int, int]](dict)
        for (channel, _), of_track in changes.items():
            shared[channel] |= of_track
        voices = pl.DataFrame(notes).with_row_index().group_by("channel", "part").agg("index")
        for channel, part, rows in voices.iter_rows():
            # A track of settings often names no port, although the tracks of notes all do.
            if found := changes.get((channel, part)) or shared[channel] or shared[channel % _CHANNELS]:
                ticks, values = np.array(sorted(found.items())).T
                programs[rows] = values[np.searchsorted(ticks[1:], notes["start"][rows], "right")]
    return pl.Series(programs, nan_to_null=True).cast(pl.Int16)


def _clock(division: int, timeline: _Timeline) -> tuple[float, list[tuple[int, int]]]:
    """Return the ticks per quarter note, and each tempo after its tick. SMPTE time ignores tempo events."""
    if 0 < division < 2**15:
        return division, sorted(({0: _DEFAULT_TEMPO} | timeline.tempos).items())
    frames, per_frame = 256 - (division >> 8 & 0xFF), division & 0xFF
    if frames not in _FRAME_RATES or not per_frame:
        raise PitchspellError(f"{timeline.where}: the header has an impossible time division, {division}")
    return _FRAME_RATES[frames] * per_frame * _DEFAULT_TEMPO / 1e6, [(0, _DEFAULT_TEMPO)]


def _milliseconds(ticks: Ints, tempos: list[tuple[int, int]], per_quarter: float) -> Floats:
    changes, tempo = np.array(tempos, np.float64).T
    elapsed = np.concatenate([[0], np.cumsum(np.diff(changes) * tempo[:-1])])
    latest = np.searchsorted(changes, ticks, "right") - 1
    return np.asarray((elapsed[latest] + (ticks - changes[latest]) * tempo[latest]) / (1000 * per_quarter))
