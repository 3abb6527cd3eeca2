"""Find the algorithm families and turn a preset with overrides into a speller."""

import dataclasses
import math
import numbers
import pkgutil
import types
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from numpy.typing import NDArray

from pitchspell import algorithms
from pitchspell.algorithms.base import Columns, Family, Movement
from pitchspell.errors import PitchspellError, unknown
from pitchspell.pitch import Ints

DEFAULT_PRESET = "learned"


@dataclass(frozen=True)
class Speller:
    """A family with every parameter decided."""

    family: Family[Any]
    parameters: Any
    uses: tuple[str, ...] = ()  # the further columns that it takes

    def __call__(self, notes: Movement, **given: NDArray[Any]) -> Ints | Columns:
        return self.family.spell(notes, self.parameters, **given)


@cache
def families() -> dict[str, Family[Any]]:
    """Return every family, by the name of the module that declares it."""
    names = (f"{algorithms.__name__}.{module.name}" for module in pkgutil.iter_modules(algorithms.__path__))
    return {name: module.FAMILY for name in names if hasattr(module := import_module(name), "FAMILY")}


@cache
def presets() -> dict[str, Speller]:
    """Return the speller of every preset, by name. Raise `PitchspellError` if two presets share a name."""
    found: dict[str, Speller] = {}
    for module, family in families().items():
        for name, parameters in family.presets.items():
            if name in found:
                raise PitchspellError(f"{module}: the preset {name!r} is taken by {found[name].family.name}")
            found[name] = Speller(family, parameters, family.uses.get(name, ()))
    return found


def speller(preset: str, overrides: Mapping[str, object] | None = None, module: str | None = None) -> Speller:
    """Return the preset with some parameters changed. Values may be text, as typed on a command line.

    A caller that knows the preset's `module` names it, and then no other family is imported. Raise
    `PitchspellError` for an unknown preset or parameter, or for a value that is not allowed.
    """
    if module:
        family = import_module(module).FAMILY
        found = Speller(family, family.presets[preset], family.uses.get(preset, ()))
    elif isinstance(preset, str) and preset in presets():
        found = presets()[preset]
    else:
        raise unknown("algorithm", preset, presets())
    if not overrides:
        return found
    hints = field_types(found.parameters)
    values = {}
    for name, value in overrides.items():
        if name not in hints:
            raise unknown(f"{preset} parameter", name, hints)
        values[name] = _convert(name, value, hints[name])
    return dataclasses.replace(found, parameters=dataclasses.replace(found.parameters, **values))


@cache
def field_types(parameters: Any) -> dict[str, Any]:
    """Return the type of each of a preset's parameters, by name, in the order in which they are declared."""
    hints = get_type_hints(type(parameters))
    return {field.name: hints[field.name] for field in dataclasses.fields(parameters)}


def _convert(name: str, value: object, hint: Any) -> object:
    options = get_args(hint) if get_origin(hint) in (Union, types.UnionType) else (hint,)
    # None first, so that the text "none" is not taken for a string.
    for option in sorted(options, key=lambda option: option is not types.NoneType):
        try:
            return _convert_to(value, option)
        except (TypeError, ValueError, KeyError, OverflowError):
            continue
    raise PitchspellError(f"{name} must be {' or '.join(map(_describe, options))}, got {value!r}")


def _convert_to(value: Any, hint: Any) -> object:
    text = str(value).lower()
    if get_origin(hint) is Literal:
        return {str(choice).lower(): choice for choice in get_args(hint)}[text]
    if hint is types.NoneType:
        return {"none": None, "null": None}[text]
    if hint is bool:
        return {"true": True, "yes": True, "false": False, "no": False}[text]
    if hint is str and isinstance(value, str):
        return value
    if hint in (int, float) and isinstance(value, str | numbers.Real) and not isinstance(value, bool):
        number = float(value)
        # Kernels compute in 64 bits, so a bound here rules out overflow there.
        if math.fabs(number) < 2**31 and (hint is float or number.is_integer()):
            return hint(number)
    raise TypeError(hint)


def _describe(hint: Any) -> str:
    if get_origin(hint) is Literal:
        return " or ".join(map(repr, get_args(hint)))
    words = {
        int: "a whole number below 2^31",
        float: "a number below 2^31",
        bool: "true or false",
        str: "text",
    }
    return words.get(hint, "None")
