"""What planning a run needs to know about the presets.

The answers are `remembered`, and the imports are late, because loading the algorithms takes a second.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pitchspell.errors import PitchspellError
from pitchspell.study.memo import remembered


@remembered
def preset_names() -> list[str]:
    """Return the name of every preset."""
    from pitchspell.algorithms import registry

    return list(registry.presets())


@remembered
def resolve(preset: str, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return a preset's ``module`` and ``parameters``, its entry's defaults, and what it ``can_use``.

    Raise `PitchspellError` if the preset or an override is wrong.
    """
    from pitchspell.algorithms import registry

    speller = registry.speller(preset, overrides)
    return {
        "module": next(name for name, family in registry.families().items() if family is speller.family),
        "label": speller.family.credit or speller.family.name,
        "citation": speller.family.paper,
        "caveat": speller.family.caveat,
        "trained_on": speller.family.trained_on(speller.parameters),
        "parameters": asdict(speller.parameters),
        "uses": speller.uses,
        "files": speller.family.files,
        "can_use": list(speller.family.uses.values()),
    }


@remembered
def settings_of(grid: Any) -> list[dict[str, Any]]:
    """Return each setting of a sweep's grid."""
    from pitchspell.evaluation.sweeps import expand_grid

    return expand_grid(grid)


@remembered
def count_settings(preset: str, grid: Any) -> int:
    """Return the number of settings in a sweep's grid. Raise `PitchspellError` if one of them is wrong."""
    from pitchspell.algorithms import registry
    from pitchspell.evaluation.sweeps import expand_grid

    if uses := registry.speller(preset).uses:
        raise PitchspellError(f"{preset} uses {', '.join(uses)}, and a sweep gives the five usual columns")
    settings = expand_grid(grid)
    for setting in settings:
        registry.speller(preset, setting)
    return len(settings)
