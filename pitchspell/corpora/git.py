"""Download some paths of a git repository at one commit."""

import os
import re
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path

from pitchspell.errors import PitchspellError

PROBE_SECONDS = 10
FETCH_SECONDS = 900
# Give up on a stalled transfer long before the time limit.
_SETTINGS = ("-c", "http.lowSpeedLimit=1000", "-c", "http.lowSpeedTime=60")


def is_remote(repository: str) -> bool:
    """Return whether an address is on another machine, and not a path or a ``file://`` URL."""
    return not repository.startswith("file://") and re.match(r"[^/]+:", repository) is not None


def probe(repository: str) -> None:
    """Raise `PitchspellError` unless the repository answers within `PROBE_SECONDS`."""
    _git("ls-remote", "--", repository, "HEAD", seconds=PROBE_SECONDS)


def download(repository: str, commit: str, patterns: Sequence[str], folder: Path) -> None:
    """Check out into `folder` only the files that match `patterns`, with no history and no other content.

    Raise `PitchspellError` if git is missing, fails or takes too long.
    """
    source = (
        repository if is_remote(repository) or "://" in repository else Path(repository).resolve().as_uri()
    )
    _git("init", "--quiet", str(folder))
    here = ("-C", str(folder))
    _git(*here, "remote", "add", "origin", source)
    _git(*here, "config", "core.sparseCheckout", "true")
    info = folder / ".git" / "info"
    info.mkdir(exist_ok=True)
    (info / "sparse-checkout").write_text("".join(f"/{pattern}\n" for pattern in patterns), encoding="utf-8")
    # The digest is of the bytes as committed, whatever the user's git does to line ends.
    (info / "attributes").write_text("* -text -filter -ident\n", encoding="utf-8")
    _git(*here, "fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", commit)
    _git(*here, "checkout", "--quiet", "FETCH_HEAD")


def _git(*arguments: str, seconds: float = FETCH_SECONDS) -> None:
    try:
        process = subprocess.Popen(
            ["git", *_SETTINGS, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            env=os.environ | {"GIT_TERMINAL_PROMPT": "0"},
            start_new_session=True,  # so that git's own children can be stopped with it
        )
    except FileNotFoundError as error:
        raise PitchspellError("git is not installed") from error
    with process:
        try:
            _, messages = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired as error:
            raise PitchspellError(f"git got no answer within {seconds} s") from error
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        lines = messages.strip().splitlines() or [f"exit status {process.returncode}"]
        cause = next((line for line in lines if line.startswith("fatal: ")), lines[-1])
        raise PitchspellError(f"git: {cause.removeprefix('fatal: ')}")
