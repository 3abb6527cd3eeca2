"""What the planner hands to a job.

A job may start long after it was planned, and on another machine, where Snakemake reads the configuration
and the code again. The ticket fixes the settings as they were planned, and says how the code then stood.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from pitchspell.errors import PitchspellError, warn
from pitchspell.study.digests import input_digests, state_of
from pitchspell.study.settings import JobSettings

FOLDER = Path(".snakemake/pitchspell")


@dataclass
class Ticket:
    """One job. `files` are the arguments of its `run`, and its results record the digests of `inputs`."""

    job: str
    settings: JobSettings
    settings_digest: str
    files: dict[str, Path | list[Path]]
    inputs: list[Path]
    outputs: list[Path]
    log: Path
    watched: dict[Path, object]  # the state of each file behind the settings, when the run was planned
    # Files that the speller itself may write to, for all we know. A change to one must not fail the job.
    doubtful: list[Path] = field(default_factory=list)
    run: dict[str, str] = field(default_factory=dict)  # how and when Snakemake was started

    current: ClassVar["Ticket | None"] = None

    def check(self) -> list[Path]:
        """Return the doubtful files that have changed. Raise `PitchspellError` if another one has."""
        changed = [path for path, state in self.watched.items() if state_of(path) != state]
        for path in changed:
            if path not in self.doubtful:
                raise PitchspellError(
                    f"{path} changed during the run, so this job's result is not kept. Run again."
                )
        return changed

    def seal(self) -> dict[str, Any]:
        """Return the digests by which a later run can tell whether a result of this job is current."""
        if changed := self.check():
            warn(f"{changed[0]} changed during the run, so the next run will make this result again")
            return {"files": dict.fromkeys(map(str, changed), "changed during the run")}
        return {"settings_digest": self.settings_digest, "input_digests": input_digests(self.inputs)}
