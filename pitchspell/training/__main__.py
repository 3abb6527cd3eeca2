"""The jobs of the workflow's target ``train``. A corpus is named by the folder of its note table."""

import argparse
import inspect
import logging
import sys
from pathlib import Path
from typing import Any

from pitchspell.errors import PitchspellError
from pitchspell.training import jobs
from pitchspell.training.settings import SETTINGS

_OPTIONS: dict[str, dict[str, Any]] = {
    "notes": {"type": Path, "nargs": "+", "help": "note tables"},
    "evaluation": {"type": Path, "nargs": "+", "help": "the note tables that nothing trained on may match"},
    "split": {"type": Path, "help": "each training movement's part"},
    "works": {"type": Path, "help": "the split with its reasons"},
    "network": {"type": Path, "help": "the output of the job `network`"},
    "preset": {"choices": SETTINGS},
    "seed": {"type": int},
    "output": {"type": Path},
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m pitchspell.training", description=__doc__)
    commands = parser.add_subparsers(required=True)
    for job in (jobs.split, jobs.network, jobs.sides, jobs.assess):
        command = commands.add_parser(job.__name__, help=job.__doc__)
        command.set_defaults(job=job)
        for name in inspect.signature(job).parameters:
            command.add_argument(f"--{name}", required=True, **_OPTIONS[name])
    arguments = vars(parser.parse_args())
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    try:
        arguments.pop("job")(**arguments)
    except PitchspellError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
