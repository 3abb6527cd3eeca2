"""The work of ``pitchspell algorithms``."""

import shutil
import textwrap
from collections.abc import Sequence
from typing import Any, Literal, get_args, get_origin

from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Family


def run(presets: Sequence[str]) -> None:
    """Print the parameters of these presets, or a list of all families if no preset is given."""
    if presets:
        print("\n\n".join(_preset(name.lower()) for name in presets))
        return
    default = registry.speller(registry.DEFAULT_PRESET).family
    families = sorted(registry.families().values(), key=lambda family: family is not default)
    print("\n\n".join(map(_family, families)))
    print(
        f"\nThe default is {registry.DEFAULT_PRESET}. 'pitchspell algorithms PRESET' shows a preset's values."
    )


def _family(family: Family[Any]) -> str:
    parameters = registry.field_types(next(iter(family.presets.values())))
    rows = {"paper": family.paper, "presets": ", ".join(family.presets), "parameters": ", ".join(parameters)}
    return _entry(family.name, rows)


def _preset(name: str) -> str:
    speller = registry.speller(name)
    rows = {"paper": speller.family.paper}
    for field, hint in registry.field_types(speller.parameters).items():
        value = getattr(speller.parameters, field)
        rows[field] = str(value).lower() if value is None or isinstance(value, bool) else str(value)
        if get_origin(hint) is Literal:
            rows[field] += f" (or {', '.join(str(other) for other in get_args(hint) if other != value)})"
    return _entry(name, rows)


def _entry(title: str, rows: dict[str, str]) -> str:
    indent = max(map(len, rows)) + 4
    width = max(min(shutil.get_terminal_size().columns, 100), indent + 20)
    lines = [title]
    for label, text in rows.items():
        first = f"  {label}".ljust(indent)
        lines += textwrap.wrap(
            text, width, initial_indent=first, subsequent_indent=" " * indent, break_on_hyphens=False
        )
    return "\n".join(lines)
