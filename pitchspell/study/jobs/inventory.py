"""What went in: the corpora, the files that had problems, and the provenance of every stored table."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

import pitchspell
from pitchspell.corpora.git import state_of
from pitchspell.files import write_text
from pitchspell.storage import read_provenance, read_table, write_each, write_table
from pitchspell.study.settings import StudySettings
from pitchspell.study.ticket import Ticket

_DESCRIBED = ("repository", "commit", "digest", "licence", "credit")


def run(
    settings: StudySettings,
    notes: list[Path],
    results: list[Path],
    movements: list[Path],
    problems: list[Path],
    tables: list[Path],
    provenance: Path,
) -> None:
    """Write the `tables` of corpora and problems, and the `provenance` of the `notes` and `results`.

    `notes`, `movements` and `problems` have a file for each corpus, in the same order. The licence in each
    table of movements is also brought up to date.
    """
    files = {path.as_posix(): _provenance(path, settings.corpora) for path in (*notes, *results)}
    corpora, problem_tables = [], []
    for paths in zip(notes, movements, problems, strict=True):
        corpus = files[paths[0].as_posix()]["notes"]["corpus"]
        note_table, movement_table, problem_table = map(read_table, paths)
        _update_licence(paths[1], movement_table, corpus["licence"])
        sizes = {
            "composers": movement_table["composer"].n_unique(),
            "movements": len(movement_table),
            "notes": len(note_table),
            "scored_on": "held-out part" if corpus["split"] else "all",
        }
        corpora.append({"corpus": corpus["name"], **sizes, **{key: corpus[key] for key in _DESCRIBED}})
        problem_tables.append(problem_table.select(pl.lit(corpus["name"]).alias("corpus"), pl.all()))
    all_problems, read_anyway = pl.concat(problem_tables), pl.col("outcome") == "warning"
    listed = {
        "corpora": pl.DataFrame(corpora, infer_schema_length=None),
        "skipped-files": all_problems.remove(read_anyway),
        "reader-warnings": all_problems.filter(read_anyway).drop("outcome"),
    }
    write_each(listed, tables)

    commit, dirty = state_of(Path(pitchspell.__file__).parent.parent)
    run = {"commit": commit, "dirty": dirty, **(Ticket.current.run if Ticket.current else {})}
    run |= {key: value for key, value in settings.record().items() if key not in ("source_hash", "corpora")}
    write_text(provenance, json.dumps({"format_version": 1, "run": run, "files": files}, indent=1) + "\n")


def _provenance(path: Path, descriptions: Mapping[str, Any]) -> dict[str, Any]:
    provenance = read_provenance(path)
    provenance["notes"]["corpus"] |= descriptions[provenance["notes"]["corpus"]["name"]]
    return provenance


def _update_licence(path: Path, movements: pl.DataFrame, licence: str) -> None:
    """Put an edited licence in a table of movements. Its time is kept, so that nothing is spelt again."""
    if (movements["licence"] != licence).any():
        before = path.lstat()
        write_table(movements.with_columns(licence=pl.lit(licence)), path, read_provenance(path))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
