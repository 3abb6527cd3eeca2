"""The speed of the score and MIDI readers, beside music21's and partitura's on the same files."""

import contextlib
import io
import math
import random
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import music21
import partitura

import pitchspell
from benchmarks.agreement_musescore import twins
from benchmarks.measuring import Row, Table, cpu_seconds

_FILES = 6
# On small files, the fixed cost of making a table counts for more.
_SIZES = {"all files": 1.0, "the smaller half": 0.5}


def _music21(path: Path, format: str) -> object:
    return music21.converter.parseFile(path, format=format, forceSource=True, storePickle=False)


def _partitura(path: Path) -> object:
    return partitura.load_score(str(path))  # it fails on a Path


# For each format, its extensions and the peers that read it.
_FORMATS: dict[str, tuple[tuple[str, ...], dict[str, Callable[[Path], object]]]] = {
    "kern": ((".krn",), {"music21": partial(_music21, format="humdrum"), "partitura": _partitura}),
    "MuseData": ((".msd", ".mds", ".md2"), {"music21": partial(_music21, format="musedata")}),
    "MusicXML": (
        (".mxl", ".musicxml"),
        {"music21": partial(_music21, format="musicxml"), "partitura": _partitura},
    ),
    "MIDI": (
        (".mid",),
        {"music21": partial(_music21, format="midi"), "partitura": partitura.load_performance_midi},
    ),
}


def readers(mirror: Path) -> Table:
    folder = mirror if mirror.is_dir() else Path(music21.__file__).parent
    # Test suites hold tiny files, which would time the cost of starting and little else.
    paths = [path for path in sorted(folder.rglob("*")) if "format-tests" not in path.parts]
    rows: list[Row] = []
    for (name, (extensions, peers)), sizes in product(_FORMATS.items(), _SIZES):
        sample = _sample([path for path in paths if path.suffix in extensions], _SIZES[sizes])
        ours = _timings(pitchspell.read, sample)
        for peer, read in peers.items():
            theirs = _timings(read, list(ours))
            both = {path: ours[path] for path in theirs}
            rows.append(_row((name, sizes, peer), both, sum(theirs.values()), len(sample)))
    rows += _musescore(mirror)
    source = "the mirror" if mirror.is_dir() else "music21's own files (no mirror was found)"
    method = (
        f"`pitchspell.read` on seeded samples of {source}. Each row counts the files that both sides read. "
        "music21 cannot read MuseScore files, so it gets the same music as MusicXML."
    )
    header = ("format", "drawn from", "peer", "files", "notes", "CPU s", "peer's CPU s", "times as fast")
    return Table("Readers", method, header, rows)


def _musescore(mirror: Path) -> list[Row]:
    exports = {path: twin for path, twin in twins(mirror).items() if twin.suffix == ".mxl"}
    rows: list[Row] = []
    for sizes, share in _SIZES.items() if exports else ():
        sample = _sample(list(exports), share)
        ours = _timings(pitchspell.read, sample)
        theirs = _timings(partial(_music21, format="musicxml"), [exports[path] for path in ours])
        both = {path: seconds for path, seconds in ours.items() if exports[path] in theirs}
        rows.append(_row(("MuseScore", sizes, "music21"), both, sum(theirs.values()), len(sample)))
    return rows


def _row(labels: Row, ours: dict[Path, float], peer_seconds: float, sampled: int) -> Row:
    with warnings.catch_warnings(action="ignore"):
        notes = sum(len(pitchspell.read(path)) for path in ours)
    seconds = sum(ours.values())
    ratio = peer_seconds / seconds if ours else "none"
    return (*labels, f"{len(ours)} of {sampled}", notes, seconds, peer_seconds, ratio)


def _sample(paths: list[Path], share: float) -> list[Path]:
    smaller = sorted(paths, key=lambda path: path.stat().st_size)[: math.ceil(share * len(paths))]
    return random.Random(0).sample(smaller, min(_FILES, len(smaller)))


def _timings(read: Callable[[Path], object], paths: list[Path]) -> dict[Path, float]:
    """Of the files that can be read. The peers fail in many ways, and print as they go."""
    timings = {}
    for path in paths:
        with (
            contextlib.suppress(Exception),
            warnings.catch_warnings(action="ignore"),
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            timings[path] = cpu_seconds(partial(read, path))
    return timings
