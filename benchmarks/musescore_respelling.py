"""Respell MuseScore files, and check that nothing else changes and that MuseScore shows the new names.

    python -m benchmarks.musescore_respelling FILE... [--options "-a ps13 --mark"]

Files of version 3 are also opened in the program musescore3. It exports them as MusicXML, whose names must be
ours, and saves them again, which shows whether it would print other accidentals than we wrote.
"""

import argparse
import os
import shlex
import subprocess
import tempfile
import warnings
import zipfile
from copy import deepcopy
from pathlib import Path

from lxml import etree

from benchmarks.agreement_musescore import compare
from pitchspell.cli import main as pitchspell
from pitchspell.formats.scores import musescore
from pitchspell.formats.scores.musescore.document import Document


def the_rest(document: Document) -> dict[str | None, object]:
    """All that a file holds but the names and accidentals of its notes."""
    members: dict[str | None, object] = {}
    if document.zipped:
        with zipfile.ZipFile(document.path) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
    for file in document.files:
        root = deepcopy(file.root)
        for note in root.iter("Note"):
            etree.strip_elements(note, "tpc", "tpc2", "Accidental")
        members[file.member] = etree.tostring(root).split()
    return members


def signs(path: Path) -> list[tuple[int, int, str | None]]:
    """The names and the accidental of each note of the score and its excerpts."""
    staves = musescore.read_document(musescore.load(path)).staves
    notes = (note for own in staves.values() for note in own)
    return [(note.concert, note.written, note.element.findtext("Accidental/subtype")) for note in notes]


def converted(path: Path, suffix: str) -> Path:
    output = path.with_name(f"by-musescore{suffix}")
    command = ["musescore3", "-f", "-o", str(output), str(path)]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run(command, env=environment, check=True, capture_output=True, timeout=300)
    return output


def check(path: Path, options: list[str], folder: Path) -> None:
    output = folder / path.name
    pitchspell(["spell", str(path), "-o", str(output), *options], standalone_mode=False)
    before, after = musescore.load(path), musescore.load(output)
    reading = musescore.read_document(after)
    pairs = [
        (note, copy)
        for chain in reading.chains
        for note in chain
        for copy in reading.copies.get(note.element, ())
    ]
    in_step = sum((note.concert, note.written) == (copy.concert, copy.written) for note, copy in pairs)
    print(f"    version {after.version}; all else is the same: {the_rest(before) == the_rest(after)}")
    print(f"    {in_step} of {len(pairs)} notes in excerpts and on linked staves are in step")
    if after.version == 3:
        totals = compare(output, converted(output, ".musicxml"))
        ours, theirs = signs(output), signs(converted(output, ".mscx"))
        kept = sum(one == other for one, other in zip(ours, theirs, strict=True))
        print(f"    MuseScore exports our name for {totals['same']} of {totals['notes']} notes,")
        print(f"    and keeps the names and accidental of {kept} of {len(ours)} noteheads")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--options", default="", help="further options for pitchspell spell")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for path in arguments.files:
        with tempfile.TemporaryDirectory() as folder:
            check(path, shlex.split(arguments.options), Path(folder))


if __name__ == "__main__":
    main()
