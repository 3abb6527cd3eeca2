"""Measure pitchspell beside partitura and music21, and print Markdown tables."""

import argparse
import os
from importlib import import_module
from pathlib import Path

from benchmarks.measuring import ROOT, machine

# Each is a function that takes the mirror's folder and returns a table.
TOPICS = {
    "families": "spellers",
    "modern": "spellers",
    "layers": "layers",
    "keys": "keys",
    "release": "release",
    "configurations": "spellers",
    "grid": "spellers",
    "melisma": "spellers",
    "live": "live",
    "growth": "growth",
    "memory": "memory",
    "readers": "readers",
    "proofreading": "proofreading",
    "making_scores": "making_scores",
    "startup": "startup",
    "workflow": "workflow",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--mirror",
        type=Path,
        metavar="DIR",
        help="folder of offline copies of the corpora (default: PITCHSPELL_MIRROR, or ../shared/mirror)",
    )
    parser.add_argument(
        "--only",
        action="append",
        choices=TOPICS,
        help="a topic to run; may be repeated (default: all)",
    )
    arguments = parser.parse_args()
    if arguments.mirror and not arguments.mirror.is_dir():
        parser.error(f"--mirror: {arguments.mirror} is not a folder")
    usual = os.environ.get("PITCHSPELL_MIRROR", "").split(os.pathsep)[0] or ROOT.parent / "shared" / "mirror"
    mirror = arguments.mirror or Path(usual)

    # Idle worker threads burn CPU time. The libraries read these on import, so topics are imported late.
    os.environ.update(POLARS_MAX_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    print(machine(), flush=True)
    for topic in arguments.only or TOPICS:
        measure = getattr(import_module(f"benchmarks.{TOPICS[topic]}"), topic)
        print(f"\n{measure(mirror).markdown()}", flush=True)


if __name__ == "__main__":
    main()
