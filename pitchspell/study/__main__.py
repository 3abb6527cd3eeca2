"""Run one job: ``python -m pitchspell.study TICKET``

The work is done in a child process, so that the log can say how it ended, whatever a user's speller does.
"""

import faulthandler
import json
import os
import pickle
import resource
import signal
import sys
import time
import warnings
from importlib import import_module
from pathlib import Path

from pitchspell.errors import PitchspellError, ending_of
from pitchspell.startup import relax_garbage_collection
from pitchspell.study.digests import state_of
from pitchspell.study.locks import wait_for
from pitchspell.study.ticket import Ticket

_EXPLAINED = 113  # the exit status of a child that has said what went wrong


def main(ticket: Ticket) -> None:
    """Run a job. Raise `PitchspellError` if its code or its inputs change meanwhile, or if it ends early."""
    ticket.watched |= {path: state_of(path) for path in ticket.inputs}
    ticket.check()
    wait_for(ticket.watched)
    started = time.time()
    if not (child := os.fork()):
        _work(ticket)
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the child gets Ctrl-C too
    signal.signal(signal.SIGTERM, lambda number, _: os.kill(child, number))
    _, ending, usage = os.wait4(child, 0)
    status = os.waitstatus_to_exitcode(ending)
    _record_usage(ticket, started, usage)
    if status == _EXPLAINED:
        sys.exit(1)
    ticket.check()
    if status or not all(path.exists() for path in ticket.outputs):
        raise PitchspellError(f"the job {ending_of(status)} before its work was done")


def _record_usage(ticket: Ticket, started: float, usage: resource.struct_rusage) -> None:
    """Say beside the log where and when the job ran, and what it used, so that requests can follow that."""
    facts = {
        "host": os.getenv("SLURMD_NODENAME") or os.uname().nodename,
        "slurm_job": os.getenv("SLURM_JOB_ID"),
    }
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    used = {
        "started": started,
        "ended": time.time(),
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "peak_mb": megabytes,
    }
    ticket.log.with_suffix(".usage.json").write_text(json.dumps(facts | used))


def _work(ticket: Ticket) -> None:
    relax_garbage_collection()
    faulthandler.enable()
    # Snakemake sets OMP_NUM_THREADS to the job's threads. Polars, numba and BLAS read their own on import.
    for variable in ("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[variable] = os.environ.get("OMP_NUM_THREADS", "1")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    Ticket.current = ticket
    try:
        import_module(f"{__package__}.jobs.{ticket.job}").run(ticket.settings, **ticket.files)
    except PitchspellError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(_EXPLAINED)


if __name__ == "__main__":
    try:
        main(pickle.loads(Path(sys.argv[1]).read_bytes()))
    except PitchspellError as error:
        sys.exit(f"error: {error}")
