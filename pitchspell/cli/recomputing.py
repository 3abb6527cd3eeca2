"""``pitchspell tables``: compute the tables of a supplement again, and compare them with those in it."""

from pathlib import Path

import click

from pitchspell.evaluation.supplement import recomputed
from pitchspell.storage import write_csv


def run(supplement: Path, output: Path) -> None:
    for name, (table, stored) in recomputed(supplement).items():
        write_csv(table, path := output / f"{name}.csv")
        verdict = "the same as" if path.read_bytes() == stored else "DIFFERS from the table"
        click.echo(f"{path}: {verdict} in the supplement")
