"""Where corrected scores go, and the corrections that ``-o`` makes without a table."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pitchspell.cli import console, outputs
from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import SCORES, TABLES, Target
from pitchspell.cli.proofreading.findings import IS_RESPELLING, Findings
from pitchspell.errors import PitchspellError, counted, warn
from pitchspell.formats.source import read_head

CORRECTABLE = "a MusicXML, MuseScore or kern file"
# The output formats of each reader, plain and zipped.
_FORMATS = {"musicxml": ("musicxml", "mxl"), "musescore": ("mscx", "mscz"), "kern": ("krn", "krn")}


def targets(
    sources: Sequence[Source], output: str | None, to: str | None, overwrite: bool
) -> dict[Source, Target]:
    """Return the target of each input that can be corrected. Without `output` and `to`, it is the input.

    Raise `PitchspellError` if there is none, or if one would replace an input unasked.
    """
    if output and outputs.is_folder(output):
        if to:
            raise PitchspellError(
                f"{output}: a folder takes corrected scores in their own formats, so leave out --to"
            )
        found = _in_own_formats({source: Path(output, source.relative) for source in sources})
        outputs.check_distinct(found)
    elif output or to:
        target = outputs.choose(output, to, (*TABLES, *SCORES, "html"))
        if target.format not in SCORES:
            raise PitchspellError("--apply writes corrected scores, so -o must name a score or a folder/")
        if len(sources) > 1 or sources[0].format() != target.reader:
            raise PitchspellError(
                "a corrected score needs one MusicXML file, MuseScore file or kern file as input, and keeps "
                "its format; -o also takes a folder/ for several, .html and tables"
            )
        found = {sources[0]: target}
    elif overwrite:
        found = _in_own_formats({source: source.path for source in sources})
    else:
        raise PitchspellError(
            "--apply needs -o with a score or a folder/, or --overwrite to correct in place"
        )
    if not found:
        raise PitchspellError(f"nothing can be corrected, as no input is {CORRECTABLE}")
    # The other inputs have no output, but must not be replaced either.
    every = dict.fromkeys(sources, Target(None, "csv")) | found
    outputs.protect(every, lambda source: outputs.require_overwrite(found[source], overwrite))
    return found


def own_format(source: Source) -> str | None:
    """Return the output format that a score is in, or None if it cannot be corrected."""
    formats = _FORMATS.get(source.format())
    return formats[read_head(source.path, 2) == b"PK"] if formats else None


def _in_own_formats(paths: dict[Source, Path]) -> dict[Source, Target]:
    found = {}
    for source, path in paths.items():
        try:
            if format := own_format(source):
                found[source] = Target(path, format)
        except PitchspellError:  # among several, it is reported when it is read
            if len(paths) == 1:
                raise
    return found


def respell(found: Findings, target: Target | None) -> None:
    """Write a score with the findings that keep their pitch, and say which ones were left alone."""
    source, score = found.proof.source, found.proof.score
    if not score or not target:
        warn(f"{source}: is left out, as it is not {CORRECTABLE}")
        return
    harmless = _harmless(found)
    score.change(harmless)
    data = score.to_bytes(target.format, target.path)
    if len(harmless) or not target.replaces(source):
        target.write(data)
    console.say(f"{source}: corrected {counted(len(harmless), 'note')}")
    if left := len(found.suspects) - len(harmless):
        console.say(
            f"{source}: left {counted(left, 'note')} alone, where another pitch is likelier; to change a "
            "pitch, write the findings with --wrong-notes -o findings.csv, and give the right rows to --apply"
        )


def _harmless(found: Findings) -> pl.DataFrame:
    """Return the findings that only rename a note, if its doublings and its ties can change with it."""
    proof = found.proof
    doubling = proof.notes[found.rows].select("movement", "onset", "fifths")
    is_free = found.table.select(IS_RESPELLING.all().over(*doubling)).to_series()
    held = {tied for row in found.suspects["row"].filter(~is_free) for tied in proof.tied_to(row)}
    return found.without(held).suspects
