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
    versions = {"python": platform.python_version(), "pitchspell": pitchspell.__version__}
    record = settings.record() | {"versions": versions | {name: _version(name) for name in _LIBRARIES}}
    for more in (facts, Ticket.current.seal() if Ticket.current else {}):
        record |= {key: record[key] | value if record.get(key) else value for key, value in more.items()}
    return (read_provenance(made_from) if made_from else {}) | {step: record}


def imported_versions() -> dict[str, str]:
    """Return the version of every installed library that this process has imported."""
    libraries = {library for module in list(sys.modules) for library in _distributions().get(module, ())}
    return {library: _version(library) for library in sorted(libraries)}
