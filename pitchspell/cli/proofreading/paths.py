"""Tell which file each row of a table of findings is about. It may have been written in another folder."""

import math
import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from pitchspell.cli.inputs import Source
from pitchspell.cli.proofreading.decisions import Decision
from pitchspell.files import real_path
from pitchspell.formats.source import as_text, movement_name


def by_source(rows: Sequence[Decision], sources: Sequence[Source]) -> dict[Source | None, list[Decision]]:
    """Return the rows of each input, and under None those of other files.

    Raise `PitchspellError` if a row could be about several of the inputs.
    """
    files = {
        table: _files(table, {row.file for row in rows if row.file and row.table == table}, sources)
        for table in {row.table for row in rows}
    }
    movements = {name: _by_movement(name, sources) for name in {row.movement for row in rows if not row.file}}
    found = defaultdict(list)
    for row in rows:
        fitting = files[row.table][row.file] if row.file else movements[row.movement]
        if len(fitting) > 1:
            raise row.error(
                f"could be about {fitting[0]} or {fitting[1]}; give its path in the column 'file'"
            )
        found[fitting[0] if fitting else None].append(row)
    return dict(found)


def _files(table: Path, files: Iterable[str], sources: Sequence[Source]) -> dict[str, list[Source]]:
    """Return the inputs that each path in a table may mean.

    A path that leads to a file, from here, from its table or from a folder above those, means that file, or
    its copy if the table was copied with it. Any other means the input whose path has most in common with its
    end. An input goes only to the paths that fit it best.
    """
    inputs, by_ending = {real_path(source.path): source for source in sources}, defaultdict(list)
    for source in sources:
        for ending in _endings(os.path.abspath(source.path)):  # noqa: PTH100 (it keeps links)
            by_ending[ending].append(source)
    fits = dict[str, tuple[float, list[Source]]]()
    for file in files:
        existing = _existing(file, table)
        ending = next((ending for ending in _endings(file) if ending in by_ending), ())
        if own := [inputs[path] for path in existing if path in inputs]:
            fits[file] = math.inf, own[:1]
        elif existing:
            fits[file] = len(ending), [each for each in by_ending[ending] if _is_copy(each, table, existing)]
        else:
            fits[file] = len(ending), by_ending[ending]
    best = {source: fit for fit, own in sorted(fits.values(), key=lambda each: each[0]) for source in own}
    return {file: [source for source in own if best[source] == fit] for file, (fit, own) in fits.items()}


def _is_copy(source: Source, table: Path, originals: Iterable[Path]) -> bool:
    """Return whether one of `originals` has a table of its own just where `source` has this one."""
    try:
        way = os.path.relpath(real_path(table), real_path(source.path).parent)
    except ValueError:  # they are on two drives
        return False
    tables = (real_path(original.parent / way) for original in originals)
    return any(os.path.isfile(other) and other != real_path(table) for other in tables)  # noqa: PTH113


def _existing(file: str, table: Path) -> list[Path]:
    here, beside = Path.cwd(), real_path(table).parent
    paths = (folder / file for folder in (here, beside, *beside.parents, *here.parents))
    return [real_path(path) for path in paths if os.path.exists(path)]  # noqa: PTH110 (never raises)


def _endings(path: str) -> list[tuple[str, ...]]:
    """Return the names in a path of any system, then all but the first, and so on."""
    text = unicodedata.normalize("NFC", as_text(path)).replace("\\", "/")
    names = [name.strip() for name in text.split("/")]  # as the cells of a table are
    return [tuple(names[start:]) for start in range(len(names))]


def _by_movement(movement: str | None, sources: Sequence[Source]) -> list[Source]:
    """Return the inputs that a row without a file may mean. A movement is named after its file."""
    if len(sources) == 1 or movement is None:
        return list(sources)
    names = {movement, movement.rpartition("-")[0], movement.rpartition(":")[0]}
    return [source for source in sources if names & {movement_name(source.path), source.path.as_posix()}]
