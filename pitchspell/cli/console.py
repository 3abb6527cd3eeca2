"""What the user sees besides the results: errors, warnings and progress, all on standard error."""

import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import click

from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.startup import load_numba_without_blas

Item = TypeVar("Item")

_NO_CACHE = "set NUMBA_CACHE_DIR to a writable folder to keep it"


def say(message: str) -> None:
    """Print a message on standard error."""
    print(printable(message), file=sys.stderr)


def printable(text: str) -> str:
    """Return the text with its control codes escaped, so that a name or title cannot act on a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


@contextmanager
def reporting() -> Iterator[None]:
    """Show each warning as one line, and turn bad input into one message and a failing exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack the letters of a file's name
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", PitchspellWarning)
        warnings.showwarning = lambda message, *_: say(f"Warning: {message}")
        try:
            yield
            sys.stdout.flush()
        except PitchspellError as error:
            raise click.ClickException(printable(str(error))) from error
        except MemoryError as error:
            raise click.ClickException("there is not enough memory for this input") from error
        except BrokenPipeError:
            # The reader, such as head, has all it wants. Python must not flush to it again on leaving.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            raise click.ClickException(printable(str(error))) from error


@contextmanager
def progress(items: Sequence[Item], doing: str) -> Iterator[Iterator[Item]]:
    """Yield an iterator over the items. On a terminal, show a progress bar with the label `doing`."""
    if not sys.stderr.isatty():
        yield iter(items)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

    counter = (BarColumn(), MofNCompleteColumn()) if len(items) > 1 else ()
    columns: list[Any] = [SpinnerColumn(), doing, *counter, TimeElapsedColumn()]
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        yield iter(bar.track(items))


@contextmanager
def explaining_compilation() -> Iterator[None]:
    """Say why a run is slow if numba has to compile, which it does only when it has no cached copy."""
    from numba.core import event

    load_numba_without_blas()

    class Explainer(event.Listener):  # type: ignore[misc]
        """A listener for numba's compiler."""

        told = False

        def on_start(self, started: Any) -> None:
            """Tell the user, the first time only."""
            if not self.told:
                self.told = True
                cached = started.data["dispatcher"].stats.cache_path is not None
                hint = "later runs are faster" if cached else _NO_CACHE
                say(f"Compiling the algorithm for this machine; {hint}.")

        def on_end(self, _: Any) -> None:
            """Do nothing; numba requires this method."""

    with event.install_listener("numba:compile", Explainer()):
        yield
