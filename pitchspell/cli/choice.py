"""The preset and parameters that the options ask for."""

from collections.abc import Sequence

import polars as pl

from pitchspell.algorithms import registry
from pitchspell.errors import PitchspellError, naming
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.speller import KeyedSpeller


class Choice:
    """The speller that ``-a``, ``--set``, ``--key`` and ``--plain`` ask for.

    Making one checks the options, so a typing mistake raises `PitchspellError` before any file is read.
    """

    def __init__(
        self, preset: str | None, settings: Sequence[str], key: str | None = None, plain: bool = False
    ) -> None:
        self.preset = registry.DEFAULT_PRESET if preset is None else preset.lower()
        self.parameters = {}
        for setting in settings:
            name, equals, value = setting.partition("=")
            if not equals:
                raise PitchspellError(f"--set takes NAME=VALUE, such as k_pre=33, got {setting!r}")
            self.parameters[name.strip()] = value.strip()
        if key is not None:
            self.parameters["key"] = key
        self._speller = KeyedSpeller(self.preset, self.parameters, plain)
        self.key, self.plain = self._speller.key, plain

    def without_key(self) -> "Choice":
        """Return the same choice, but following a score's signatures."""
        settings = [f"{name}={value}" for name, value in self.parameters.items() if name != "key"]
        return Choice(self.preset, settings, plain=self.plain)

    def spell(self, notes: pl.DataFrame, where: object, *, follow_signatures: bool = True) -> pl.DataFrame:
        """Return the note table with names, as `spell_table` does. `where` names its file in messages."""
        with naming(where):
            return named_table(notes, self._speller, follow_signatures=follow_signatures, where=where)
