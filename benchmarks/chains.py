"""Estimate, from the recorded times of a finished run, how long it would take on more cores."""

import heapq
import json
import os
import pickle
import sys
import tempfile
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import process_seconds
from pitchspell.study.settings import PredictionSettings
from pitchspell.study.ticket import FOLDER, Ticket

_COMPILE = """
import json, sys, pitchspell
rows = range(48)
notes = [60 + 5 * i % 13 for i in rows], [500 * (i // 4) for i in rows], [400 + i for i in rows], [1] * 48
for preset, parameters in json.loads(sys.argv[1]).items():
    pitchspell.spell(*notes, algorithm=preset, **parameters)
"""


class Step(NamedTuple):
    seconds: float
    after: set[str]


def recorded_steps(folder: Path) -> dict[str, Step]:
    """Return each job of the run in a folder by its log, and the compiling of each family."""
    tickets: list[Ticket] = [pickle.loads(path.read_bytes()) for path in (folder / FOLDER).rglob("*.ticket")]
    makers = {output: str(ticket.log) for ticket in tickets for output in ticket.outputs}
    steps: dict[str, Step] = {}
    families: dict[str, dict[str, object]] = {}
    for ticket in tickets:
        files = (
            file
            for named in ticket.files.values()
            for file in (named if isinstance(named, list) else [named])
        )
        after = {makers[file] for file in files if file in makers} - {str(ticket.log)}
        if isinstance(settings := ticket.settings, PredictionSettings) and settings.scoring:
            after.add(name := f"compiling {settings.modules['family']}")
            families.setdefault(name, {})[settings.target] = {
                key: settings.parameters[key] for key in settings.downloads
            }
        usage = json.loads((folder / ticket.log).with_suffix(".usage.json").read_bytes())
        steps[str(ticket.log)] = Step(usage["cpu_seconds"], after)
    return steps | {
        name: Step(_compiling_seconds(presets, folder), set()) for name, presets in families.items()
    }


def longest_chain(steps: dict[str, Step]) -> list[str]:
    """Return the steps that must follow each other and take longest together."""
    chains: dict[str, tuple[float, list[str]]] = {}
    for name in TopologicalSorter({name: step.after for name, step in steps.items()}).static_order():
        seconds, names = max((chains[each] for each in steps[name].after), default=(0, []))
        chains[name] = seconds + steps[name].seconds, [*names, name]
    return max(chains.values())[1]


def scheduled_seconds(steps: dict[str, Step], cores: int) -> float:
    """Return when the last step ends, if each free core takes the longest step that is ready."""
    order = TopologicalSorter({name: step.after for name, step in steps.items()})
    order.prepare()
    ready: list[str] = []
    running: list[tuple[float, str]] = []
    now = 0.0
    while order.is_active():
        ready = sorted([*ready, *order.get_ready()], key=lambda name: steps[name].seconds)
        while ready and len(running) < cores:
            heapq.heappush(running, (now + steps[ready[-1]].seconds, ready.pop()))
        now, name = heapq.heappop(running)
        order.done(name)
    return now


def _compiling_seconds(presets: dict[str, object], folder: Path) -> float:
    with tempfile.TemporaryDirectory() as kernels:
        command = [sys.executable, "-c", _COMPILE, json.dumps(presets)]
        return process_seconds(command, os.environ | {"NUMBA_CACHE_DIR": kernels}, folder)[0]
