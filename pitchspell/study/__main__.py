"""Run one job: ``python -m pitchspell.study JOB SETTINGS_JSON --NAME FILE... --NAME FILE...``"""

import json
import os
import sys
import warnings
from importlib import import_module
from pathlib import Path

from pitchspell.errors import PitchspellError
from pitchspell.startup import relax_garbage_collection


def main(job: str, settings: str, *arguments: str) -> None:
    """Call the `run` of a job's module with its settings and its lists of files.

    A `PitchspellError` ends the process with one message and a failing exit status.
    """
    relax_garbage_collection()
    # Snakemake sets OMP_NUM_THREADS to the job's threads. Polars, numba and BLAS read their own on import.
    for variable in ("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[variable] = os.environ.get("OMP_NUM_THREADS", "1")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"

    files: dict[str, list[Path]] = {}
    for argument in arguments:
        if argument.startswith("--"):
            paths = files[argument[2:]] = []
        else:
            paths.append(Path(argument))
    try:
        import_module(f"{__package__}.jobs.{job}").run(json.loads(settings), **files)
    except PitchspellError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])
