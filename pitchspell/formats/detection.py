"""The formats that we read, and how to tell which one a file is in."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.source import decode, read_head, read_text
from pitchspell.formats.tables.headers import find_header, header_key


class Format(NamedTuple):
    """The reader of a format, and the extensions of its files."""

    reader: str  # a module of this package, with a function read(path)
    extensions: tuple[str, ...]
    takes_time_unit: bool = False  # it is a user's table, and only its header can tell its columns
    lacks: tuple[str, ...] = ()  # those of bar, beat, metre, part and key_signature that it never gives

    @property
    def module(self) -> str:
        """Return the full name of the reader's module."""
        return f"{__package__}.{self.reader}"


# music21's names for its parsers. It is never left to choose, since it would also load pickles.
_MUSIC21_PARSERS = {
    ".capx": "capella",
    ".nwc": "noteworthy",
    ".nwctxt": "noteworthytext",
    ".tntxt": "tinynotation",
}
_MUSIC21_SIGNATURES = {"mei": r"<mei", "musicxml": r"<score-partwise", "abc": r"(?m)^X:"}
_BEATS = ("beat", "metre")
FORMATS = {
    "musedata": Format("scores.musedata", (".md", ".md2", ".mds", ".msd", ".musedata")),
    "kern": Format("scores.kern", (".krn", ".kern", ".hum")),
    "musicxml": Format("scores.musicxml", (".musicxml", ".mxl", ".xml")),
    "musescore": Format("scores.musescore", (".mscz", ".mscx")),
    "mei": Format("scores.mei", (".mei",)),
    "abc": Format("scores.abc", (".abc",)),
    "midi": Format("midi.reader", (".mid", ".midi", ".kar", ".rmi", ".smf"), lacks=("bar", *_BEATS)),
    "csv": Format("tables.csv_table", (".csv", ".tsv"), takes_time_unit=True),
    "json": Format("tables.json_table", (".json",), takes_time_unit=True),
    "parquet": Format("tables.parquet", (".parquet", ".pq"), takes_time_unit=True),
    "dcml": Format("scores.dcml", (".tsv",), lacks=("part",)),
    "meredith": Format(
        "scores.meredith", (".opnd-m", ".opnd", ".opd"), lacks=("bar", *_BEATS, "part", "key_signature")
    ),
    "asap": Format("midi.asap", (), lacks=_BEATS),
    "music21": Format("scores.via_music21", tuple(_MUSIC21_PARSERS), lacks=_BEATS),
}
# Files with these extensions are often not music, or music in another format, so their content decides.
_AMBIGUOUS = {"", ".csv", ".hum", ".md", ".tsv", ".txt", ".xml"}
_SIGNATURES = {
    "musicxml": r"\A\s*(?=<)[\s\S]*<score-(partwise|timewise)\b",
    "musescore": r"\A\s*(?=<)[\s\S]*<museScore\b[\s\S]*<Score\b",
    "mei": r"\A\s*(?=<)[\s\S]*<(mei|meiCorpus)[\s>]",
    "abc": r"\A%abc|^X: *\d+ *\n(?=[A-Z%])",
    "json": r'\A\s*\[\s*\{\s*"',
    "kern": r"^(\*\*\S+\t+)*\*\*kern\b",
    "musedata": r"^Group memberships?:",
    "meredith": r"\A\s*\(\s*\(\s*\d",
    "dcml": r"(?i)^(?=.*\bmc_onset\b)(?=.*\btpc\b)(?=.*\bmidi\b)",
}
# Programs' own formats, which we do not read, and what to do instead.
_TO_EXPORT = {
    "the score as MusicXML": (".sib", ".mus", ".musx", ".dorico", ".gp", ".gpx", ".gp5"),
    "the sheet as CSV": (".xlsx", ".xls", ".ods", ".numbers"),
}
# What MuseScore 4 keeps beside a score, in its archive or its folder.
MUSESCORE_STYLE, MUSESCORE_EXCERPTS = "score_style.mss", "Excerpts"
# ASAP's alignments have the headers of a note table.
_NOT_MUSIC = (".", "readme", "__macosx", "note_alignment.tsv")


def detect(path: Path) -> str:
    """Return the name of a file's format, a key of `FORMATS`.

    Raise `PitchspellError` if the file cannot be opened, or is in no format that we read.
    """
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        if _musedata_parts(_entries(path)):
            return "musedata"
        raise PitchspellError(f"{path}: is a folder, and not one of the MuseData parts of one movement")
    suffix, extension_format = path.suffix.lower(), by_extension(path)
    if extension_format and suffix not in _AMBIGUOUS:
        return extension_format
    head = read_head(path)
    for export, extensions in _TO_EXPORT.items():
        if suffix in extensions:
            raise PitchspellError(f"{path}: pitchspell does not read {suffix} files; export {export}")
    if name := by_content(head, suffix) or extension_format:
        return name
    if not head.strip():
        raise PitchspellError(f"{path}: the file is empty")
    raise PitchspellError(
        f"{path}: not in a format that pitchspell reads (MIDI, MusicXML, MuseScore, kern, MuseData, ABC, "
        "MEI, or a CSV, JSON or Parquet table with a pitch column); for a table without a header, use "
        "--columns"
    )


