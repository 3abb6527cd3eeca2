"""Find the user's MuseScore, and let it import a MIDI file."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from math import inf, nan
from pathlib import Path

from pitchspell.errors import PitchspellError, warn

_PROGRAM, _TIME_LIMIT = "PITCHSPELL_MUSESCORE", "PITCHSPELL_MUSESCORE_SECONDS"
_SECONDS = 300
# The hands are already apart. Odd tuplets are nearly always a player's unevenness.
_TURNED_OFF = ("SplitStaff", "ClefChanges", "Septuplets", "Nonuplets")
_OTHER_TUPLETS = ("Duplets", "Triplets", "Quadruplets", "Quintuplets")
# Its names on the PATH and its usual places on macOS and Windows, the newer version first.
_NAMES = (
    *("mscore4portable", "musescore4", "mscore4", "MuseScore4", "mscore", "musescore"),
    *("musescore3", "mscore3", "MuseScore3"),
    *(f"/Applications/MuseScore {version}.app/Contents/MacOS/mscore" for version in (4, 3)),
    *(rf"C:\Program Files\MuseScore {version}\bin\MuseScore{version}.exe" for version in (4, 3)),
)


def find() -> str:
    """Return the path of the program. Raise `PitchspellError` if there is none."""
    if given := os.environ.get(_PROGRAM):
        if found := shutil.which(os.path.expanduser(given)):  # noqa: PTH111 (a path would lose its "./")
            return found
        raise PitchspellError(f"{_PROGRAM} is {given!r}, which is not a program; set it to MuseScore's path")
    if found := next(filter(None, map(shutil.which, _NAMES)), None):
        return found
    raise PitchspellError(
        f"--via musescore needs MuseScore, which was not found; install it, or set {_PROGRAM} to its path"
    )


def import_midi(source: Path, target: Path) -> None:
    """Let MuseScore write `source` as `target`, in a folder of their own.

    MuseScore 3 can crash on a tie into a tuplet, so a crash gets a second try without tuplets, and a warning.
    Raise `PitchspellError` if it is missing, fails, or takes too long.
    """
    program, log = find(), target.with_suffix(".log")
    if (status := _run(program, source, target, log, _TURNED_OFF)) == -signal.SIGSEGV:
        target.unlink(missing_ok=True)
        if not (status := _run(program, source, target, log, _TURNED_OFF + _OTHER_TUPLETS)):
            warn(f"MuseScore ({program}) crashed, so it made the score again without tuplets")
    if status or not target.is_file():
        failure = f"crashed with signal {-status}" if status < 0 else f"failed with exit status {status}"
        lines = log.read_bytes()[-2000:].decode(errors="replace").strip().splitlines()
        said = f"; its last words were {lines[-1].strip()[:200]!r}" if lines else ""
        raise PitchspellError(f"MuseScore ({program}) {failure if status else 'wrote no score'}{said}")


def _run(program: str, source: Path, target: Path, log: Path, turned_off: tuple[str, ...]) -> int:
    """Return the exit status of one import."""
    seconds, options = _time_limit(), source.with_name("options.xml")
    settings = "".join(f"<{name}>false</{name}>" for name in turned_off)
    options.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n<MidiOptions>{settings}</MidiOptions>\n')
    environment = dict(os.environ)
    if sys.platform == "linux" and environment.get("QT_QPA_PLATFORM") != "xcb":
        environment["QT_QPA_PLATFORM"] = "offscreen"  # it would need a display otherwise
    try:
        # A file, not a pipe, which a child of the program could keep open.
        with log.open("wb") as output:
            process = subprocess.Popen(
                [program, "-f", "-M", options, "-o", target, source],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=environment,
                start_new_session=True,
            )
    except OSError as error:
        raise PitchspellError(f"MuseScore ({program}) could not be started: {error.strerror}") from None
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        raise PitchspellError(
            f"MuseScore ({program}) did not finish in {seconds:g} s, and was stopped; "
            f"set {_TIME_LIMIT} to give it longer, or leave out --via"
        ) from None
    finally:
        _stop(process)


def _time_limit() -> float:
    text, seconds = os.environ.get(_TIME_LIMIT) or _SECONDS, nan
    with suppress(ValueError):
        seconds = float(text)
    if not 0 < seconds < inf:
        raise PitchspellError(f"{_TIME_LIMIT} must be a number of seconds above 0, got {text!r}")
    return seconds


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """End the process if it still runs, with those that it started: packaged versions are wrappers."""
    if process.poll() is None:
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
