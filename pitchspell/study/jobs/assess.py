"""Score the shipped spellers for the model card; on a training corpus, only its test part."""

from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.storage import read_csv, read_table, write_csv
from pitchspell.training.assessment import assess


def run(settings: dict[str, Any], notes: list[Path], split: list[Path], table: list[Path]) -> None:
    parts, rows = read_csv(split[0]), []
    for path in notes:
        corpus, music = path.parent.name, read_table(path)
        if corpus in parts["corpus"]:
            music = music.join(parts.filter(corpus=corpus, part="test"), on="movement", how="semi")
        if len(music):
            rows.append({"corpus": corpus, "variant": path.stem, **assess(music)})
    write_csv(pl.DataFrame(rows), table[0])
