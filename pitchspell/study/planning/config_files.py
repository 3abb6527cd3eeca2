"""Read the files of ``config/``, and lay the user's own settings over them."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from pitchspell.errors import PitchspellError
from pitchspell.formats.source import read_text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_ALWAYS_TEXT = ("commit", "digest", "folder", "mirrors")  # which may happen to be all digits


def merged(layers: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Return the keys of all layers. A later value replaces an earlier one, but two mappings are merged."""
    result: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            both = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
            result[key] = merged([result[key], value]) if both else value
    return result


def with_users(ours: Mapping[str, Any], given: Mapping[str, Any], kinds: Collection[str]) -> dict[str, Any]:
    """Return our config under the user's. An entry with another source, of these `kinds`, replaces ours.

    So does a local corpus that has the name of one that we fetch, which a later release may have added.
    """
    entries, theirs = dict(ours.get("algorithms", {})), given.get("algorithms")
    for name, entry in theirs.items() if isinstance(theirs, Mapping) else ():
        if isinstance(entry, Mapping) and isinstance(old := entries.get(name), Mapping):
            old = old if any(kind in old for kind in kinds) else {"preset": name}
            if any(kind in entry and entry[kind] != old.get(kind) for kind in kinds):
                entries[name] = {}
    corpora, theirs = dict(ours.get("corpora", {})), given.get("corpora")
    for name, corpus in theirs.items() if isinstance(theirs, Mapping) else ():
        is_local = isinstance(corpus, Mapping) and ("folder" in corpus or "package" in corpus)
        if is_local and "repository" in (corpora.get(name) or ()):
            corpora[name] = {}
    sections = {"algorithms": entries, "corpora": corpora}
    return merged([{**ours, **{key: section for key, section in sections.items() if section}}, given])


def typed(config: Mapping[str, Any], arguments: Iterable[str]) -> dict[str, Any]:
    """Return the config with the values that the `arguments` of ``--config`` would have in a YAML file.

    Snakemake leaves their nested values as text. A value that came from elsewhere stays as it is.
    """
    result = dict(config)
    for argument in arguments:
        key, _, text = argument.partition("=")
        if key in result and key not in _ALWAYS_TEXT:
            with suppress(yaml.YAMLError):  # Snakemake has then taken it all for text
                result[key] = _typed(result[key], yaml.compose(text.strip("'\""), yaml.SafeLoader))
    return result


def _typed(value: Any, node: yaml.Node | None) -> Any:
    if isinstance(node, yaml.MappingNode) and isinstance(value, Mapping):
        nodes = {str(key.value): item for key, item in node.value if key.value not in _ALWAYS_TEXT}
        return {key: _typed(item, nodes.get(key)) for key, item in value.items()}
    if isinstance(node, yaml.SequenceNode) and isinstance(value, list) and len(value) == len(node.value):
        return list(map(_typed, value, node.value))
    if isinstance(node, yaml.ScalarNode) and node.value == value:
        return yaml.SafeLoader("").construct_object(node)
    return value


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
