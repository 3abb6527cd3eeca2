import importlib
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from types import SimpleNamespace

import pytest

from pitchspell import PitchspellError
from pitchspell.study import digests
from pitchspell.study.planning import code


@pytest.fixture
def hash_after(tmp_path, monkeypatch):
    """Write some files in a project's folder, and return the hash of a speller's module there."""
    project = tmp_path / "my-packages"  # not a folder of installed libraries, whatever its name
    project.mkdir()
    monkeypatch.chdir(project)
    monkeypatch.syspath_prepend(project)

    def write(files, speller="speller", scripts=()):
        for name, text in files.items():
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            (project / name).write_text(text)
        for function in (
            digests.first_state,
            code.source_hash,
            code.source_files,
            code._read,
            code._roots,
            code._module_file,
            code._with_parents,
        ):
            function.cache_clear()
        importlib.invalidate_caches()
        return code.source_hash(code.source_files((), speller, scripts))

    yield write
    code._roots.cache_clear()
    sys.modules.pop("tools", None)


def test_a_module_that_does_not_exist_is_an_error():
    with pytest.raises(PitchspellError, match=r"no module 'pitchspell\.formats\.kern'"):
        code.source_files(("pitchspell.pitch", "pitchspell.formats.kern"))


@pytest.mark.parametrize(
    ("edited", "reruns"),
    [
        ('def f(x):\n    """Says more."""\n    return (x + 1,\n  \'a\')  # why\n', False),
        ('def f(x):\n    return x + 1.0, "a"\n', True),
        ('def f(x):\n    return x - 1, "a"\n', True),
        ('def f(x):\n    return x + 1, "b"\n', True),
        ("def f(x:", True),
    ],
)
def test_only_an_edit_to_the_code_counts(hash_after, edited, reruns):
    before = hash_after({"speller.py": 'def f(x):\n    return x + 1, "a"\n'})
    assert (hash_after({"speller.py": edited}) != before) == reruns


def test_local_modules_are_followed_through_packages_functions_and_relative_imports(hash_after):
    before = hash_after(
        {
            "speller.py": "def spell(notes):\n    from tools import keys",
            "tools/keys.py": "from . import scales",
            "tools/scales.py": "STEPS = 7",
            "tools/unused.py": "STEPS = 7",
        }
    )
    assert hash_after({"tools/unused.py": "STEPS = 8"}) == before
    assert hash_after({"tools/scales.py": "STEPS = 8"}) != before


@pytest.mark.parametrize("speller", ["tools", "tools.speller"])
@pytest.mark.parametrize(
    ("edit", "reruns"),
    [
        ({"tools/__init__.py": "STEPS = 8"}, True),
        ({"tools/_weights.csv": "2"}, True),
        ({"tools/a/weights.csv": "3"}, True),
        ({"tools/major/weights.csv": "3", "tools/minor/weights.csv": "4"}, True),  # exchanged
        ({"tools/__pycache__/kernel.nbi": "", "tools/speller.py~": "", "tools/._speller.py": ""}, False),
    ],
)
def test_a_spellers_package_and_its_data_count(hash_after, speller, edit, reruns):
    files = {
        "tools/__init__.py": "STEPS = 7",
        "tools/speller.py": "from . import STEPS",
        "tools/major/weights.csv": "4",
        "tools/minor/weights.csv": "3",
    }
    assert (hash_after(files, speller) != hash_after(edit, speller)) == reruns


def test_a_commands_script_is_followed_to_the_modules_beside_it(hash_after):
    script = (Path("old/main.py"),)
    before = hash_after({"old/main.py": "import scales", "old/scales.py": "STEPS = 7"}, None, script)
    assert hash_after({"old/scales.py": "STEPS = 8"}, None, script) != before


def test_moving_a_statement_out_of_a_block_counts(hash_after):
    assert hash_after({"speller.py": "if a:\n  b\n  c"}) != hash_after({"speller.py": "if a:\n  b\nc"})


def test_a_long_chain_of_branches_is_hashed_to_its_end(hash_after):
    chain = "if x: y = 0\n" + "elif x: y = 0\n" * 400
    assert hash_after({"speller.py": chain + "else: y = 1"}) != hash_after(
        {"speller.py": chain + "else: y = 2"}
    )


@pytest.mark.parametrize(
    ("text", "covered"),
    [
        ("import pitchspell", True),
        ("from pitchspell import spell", True),
        ("from pitchspell.algorithms.registry import speller", True),
        ("from pitchspell import *", True),
        ("import pitchspell.pitch", True),  # which allows pitchspell.spell
        ("from pitchspell.formats import read", True),
        ("from pitchspell.cli import main", True),
        ("import pitchspell.pitch as pitch", False),
        ("from pitchspell import pitch", False),
    ],
)
def test_a_speller_that_can_call_other_presets_depends_on_them(hash_after, text, covered):
    hash_after({"speller.py": text})
    names = {file.name for file in code.source_files((), "speller")}
    assert ({"tprone.py", "learned.npz"} <= names) == covered


@pytest.mark.parametrize(
    ("text", "covered"),
    [
        ("import pitchspell\npitchspell.spell", False),
        ("import pitchspell as ps\nps.score", True),
        ("from pitchspell import score", True),
    ],
)
def test_a_speller_depends_on_the_measures_only_if_it_scores(hash_after, text, covered):
    hash_after({"speller.py": text})
    assert ("local_errors.py" in {file.name for file in code.source_files((), "speller")}) == covered


def test_a_package_brings_its_data():
    names = {file.name for file in code.source_files(("pitchspell.study.jobs.report",))}
    assert {"page.html", "ranking.html", "style.css"} <= names


def test_a_script_inside_a_package_is_followed_to_the_modules_beside_it(hash_after):
    script = (Path("old/main.py"),)
    files = {"old/__init__.py": "", "old/main.py": "import scales", "old/scales.py": "STEPS = 7"}
    assert hash_after(files, None, script) != hash_after({"old/scales.py": "STEPS = 8"}, None, script)


def test_a_package_installed_for_editing_is_followed(hash_after, tmp_path, monkeypatch):
    """`pip install -e` may add a finder for the package, and no folder to `sys.path`."""

    def find_spec(name, *_):
        return PathFinder.find_spec(name, [str(tmp_path / "checkout")]) if name == "tools" else None

    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, SimpleNamespace(find_spec=find_spec)])
    before = hash_after(
        {
            "speller.py": "from tools import scales",
            "../checkout/tools/__init__.py": "",
            "../checkout/tools/scales.py": "STEPS = 7",
        }
    )
    assert hash_after({"../checkout/tools/scales.py": "STEPS = 8"}) != before
