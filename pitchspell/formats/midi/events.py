"""Split a Standard MIDI File into tracks and events, for mido to decode.

``mido.MidiFile`` would hold every event in memory before the limits could be checked, refuse a whole file
for one bad key event or foreign chunk, and lose the delay before a meta event that it does not know.
"""

import struct
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import mido

from pitchspell.errors import PitchspellError, warn

# A tick, counted from the start of the track, and a mido message whose own time means nothing.
Events: TypeAlias = Iterator[tuple[int, Any]]

END_OF_TRACK = mido.MetaMessage("end_of_track")
_END_BYTES = b"\xff\x2f\x00"
_TRACK_START = b"MTrk\0"  # with the first byte of a length, so that text is not taken for it
_META = {
    0x03: "track name",
    0x04: "instrument name",
    0x09: "device name",
    0x21: "port",
    0x51: "tempo",
    0x58: "time signature",
    0x59: "key",
}
_WORDS = {0x01: "text", 0x05: "lyrics"}
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_LONGEST_DECODED = 127


class Chunks(NamedTuple):
    """The values in a file's header, and the events of its tracks."""

    type: int
    division: int  # ticks per quarter note, or negative for SMPTE time
    tracks: list[Events]


def split(data: bytes, where: object, *, for_score: bool = False) -> Chunks:
    """Return the header's values and each track's events, which are decoded only when they are asked for.

    Velocities, programs and lyrics, which a note table does not need, are decoded only `for_score`.

    Raise `PitchspellError`, naming `where`, if the data is not MIDI or is cut off.
    """
    wrapped = data.startswith(b"RIFF") or data[128:132] == b"MThd"  # RMID and MacBinary
    start = 0 if data.startswith(b"MThd") else data.find(b"MThd\0\0", 0, 4096)
    if start < 0:
        cause = 'it does not begin with "MThd"' if data else "it is empty"
        raise PitchspellError(f"{where}: not a MIDI file: {cause}")
    if start and not wrapped:
        warn(f"{where}: ignored {start} bytes before the header")
    if len(data) < start + 14:
        raise PitchspellError(f"{where}: the MIDI file is cut off in its header")
    size, kind, announced, division = struct.unpack_from(">LHHh", data, start + 4)
    tracks: list[Events] = []
    end = start + 8 + size if data.startswith(b"MTrk", start + 8 + size) else start + 14
    while len(tracks) < 2**16:
        expected = _after_foreign_chunks(data, end)
        found = expected if data.startswith(b"MTrk", expected) else data.find(_TRACK_START, end)
        if not 0 <= found <= len(data) - 8:
            break
        place = f"{where}, track {len(tracks) + 1}"
        if found != expected:
            warn(f"{place}: ignored {found - end} bytes before it")
        end = _track_end(data, found + 8, place)
        tracks.append(_events(data, found + 8, end, place, for_score))
    if len(tracks) < announced:
        raise PitchspellError(f"{where}: cut off or damaged: it has {len(tracks)} of its {announced} tracks")
    if len(tracks) > announced:
        warn(f"{where}: read {len(tracks)} tracks, though the header announces {announced}")
    if end < len(data) and not wrapped:
        warn(f"{where}: ignored {len(data) - end} bytes after the last track")
    return Chunks(kind, division, tracks)


def _after_foreign_chunks(data: bytes, position: int) -> int:
    """Return the position after any chunks of other programs, which are allowed and have names."""
    while position + 8 <= len(data):
        name, size = struct.unpack_from(">4sL", data, position)
        if name == b"MTrk" or not name.isalnum():
            break
        position += 8 + size
    return position


