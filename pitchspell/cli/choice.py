"""The speller and the kind of score that the options ask for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from pitchspell.algorithms import registry
from pitchspell.errors import PitchspellError, naming
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.respelling import respelt
from pitchspell.spelling.speller import KeyedSpeller

_TIME_SIGNATURE = re.compile(r" *([1-9][0-9]?) */ *(1|2|4|8|16|32|64) *")
_MOST_WHOLES = 12  # in a bar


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
        self.speller = KeyedSpeller(self.preset, self.parameters, plain)
        self.key, self.plain = self.speller.key, plain

    def spell(self, notes: pl.DataFrame, where: object, *, follow_signatures: bool = True) -> pl.DataFrame:
        """Return the note table with names, as `spell_table` does. `where` names its file in messages."""
        with naming(where):
            return named_table(notes, self.speller, follow_signatures=follow_signatures, where=where)

    def respell(self, notes: pl.DataFrame, where: object) -> pl.DataFrame:
        """Return the note table with the names that a score of it shows, as every output has them."""
        with naming(where):
            return respelt(notes, self.speller, where).drop("concert", strict=False)


class Making(NamedTuple):
    """How ``--via`` and ``--time-signature`` ask for a new score to be made."""

    via: str | None
    metre: tuple[int, int] | None

    @classmethod
    def of(cls, via: str | None, time_signature: str | None) -> "Making":
        """Return the checked options. Raise `PitchspellError` for a time signature that no score can have."""
        if time_signature is None:
            return cls(via, None)
        match = _TIME_SIGNATURE.fullmatch(time_signature)
        if not match or int(match[1]) > _MOST_WHOLES * int(match[2]):
            raise PitchspellError(
                f"--time-signature must be a time signature such as 3/4 or 6/8, got {time_signature!r}"
            )
        return cls(via, (int(match[1]), int(match[2])))

    @property
    def given(self) -> str | None:
        """Return the name of one of the options that was given, or None if neither was."""
        return "--via" if self.via else "--time-signature" if self.metre else None
