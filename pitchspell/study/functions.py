"""Find out, before any job starts, whether a user's ``module:function`` exists and what it takes."""

import ast
import inspect
from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple

from pitchspell.errors import unknown
from pitchspell.study.sources import find_module


class Signature(NamedTuple):
    """The parameters of a function."""

    names: frozenset[str] = frozenset()
    takes_any: bool = True  # it has ``**keywords``, or its parameters cannot be known

    def takes(self, name: str) -> bool:
        """Return whether the function may be given this keyword."""
        return self.takes_any or name in self.names


def signature_of(function: str) -> Signature:
    """Return the parameters of ``module:function``. Raise `PitchspellError` if there is no such function.

    A plain ``def`` is read from the source, because importing a speller's libraries can take seconds.
    """
    module, _, name = function.partition(":")
    file = find_module(module)
    with suppress(SyntaxError, ValueError):
        for node in reversed(ast.parse(file.read_bytes()).body):
            if isinstance(node, ast.FunctionDef) and node.name == name and not node.decorator_list:
                names = frozenset(argument.arg for argument in (*node.args.args, *node.args.kwonlyargs))
                return Signature(names, node.args.kwarg is not None)
    try:
        import_module(module)
    except Exception:  # it may load only on a compute node; if not, its job shows the traceback
        return Signature()
    found = load_function(function)
    try:
        parameters = inspect.signature(found).parameters.values()
    except (TypeError, ValueError):
        return Signature()
    return Signature(frozenset(p.name for p in parameters), any(p.kind is p.VAR_KEYWORD for p in parameters))


def load_function(function: str) -> Any:
    """Import and return ``module:function``. Raise `PitchspellError` if the module has no such name."""
    module_name, _, name = function.partition(":")
    module = import_module(module_name)
    if not hasattr(module, name):
        raise unknown(f"function in {module_name}", name, (n for n in vars(module) if not n.startswith("_")))
    return getattr(module, name)