def music21_parser(path: Path, data: bytes) -> str:
    """Return the name of the music21 parser for a file. Raise `PitchspellError` if none fits."""
    parsers = _MUSIC21_PARSERS | {".abc": "abc", ".mei": "mei", ".krn": "humdrum", ".musicxml": "musicxml"}
    if parser := parsers.get(path.suffix.lower()):
        return parser
    text = decode(data, path)
    for parser, signature in _MUSIC21_SIGNATURES.items():
        if re.search(signature, text):
            return parser
    raise PitchspellError(f"{path}: not in a format that is read through music21")


def find_files(folder: Path) -> list[Path]:
    """Return the music files below a folder, sorted. A folder of MuseData parts counts as one file.

    Hidden files, READMEs and links to folders are passed over. Raise `PitchspellError` if `folder` cannot be
    listed; a folder below it gives only a warning.
    """
    entries = _entries(folder)
    parts = _musedata_parts(entries)
    found = [folder] if parts else []
    for entry in entries:
        if entry.name == MUSESCORE_EXCERPTS and folder / MUSESCORE_STYLE in entries:
            continue  # these parts only repeat the score beside them
        if entry.is_dir() and not entry.is_symlink():
            try:
                found += find_files(entry)
            except PitchspellError as error:
                warn(f"{error}; the folder is left out")
        elif entry not in parts and (kind := _format_in_folder(entry)) and not _holds_findings(entry, kind):
            found.append(entry)
    return sorted(found)


def _entries(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise PitchspellError(f"{folder}: {error.strerror}") from error
    return [entry for entry in entries if not entry.name.lower().startswith(_NOT_MUSIC)]


def _format_in_folder(path: Path) -> str | None:
    """Return the format or None. This is stricter than `detect`, since nobody said that the file is music."""
    if not path.is_file() or path.suffix.lower() == ".json":  # in a corpus, it is nearly always metadata
        return None
    if path.suffix.lower() not in _AMBIGUOUS:
        return by_extension(path)
    try:
        format = by_content(read_head(path), path.suffix.lower())
        return None if format == "json" else format
    except PitchspellError:
        return by_extension(path)  # listed, so that reading it reports the cause


def _holds_findings(path: Path, format: str) -> bool:
    """Return whether a file is the proofreader's table, in which an editor may have added ``note``."""
    headers: list[str] = []
    with suppress(PitchspellError):  # a damaged file is listed too
        if format == "parquet":
            from pitchspell.formats.tables.parquet import column_names

            headers = column_names(path)
        elif format == "csv" and (header := find_header(decode(read_head(path), "", errors="replace"))):
            headers = header.cells
    keys = set(map(header_key, headers))
    return {"written", "suggested"} <= keys and "midi" not in keys


def _musedata_parts(entries: list[Path]) -> list[Path]:
    """Return the MuseData files among `entries` if each is a different part of one movement, or else none."""
    parts, works, instruments = [], set(), set()
    for entry in entries:
        if _format_in_folder(entry) != "musedata":
            continue
        try:
            lines = read_text(entry).split("\n")
        except PitchspellError:
            return []
        groups = [number for number, line in enumerate(lines) if line.startswith("Group membership")]
        if len(groups) != 1:
            return []
        header = [" ".join(line.split()) for line in lines[: groups[0] + 2]]
        works.add(next((line for line in header if line.startswith("WK#")), None))
        instruments.add(tuple(header[-4:]))  # from the part's name to its "part 1 of 4"
        parts.append(entry)
    return parts if len(works) == 1 and len(instruments) == len(parts) > 1 else []


def by_extension(path: Path) -> str | None:
    """Return the name of the first format that has the file's extension, or None if none has."""
    return next((name for name, format in FORMATS.items() if path.suffix.lower() in format.extensions), None)


def by_content(head: bytes, suffix: str = "") -> str | None:
    """Return the format that a file's first bytes show, or None. `suffix` is its extension in lower case."""
    if head.startswith(b"MThd") or head[8:12] == b"RMID":
        return "midi"
    if head.startswith(b"PAR1"):
        return "parquet"
    if head.startswith(b"PK\x03\x04"):
        if b".mscx" in head or MUSESCORE_STYLE.encode() in head:
            return "musescore"
        return "musicxml" if b"META-INF/container.xml" in head or b"musicxml" in head else None
    text = decode(head, "", errors="replace")
    for name, signature in _SIGNATURES.items():
        if re.search(signature, text, re.MULTILINE):
            return name
    return "csv" if suffix != ".md" and find_header(text) else None  # not a Markdown table
