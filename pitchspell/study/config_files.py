"""Read the files of ``config/``, and lay the user's own settings over them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import read_text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NOT_TEXT = re.compile(r"-?\d+(\.\d+)?|true|false|null", re.IGNORECASE)
_ALWAYS_TEXT = ("commit", "digest", "folder", "mirrors")  # which may happen to be all digits


def merged(layers: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Return the keys of all layers. A later value replaces an earlier one, but two mappings are merged."""
    result: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            both = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
            result[key] = merged([result[key], value]) if both else value
    return result


def typed(value: Any) -> Any:
    """Return the values of ``--config`` with their types. Snakemake leaves nested values as text."""
    if isinstance(value, Mapping):
        return {key: item if key in _ALWAYS_TEXT else typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(typed, value))
    return yaml.safe_load(value.lower()) if isinstance(value, str) and _NOT_TEXT.fullmatch(value) else value


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the keys of a YAML file in any usual encoding.

    Raise `PitchspellError`, naming the line, if the file is malformed or repeats a key.
    """
    text = read_text(path)
    try:
        _check_repeats(yaml.compose(text, _LOADER), path)
        content = yaml.load(text, _LOADER) or {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise PitchspellError(f"{place}: {getattr(error, 'problem', error)}") from error
    if not isinstance(content, dict):
        raise PitchspellError(f"{path}: expected keys and their values")
    return content


def _check_repeats(node: yaml.Node | None, path: Path) -> None:
    """Refuse a repeated key, which YAML would let replace the first."""
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if str(key.value) in seen:
                raise PitchspellError(f"{path}, line {key.start_mark.line + 1}: {key.value!r} is there twice")
            seen.add(str(key.value))
            _check_repeats(value, path)
