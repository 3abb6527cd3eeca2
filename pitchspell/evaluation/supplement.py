"""Compute the tables of a study again from its supplement, with neither the music nor Snakemake."""

import json
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile

import polars as pl

from pitchspell.errors import PitchspellError, naming
from pitchspell.evaluation.tables import study_tables

FORMAT_VERSION = 1
# It has the ``format_version``, the study's ``settings``, and the names of the files ``errors`` and ``seen``.
MANIFEST = "study.json"


def recomputed(path: Path) -> dict[str, tuple[pl.DataFrame, bytes]]:
    """Return each table by its name, as it is computed now and as the supplement holds it.

    Raise `PitchspellError` if the file is not a whole supplement.
    """
    try:
        with naming(path), ZipFile(path) as archive, TemporaryDirectory() as folder:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format_version"] > FORMAT_VERSION:
                raise PitchspellError("a later version of pitchspell made it, so upgrade to read it")
            files = [Path(archive.extract(name, folder)) for name in (manifest["seen"], *manifest["errors"])]
            tables = study_tables(files[1:], files[0], manifest["settings"])
            return {name: (tables[name], archive.read(f"results/tables/{name}.csv")) for name in tables}
    except OSError as error:
        raise PitchspellError(f"{path}: {error.strerror}") from error
    except (BadZipFile, zlib.error, EOFError, RuntimeError, KeyError, TypeError, ValueError) as error:
        raise PitchspellError(f"{path}: not a whole supplement of a study ({error})") from error
