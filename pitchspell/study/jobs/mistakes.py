"""A row for each note that one algorithm spells wrongly, by one measure."""

from pathlib import Path

from pitchspell.errors import check_names
from pitchspell.evaluation.measures import MEASURES
from pitchspell.evaluation.mistakes import wrong_notes
from pitchspell.evaluation.runs import read_runs
from pitchspell.storage import write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import MistakeSettings


def run(settings: MistakeSettings, notes: Path, spellings: Path, errors: Path, table: Path) -> None:
    """Write the wrong notes of one run to `table`."""
    measures = {measure.name: measure for measure in MEASURES}
    check_names("measure", [settings.measure], measures)
    ((_, scored, _),) = read_runs([notes], [spellings], [errors])
    write_table(wrong_notes(scored, measures[settings.measure]), table, stamp("mistakes", settings, errors))
