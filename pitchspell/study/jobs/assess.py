"""Score the shipped spellers for the model card; on a training corpus, only its test part."""

from pathlib import Path

import polars as pl

from pitchspell.storage import read_csv, read_table, write_csv
from pitchspell.study.settings import JobSettings
from pitchspell.training.assessment import assess, with_percentages
from pitchspell.training.split import HELD_OUT_PIANISTS, notes_of_part, work_of


def run(settings: JobSettings, notes: list[Path], split: Path, unassessed: Path, table: Path) -> None:
    """Write to `table` the figures of each of `notes`, without the movements that `unassessed` lists."""
    parts, left_out = read_csv(split), read_csv(unassessed)
    rows: list[dict[str, object]] = []
    for path in notes:
        corpus = path.parent.name
        music = read_table(path).join(
            left_out.filter(corpus=corpus), on="movement", how="anti", maintain_order="left"
        )
        if corpus in parts["corpus"]:
            music = notes_of_part(music, parts, corpus, "test")
        pianists = [
            name for name in music["movement"].unique() if work_of(name).startswith(HELD_OUT_PIANISTS)
        ]
        subsets = {path.stem: music, "held-out pianists": music.filter(pl.col("movement").is_in(pianists))}
        rows += (
            {"corpus": corpus, "variant": name, **assess(part)} for name, part in subsets.items() if len(part)
        )
    write_csv(with_percentages(pl.DataFrame(rows)), table)
