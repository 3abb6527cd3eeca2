"""The facts of one run that ``provenance.json`` keeps.

They reach the job through the environment, since as settings they would make it run every time.
"""

import json
import os
import shlex
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pitchspell
from pitchspell.corpora.git import state_of

_VARIABLE = "PITCHSPELL_RUN"


def announce_run(snakemake_version: str) -> None:
    """Tell the jobs of this process how and when it was started."""
    command = shlex.join(["snakemake", *sys.argv[1:]])
    started = datetime.now(UTC).isoformat(timespec="seconds")
    os.environ[_VARIABLE] = json.dumps(
        {"command": command, "started": started, "snakemake": snakemake_version}
    )


def run_record() -> dict[str, Any]:
    """Return the ``commit`` of this checkout, whether it is ``dirty``, and what `announce_run` told."""
    commit, dirty = state_of(Path(pitchspell.__file__).parent.parent)
    return {"commit": commit, "dirty": dirty, **json.loads(os.environ.get(_VARIABLE, "{}"))}
