"""What an entry needs in order to run, whatever its source."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pitchspell.corpora.columns import FURTHER_COLUMNS
from pitchspell.errors import PitchspellError, check_names, naming
from pitchspell.study.planning.signatures import signature_of


@dataclass(frozen=True)
class Needs:
    """``config/README.md`` explains the keys."""

    uses: tuple[str, ...] = ()
    depends: tuple[str, ...] = ()
    conda: str | None = None
    container: str | None = None


def checked_need(key: str, value: Any) -> Any:
    """Return the value of one of the `Needs`, or of ``train``. Raise `PitchspellError` if it is wrong."""
    with naming(key):
        if key in ("uses", "depends"):
            value = [value] if isinstance(value, str) else value
            if not (isinstance(value, list) and all(isinstance(item, str) for item in value)):
                raise PitchspellError(f"expected a list of names, got {value!r}")
        elif not isinstance(value, str):
            raise PitchspellError(f"expected text, got {value!r}")

        if key == "uses":
            check_names("column", value, FURTHER_COLUMNS)
            return tuple(column for column in FURTHER_COLUMNS if column in value)
        if key == "depends":
            return tuple(map(_existing, value))
        if key == "train":
            if not re.fullmatch(r"[\w.]+:\w+", value):
                raise PitchspellError(f"expected module:function, got {value!r}")
            signature_of(value)
        # Anything else names an environment.
        return _existing(value) if key == "conda" and value.endswith((".yaml", ".yml")) else value


def _existing(path: str) -> str:
    if not Path(path).exists():
        raise PitchspellError(f"there is no file or folder {path}")
    return path
