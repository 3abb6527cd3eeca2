import ast
import os
import subprocess
from pathlib import Path

import polars as pl
import pytest
from hypothesis import HealthCheck, settings
from pkspell_files import random_tensors, write_tensors

from pitchspell.algorithms import registry
from pitchspell.algorithms.engine import spell_movements
from pitchspell.corpora.corpus import Corpus
from pitchspell.evaluation.measures import movement_errors
from pitchspell.formats.scores import meredith as meredith_format
from pitchspell.pitch import parse_name

ROOT = Path(__file__).parent.parent
EDITIONS = {"clean": "opnd-m from nts", "noisy": "opnd-m-noisy", "tatum": "opd"}
TINY_CORPUS = {
    "bach1": "G4 Bb4 D5 F#4 G4 Eb5 D5 C5 Bb4 A4 G4",
    "bach2": "F#4 A4 C#5 E#4 F#4 G#4 A4 B4 C#5",
    "haydn1": "Ab4 C5 Eb5 Db5 C5 Bb4 Ab4 G4 Ab4",
}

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


def pytest_addoption(parser):
    parser.addoption("--record-release", metavar="COMMIT", help="record what this checkout offers")


def pytest_collection_modifyitems(items):
    """The slow tests of the workflow start first, so that all workers end at about the same time."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def cases():
    """The folder of small files of our own, each of which shows one habit of other programs."""
    return ROOT / "tests" / "cases"


def relaxed(fact, facts):
    """Whether a fact of the form ``X requires [...]`` is gone only because X now requires less."""
    subject, found, names = fact.partition(" requires ")
    now = (each.partition(found)[2] for each in facts if found and each.startswith(subject + found))
    return any(set(ast.literal_eval(fewer)) <= set(ast.literal_eval(names)) for fewer in now)


@pytest.fixture
def still_offered(request):
    """Check a set of facts, one line each, against those that each release recorded under the same topic."""

    def check(topic, facts):
        facts, releases = set(facts), ROOT / "tests" / "release"
        if commit := request.config.getoption("--record-release"):
            (releases / commit).mkdir(exist_ok=True)
            (releases / commit / f"{topic}.txt").write_text("".join(f"{fact}\n" for fact in sorted(facts)))
        records = sorted(releases.glob(f"*/{topic}.txt"))
        assert records, f"no release has recorded its {topic}"
        for record in records:
            lost = sorted(
                fact for fact in set(record.read_text().splitlines()) - facts if not relaxed(fact, facts)
            )
            assert not lost, f"release {record.parent.name} offered:\n" + "\n".join(lost)

    return check


@pytest.fixture(scope="session")
def mirror():
    """The folder of offline copies of the corpora."""
    folders = os.environ.get("PITCHSPELL_MIRROR", str(ROOT.parent / "shared" / "mirror"))
    for folder in map(Path, folders.split(os.pathsep)):
        if (folder / "meredith").is_dir():
            return folder
    pytest.skip("needs a mirror of the corpora; set PITCHSPELL_MIRROR to its folder")


@pytest.fixture(scope="session")
def needs(tmp_path_factory):
    """``needs(preset)`` is the parameters without which it cannot run: random weights for `pkspell`."""
    weights = write_tensors(random_tensors(), tmp_path_factory.mktemp("pkspell") / "random.pt")
    return lambda preset: {"weights": str(weights)} if preset == "pkspell" else {}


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
        by_composer = movement_errors(notes, fifths, "shifts" if shifts else "strict").group_by(
            pl.col("movement").str.head(4)
        )
        return by_composer.agg(pl.sum("errors")).sort("movement")["errors"].to_list()

    return errors


@pytest.fixture(scope="session")
def tiny_repository(tmp_path_factory):
    """The config entry of a local git repository with three movements in each of Meredith's editions."""
    folder = tmp_path_factory.mktemp("upstream") / "tiny corpus"
    for edition in EDITIONS.values():
        (folder / edition).mkdir(parents=True)
    for movement, melody in TINY_CORPUS.items():
        lists = {"clean": [], "noisy": [], "tatum": []}
        for index, name in enumerate(melody.split()):
            letter, accidental, octave = (
                name[0],
                name[1:-1].replace("#", "s").replace("b", "f"),
                int(name[-1]),
            )
            written = f'"{letter}{accidental or "n"}{octave}"'
            morphetic = 7 * octave + "CDEFGAB".index(letter) - 5
            lists["clean"].append(f"({500 * index} {written} 493 1)")
            lists["noisy"].append(f"({500 * index + 25 * (index % 3)} {written} 370 1)")
            lists["tatum"].append(f"({index} {parse_name(name)[1] - 21} {morphetic} 1 1)")
        for variant, notes in lists.items():
            suffix = "opd" if variant == "tatum" else "opnd-m"
            (folder / EDITIONS[variant] / f"{movement}.{suffix}").write_bytes(
                f"({' '.join(notes)})\r\n".encode()
            )
    (folder / "large.bin").write_text("not part of the corpus")

    def git(*arguments):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "core.autocrlf=false"]
        return subprocess.check_output(["git", *identity, *arguments], cwd=folder, text=True).strip()

    git("init", "--quiet")
    git("add", ".")
    git("commit", "--quiet", "--no-gpg-sign", "--message", "Add the corpus")
    entry = {
        "repository": str(folder),
        "commit": git("rev-parse", "HEAD"),
        "paths": [f"{EDITIONS['clean']}/*"],
        "editions": {variant: f"{EDITIONS[variant]}/*" for variant in ("noisy", "tatum")},
        "format": "meredith",
        "composer": {"bach*": "Bach", "hayd*": "Haydn"},
        "licence": "Free for tests",
        "credit": "The test suite",
    }
    return entry | {"digest": Corpus("tiny", **entry).digest_of(folder)}
