"""The shell commands of the jobs that run in an entry's own environment, which need not have Python."""

import json
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pitchspell.study.planning.entries import Entry
from pitchspell.study.planning.models import Model
from pitchspell.study.planning.sources import Function
from pitchspell.study.ticket import FOLDER
from pitchspell.study.users_code import filled, with_seed

SCRIPT = Path(__file__).parent.parent / "standalone.py"
COPIED_SCRIPT = FOLDER / SCRIPT.name  # a container may see only the working folder


def spelling_command(entry: Entry, notes: str, names: Sequence[str], models: Mapping[str, Model]) -> str:
    """Return the command that writes a file of `names` with each model. `models` is by folder."""
    command = entry.source.target
    if isinstance(entry.source, Function):
        command = (
            f"python {COPIED_SCRIPT} spell {command} {{keywords}} {{notes}} {{spellings}}"
            + " {model}" * bool(models)
        )
    given = [{"model": Path(folder, "model"), "seed": model.seed} for folder, model in models.items()] or [{}]
    return " && ".join(
        _checked(
            entry, command, entry.parameters, "spellings", notes=Path(notes), spellings=Path(file), **more
        )
        for file, more in zip(names, given, strict=True)
    )


def training_command(entry: Entry, notes: str, folder: str, seed: int | None, in_conda: bool) -> str:
    """Return the command that trains one model in a `folder`, and lists there the libraries that it had."""
    command = str(entry.training.train)
    if isinstance(entry.source, Function):
        command = f"python {COPIED_SCRIPT} train {command} {{keywords}} {{notes}} {{model}}"
    paths = {"notes": Path(notes), "model": Path(folder, "model")}
    training = _checked(entry, command, entry.training.parameters, "model", **paths, seed=seed)
    listing = f"python {COPIED_SCRIPT} libraries || python3 {COPIED_SCRIPT} libraries"
    if in_conda:  # the environment may have no Python, and ours must not answer for it
        listing = f'ls "$CONDA_PREFIX/conda-meta"; "$CONDA_PREFIX/bin/python" {COPIED_SCRIPT} libraries'
    folder = shlex.quote(folder)
    return (
        f"mkdir -p {folder} && {training} && {{ ({listing}) > {folder}/libraries.txt 2> /dev/null || true; }}"
    )


def _checked(entry: Entry, command: str, parameters: Mapping[str, Any], result: str, **values: Any) -> str:
    """Return a command with its values filled in. It says how it ended unless it makes the file `result`."""
    parameters = with_seed(parameters, values.get("seed"))
    if isinstance(entry.source, Function):
        values["keywords"] = json.dumps(parameters)
    else:
        values = {k: Path(v) if k in entry.needs.downloads else v for k, v in parameters.items()} | values
    run = f"sh -c {shlex.quote(filled(command, values))}; status=$?"
    failure = f'echo "error: the command ended with exit status $status, and must make {{{result}}}"; false'
    return f"{{ {run}; [ $status = 0 -a -e {filled(f'{{{result}}}', values)} ] || {{ {failure}; }}; }}"
