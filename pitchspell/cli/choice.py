"""The preset and parameters that the options ask for."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from pitchspell.algorithms import registry
from pitchspell.errors import PitchspellError, naming
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.sides import KeyedSpeller


@dataclass(frozen=True)
class Choice:
    preset: str
    parameters: dict[str, str]
    speller: KeyedSpeller

    def spell(self, notes: pl.DataFrame, where: object, *, follow_signatures: bool = True) -> pl.DataFrame:
        with naming(where):
            return named_table(notes, self.speller, follow_signatures=follow_signatures)


def choose(preset: str | None, settings: Sequence[str], key: str | None = None) -> Choice:
    """Checked at once, so that a slip of the hand does not wait for the files to be read."""
    parameters = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise PitchspellError(f"--set takes NAME=VALUE, such as k_pre=33, got {setting!r}")
        parameters[name.strip()] = value.strip()
    if key is not None:
        parameters["key"] = key
    preset = registry.DEFAULT_PRESET if preset is None else preset.lower()
    return Choice(preset, parameters, KeyedSpeller(preset, parameters))
