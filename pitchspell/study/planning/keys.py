"""Check the values of the keys that mean something to the study. ``config/README.md`` explains them."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pitchspell.corpora.columns import FURTHER_COLUMNS
from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import CACHE
from pitchspell.errors import PitchspellError, check_names, naming
from pitchspell.study.planning.signatures import signature_of

_PINS = ("repository", "commit", "digest", "path")


def checked_value(entry: str, key: str, value: Any) -> Any:
    """Return the value of a key of an entry, as its parts hold it. Raise `PitchspellError` if it is wrong."""
    with naming(key):
        return _downloads(entry, value) if key == "downloads" else _CHECKS[key](value)


def download_path(download: Corpus) -> str:
    """Return where a download's file lies once it is fetched."""
    return str(CACHE / download.name / download.paths[0])


def _of_type(kind: type, words: str) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if type(value) is not kind:
            raise PitchspellError(f"expected {words}, got {value!r}")
        return value

    return check


_text, _mapping = _of_type(str, "text"), _of_type(dict, "keys with their values")


def _names(value: Any) -> tuple[str, ...]:
    names = tuple(value) if isinstance(value, list) else (value,)
    if not all(isinstance(name, str) for name in names):
        raise PitchspellError(f"expected a list of names, got {value!r}")
    return names


def _columns(value: Any) -> tuple[str, ...]:
    check_names("column", _names(value), FURTHER_COLUMNS)
    return tuple(column for column in FURTHER_COLUMNS if column in _names(value))


def _existing(path: str) -> str:
    if not Path(path).exists():
        raise PitchspellError(f"there is no file or folder {path}")
    return path


def _whole(value: Any, least: int) -> int:
    if type(value) is not int or value < least:
        raise PitchspellError(f"expected a whole number from {least}, got {value!r}")
    return value


def _seeds(value: Any) -> tuple[int, ...]:
    seeds = tuple(_whole(seed, 0) for seed in _of_type(list, "a list such as [1, 2, 3]")(value))
    if not seeds or len(set(seeds)) < len(seeds):
        raise PitchspellError(f"expected different numbers, got {value!r}")
    return seeds


def _resources(value: Any) -> dict[str, Any]:
    for name, amount in _mapping(value).items():
        if not name.isidentifier() or type(amount) not in (int, str):
            raise PitchspellError(f"expected a name with a whole number or text, got {name}: {amount!r}")
    return dict(value)


def checked_function(value: Any) -> str:
    """Return ``module:function``. Raise `PitchspellError` if there is no such function."""
    if not re.fullmatch(r"[\w.]+:\w+", _text(value)):
        raise PitchspellError(f"expected module:function, got {value!r}")
    signature_of(value)
    return str(value)


def _downloads(entry: str, value: Any) -> dict[str, Corpus]:
    """Return each download as a corpus of one file, so that it is fetched and verified in the same way."""
    downloads = {}
    for name, keys in _mapping(value).items():
        with naming(name):
            check_names("key", _mapping(keys), [*_PINS, "mirror_folder", "licence", "credit"])
            if missing := [key for key in _PINS if key not in keys]:
                raise PitchspellError(f"it needs {' and '.join(missing)}")
            keys = {"mirror_folder": entry, **{key: _text(text) for key, text in keys.items()}}
            if not name.isidentifier() or not re.fullmatch("[0-9a-f]{40}", keys["commit"]):
                raise PitchspellError("expected the name of a parameter, and the full hash of a commit")
            if (path := Path(keys.pop("path"))).is_absolute() or ".." in path.parts:
                raise PitchspellError(f"the path must lie within the repository, got {str(path)!r}")
            downloads[name] = Corpus(f"{entry}.{name}", paths=[path.as_posix()], **keys)
    return downloads


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "uses": _columns,
    "depends": lambda value: tuple(map(_existing, _names(value))),
    "conda": lambda value: _existing(value) if _text(value).endswith((".yaml", ".yml")) else value,
    "extended": _of_type(bool, "true or false"),
    "requires": checked_function,
    "threads": lambda value: _whole(value, 1),
    "seeds": _seeds,
    "resources": _resources,
    **dict.fromkeys(("corpora", "train_on", "trained_on"), _names),
    **dict.fromkeys(("train", "container", "label", "citation", "caveat"), _text),
}
KEYS = (*_CHECKS, "downloads")
