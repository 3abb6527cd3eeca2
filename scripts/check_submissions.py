"""Check a run on Slurm by the records of its jobs: ``check_submissions.py SUBMISSIONS LOGS [ENTRY]...``

SUBMISSIONS has squeue's ``%A %l %m``. The requests of the named entries, which are a user's, are not checked.
"""

import json
import sys
from pathlib import Path
from typing import Any

_LEAST_AT_ONCE, _MOST_MINUTES, _MOST_TIMES_THE_MEMORY = 16, 30, 4

Job = dict[str, Any]


def main(submissions: str, logs: str, *own: str) -> None:
    records = (path for path in Path(logs).rglob("*.usage.json") if path.name.split(".")[0] not in own)
    jobs = [job for path in records if (job := json.loads(path.read_bytes()))["slurm_job"]]
    busiest = max(_at_once(jobs), key=len)
    nodes = sorted({job["host"] for job in busiest})
    print(f"{len(busiest)} jobs ran at once, on {', '.join(nodes)}.")
    faults = [] if len(busiest) >= _LEAST_AT_ONCE and len(nodes) > 1 else ["the cluster was hardly used"]

    print("submission  jobs  minutes asked  MB asked  MB used")
    for number, limit, memory in sorted(map(str.split, Path(submissions).read_text().splitlines())):
        if members := [job for job in jobs if job["slurm_job"] == number]:
            minutes, asked = _minutes(limit), float(memory[:-1]) * 1024 ** "MG".index(memory[-1])
            # This leaves out the memory of Snakemake itself.
            used = max(sum(job["peak_mb"] for job in running) for running in _at_once(members))
            print(f"{number:>10} {len(members):5} {minutes:14} {asked:9.0f} {used:8.0f}")
            if minutes > _MOST_MINUTES or not used <= asked <= _MOST_TIMES_THE_MEMORY * used:
                faults.append(f"the request of submission {number} does not fit its use")
    sys.exit("\n".join(faults) or None)


def _at_once(jobs: list[Job]) -> list[list[Job]]:
    """Return the jobs that were running when each job started."""
    return [[each for each in jobs if each["started"] <= job["started"] < each["ended"]] for job in jobs]


def _minutes(limit: str) -> int:
    """Read ``[DAYS-][HOURS:]MINUTES:SECONDS``."""
    parts = reversed(limit.replace("-", ":").split(":")[:-1])
    return sum(int(part) * size for part, size in zip(parts, (1, 60, 1440), strict=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
