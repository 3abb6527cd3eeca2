"""Compare the MEI reader with Verovio and the ABC reader with abc2midi, and time both against music21.

    python benchmarks/agreement_mei_abc.py MIRROR [--only mei|abc] [--timed N]

MIRROR is a folder that holds format-tests/mei-samples and format-tests/nottingham-abc. The check needs the
Python package verovio and the program abc2midi. Times are CPU seconds.
"""

import argparse
import contextlib
import io
import random
import re
import subprocess
import tempfile
import time
import warnings
from collections import Counter, defaultdict
from copy import deepcopy
from pathlib import Path
from types import ModuleType

import mido
import music21
from lxml import etree

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores import abc, mei
from pitchspell.formats.scores.mei.document import ID

MEI = "{http://www.music-encoding.org/ns/mei}"
# What makes abc2midi play other notes than the written ones, and what stands in for it.
AS_WRITTEN = {
    r"(?m)^[PQR]:.*\n": "",  # the order of parts, and the swing of a hornpipe
    r'"[^"\n]*"|![a-z]+!|~': "",  # accompaniment and ornaments
    r"(?m)(?<!^[H-Z]):*\|[]|]*:*(?: ?\[?\d[,\d]*)?|::|\[\d[,\d]*": "|",  # repeats and endings
    r"\+([^+\n]*)\+": r"[\1]",  # the old form of chords
    r"(?<=[\s|])H(?!:)": "",  # fermatas
    r"(?m)^(?=K:)": "%%MIDI ratio 3 1\n%%MIDI chordattack 0\n%%propagate-accidentals octave\n",
}


def difference(ours: Counter, theirs: Counter) -> str:
    only_ours, only_theirs = sorted((ours - theirs).elements()), sorted((theirs - ours).elements())
    if not only_ours and not only_theirs:
        return ""
    return f"{len(only_ours)} only ours {only_ours[:3]}, {len(only_theirs)} only theirs {only_theirs[:3]}"


def verdict(name: object, ours: list[tuple[float, int]], theirs: list[tuple[float, int]]) -> str:
    """Compare two lists of onset and pitch, and print any difference."""
    if len(ours) != len(theirs):
        kind = "other counts"
    elif Counter(pitch for _, pitch in ours) != Counter(pitch for _, pitch in theirs):
        kind = "other pitches"
    else:
        pairs = zip(*(sorted(notes, key=lambda note: note[::-1]) for notes in (ours, theirs)), strict=True)
        if all(abs(one[0] - other[0]) < 0.02 for one, other in pairs):
            return "same pitches and onsets"
        kind = "same pitches, other onsets"
    rounded = (Counter((round(onset, 1), pitch) for onset, pitch in notes) for notes in (ours, theirs))
    print(f"{name}: {kind}: {difference(*rounded)}", flush=True)
    return kind


def of_verovio(path: Path) -> list[tuple[float, int]]:
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions({"breaks": "none", "expandNever": True, "mdivAll": True})
    if not toolkit.loadFile(str(path)):
        return []
    return [
        (moment["qstamp"], toolkit.getMIDIValuesForElement(name).get("pitch", -1))
        for moment in toolkit.renderToTimemap()
        for name in moment.get("on", [])
    ]


def of_our_mei(path: Path) -> list[tuple[float, int]]:
    return [(head.onset, head.midi) for score in mei.read_scores(path) for head in score.heads]


def spelt_out(path: Path, target: Path) -> Path:
    """Write the file without what Verovio ignores: implied accidentals, transpositions, copies and parts."""
    tree = etree.parse(path)
    named = {f"#{element.get(ID)}": element for element in tree.iter("{*}*")}
    for copy in tree.xpath("//*[@copyof]"):
        original = named[copy.attrib.pop("copyof")]
        copy.attrib.update(
            {name: value for name, value in original.items() if name not in (ID, *copy.keys())}
        )
        for child in original:
            copy.append(deepcopy(child))
            etree.strip_attributes(copy[-1], ID)
    for parts in list(tree.iter("{*}parts")):  # the samples have only one part in each
        etree.strip_tags(parts, "{*}part")
        parts.tag = f"{MEI}score"
        parts.insert(0, definition := etree.Element(f"{MEI}scoreDef"))
        etree.SubElement(definition, f"{MEI}staffGrp").extend(parts.findall("{*}staffDef"))
    etree.strip_attributes(tree, "trans.semi", "trans.diat")
    for note in tree.iter("{*}note"):
        if not any(part.get(name) for part in note.iter() for name in ("accid", "accid.ges", "sameas")):
            note.set("accid.ges", "n")
    tree.write(target)
    return target


