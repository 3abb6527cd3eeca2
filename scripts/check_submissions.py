"""Check a run on Slurm, for ``check-slurm``.

    check_submissions.py watch MEMORY
    check_submissions.py check SUBMISSIONS MEMORY LOGS [ENTRY]...

The first keeps the file MEMORY up to date. SUBMISSIONS has squeue's ``%A %l %m``. The requests of the named
entries, which are a user's, are not checked.
"""

import json
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

from pitchspell.files import write_text

_LEAST_AT_ONCE, _MOST_MINUTES, _MOST_TIMES_THE_MEMORY = 16, 30, 4


def watch(memory: str) -> None:
    """Keep the most megabytes that the processes of each submission have held together."""
    peaks: Counter[str] = Counter()
    while True:
        now: Counter[str] = Counter()
        for process in psutil.process_iter():
            with suppress(psutil.Error, KeyError):
                now[process.environ()["SLURM_JOB_ID"]] += process.memory_info().rss // 2**20
        peaks |= now
        write_text(Path(memory), json.dumps(peaks))
        time.sleep(0.5)


def check(submissions: str, memory: str, logs: str, *own: str) -> None:
    """Exit with a message unless many jobs ran at once, and every request fits its use."""
    peaks = json.loads(Path(memory).read_bytes())
    records = (path for path in Path(logs).rglob("*.usage.json") if path.name.split(".")[0] not in own)
    jobs = [job for path in records if (job := json.loads(path.read_bytes()))["slurm_job"]]
    busiest = max(([j for j in jobs if j["started"] <= job["started"] < j["ended"]] for job in jobs), key=len)
    nodes = sorted({job["host"] for job in busiest})
    print(f"{len(busiest)} jobs ran at once, on {', '.join(nodes)}.")
    faults = [] if len(busiest) >= _LEAST_AT_ONCE and len(nodes) > 1 else ["the cluster was hardly used"]

    print("submission  jobs  minutes asked  MB asked  MB used")
    for number, limit, request in sorted(map(str.split, Path(submissions).read_text().splitlines())):
        if members := [job for job in jobs if job["slurm_job"] == number]:
            minutes, asked = _minutes(limit), float(request[:-1]) * 1024 ** "MG".index(request[-1])
            used = peaks[number]
            print(f"{number:>10} {len(members):5} {minutes:14} {asked:9.0f} {used:8.0f}")
            if minutes > _MOST_MINUTES or not used <= asked <= _MOST_TIMES_THE_MEMORY * used:
                faults.append(f"the request of submission {number} does not fit its use")
    sys.exit("\n".join(faults) or None)


def _minutes(limit: str) -> int:
    """Read ``[DAYS-][HOURS:]MINUTES:SECONDS``."""
    parts = reversed(limit.replace("-", ":").split(":")[:-1])
    return sum(int(part) * size for part, size in zip(parts, (1, 60, 1440), strict=False))


if __name__ == "__main__":
    {"watch": watch, "check": check}[sys.argv[1]](*sys.argv[2:])
