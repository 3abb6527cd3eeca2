"""``pitchspell tables``: compute the tables of a supplement again, and compare them with those in it."""

from pathlib import Path

import click

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.supplement import recomputed
from pitchspell.storage import write_csv


def run(supplement: Path, output: Path) -> None:
    different = []
    for name, (table, stored) in recomputed(supplement).items():
        write_csv(table, path := output / f"{name}.csv")
        if path.read_bytes() == stored:
            click.echo(f"{path}: the same as in the supplement")
        else:
            different.append(str(path))
    if different:
        raise PitchspellError(f"{supplement}: its tables differ from {', '.join(different)}")