def implied_accidentals(path: Path, target: Path) -> Counter[str]:
    """Hide the accidentals that a file gives only as played, and count how many the reader finds again."""
    tree = etree.parse(path)
    hidden = sum(note.get("accid.ges") is not None for note in tree.iterfind(".//{*}body//{*}note"))
    etree.strip_attributes(tree, "accid.ges")
    tree.write(target)
    missed = Counter(of_our_mei(path)) - Counter(of_our_mei(target))
    if missed:
        print(f"{label(path)}: without accid.ges, {missed.total()} differ: {sorted(missed)[:3]}")
    return Counter(hidden=hidden, different=missed.total())


def label(path: Path) -> str:
    return f"{path.parents[2].name}/{path.name}"


def compare_mei(files: list[Path], folder: Path) -> None:
    """Compare noteheads with Verovio's, and the versions of a piece with each other."""
    verdicts: Counter[str] = Counter()
    implied: Counter[str] = Counter()
    versions = defaultdict(set)
    for path in files:
        heads, plain = of_our_mei(path), spelt_out(path, folder / "plain.mei")
        verdicts[verdict(label(path), of_our_mei(plain), of_verovio(plain))] += 1
        implied += implied_accidentals(path, folder / "implied.mei")
        versions[tuple(sorted((round(onset, 3), pitch) for onset, pitch in heads))].add(path)
    print(f"MEI: {dict(verdicts)}")
    print(f"Accidentals that are only played: {dict(implied)}")
    print(f"Pieces whose three versions agree: {sum(len(paths) >= 3 for paths in versions.values())}")
    for paths in versions.values():
        if len(paths) < 3:
            print("    apart:", *sorted(map(label, paths)))


def tunes(files: list[Path]) -> dict[str, str]:
    texts = ((path, re.split(r"(?m)^(?=X:)", path.read_text("latin-1"))[1:]) for path in files)
    return {f"{path.name}, tune {n}": tune for path, found in texts for n, tune in enumerate(found, 1)}


def of_abc2midi(tune: str, folder: Path) -> list[tuple[float, int]]:
    for pattern, replacement in AS_WRITTEN.items():
        tune = re.sub(pattern, replacement, tune)
    source, played = folder / "plain.abc", folder / "plain.mid"
    source.write_text(re.sub(r"\n\s*\n", "\n", tune))
    played.unlink(missing_ok=True)
    subprocess.run(["abc2midi", source, "-o", played], capture_output=True, timeout=60, check=False)
    if not played.exists():
        return []
    file, notes = mido.MidiFile(played), []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                notes.append((tick / file.ticks_per_beat, message.note))
    return notes


def compare_abc(files: list[Path], folder: Path) -> None:
    """Compare the notes of each tune, as it was typed, with abc2midi's for the tune without its repeats."""
    verdicts: Counter[str] = Counter()
    for name, tune in tunes(files).items():
        (folder / "tune.abc").write_text(tune)
        try:
            (score,) = abc.read_scores(folder / "tune.abc")
        except PitchspellError as error:
            print(f"{name}: {error}")
            verdicts["refused by us"] += 1
            continue
        score.tempos = {0: 60}
        notes = [(onset / 1000, pitch) for onset, pitch in score.table().select("onset", "midi").rows()]
        verdicts[verdict(name, notes, of_abc2midi(tune, folder))] += 1
    print(f"ABC: {dict(verdicts)}")


def compare_speed(reader: ModuleType, files: list[Path]) -> None:
    ours = theirs = 0.0
    count = 0
    reader.read(files[0])  # so that no import is timed
    for path in files:
        with contextlib.suppress(Exception), contextlib.redirect_stderr(io.StringIO()):  # music21 may fail
            start = time.process_time()
            reader.read(path)
            middle = time.process_time()
            music21.converter.parseFile(path, forceSource=True, storePickle=False)
            ours, theirs = ours + middle - start, theirs + time.process_time() - middle
            count += 1
    print(f"Timed the {count} of {len(files)} files that both read.")
    print(f"{ours:.2f} s against music21's {theirs:.1f} s, {theirs / ours:.0f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mirror", type=Path)
    parser.add_argument("--only", choices=["mei", "abc"])
    parser.add_argument("--timed", type=int, default=5, help="files of each format to time against music21")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name, reader, corpus in (("mei", mei, "mei-samples"), ("abc", abc, "nottingham-abc")):
        if arguments.only in (None, name):
            files = sorted((arguments.mirror / "format-tests" / corpus).rglob(f"*.{name}"))
            with tempfile.TemporaryDirectory() as folder:
                (compare_mei if reader is mei else compare_abc)(files, Path(folder))
            if arguments.timed:
                compare_speed(reader, random.Random(0).sample(files, arguments.timed))


if __name__ == "__main__":
    main()
