"""Run Snakemake in a copy of a process that has imported it, which saves over a second each time."""

import atexit
import multiprocessing
import os
import sys
import tempfile
import threading
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["snakemake.cli", "snakemake.api", "smart_open", "jsonschema"])


def snakemake(arguments, folder, environment):
    """Return the exit status, and everything that was printed."""
    with tempfile.NamedTemporaryFile() as output:
        process = _CONTEXT.Process(target=_main, args=(arguments, folder, environment, output.name))
        process.start()
        process.join()
        return process.exitcode, Path(output.name).read_text()


def _main(arguments, folder, environment, output):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    sys.argv = ["snakemake", *arguments]
    try:
        main(arguments)
    finally:  # as at the end of a real process
        threading._shutdown()
        atexit._run_exitfuncs()
