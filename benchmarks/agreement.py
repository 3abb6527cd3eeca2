"""Compare the score readers with music21, in the notes they give and in speed.

    python benchmarks/agreement.py MIRROR [--per-corpus N] [--only TEXT]

MIRROR is a folder with a subfolder for each corpus. Notes are compared by onset, pitch and name, and
noteheads (before ties are joined) also by duration. Where music21 fails or differs, partitura gives a
second opinion on the notes. Times are CPU seconds, on the files that both we and music21 read.
"""

import argparse
import contextlib
import io
import random
import time
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import music21
import partitura

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores import kern, musedata, musicxml
from pitchspell.formats.scores.score import DEFAULT_TEMPO
from pitchspell.pitch import pitch_name, to_fifths

READERS = {
    **dict.fromkeys((".krn",), kern),
    **dict.fromkeys((".msd", ".mds", ".md2"), musedata),
    **dict.fromkeys((".xml", ".musicxml", ".mxl"), musicxml),
}
MUSIC21_FORMATS = {kern: "humdrum", musedata: "musedata", musicxml: "musicxml"}
TEST_SUITES = "format-tests"  # its files are tiny and all different: compare them all, and time them apart
QUARTER_MS = 60_000 / DEFAULT_TEMPO

#: onset in milliseconds at the default tempo, name, and for noteheads the duration
Notes: TypeAlias = Counter[tuple[Any, ...]]


def sample(mirror: Path, per_corpus: int) -> Iterator[tuple[str, Path]]:
    """A seeded choice from the smaller half of each corpus's files in each format."""
    groups = defaultdict(list)
    for path in sorted(mirror.rglob("*")):
        if path.suffix in READERS:
            groups[path.relative_to(mirror).parts[0], READERS[path.suffix]].append(path)
    for (corpus, _), paths in groups.items():
        if corpus != TEST_SUITES:
            smaller = sorted(paths, key=lambda path: path.stat().st_size)[: (len(paths) + 1) // 2]
            paths = random.Random(0).sample(smaller, min(per_corpus, len(smaller)))
        yield from ((corpus, path) for path in paths)


def milliseconds(quarters: float) -> int:
    return round(float(quarters) * QUARTER_MS)


def ours(reader: ModuleType, path: Path) -> tuple[Notes, Notes]:
    score = reader.read_score(path)
    score.tempos.clear()
    rows = score.table().select("onset", "midi", "fifths").rows()
    notes = Counter((onset, pitch_name(midi, fifths)) for onset, midi, fifths in rows)
    heads = Counter(
        (milliseconds(onset), pitch_name(midi, fifths), milliseconds(duration))
        for onset, duration, midi, fifths, *_ in score.heads
    )
    return notes, heads


def of_music21(score: Any) -> tuple[Notes, Notes]:
    notes: Notes = Counter()
    heads: Notes = Counter()
    for event in score.toSoundingPitch().flatten().notes:
        if isinstance(event, music21.harmony.Harmony):
            continue
        for note in getattr(event, "notes", [event]):
            if isinstance(note, music21.note.Note) and note.pitch.alter % 1 == 0:
                fifths = to_fifths(note.pitch.step, int(note.pitch.alter))
                place = milliseconds(event.offset), pitch_name(int(note.pitch.ps), fifths)
                heads[*place, milliseconds(event.quarterLength)] += 1
                if not note.tie or note.tie.type not in ("stop", "continue"):
                    notes[place] += 1
    return notes, heads


def of_partitura(path: Path) -> Notes:
    """At written pitch, so of no use for transposing parts."""
    notes: Notes = Counter()
    for part in partitura.load_score(str(path)).parts:
        start = part.quarter_map(part.first_point.t)
        for note in part.notes_tied:
            name = pitch_name(note.midi_pitch, to_fifths(note.step.upper(), int(note.alter or 0)))
            notes[milliseconds(part.quarter_map(note.start.t) - start), name] += 1
    return notes


def unmatched(notes: Notes, others: Notes) -> list[tuple[Any, ...]]:
    """The notes with no counterpart, allowing a millisecond for rounding."""
    spare, missing = others - notes, []
    for onset, *rest in sorted((notes - others).elements()):
        if near := next((key for step in (-1, 1) if spare[key := (onset + step, *rest)]), None):
            spare[near] -= 1
        else:
            missing.append((onset, *rest))
    return missing


def difference(our_notes: Notes, their_notes: Notes) -> str:
    only_ours, only_theirs = unmatched(our_notes, their_notes), unmatched(their_notes, our_notes)
    if not only_ours and not only_theirs:
        return ""
    return f"{len(only_ours)} only ours {only_ours[:2]}, {len(only_theirs)} only theirs {only_theirs[:2]}"


def compare(path: Path) -> tuple[str, list[str], Counter[str]]:
    """The verdict on one file, its details, and the notes read and time taken."""
    reader = READERS[path.suffix]
    start = time.process_time()
    try:
        count = len(reader.read(path))
    except PitchspellError as error:
        return "refused by us", [str(error)], Counter()
    our_time = time.process_time() - start
    notes, heads = ours(reader, path)
    cost: dict[str, Any] = {}
    try:
        start = time.process_time()
        score = music21.converter.parseFile(
            path, format=MUSIC21_FORMATS[reader], forceSource=True, storePickle=False
        )
        cost = {"files": 1, "notes": count, "ours": our_time, "music21": time.process_time() - start}
        their_notes, their_heads = of_music21(score)
        differences = {"notes": difference(notes, their_notes), "noteheads": difference(heads, their_heads)}
        details = [f"music21 {kind}: {text}" for kind, text in differences.items() if text]
        if not differences["notes"]:
            return "same notes as music21", details, Counter(cost)
    except Exception as error:
        details = [f"music21 fails: {error!r:.100}"]
    if reader is not musedata:
        try:
            if not (text := difference(notes, of_partitura(path))):
                return "same notes as partitura", details, Counter(cost)
            details.append(f"partitura: {text}")
        except Exception as error:
            details.append(f"partitura fails: {error!r:.100}")
    return "differs" if cost else "no match, music21 fails", details, Counter(cost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mirror", type=Path)
    parser.add_argument("--per-corpus", type=int, default=5, help="files to sample from each corpus")
    parser.add_argument("--only", default="", help="compare only the sampled files whose path has this text")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    costs: dict[str, Counter[str]] = defaultdict(Counter)
    for corpus, path in sample(arguments.mirror, arguments.per_corpus):
        if arguments.only in str(path):
            group = READERS[path.suffix].__name__.rpartition(".")[2] + " test suite" * (corpus == TEST_SUITES)
            with contextlib.redirect_stderr(io.StringIO()):  # music21 prints its warnings
                verdict, details, cost = compare(path)
            verdicts[group][verdict] += 1
            costs[group].update(cost)
            if details:
                print(f"{path.relative_to(arguments.mirror)}: {verdict}", *details, sep="\n    ", flush=True)
    for group, cost in costs.items():
        print(f"\n{group}: {dict(verdicts[group])}")
        if cost:
            print(
                f"    {cost['notes']} notes in {cost['files']} files: {cost['ours']:.2f} s against "
                f"music21's {cost['music21']:.1f} s, {cost['music21'] / cost['ours']:.0f} times as fast"
            )


if __name__ == "__main__":
    main()
