"""PSE, by Bouquillard and Jacquemard: the names and keys with which a staff needs the fewest accidentals.

It follows the rules of engraving, so an accidental holds until the end of its bar. Durations do not count.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Columns, Family, Movement
from pitchspell.algorithms.metre import bars_from_start
from pitchspell.algorithms.pse import keys
from pitchspell.algorithms.pse.staff import Staff
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints


@dataclass(frozen=True)
class Parameters:
    """The settings of PSE.

    Parameters
    ----------
    window_ms
        The length in milliseconds that stands in for a bar, if the notes have no bars.

    Raises
    ------
    PitchspellError
        If `window_ms` is below 1.
    """

    window_ms: int = 2000  # four beats at the tempo that MIDI assumes

    def __post_init__(self) -> None:
        if self.window_ms < 1:
            raise PitchspellError(f"window_ms must be 1 or more, got {self.window_ms}")


def spell(notes: Movement, parameters: Parameters, bar: NDArray[Any] | None = None) -> Columns:
    """Return each note's ``fifths`` (C = 0), and the ``key_signature`` of its staff.

    Raise `PitchspellError` if a bar is too long for the search.
    """
    if bar is None:
        counted = numbers = (notes.onset - notes.onset[0]) // parameters.window_ms + 1
    else:
        counted = bars_from_start(bar)
        latest_known = np.maximum.accumulate(np.where(np.isnan(bar), 0, np.arange(len(bar))))
        numbers = np.nan_to_num(bar[latest_known]).astype(np.int64)
    fifths, signatures = np.empty((2, len(counted)), np.int64)
    for rows in staves(notes, counted):
        staff = Staff(notes.take(rows), counted[rows], numbers[rows])
        fifths[rows], key = staff.spell(staff.candidates())
        signatures[rows] = keys.SIGNATURE[key]
    return {"fifths": fifths, "key_signature": signatures}


def staves(notes: Movement, bar: Ints) -> list[Ints]:
    """Return the rows of each staff, as far as the voices show them.

    Scores number their voices staff by staff, and the further voices of a staff come and go. So a voice
    begins a new staff, unless it is in fewer than half as many bars as the voice that began the last one.
    """
    by_voice = notes.by_voice()
    found: list[list[Ints]] = []
    leading_bars = 0
    for rows in np.split(by_voice, np.flatnonzero(np.diff(notes.voice[by_voice])) + 1):
        if 2 * (bars := len(np.unique(bar[rows]))) >= leading_bars:
            found.append([])
            leading_bars = bars
        found[-1].append(rows)
    return [np.sort(np.concatenate(voices)) for voices in found]


FAMILY = Family(
    name="PSE",
    paper="Bouquillard and Jacquemard (2024), Engraving oriented joint estimation of pitch spelling and "
    "local and global keys",
    spell=spell,
    presets={"pse": Parameters()},
    uses={"pse": ("bar",)},
    credit="after Bouquillard and Jacquemard",
)
