import re

# Each part may import only from the layers before its own.
LAYERS = [
    {"errors", "files", "startup"},
    {"chords", "limits", "pitch", "storage"},
    {"keys", "notes", "timing"},
    {"formats", "algorithms"},
    {"tonality"},
    {"notation"},
    {"peers", "spelling"},
    {"proofreading"},
    {"corpora"},
    {"evaluation"},
    {"reproduction", "training"},
    {"report"},
    {"study", "cli"},
    {"__init__", "__main__"},
]


def test_imports_go_one_way(root):
    layer = {part: index for index, parts in enumerate(LAYERS) for part in parts}
    package = root / "pitchspell"
    backward = set()
    for file in package.rglob("*.py"):
        part = file.relative_to(package).parts[0].removesuffix(".py")
        for imported in re.findall(
            r"^\s*(?:from|import) pitchspell(?:\.| import )(\w+)", file.read_text(), re.M
        ):
            if imported in layer and imported != part and layer[imported] >= layer[part]:
                backward.add((str(file.relative_to(package)), imported))
    assert not backward


def test_the_two_halves_of_the_study_do_not_import_each_other(root):
    for half, other in (("planning", "jobs"), ("jobs", "planning")):
        for file in (root / "pitchspell" / "study" / half).rglob("*.py"):
            assert not re.search(rf"^\s*(from|import) pitchspell\.study\.{other}", file.read_text(), re.M), (
                file
            )