def _track_end(data: bytes, start: int, where: str) -> int:
    """Return the end of the track whose events begin at `start`, even if its stated length is wrong."""
    stated = start + int.from_bytes(data[start - 4 : start])
    swallows_next = data.find(_END_BYTES + _TRACK_START, start, stated) >= 0
    if stated <= len(data) and data.endswith(_END_BYTES, start, stated) and not swallows_next:
        return stated
    following = data.find(_TRACK_START, start)
    limit = len(data) if following < 0 else following
    if (last := data.rfind(_END_BYTES, start, limit)) >= 0:
        end = last + len(_END_BYTES)
        if end <= stated <= limit and not any(data[end:stated]):
            return stated  # only padding follows
    elif following >= 0:  # some programs write no end-of-track event
        end = stated if _after_foreign_chunks(data, stated) == following else following
    elif (end := stated) > len(data):
        raise PitchspellError(f"{where}: the file is cut off in mid-track")
    if end != stated:
        warn(f"{where}: {'shorter' if end < stated else 'longer'} than its header says; read it to its end")
    return end


def _events(data: bytes, position: int, end: int, where: str, for_score: bool) -> Events:
    """Yield the events that affect notes, and last the end of the track."""
    track, offset = memoryview(data)[:end], position
    tick = running = 0
    loudest = 127 if for_score else 1  # with two velocities, a file has few different messages to decode
    repairs: dict[str, int] = {}
    try:
        while position < end:
            offset = position
            if (delay := track[position]) < 0x80:
                position += 1
            else:
                delay, position = _variable_length(track, position)
            tick += delay
            if (status := track[position]) >= 0x80:
                position += 1
            elif not (status := running):
                raise ValueError("an event has no status byte")
            if status < 0xF0:
                running, first = status, track[position]
                if 0xC0 <= status < 0xE0:
                    position += 1
                    if for_score and status < 0xD0 and first <= 127:
                        yield tick, _channel_message(status, first)
                    continue
                second = track[position + 1]
                position += 2
                if first > 127:
                    repairs.setdefault("left out events whose pitch or controller is above 127", offset)
                    continue
                if second > 127:
                    repairs.setdefault("took data bytes above 127 as 127", offset)
                if status < 0xA0:
                    velocity = 0 if status < 0x90 else second if second < loudest else loudest
                    yield tick, _channel_message(status, first, velocity)
                elif status >> 4 == 0xB and not 0 < first < 120:  # the bank, and controllers that end notes
                    yield tick, _channel_message(status, first, min(second, 127))
            elif status in (0xF0, 0xF7, 0xFF):
                kind = track[position] if status == 0xFF else None
                size, start = _variable_length(track, position + (status == 0xFF))
                if (position := start + size) > end:
                    raise IndexError
                if kind == 0x2F and end - position < 4096 and not any(track[position:]):
                    break  # only padding follows
                body = data[start : min(position, start + _LONGEST_DECODED)]
                if status == 0xF0 and body[:-1].isascii():
                    yield tick, mido.Message("sysex", data=body[:-1])
                elif for_score and kind in _WORDS:
                    yield tick, mido.MetaMessage(_WORDS[kind], text=data[start:position].decode("latin-1"))
                elif kind in _META:
                    if (message := _meta_message(kind, body)) is not None:
                        yield tick, message
                    else:
                        repairs.setdefault(f"ignored a {_META[kind]} event with an impossible value", offset)
            else:
                position += _SYSTEM_DATA_BYTES.get(status, 0)
                repairs.setdefault("ignored system messages, which do not belong in a file", offset)
    except IndexError:
        raise PitchspellError(f"{where}, byte {offset}: the track is cut off in mid-event") from None
    except ValueError as error:
        raise PitchspellError(f"{where}, byte {offset}: damaged: {error}") from None
    for repair, offset in repairs.items():
        warn(f"{where}, byte {offset}: {repair}")
    yield tick, END_OF_TRACK


def _variable_length(track: memoryview, start: int) -> tuple[int, int]:
    """Return the number that begins at `start`, and the position after it."""
    value = 0
    for position in range(start, start + 4):
        value = value << 7 | track[position] & 0x7F
        if track[position] < 0x80:
            return value, position + 1
    raise ValueError("a delay or length has more than four bytes")


@lru_cache(maxsize=2**14)
def _channel_message(*values: int) -> Any:
    return mido.Message.from_bytes(values)


@lru_cache(maxsize=2**10)
def _meta_message(kind: int, body: bytes) -> Any:
    try:
        return mido.MetaMessage.from_bytes([0xFF, kind, len(body), *body])
    except (LookupError, ValueError, mido.KeySignatureError):
        return None
