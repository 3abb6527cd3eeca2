"""A preset, with what the user or the score says about the spelling: key, signatures and chord symbols."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms import learned, registry
from pitchspell.algorithms.base import Columns, Movement
from pitchspell.algorithms.engine import as_columns
from pitchspell.errors import PitchspellError
from pitchspell.keys import key_name, parse_key
from pitchspell.pitch import Floats, class_name, plain_names, without_triple_accidentals
from pitchspell.spelling.signatures import to_signatures


class KeyedSpeller:
    """A preset that takes the parameter ``key``, whether or not its algorithm knows of keys."""

    def __init__(self, algorithm: str, parameters: Mapping[str, object], plain: bool = False) -> None:
        if "key" in parameters:
            parameters = {**parameters, "key": key_name(parameters["key"])}
        key, self._parameters = parameters.get("key"), parameters
        self._knows_keys = hasattr(registry.speller(algorithm).parameters, "key")
        if not self._knows_keys:
            parameters = {name: value for name, value in parameters.items() if name != "key"}
        self._speller = registry.speller(algorithm, parameters)
        key = self._speller.parameters.key if self._knows_keys else key
        self.key = None if key is None else parse_key(str(key))
        if not isinstance(plain, bool | np.bool_):
            raise PitchspellError(f"plain must be True or False, got {plain!r:.60}")
        self.plain = plain
        self.name, self.uses = algorithm, self._speller.uses

    def without_key(self) -> "KeyedSpeller":
        """Return the same speller, but one that follows a score's signatures."""
        others = {name: value for name, value in self._parameters.items() if name != "key"}
        return KeyedSpeller(self.name, others, self.plain)

    def __call__(
        self,
        notes: Movement,
        signature: Floats | None = None,
        own_signature: Floats | None = None,
        chord_tone: Floats | None = None,
        **used: NDArray[Any],
    ) -> Columns:
        """Return the columns for a movement's notes, in their standard order.

        The other arguments have a value for each note, or NaN. `signature` is the key signature to follow,
        `own_signature` that of the note's part, and `chord_tone` the position that a chord symbol gives it.
        `used` holds the columns that the preset `uses`.
        """
        is_told = self.key or any(given is not None for given in (signature, own_signature, chord_tone))
        if not is_told and not self.plain:  # the steps below would change nothing, and they cost time
            return as_columns(self._speller(notes, **used))
        unknown = np.full(len(notes.midi), np.nan)
        signature, own, tone = (
            unknown if given is None else given for given in (signature, own_signature, chord_tone)
        )
        if self.key and not np.isnan(tone).all():  # the key decides the side of the symbols too
            tone = tone + 12 * round((self.key.centre - np.nanmean(tone)) / 12)

        spelt = self._spell(notes, signature, tone, used)
        if "key_signature" in spelt and np.nan_to_num(own).any():
            spelt["key_signature"] = np.where(np.isnan(own), spelt["key_signature"], own)
        # A part may be written on the other side from the rest, as harps and transposing instruments are.
        apart = np.where(abs(own - signature) == 12, own - signature, 0)
        fifths = np.where(np.isnan(tone), spelt["fifths"] + apart, tone).astype(np.int64)
        if self.key or not np.isnan(signature).all():
            fifths = without_triple_accidentals(fifths)
        if self.plain:
            fifths = plain_names(
                fifths, spelt.get("key_signature", self.key.signature if self.key else np.nan_to_num(own))
            )
        return spelt | {"fifths": fifths}

    def _spell(self, notes: Movement, signature: Floats, chord_tone: Floats, used: Columns) -> Columns:
        if type(parameters := self._speller.parameters) is learned.Parameters:
            return parameters.spell(notes, signature, chord_tone)
        speller = self._speller
        if self._knows_keys and not self.key and 0 < abs(signature[0]) <= 7:
            # A live speller cannot look ahead, so it begins in the key of the first signature.
            speller = replace(speller, parameters=replace(parameters, key=class_name(int(signature[0]))))
        spelt = as_columns(speller(notes, **used))
        if not self.key or self._knows_keys:
            return to_signatures(spelt, signature)
        given = np.full(len(notes.midi), self.key.signature)
        spelt = to_signatures(spelt, given.astype(float)) | {"key_signature": given}
        return spelt | {"fifths": self.key.names(notes.midi)} if self.key.holds(notes.midi).all() else spelt
