"""What we tell users when their input is wrong, or had to be repaired."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class PitchspellError(ValueError):
    """Bad input. The message names the file or argument, the place and the cause."""


class PitchspellWarning(UserWarning):
    """Input that was usable only after a repair, an omission or an assumption."""


def warn(message: str) -> None:
    warnings.warn(message, PitchspellWarning, stacklevel=3)


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put `place` before the message of an error in the block."""
    try:
        yield
    except PitchspellError as error:
        raise PitchspellError(f"{place}: {error}") from error


def unknown(kind: str, name: object, valid: Iterable[str]) -> PitchspellError:
    """The error for a misspelt name, suggesting the nearest valid one."""
    choices = sorted(valid)
    if nearest := difflib.get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5):
        return PitchspellError(f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?")
    return PitchspellError(f"unknown {kind} {name!r}; valid: {', '.join(choices) or 'none'}")


def counted(count: float, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, such as ``1 note`` or ``1,200 notes``."""
    return f"{count:,.10g} {noun if count == 1 else plural or noun + 's'}"
