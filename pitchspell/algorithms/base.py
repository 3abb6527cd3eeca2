"""What an algorithm receives, returns and declares."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import kernel as kernel
from pitchspell.pitch import Ints

Parameters = TypeVar("Parameters")

# One value per note in each column. ``fifths`` (C = 0) is always there.
Columns: TypeAlias = dict[str, NDArray[Any]]


class Movement(NamedTuple):
    """The notes of one movement, without their names.

    Algorithms get at least one note, in contiguous, writable arrays ordered by onset, MIDI number,
    duration and voice. Times are milliseconds, and not negative.
    """

    onset: Ints
    duration: Ints
    midi: Ints
    voice: Ints

    def take(self, rows: Ints | slice) -> "Movement":
        """Return the notes in these rows, in the order of `rows`."""
        return Movement(*(column[rows] for column in self))

    def by_voice(self) -> Ints:
        """Return the rows of the first voice, then those of the second, and so on."""
        return np.argsort(self.voice, kind="stable")


@dataclass(frozen=True)
class Family(Generic[Parameters]):
    """An algorithm and its presets. A module of this package offers one under the name ``FAMILY``.

    ``Parameters`` is a frozen dataclass. The registry checks the types of its fields (``int``, ``float``,
    ``bool``, ``str``, ``Literal``, or one of these or None); ``__post_init__`` checks their values.
    ``spell`` takes a `Movement` and the parameters, and by keyword an array for each column in ``uses``.
    """

    name: str
    paper: str
    spell: Callable[..., Ints | Columns]
    presets: Mapping[str, Parameters]
    # For sweeps: the fifths under each setting, sharing work. Equivalent settings may share one array.
    spell_many: Callable[[Movement, Sequence[Parameters]], Iterable[Ints]] | None = None
    # The further columns that some presets are given, by preset. Without them a preset must still work.
    uses: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    credit: str = ""  # a few words that stand beside its presets in a ranking; by default its name
    # The corpora from which these parameters have learned, as in the key ``trained_on`` of an entry.
    trained_on: Callable[[Parameters], Sequence[str]] = lambda _: ()
    caveat: str = ""  # one sentence that a reader of any ranking must know
    files: tuple[str, ...] = ()  # the parameters that name a file, whose content the study must watch
