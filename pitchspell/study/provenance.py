"""What each stored table records about how it was made."""

import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pitchspell
from pitchspell.storage import read_provenance

_LIBRARIES = ("numpy", "numba", "polars", "lxml", "mido", "music21")


def stamp(step: str, settings: Mapping[str, Any], made_from: Path | None = None) -> dict[str, Any]:
    """Return the provenance of the file `made_from`, with the settings and library versions under `step`."""
    versions = {"python": platform.python_version(), "pitchspell": pitchspell.__version__}
    versions |= {library: version(library) for library in _LIBRARIES}
    earlier = read_provenance(made_from) if made_from else {}
    return earlier | {step: {**settings, "versions": versions}}
