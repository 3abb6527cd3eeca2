"""Make a seeded noisy variant of a note table, or one at another tempo."""

from pathlib import Path

from pitchspell.corpora.variants import generate
from pitchspell.storage import read_table, write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import VariantSettings


def run(settings: VariantSettings, clean: Path, notes: Path) -> None:
    """Write to `notes` the variant of the `clean` table that the settings name."""
    write_table(generate(read_table(clean), settings.variant), notes, stamp("variant", settings, clean))
