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
    """The provenance of `made_from`, with this step's settings and library versions added."""
    versions = {"python": platform.python_version(), "pitchspell": pitchspell.__version__}
    versions |= {library: version(library) for library in _LIBRARIES}
    earlier = read_provenance(made_from) if made_from else {}
    return earlier | {step: {**settings, "versions": versions}}
