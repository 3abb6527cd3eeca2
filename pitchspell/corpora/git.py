"""Download some paths of a git repository at one commit, and tell the commit of a checkout."""

import os
import re
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from pitchspell.errors import PitchspellError

PROBE_SECONDS = 10
FETCH_SECONDS = 900
# Give up on a stalled transfer long before the time limit.
_SETTINGS = ("-c", "http.lowSpeedLimit=1000", "-c", "http.lowSpeedTime=60")
# The user's hooks, file monitor and kind of sparse checkout are meant for their own repositories.
_SETTINGS_OF_A_COPY = {
    "core.hooksPath": os.devnull,
    "core.fsmonitor": "",
    "core.sparseCheckout": "true",
    "core.sparseCheckoutCone": "false",
}
# Within a hook, these point at the caller's repository. Others stay, for the sake of proxies and logins.
_NOT_INHERITED = frozenset(
    f"GIT_{name}"
    for names in (
        "DIR COMMON_DIR WORK_TREE IMPLICIT_WORK_TREE INDEX_FILE PREFIX INTERNAL_SUPER_PREFIX NAMESPACE",
        "OBJECT_DIRECTORY ALTERNATE_OBJECT_DIRECTORIES QUARANTINE_PATH GRAFT_FILE SHALLOW_FILE",
        "REPLACE_REF_BASE CONFIG",
        "NO_LAZY_FETCH",  # the checkout is what fetches the files
    )
    for name in names.split()
)
_SHA256_DIGITS = 64
_FIRST_WITH_FILTERS = (2, 18)


def is_remote(repository: str) -> bool:
    """Return whether an address is on another machine, and not a path or a ``file://`` URL."""
    return not repository.startswith("file://") and re.match(r"[^/]+:", repository) is not None


def probe(repository: str) -> None:
    """Raise `PitchspellError` unless the repository answers in time, at the first or second try."""
    question = "ls-remote", "--", repository, "HEAD"
    try:
        _git(*question, seconds=PROBE_SECONDS)
    except PitchspellError:
        _git(*question, seconds=2 * PROBE_SECONDS)


def download(repository: str, commit: str, patterns: Sequence[str], folder: Path) -> None:
    """Check out into `folder` only the files that match `patterns`, with no history and no other content.

    Raise `PitchspellError` if git is missing, fails or takes too long.
    """
    source = (
        repository if is_remote(repository) or "://" in repository else Path(repository).resolve().as_uri()
    )
    hash_name = "sha256" if len(commit) == _SHA256_DIGITS else "sha1"
    _git("init", "--quiet", "--template=", str(folder), variables={"GIT_DEFAULT_HASH": hash_name})
    here = ["-C", str(folder)]
    for name, value in _SETTINGS_OF_A_COPY.items():
        here += ["-c", f"{name}={value}"]
    _git(*here, "remote", "add", "origin", source)
    if filters := ["--filter=blob:none"] if _can_filter() else []:
        # Before version 2.28, git refuses a filter unless the repository is marked as a partial clone.
        _git(*here, "config", "core.repositoryformatversion", "1")
        _git(*here, "config", "extensions.partialClone", "origin")
    info = folder / ".git" / "info"
    info.mkdir(exist_ok=True)
    (info / "sparse-checkout").write_text("".join(f"/{pattern}\n" for pattern in patterns), encoding="utf-8")
    # The digest is of the bytes as committed, whatever the user's git does to line ends.
    (info / "attributes").write_text("* -text -filter -ident\n", encoding="utf-8")
    _git(*here, "fetch", "--quiet", "--depth=1", *filters, "origin", commit)
    _git(*here, "checkout", "--quiet", "FETCH_HEAD")


def state_of(folder: Path) -> tuple[str | None, bool | None]:
    """Return the commit of a checkout and whether its files differ from it, or two Nones if it is none."""
    if (folder / ".git").exists():
        here = "--no-optional-locks", "-C", str(folder)
        with suppress(PitchspellError):
            return _git(*here, "rev-parse", "HEAD").strip(), bool(_git(*here, "status", "--porcelain"))
    return None, None


def _can_filter() -> bool:
    """Return whether git can leave files on the server. If not, it downloads all files of the commit."""
    version = re.search(r"(\d+)\.(\d+)", _git("--version"))
    return version is None or (int(version[1]), int(version[2])) >= _FIRST_WITH_FILTERS


def _git(*arguments: str, seconds: float = FETCH_SECONDS, variables: Mapping[str, str] | None = None) -> str:
    inherited = {name: value for name, value in os.environ.items() if name not in _NOT_INHERITED}
    try:
        process = subprocess.Popen(
            ["git", *_SETTINGS, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            env={**inherited, "GIT_TERMINAL_PROMPT": "0", **(variables or {})},
            start_new_session=True,  # so that git's own children can be stopped with it
        )
    except FileNotFoundError as error:
        raise PitchspellError("git is not installed") from error
    with process:
        try:
            output, messages = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired as error:
            raise PitchspellError(f"git got no answer within {seconds} s") from error
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        lines = messages.strip().splitlines() or [f"exit status {process.returncode}"]
        cause = next((line for line in lines if line.startswith("fatal: ")), lines[-1])
        raise PitchspellError(f"git: {cause.removeprefix('fatal: ')}")
    return output
