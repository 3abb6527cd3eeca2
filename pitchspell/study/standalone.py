"""Call a user's function in an environment of its own. This script imports nothing of ours, only polars.

    python standalone.py train FUNCTION KEYWORDS NOTES MODEL
    python standalone.py spell FUNCTION KEYWORDS NOTES SPELLINGS [MODEL]
    python standalone.py libraries

``KEYWORDS`` is JSON. The last form lists what is installed.
"""

from __future__ import annotations

import csv
import faulthandler
import json
import os
import pickle
import sys
from importlib import import_module, metadata
from pathlib import Path
from typing import Any


def train(function: str, keywords: str, notes: str, model: str) -> None:
    """Store what the function makes of the movements."""
    trained = _load(function)(_movements(notes), **json.loads(keywords))
    try:
        dumps = import_module("cloudpickle").dumps  # which can also store a lambda
    except ImportError:
        dumps = pickle.dumps
    Path(model).write_bytes(dumps(trained))


def spell(function: str, keywords: str, notes: str, spellings: str, model: str | None = None) -> None:
    """Write the function's names for each movement."""
    speller, given = _load(function), json.loads(keywords)
    given.update({"model": pickle.loads(Path(model).read_bytes())} if model else {})
    rows: list[list[Any]] = [["name"]]
    for movement in _movements(notes):
        print(f"Spelling movement {movement['movement'][0]}", file=sys.stderr, flush=True)
        if len(names := list(speller(movement.clone(), **given))) != len(movement):
            sys.exit(f"error: got {len(names)} names for {len(movement)} notes")
        rows += ([name] for name in names)
    with Path(spellings).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def libraries() -> None:
    """Print the name and version of Python, and of each library."""
    print("python", sys.version.split()[0])
    for library in metadata.distributions():
        print(library.metadata["Name"], library.version)


def _load(function: str) -> Any:
    module, _, name = function.partition(":")
    return getattr(import_module(module), name)


def _movements(path: str) -> list[Any]:
    """Return the tables that the function would get in our own environment."""
    try:
        import polars as pl
    except ImportError:
        sys.exit("error: a function gets its notes as a polars DataFrame, so add polars to its environment")
    table = pl.read_csv(Path(path).read_bytes(), infer_schema_length=0)
    kinds = {"movement": pl.String, "name": pl.String, "metre": pl.String, "beat": pl.Float64}
    table = table.cast({name: kinds.get(name, pl.Int64) for name in table.columns})
    # Our CSV puts an apostrophe before text that a spreadsheet would run.
    return table.with_columns(pl.col("movement").str.replace(r"^'([=+\-@\t\r\n])", "$1")).partition_by(
        "movement"
    )


if __name__ == "__main__":
    faulthandler.enable()
    sys.path[:1] = [str(Path.cwd())]
    sys.path += filter(None, os.getenv("PITCHSPELL_IMPORTS", "").split(os.pathsep))
    globals()[sys.argv[1]](*sys.argv[2:])
