"""What each stored table records about how it was made."""

import platform
import sys
from functools import cache
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import Any

import pitchspell
from pitchspell.storage import read_provenance
from pitchspell.study.settings import JobSettings
from pitchspell.study.ticket import Ticket

_LIBRARIES = ("numpy", "numba", "polars", "lxml", "mido", "music21")

_version = cache(version)
_distributions = cache(packages_distributions)


def stamp(step: str, settings: JobSettings, made_from: Path | None = None, **facts: Any) -> dict[str, Any]:
    """Return the provenance of the file `made_from`, with this job's record under `step`.

    The record has the settings, the versions of the libraries and the ticket's seal. `facts` are known only
    once the job has run, and are added to any settings of the same names.
    """
    record = settings.record() | {"versions": _our_versions()}
    for more in (facts, Ticket.current.seal() if Ticket.current else {}):
        record |= {key: record[key] | value if record.get(key) else value for key, value in more.items()}
    return (read_provenance(made_from) if made_from else {}) | {step: record}


def imported_versions() -> dict[str, str]:
    """Return the version of our libraries, and of every other that this process has imported."""
    libraries = {library for module in list(sys.modules) for library in _distributions().get(module, ())}
    return _our_versions() | {library: _version(library) for library in sorted(libraries)}


def _our_versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "pitchspell": pitchspell.__version__}
    return versions | {name: _version(name) for name in _LIBRARIES}
