"""The ``pitchspell`` command: its options and help.

Each command's work is in a module that is imported only when it runs, so that help comes at once.
"""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias

import click

from pitchspell import __version__
from pitchspell.cli.console import reporting
from pitchspell.formats import FORMATS
from pitchspell.proofreading import MIN_CONFIDENCE
from pitchspell.startup import relax_garbage_collection
from pitchspell.timing import MILLISECONDS

_Decorator: TypeAlias = Callable[[Callable[..., None]], Callable[..., None]]

_PATH = click.Path(path_type=Path, readable=False, allow_dash=True)
_TABLES = ["csv", "json", "parquet"]
_SCORES = ["musicxml", "mxl", "mscz", "mscx", "krn"]
_FILE = click.Path(path_type=Path, readable=False)

_settings = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Change a parameter of the preset."
)
_format = click.option(
    "--from",
    "format",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    metavar="FORMAT",
    help=f"The format of the input, if its name and content mislead: {', '.join(FORMATS)}.",
)
_time_unit = click.option(
    "--time-unit",
    type=click.Choice(list(MILLISECONDS), case_sensitive=False),
    help="The unit of times in a table whose header gives none.",
)
_columns = click.option(
    "--columns", metavar="LIST", help="Name the columns of CSV without a header: onset_sec,end_sec,midi."
)
_overwrite = click.option(
    "--overwrite", is_flag=True, help="Let a score or table be replaced by its new version."
)


def _output(text: str) -> _Decorator:
    return click.option("-o", "--output", metavar="OUT", help=text)


def _to(*formats: str) -> _Decorator:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--to", type=choice, help="The format of the output, if OUT does not say.")


def _run(module: str, paths: list[Path], format: str | None, time_unit: str | None, **options: Any) -> None:
    """Find the files of a command, and pass them to the `run` of its module with the other options."""
    with reporting():
        from pitchspell.cli.inputs import Inputs

        inputs = Inputs(paths, format, time_unit, options.pop("columns", None))
        import_module(f"{__name__}.{module}").run(inputs, **options)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pitchspell", message="%(prog)s %(version)s")
def main() -> None:
    """Pitch spelling: choose G# or Ab for MIDI note 68.

    Reads MIDI, MusicXML, MuseScore, kern, MuseData, ABC, MEI, and tables in CSV, TSV, JSON or Parquet.

    \b
    Examples:
      pitchspell spell song.mid                        name the notes
      pitchspell spell song.mid -o song.musicxml       make a score
      pitchspell spell score.musicxml -o fixed.mxl     respell a badly spelt score
      pitchspell proofread score.musicxml              find the slips in a good score
      pitchspell key song.mid                          tell the key
    """
    relax_garbage_collection()


@main.command()
@click.argument("paths", metavar="[FILE]...", nargs=-1, type=_PATH)
@click.option("-a", "--algorithm", metavar="PRESET", help="See 'pitchspell algorithms' for the presets.")
@_settings
@click.option("--key", metavar="KEY", help="Spell in this key, such as 'C# major', 'eb minor' or 'D dorian'.")
@click.option(
    "--plain", is_flag=True, help="Write no Cb, Fb, E#, B# or double accidental outside the signature."
)
@click.option("--mark", is_flag=True, help="Colour the notes of a MusicXML or MuseScore score that change.")
@click.option(
    "--via",
    type=click.Choice(["musescore"], case_sensitive=False),
    help="Let MuseScore find the bars and voices of a free performance, when making a score.",
)
@click.option("--time-signature", metavar="N/D", help="Give a new score this time signature, such as 3/4.")
@_output("A .csv, .json, .parquet, .musicxml, .mxl, .mscz, .mscx or .krn file, or a folder/ for several.")
@_to(*_TABLES, *_SCORES)
@_overwrite
@click.option("--keep-columns", is_flag=True, help="Add the names to a table's own columns and rows.")
@_format
@_time_unit
@_columns
def spell(**options: Any) -> None:
    """Name the notes of files or folders.

    Prints CSV, unless -o names a file. With - or no FILE, reads CSV from standard input.

    A MusicXML, MuseScore or kern file that is written in its own format differs only in its spellings and
    accidentals. Key signatures and MIDI key events decide the enharmonic side, unless --key does. Chord
    symbols name their own tones.

    \b
    Examples:
      pitchspell spell song.mid --key "Gb major" -o song.musicxml
      pitchspell spell score.musicxml -o score.musicxml --overwrite
      pitchspell spell scores/ -o respelt/
      pitchspell spell notes.csv -a ps13 --set k_pre=33 -o names.json
    """
    _run("respelling", **options)


