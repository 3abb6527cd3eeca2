import os
from pathlib import Path

import polars as pl
import pytest
from hypothesis import HealthCheck, settings

from pitchspell.algorithms import registry
from pitchspell.algorithms.engine import spell_movements
from pitchspell.evaluation.scoring import score
from pitchspell.formats import meredith as meredith_format

ROOT = Path(__file__).parent.parent
EDITIONS = {"clean": "opnd-m from nts", "noisy": "opnd-m-noisy", "tatum": "opd"}

os.environ["PITCHSPELL_OFFLINE"] = "1"
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def mirror():
    """The folder of offline copies of the corpora."""
    folder = Path(os.environ.get("PITCHSPELL_MIRROR", ROOT.parent / "shared" / "mirror"))
    if not (folder / "meredith").is_dir():
        pytest.skip("needs a mirror of the corpora; set PITCHSPELL_MIRROR to its folder")
    return folder


@pytest.fixture(scope="session")
def meredith(mirror):
    """``meredith("clean")`` is the note table of that edition of the published corpus."""
    tables = {}

    def edition(variant):
        if variant not in tables:
            files = sorted((mirror / "meredith" / "Points" / "data" / EDITIONS[variant]).iterdir())
            tables[variant] = pl.concat(meredith_format.read(file) for file in files)
        return tables[variant]

    return edition


@pytest.fixture(scope="session")
def composer_errors(meredith):
    """Errors of a preset on the published corpus, for each composer from Bach to Vivaldi."""

    def errors(preset, variant="clean", shifts=True, **parameters):
        notes = meredith(variant)
        fifths = spell_movements(registry.speller(preset, parameters), notes)["fifths"]
        by_composer = score(notes, fifths, shifts=shifts).group_by(pl.col("movement").str.head(4))
        return by_composer.agg(pl.sum("errors")).sort("movement")["errors"].to_list()

    return errors
