"""The jobs of the workflow's target ``train``. A corpus is named by the folder of its note table."""

import argparse
import logging
import sys
from pathlib import Path

from pitchspell.errors import PitchspellError
from pitchspell.training import jobs
from pitchspell.training.settings import SETTINGS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m pitchspell.training", description=__doc__)
    commands = parser.add_subparsers(required=True)
    for job in (jobs.split, jobs.network, jobs.sides):
        command = commands.add_parser(job.__name__, help=job.__doc__)
        command.set_defaults(job=job)
        command.add_argument("--notes", type=Path, nargs="+", required=True, help="the training corpora")
        command.add_argument("--output", type=Path, required=True)
        if job is jobs.split:
            command.add_argument(
                "--evaluation", type=Path, nargs="+", required=True, help="all other corpora"
            )
            command.add_argument(
                "--works", type=Path, required=True, help="output: the split with its reasons"
            )
            continue
        command.add_argument("--works", type=Path, required=True)
        command.add_argument("--preset", choices=SETTINGS, required=True)
        command.add_argument("--seed", type=int, default=0)
        if job is jobs.sides:
            command.add_argument("--network", type=Path, required=True)
    arguments = vars(parser.parse_args())
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    try:
        arguments.pop("job")(**arguments)
    except PitchspellError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
