import pytest

from pitchspell import PitchspellError
from pitchspell.study import sources


@pytest.fixture
def hash_after(tmp_path, monkeypatch):
    """Write some files in a project's folder, and return the hash of its speller.py."""
    monkeypatch.chdir(tmp_path)

    def write(**files):
        for name, text in files.items():
            path = tmp_path / f"{name.replace('_in_', '/')}.py"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
        for function in (sources.source_hash, sources._read, sources._roots, sources._module_file):
            function.cache_clear()
        return sources.source_hash(speller=tmp_path / "speller.py")

    yield write
    sources._roots.cache_clear()


def test_a_module_that_does_not_exist_is_an_error():
    with pytest.raises(PitchspellError, match=r"no module 'pitchspell\.formats\.kern'"):
        sources.source_hash("pitchspell.pitch", "pitchspell.formats.kern")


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
    assert (hash_after(speller='def f(x):\n    return x + 1, "a"\n') != hash_after(speller=edited)) == reruns


def test_local_modules_are_followed_through_packages_functions_and_relative_imports(hash_after):
    before = hash_after(
        speller="def spell(notes):\n    from tools import keys",
        tools_in_keys="from . import scales",
        tools_in_scales="STEPS = 7",
        tools_in_unused="STEPS = 7",
    )
    assert hash_after(tools_in_unused="STEPS = 8") == before
    assert hash_after(tools_in_scales="STEPS = 8") != before


@pytest.mark.parametrize(
    ("code", "covered"),
    [
        ("import pitchspell", True),
        ("from pitchspell import spell", True),
        ("from pitchspell.algorithms.registry import speller", True),
        ("from pitchspell import pitch", False),
    ],
)
def test_a_speller_that_can_call_other_presets_depends_on_them(hash_after, tmp_path, code, covered):
    hash_after(speller=code)
    names = {file.name for file in sources.source_files([], tmp_path / "speller.py")}
    assert ({"tprone.py", "learned.npz"} <= names) == covered


def test_a_package_brings_its_data():
    names = {file.name for file in sources.source_files(["pitchspell.study.jobs.report"])}
    assert {"page.html", "ranking.html", "style.css"} <= names
