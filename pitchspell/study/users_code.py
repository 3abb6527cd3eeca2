"""Turn the text of an entry into a function to call, or a command to run."""

import re
import shlex
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from pitchspell.errors import unknown


def load_function(function: str) -> Any:
    """Import and return ``module:function``. Raise `PitchspellError` if the module has no such name."""
    module_name, _, name = function.partition(":")
    module = import_module(module_name)
    if not hasattr(module, name):
        raise unknown(f"function in {module_name}", name, (n for n in vars(module) if not n.startswith("_")))
    return getattr(module, name)


def with_seed(parameters: Mapping[str, Any], seed: int | None) -> dict[str, Any]:
    """Return a function's parameters with its model's seed, if it has one and the function takes it."""
    return {**parameters, "seed": seed} if seed is not None and "seed" in parameters else dict(parameters)


def filled(command: str, values: Mapping[str, Any]) -> str:
    """Return a command with each placeholder, such as ``{notes}``, replaced by its value as one quoted word.

    Paths become absolute, since the command may change its folder.
    """

    def word(found: re.Match[str]) -> str:
        if (value := values.get(found[2])) is not None:
            return shlex.quote(str(value.absolute() if isinstance(value, Path) else value))
        return '"$OMP_NUM_THREADS"' if found[2] == "threads" else found[0]  # Snakemake sets it for each job

    return re.sub(r"""(["']?)\{(\w+)\}\1""", word, command)
