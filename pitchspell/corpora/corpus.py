"""A corpus as configured: where its files come from, which they are, and their digest."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from fnmatch import fnmatchcase
from glob import has_magic
from importlib.util import find_spec
from os.path import commonpath
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from pitchspell.errors import PitchspellError

# The keys of an entry that cannot change its notes.
_DESCRIPTIVE = (
    "repository",
    "mirror_folder",
    "licence",
    "credit",
    "modified_truth",
    "split",
    "work",
    "shareable",
)
# The work of Composer/Work/Part, and of a name such as sonata01-2.
_USUAL_WORK = r"^[^/]+/[^/]+(?=/)|^(?:[^/]*/)?[^/\d]*\d+"


@dataclass(frozen=True)
class Corpus:
    """One entry of ``config/corpora.yaml``; ``config/README.md`` explains the fields."""

    name: str
    repository: str | None = None
    commit: str | None = None
    digest: str | None = None
    mirror_folder: str | None = None
    folder: str | None = None
    package: str | None = None
    paths: Sequence[str] = ()
    companions: Sequence[str] = ()
    editions: Mapping[str, str] = field(default_factory=dict)
    exclude: Mapping[str, str] = field(default_factory=dict)
    format: str | None = None
    time_unit: str | None = None
    drop_unisons: bool = False
    composer: str | Mapping[str, str] | None = None
    licence: str = "not stated"
    credit: str = "not stated"
    modified_truth: Mapping[str, int] = field(default_factory=dict)
    shareable: bool = False
    split: str | None = None
    work: str | Literal[False] = _USUAL_WORK

    def selection(self) -> dict[str, Any]:
        """Return the keys of the entry that can change its notes."""
        return {key: value for key, value in asdict(self).items() if key not in _DESCRIPTIVE}

    def description(self) -> dict[str, Any]:
        """Return the other keys, such as its licence."""
        return {key: getattr(self, key) for key in _DESCRIPTIVE}

    @property
    def has_keys(self) -> bool:
        """Return whether it comes with DCML's harmonic analyses."""
        return self.format == "dcml" and any(path.startswith("harmonies/") for path in self.companions)

    def local_root(self) -> Path:
        """Return the folder of a corpus that needs no fetching.

        Raise `PitchspellError` if it is in a Python package that is not installed.
        """
        if self.package is None:
            return Path(str(self.folder)).expanduser()
        spec = find_spec(self.package)
        if spec is None or spec.origin is None:
            raise PitchspellError(f"the Python package {self.package} is not installed")
        return Path(spec.origin).parent

    def pinned(self) -> "Corpus":
        """Return the corpus with a digest. A local corpus gets the digest of its files as they are now."""
        return self if self.repository else replace(self, digest=self.digest_of(self.local_root()))

    def patterns(self) -> list[str]:
        """Return the globs for every file that the corpus needs."""
        companions = [
            companion.format(path=PurePosixPath(path).with_suffix(""))
            for companion in self.companions
            for path in self.paths
        ]
        patterns = [*self.paths, *self.editions.values(), *companions]
        return list(dict.fromkeys(str(PurePosixPath(pattern)) for pattern in patterns))  # git knows no ./

    def unmatched(self, root: Path) -> list[str]:
        """Return the globs for movements that select no file in `root`."""
        patterns = [*self.paths, *self.editions.values()]
        return [pattern for pattern in patterns if not self._matching(root, [pattern])]

    def files(self, root: Path) -> list[str]:
        """Return the sorted paths, relative to `root`, of the files that the digest covers."""
        found = self._matching(root, self.patterns())
        if not self.paths:  # a folder of MuseData parts is one movement
            found += [f"{name}/{part.name}" for name in found for part in (root / name).glob("[!.]*")]
        return sorted({name for name in found if (root / name).is_file()})

    def movement_files(self, root: Path, edition: str = "clean") -> dict[str, str]:
        """Return the file of each movement, relative to `root`, by the movement's name.

        A movement is named by its path below the common folder of the globs.
        """
        patterns = self.paths if edition == "clean" else [self.editions[edition]]
        base = commonpath([_fixed_folder(pattern) for pattern in patterns]) if patterns else ""
        by_name: dict[str, list[str]] = {}
        for file in self._matching(root, patterns):
            below = PurePosixPath(file).relative_to(base)
            name = _portable(str(below.with_suffix("")) if below.name else root.name)
            by_name.setdefault(name, []).append(file)
        # a.krn and a.mxl side by side are told apart by their extensions.
        return {
            name + (PurePosixPath(file).suffix if len(files) > 1 else ""): file
            for name, files in sorted(by_name.items())
            for file in files
        }

    def digest_of(self, root: Path) -> str:
        """Return the SHA-256 of the names and contents of the corpus's files in `root`."""
        digest = hashlib.sha256()
        for file in sorted(self.files(root), key=_portable):
            with (root / file).open("rb") as content:
                digest.update(
                    f"{hashlib.file_digest(content, 'sha256').hexdigest()}  {_portable(file)}\n".encode()
                )
        return digest.hexdigest()

    def composer_of(self, movement: str) -> str:
        """Return a movement's composer: the configured one, or else its top folder, or else ``unknown``."""
        if isinstance(self.composer, str):
            return self.composer
        for pattern, composer in (self.composer or {}).items():
            if fnmatchcase(movement, pattern):
                return composer
        folder, nested, _ = movement.partition("/")
        return folder.replace("_", " ") if nested else "unknown"

    def _matching(self, root: Path, patterns: Sequence[str]) -> list[str]:
        if patterns:
            found = {path for pattern in patterns for path in root.glob(pattern)}
            found = {path for path in found if not path.name.startswith(".")}  # such as .DS_Store
        else:
            from pitchspell.formats import find_files

            found = set(find_files(root))
        names = (path.relative_to(root).as_posix() for path in found)
        return sorted(
            name
            for name in names
            if not any(fnmatchcase(name, pattern.removeprefix("./")) for pattern in self.exclude)
        )


def work_of(movement: str, pattern: str | bool) -> str:
    """Return the work of a movement, by the key ``work`` of its corpus. False makes the corpus one work."""
    found = re.search(str(pattern or ""), movement)
    return found[0] if found else movement


def _fixed_folder(pattern: str) -> str:
    return next(str(folder) for folder in PurePosixPath(pattern).parents if not has_magic(str(folder)))


def _portable(name: str) -> str:
    """Return a file's name in a form that is the same on every file system.

    File systems differ in how they store accented letters, and some allow bytes that are not text.
    """
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())
