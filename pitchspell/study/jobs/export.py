"""Write notes without their names as CSV, for another rule to spell."""

from pathlib import Path

from pitchspell.errors import naming
from pitchspell.files import write_text
from pitchspell.storage import to_csv
from pitchspell.study.jobs.speller_input import given_columns, scored_notes
from pitchspell.study.settings import InputSettings


def run(settings: InputSettings, notes: Path, csv: Path, split: Path | None = None) -> None:
    """Write the notes that are to be scored to the file `csv`."""
    with naming(csv):
        given = given_columns(scored_notes(notes, settings.corpus, split), settings.uses)
    write_text(csv, to_csv(given))
