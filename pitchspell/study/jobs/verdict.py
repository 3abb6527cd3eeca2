"""Fail if any computed figure differs from the published one without explanation."""

from pathlib import Path
from typing import Any

from pitchspell.errors import PitchspellError
from pitchspell.study.run_summary import differing


def run(settings: dict[str, Any], tables: list[Path]) -> None:
    if lines := differing(tables):
        raise PitchspellError("\n  ".join([f"{len(lines)} figures differ from the published ones:", *lines]))
