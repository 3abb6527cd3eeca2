"""What each stored table records about how it was made."""

import platform
import sys
from collections.abc import Mapping
from functools import cache
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import Any

import pitchspell
from pitchspell.storage import read_provenance

_LIBRARIES = ("numpy", "numba", "polars", "lxml", "mido", "music21")

_version = cache(version)
_distributions = cache(packages_distributions)


def stamp(step: str, settings: Mapping[str, Any], made_from: Path | None = None) -> dict[str, Any]:
    """Return the provenance of the file `made_from`, with the settings and library versions under `step`.

    Further ``versions`` in the settings are kept.
    """
    versions = {"python": platform.python_version(), "pitchspell": pitchspell.__version__}
    versions |= {library: _version(library) for library in _LIBRARIES}
    earlier = read_provenance(made_from) if made_from else {}
    return earlier | {step: {**settings, "versions": {**settings.get("versions", {}), **versions}}}


def imported() -> dict[str, Any]:
    """Return, under ``versions``, the version of every installed library that this process has imported."""
    libraries = {library for module in list(sys.modules) for library in _distributions().get(module, ())}
    return {"versions": {library: _version(library) for library in sorted(libraries)}}
