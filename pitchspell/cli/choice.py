"""The preset and parameters that the options ask for."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from pitchspell.algorithms import registry
from pitchspell.errors import PitchspellError, naming
from pitchspell.interop import spell_as_read
from pitchspell.spelling import KeyedSpeller, spell_table


@dataclass(frozen=True)
class Choice:
    preset: str
    parameters: dict[str, str]

    def spell(self, notes: pl.DataFrame, where: object) -> pl.DataFrame:
        """On the side of the notes' key signatures."""
        with naming(where):
            return spell_as_read(notes, self.preset, self.parameters)

    def spell_unaided(self, notes: pl.DataFrame, where: object) -> pl.DataFrame:
        with naming(where):
            return spell_table(
                notes, algorithm=self.preset, time_unit="ms", follow_signatures=False, **self.parameters
            )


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
    KeyedSpeller(preset, parameters)
    return Choice(preset, parameters)
