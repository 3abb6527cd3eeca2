"""Find out, before any job starts, whether a user's ``module:function`` exists and what it takes."""

import ast
import inspect
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from pitchspell.study.planning.code import find_module
from pitchspell.study.users_code import load_function


class Signature(NamedTuple):
    """The parameters of a function."""

    names: frozenset[str] = frozenset()
    takes_any: bool = True  # it has ``**keywords``, or its parameters cannot be known
    required: frozenset[str] = frozenset()  # those that are known to need a value, other than the notes
    is_guess: bool = False  # its module cannot be imported here, so `takes_any` may be wrong

    def takes(self, name: str, is_ours: bool = False) -> bool:
        """Return whether the function may be given this keyword, which may also mean something to us."""
        return name in self.names or (self.takes_any and not (is_ours and self.is_guess))


def signature_of(function: str) -> Signature:
    """Return the parameters of ``module:function``. Raise `PitchspellError` if there is no such function.

    A plain ``def`` is read from the source, because importing a speller's libraries can take seconds.
    """
    module, _, name = function.partition(":")
    definition = _definition(find_module(module), name)
    if definition and not definition.decorator_list:
        return _written_signature(definition.args)
    try:
        import_module(module)
    except Exception:  # it may load only in its own environment; if not, its job shows the traceback
        written = _written_signature(definition.args) if definition else Signature(takes_any=False)
        return Signature(written.names, is_guess=not written.takes_any)
    found = load_function(function)
    try:
        inner, outer = (
            inspect.signature(found, follow_wrapped=follow).parameters for follow in (True, False)
        )
    except (TypeError, ValueError):
        return Signature()
    # A decorator may add parameters of its own, and passes the others on.
    return Signature(frozenset({*inner, *outer}), any(p.kind is p.VAR_KEYWORD for p in inner.values()))


def _definition(file: Path, name: str) -> ast.FunctionDef | None:
    """Return the ``def`` of a name in a file, unless it may be replaced later."""
    with suppress(SyntaxError, ValueError):
        for node in reversed(ast.parse(file.read_bytes()).body):
            if isinstance(node, ast.FunctionDef):
                if node.name == name:
                    return node
            elif any(_binds(inner, name) for inner in ast.walk(node)):
                break
    return None


def _binds(node: ast.AST, name: str) -> bool:
    if isinstance(node, ast.Name):
        return node.id == name and isinstance(node.ctx, ast.Store)
    if isinstance(node, ast.alias):
        return (node.asname or node.name) in (name, "*")
    return isinstance(node, ast.FunctionDef) and node.name == name


def _written_signature(arguments: ast.arguments) -> Signature:
    positional = [*arguments.posonlyargs, *arguments.args]
    required = positional[1 : len(positional) - len(arguments.defaults)]
    required += [
        a for a, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True) if not default
    ]
    return Signature(
        frozenset(argument.arg for argument in (*arguments.args, *arguments.kwonlyargs)),
        arguments.kwarg is not None,
        frozenset(argument.arg for argument in required),
    )