@main.command()
@click.argument("paths", metavar="PATH...", nargs=-1, type=_PATH, required=True)
@_output("A .html page, a .csv, .json or .parquet table, the corrected score, or a folder/ for several.")
@_to(*_TABLES, *_SCORES, "html")
@click.option("--wrong-notes", is_flag=True, help="Also look for wrong pitches, such as a forgotten sharp.")
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    default=MIN_CONFIDENCE,
    show_default=True,
    metavar="P",
    help="Lower finds more slips, and doubts more notes that are right.",
)
@click.option("--apply", type=_FILE, metavar="FILE", help="Make just the corrections in a table of findings.")
@click.option(
    "--accept", type=_FILE, multiple=True, metavar="FILE", help="Do not report the findings in this table."
)
@click.option("--check", is_flag=True, help="Exit with status 1 if there is a finding.")
@click.option(
    "--findings-status",
    type=click.IntRange(1, 125),
    metavar="N",
    help="Like --check, with status N, such as 3. A file that cannot be read still gives 1.",
)
@_overwrite
@_format
@_time_unit
def proofread(**options: Any) -> None:
    """Find the slips in scores.

    Looks for wrong names, such as Gb for F#, and accepts the enharmonic side that each passage and part is
    on. Looks for wrong pitches only with --wrong-notes, and rarely finds a wrong octave. Never looks at
    rhythm, or for missing or extra notes. For a score that is misspelt throughout, use 'pitchspell spell'.

    MusicXML, MuseScore and kern files can be corrected. By itself, -o changes no pitch. To choose the
    corrections, write a table, delete the rows that you reject, and give it to --apply, with -o or
    --overwrite.

    \b
    Examples:
      pitchspell proofread score.musicxml -o corrected.musicxml
      pitchspell proofread score.musicxml --wrong-notes -o findings.csv
      pitchspell proofread score.musicxml --apply findings.csv -o corrected.musicxml
      pitchspell proofread score.musicxml --wrong-notes --accept findings.csv --check
      pitchspell proofread scores/ --check
    """
    _run("proofreading", **options)


@main.command()
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=_PATH)
@click.option("--local", is_flag=True, help="List the passages of each movement, with their own keys.")
@_output("A .csv, .json or .parquet file.")
@_to(*_TABLES)
@_format
@_time_unit
@_columns
def key(**options: Any) -> None:
    """Tell the key of each movement, and follow its modulations.

    The tonic and the mode come from the pitches and their timing. Written names or key signatures only choose
    between such keys as F# major and Gb major. Music that is too short or has no key gets none.

    \b
    Examples:
      pitchspell key song.mid
      pitchspell key scores/ --local -o keys.csv
    """
    _run("key_finding", **options)


@main.command()
@click.argument("paths", metavar="[FILE]...", nargs=-1, type=_PATH)
@_output("A .csv, .json or .parquet file.")
@_to(*_TABLES)
@_format
@_time_unit
@_columns
def notes(**options: Any) -> None:
    """Show the notes as read, with their written names.

    Times are milliseconds. Pitches and names are as they sound, also in transposing parts.

    \b
    Examples:
      pitchspell notes score.musicxml
      pitchspell notes scores/ -o notes.parquet
    """
    _run("reading", **options)


@main.command()
@click.argument("paths", metavar="PATH...", nargs=-1, type=_PATH, required=True)
@click.option("-a", "--algorithm", "algorithms", multiple=True, metavar="PRESET", help="Repeat to compare.")
@_settings
@click.option(
    "--predictions",
    type=_FILE,
    metavar="FILE",
    help="Score the names in a CSV or Parquet file, which any program may have spelt.",
)
@click.option("--list", "listing", is_flag=True, help="List where the first preset disagrees with the score.")
@click.option(
    "--limit",
    type=click.IntRange(0),
    default=50,
    show_default=True,
    help="Rows of the list shown; 0 for all.",
)
@_output("Write the errors of each movement, or the whole list, to a .csv, .json or .parquet file.")
@_to(*_TABLES)
@_format
@_time_unit
@_columns
def evaluate(**options: Any) -> None:
    """Spell scores again and compare with what is written.

    The algorithms see neither names nor key signatures. A whole movement on the other enharmonic side (Db
    major for C# major) counts in the strict errors only. Local errors forgive a passage on the other side
    too, and count it as a side change.

    The file of --predictions has the column name or fifths. With the columns movement, onset and midi, its
    rows may be in any order. Without them, they are in the order that 'pitchspell notes' shows.

    --list shows where an algorithm disagrees, on the side of the score's key signatures. To find slips, use
    'pitchspell proofread'.

    \b
    Examples:
      pitchspell evaluate scores/ -a ps13 -a ccop01
      pitchspell evaluate score.musicxml --list
    """
    _run("evaluating", **options)


@main.command()
@click.argument("presets", metavar="[PRESET]...", nargs=-1)
def algorithms(presets: tuple[str, ...]) -> None:
    """List the algorithms, their presets, parameters and papers.

    \b
    Examples:
      pitchspell algorithms
      pitchspell algorithms ps13 camopt
    """
    with reporting():
        from pitchspell.cli import catalogue

        catalogue.run(presets)


@main.command()
@click.argument("supplement", type=_FILE)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, file_okay=False),
    default="recomputed",
    show_default=True,
    metavar="FOLDER",
    help="Where to write the tables.",
)
def tables(supplement: Path, output: Path) -> None:
    """Compute a study's tables again from its supplement.

    Makes the leaderboard, the summary and the paired tests from the errors per movement, and fails if one
    of them differs from the table in the supplement.

    \b
    Examples:
      pitchspell tables supplement.zip
    """
    with reporting():
        from pitchspell.cli import recomputing

        recomputing.run(supplement, output)
