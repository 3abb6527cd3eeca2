"""Compare the notes of MuseScore files with those of their MusicXML exports or DCML tables.

    python -m benchmarks.agreement_musescore MIRROR

MIRROR is a folder that holds format-tests/musescore-files, and the corpora that those files come from. Notes
are compared by onset in quarter notes, pitch and name. Those that agree are then compared in other columns.
"""

import argparse
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.formats.scores import dcml, musescore, musicxml
from pitchspell.formats.scores.score import Score
from pitchspell.pitch import pitch_name

_NOTE = ("onset", "midi", "fifths")
_FURTHER = ("duration", "bar", "part", "key_signature", "chord_tones")
_QUARTER_MS = 480  # so that tuplets seldom need rounding, and then in the same way


def twins(mirror: Path) -> dict[Path, Path]:
    """Each MuseScore file of the mirror, and the same music as MusicXML or as a table."""
    folder, found = mirror / "format-tests" / "musescore-files", {}
    for path in sorted(folder.rglob("*.msc[xz]")):
        twin = mirror / path.relative_to(folder).with_suffix(".mxl")
        found[path] = twin if twin.exists() else twin.parent.parent / "notes" / f"{path.stem}.notes.tsv"
    return found


def at_one_tempo(score: Score, quarter_ms: int = _QUARTER_MS) -> pl.DataFrame:
    score.tempos = {0: 60_000 / quarter_ms}
    return score.table()


def counts(table: pl.DataFrame, columns: tuple[str, ...]) -> Counter[tuple[Any, ...]]:
    return Counter(table.select(columns).rows())


def compare(path: Path, twin: Path) -> Counter[str]:
    """Print how two files differ, and return the numbers of notes that agree."""
    if twin.suffix == ".tsv":
        ours, theirs = at_one_tempo(musescore.read_score(path), 500), dcml.read(twin)
    else:
        ours, theirs = at_one_tempo(musescore.read_score(path)), at_one_tempo(musicxml.read_score(twin))
    our_notes, their_notes = counts(ours, _NOTE), counts(theirs, _NOTE)
    same = (our_notes & their_notes).total()
    totals = Counter(files=1, notes=max(len(ours), len(theirs)), same=same)
    totals["identical files"] = our_notes == their_notes
    for side, notes in (("MuseScore", our_notes - their_notes), (twin.suffix, their_notes - our_notes)):
        if notes:
            first = [(onset, pitch_name(midi, fifths)) for onset, midi, fifths in sorted(notes)[:4]]
            print(f"{path.name}: {notes.total()} notes only in {side}, from {first}")
    for column in _FURTHER:
        if column in theirs:
            ours = ours if column in ours else ours.with_columns(pl.lit(None).alias(column))
            agreeing = counts(ours, (*_NOTE, column)) & counts(theirs, (*_NOTE, column))
            if other := same - agreeing.total():
                print(f"{path.name}: {other} notes have another {column}")
                totals[f"with another {column}"] = other
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mirror", type=Path)
    pairs = twins(parser.parse_args().mirror)
    if not pairs:
        parser.error("the mirror has no format-tests/musescore-files")
    warnings.simplefilter("ignore")
    totals = sum((compare(*pair) for pair in pairs.items()), Counter[str]())
    print(f"\n{dict(totals)}\n{totals['same'] / totals['notes']:.3%} agree in pitch, name and onset")


if __name__ == "__main__":
    main()
