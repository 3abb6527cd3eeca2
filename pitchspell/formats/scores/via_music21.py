"""Capella, NoteWorthy and the other formats that music21 reads for us, under the rules for all scores."""

import contextlib
import io
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
from music21 import converter, harmony, instrument, key, note, stream, tempo
from music21.noteworthy.translate import NoteworthyTranslator

from pitchspell.errors import PitchspellError, PitchspellWarning, warn
from pitchspell.formats import archives
from pitchspell.formats.detection import music21_parser
from pitchspell.formats.scores import abc, mei
from pitchspell.formats.scores.chord_symbols import ChordSymbols
from pitchspell.formats.scores.score import (
    MICROTONE,
    NO_KEY,
    UNPITCHED,
    Interval,
    Notehead,
    Score,
    Unreadable,
    written_pitch,
)
from pitchspell.formats.scores.ties import TIE_MAY_STOP, TIES
from pitchspell.formats.source import decode, movement_name, read_bytes
from pitchspell.limits import MAX_FILE_BYTES, check_file_size, check_movement_size
from pitchspell.pitch import to_fifths


class StreamNote(NamedTuple):
    """A notehead of a music21 part, with its times in quarter notes."""

    note: Any
    onset: float
    duration: float
    part: int
    voice: int
    measure: Any  # None in a stream without bars
    bar: int
    signature: int | None  # as written
    transposition: Interval


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a file. Each tune of a collection is a movement.

    Raise `PitchspellError` if music21 cannot read the file, or finds no notes in it.
    """
    data = read_bytes(path)
    if not data.strip():
        raise PitchspellError(f"{path}: the file is empty")
    format = music21_parser(path, data)
    if format in ("abc", "mei"):  # a release gave these the format's name "music21"
        return abc.read(path) if format == "abc" else mei.read(path)
    scores = _parse(data, format, path)
    names = (
        [f"{movement_name(path)}-{n}" for n in range(1, len(scores) + 1)]
        if len(scores) > 1
        else [movement_name(path)]
    )
    tables = [_notes(score, name, path) for score, name in zip(scores, names, strict=False)]
    if all(table.is_empty() for table in tables):
        raise PitchspellError(f"{path}: music21 finds no notes in it")
    return pl.concat(tables, how="diagonal")


def _parse(data: bytes, format: str, path: Path) -> list[Any]:
    printed = io.StringIO()
    try:
        # music21 reports what it skips by printing and by warnings, neither of which names the file.
        with contextlib.redirect_stderr(printed), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            if format in ("capella", "noteworthy"):
                scores = [_parse_packed(data, format, path)]
            else:
                scores = _parse_text(decode(data, path), format, path)
    except PitchspellError:
        raise
    except Exception as error:  # its parsers fail on bad input in every way
        cause = f"{type(error).__name__}: {error}".partition("\n")[0][:200]
        raise PitchspellError(f"{path}: music21 cannot read it ({cause})") from error
    messages = printed.getvalue().splitlines()
    for warning in caught:
        if warning.category is PitchspellWarning:
            warn(str(warning.message))
        elif issubclass(warning.category, UserWarning):
            messages.append(str(warning.message))
    if messages := [message.strip() for message in messages if message.strip()]:
        more = f" (and {len(messages) - 1} more)" if len(messages) > 1 else ""
        warn(f"{path}: music21 says: {messages[0][:200]}{more}")
    return scores


def _parse_text(text: str, format: str, path: Path) -> list[Any]:
    _check_text(text, path)
    if format == "noteworthytext":  # converter.parseData fails for this one
        return [NoteworthyTranslator().parseString(text)]
    parsed = converter.parseData(text, format=format)
    return list(parsed.scores) if isinstance(parsed, stream.Opus) else [parsed]


def _parse_packed(data: bytes, format: str, path: Path) -> Any:
    if format == "capella":
        with archives.opened(data, path) as archive:
            _check_text(decode(archives.extract(archive, "score.xml"), path), path)
    elif data.startswith(b"[NWZ]"):
        size = len(zlib.decompressobj().decompress(data[6:], MAX_FILE_BYTES + 1))
        check_file_size(size, f"{path}, unzipped")
    with tempfile.TemporaryDirectory() as folder:  # these parsers take only files, and `path` may be a pipe
        file = Path(folder, f"score{path.suffix.lower()}")
        file.write_bytes(data)
        return converter.parseFile(file, format=format, forceSource=True)


def _check_text(text: str, path: Path) -> None:
    if "<!ENTITY" in text:
        raise PitchspellError(f"{path}: declares XML entities, which are never resolved")
    check_movement_size(sum(map(text.count, ("<note ", "<note>", "<head ", "|Note|"))), 0, path)


def _notes(parsed: Any, movement: str, path: Path) -> pl.DataFrame:
    score = Score(movement, path, "bar")
    for mark in parsed.flatten().getElementsByClass(tempo.MetronomeMark):
        # A number that music21 made up for a word such as Allegro is not a tempo mark.
        if mark.number != 0 and not mark.numberImplicit and (quarters := mark.getQuarterBPM() or 0) > 0:
            score.tempos.setdefault(float(mark.offset), float(quarters))
    for number, part in enumerate(list(parsed.getElementsByClass(stream.Part)) or [parsed], 1):
        if part.atSoundingPitch is False:
            part.toSoundingPitch(inPlace=True)
        for found in noteheads(part, number):
            _add_notehead(score, found)
        add_symbols(score.symbols, part, number)
    return score.table()


def _add_notehead(score: Score, found: StreamNote) -> None:
    head, onset, duration, part, voice, _, bar, signature, _ = found
    if not is_twelve_tone(head):
        score.notice(MICROTONE if isinstance(head, note.Note) else UNPITCHED, bar)
        return
    try:
        pitch = written_pitch(head.step, int(head.pitch.alter), head.pitch.implicitOctave)
    except Unreadable as fault:
        raise score.error(fault, bar) from None
    # Several of these formats mark only where a tie starts.
    flags = TIE_MAY_STOP | (TIES.get(head.tie.type, 0) if head.tie else 0)
    sharps = NO_KEY if signature is None else signature
    score.heads.append(Notehead(onset, duration, *pitch, part, voice, bar, sharps, flags))


def noteheads(part: Any, number: int, start: float = 0, *, transposed: bool = False) -> Iterator[StreamNote]:
    """Yield the noteheads of the music21 part `number`, which begins at `start` quarter notes.

    Chord symbols are passed over. The instruments' transpositions count only if the part is `transposed`.
    """
    measure = part if isinstance(part, stream.Measure) else None
    signature, interval, bar, voice, voices = None, Interval(), 1, 0, 0
    first, counted = part.getElementsByClass(stream.Measure).first(), count(1)
    unnumbered = first is not None and first.number == 0 and not first.paddingLeft  # 0 is for an upbeat
    for element in (elements := part.recurse()):
        if isinstance(element, stream.Measure):
            measure, bar, voice, voices = element, next(counted) if unnumbered else element.number, 0, 0
        elif isinstance(element, stream.Voice):
            voice, voices = voices, voices + 1
        elif isinstance(element, key.KeySignature):
            signature = element.sharps
        elif transposed and isinstance(element, instrument.Instrument):
            interval = _interval(element.transposition)
        elif isinstance(element, note.NotRest) and not isinstance(element, harmony.Harmony):
            times = float(start + elements.currentHierarchyOffset()), float(element.quarterLength)
            for head in getattr(element, "notes", [element]):
                yield StreamNote(head, *times, number, voice, measure, bar, signature, interval)


def add_symbols(
    symbols: ChordSymbols, part: Any, number: int, start: float = 0, *, transposed: bool = False
) -> None:
    """Add the chord symbols of a music21 part to `symbols`. The other arguments are as for `noteheads`."""
    interval = Interval()
    for element in (elements := part.recurse()):
        if transposed and isinstance(element, instrument.Instrument):
            interval = _interval(element.transposition)
        elif isinstance(element, harmony.ChordSymbol):
            pitches = [element.root(), *element.pitches] if element.pitches else []
            tones = dict.fromkeys(to_fifths(pitch.step, int(pitch.alter)) for pitch in pitches)
            symbols.add(float(start + elements.currentHierarchyOffset()), number, tones, interval.fifths)


def is_twelve_tone(head: Any) -> bool:
    """Return whether a music21 notehead has a pitch that is not a microtone."""
    return isinstance(head, note.Note) and head.pitch.isTwelveTone()


def _interval(transposition: Any) -> Interval:
    if transposition is None:
        return Interval()
    semitones = int(transposition.semitones)
    return Interval(semitones, 7 * semitones - 12 * transposition.generic.staffDistance)
