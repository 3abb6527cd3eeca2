"""What we tell users when their input is wrong, or had to be repaired."""

import difflib
import signal
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager


class PitchspellError(ValueError):
    """The error for bad input. It is a ``ValueError``.

    Parameters
    ----------
    *args
        The message, which names the file or argument, the place in it and the cause.
    """


class PitchspellWarning(UserWarning):
    """The warning for input that was usable only after a repair, an omission or an assumption.

    Parameters
    ----------
    *args
        The message, which says where this happened and what was done.
    """


def warn(message: str) -> None:
    """Give a `PitchspellWarning` with this message."""
    warnings.warn(message, PitchspellWarning, stacklevel=3)


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put `place` before the message of any `PitchspellError` that the block raises."""
    try:
        yield
    except PitchspellError as error:
        raise PitchspellError(f"{place}: {error}") from error


def unknown(kind: str, name: object, valid: Iterable[str]) -> PitchspellError:
    """Return the error for a misspelt name. It suggests the nearest valid name, or else lists them all.

    `kind` says what the name is of, such as ``"algorithm"``.
    """
    choices = sorted(valid)
    if nearest := difflib.get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5):
        return PitchspellError(f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?")
    return PitchspellError(f"unknown {kind} {name!r}; valid: {', '.join(choices) or 'none'}")


def check_names(kind: str, names: Iterable[str], valid: Collection[str]) -> None:
    """Raise the error of `unknown` for the first of `names` that is not among the `valid` ones."""
    for name in names:
        if name not in valid:
            raise unknown(kind, name, valid)


def percent_sure(confidence: float) -> str:
    """Return a confidence as text, such as ``97.5%``. Rounding never makes it a certainty."""
    return f"{min(confidence, 0.999):.1%}"


def counted(count: float, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, such as ``1 note`` or ``1,200 notes``."""
    return f"{count:,.10g} {noun if count == 1 else plural or noun + 's'}"


def ending_of(status: int) -> str:
    """Return in words how a process ended, from its exit status, which is negative if a signal killed it."""
    number = status - 128 if status > 128 else -status  # a shell adds 128 to the signal of a program
    if not 0 < number < 32:
        return f"ended with exit status {status}"
    name = signal.Signals(number).name
    causes = {"SIGKILL": " (as when memory or time runs out)", "SIGTERM": " (as when time runs out)"}
    return f"was killed by {name}{causes.get(name, '')}"
