"""Turn the text of an entry into a function to call, or a command to run."""

import shlex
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


def with_paths(command: str, **paths: str | Path) -> str:
    """Return a command with placeholders such as ``{notes}`` replaced by these paths, absolute and quoted."""
    for name, path in paths.items():
        for placeholder in (f'"{{{name}}}"', f"'{{{name}}}'", f"{{{name}}}"):
            command = command.replace(placeholder, shlex.quote(str(Path(path).absolute())))
    return command
