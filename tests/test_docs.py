"""Run the examples in the README and the manual, and check their links.

The examples run beside a copy of ``examples/``. The ``pycon`` blocks of a page are doctests in one namespace.
In a ``console`` block, each ``$ pitchspell`` line is run, and must print what is shown. In ``sh`` blocks,
we check that the targets and files exist, and that each benchmark starts and takes its arguments. The
workflow's tests run the Snakemake commands, the pages on writing a speller, and the ``snakemake`` block of
``config/README.md``.
"""

import doctest
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

import pitchspell
from pitchspell.cli import main
from pitchspell.notation.via_musescore import program as musescore
from pitchspell.study.planning import config

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
NEEDS_A_STUDY = "pitchspell tables supplement.zip"  # workflow/test_training.py runs it
DECIMAL = re.compile(r"\d+\.\d+")
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for pattern in ("README.md", "CONTRIBUTING.md", "config/*.md", "examples/*.md", "docs/**/*.md")
    for page in sorted(ROOT.glob(pattern))
}
RUN_BY_THE_WORKFLOW = ("docs/adding-an-algorithm.md", "docs/developing-a-speller.md")
WITH_EXAMPLES = [page for page in PAGES if page not in RUN_BY_THE_WORKFLOW and BLOCK.search(PAGES[page])]
RULES = "\n".join(file.read_text(encoding="utf-8") for file in ROOT.glob("workflow/**/*.smk"))
RULES += (ROOT / "workflow" / "Snakefile").read_text(encoding="utf-8")


@pytest.fixture
def _beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


def run_doctest(text, names, where):
    test = doctest.DocTestParser().get_doctest(text, names, where, where, 0)
    report = []
    results = doctest.DocTestRunner().run(test, out=report.append, clear_globs=False)
    assert results.attempted, f"{where}: no >>> in {text}"
    assert not results.failed, "".join(report)
    names.update(test.globs)


def run_command(line):
    """What a terminal would show. Understands ``< FILE`` and ``| head -N``."""
    line, head = re.fullmatch(r"(.*?)(?:\| *head -(\d+))?", line).groups()
    program, *arguments = shlex.split(line)
    assert program == "pitchspell", f"put other commands in an sh block: {line}"
    if "--via" in arguments:
        try:
            musescore.find()
        except pitchspell.PitchspellError:
            pytest.skip("needs MuseScore")
    stdin = None
    if arguments[-2:-1] == ["<"]:
        arguments, stdin = arguments[:-2], Path(arguments[-1]).read_bytes()
    result = CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False, prog_name=program)
    assert result.exit_code == 0, f"$ {line}\n{result.output}"
    if "-o" in arguments:
        assert Path(arguments[arguments.index("-o") + 1]).exists(), line
    lines = [line for line in result.output.splitlines(keepends=True) if not line.startswith("Compiling")]
    return "".join(lines[: int(head) if head else None])


def run_console(text):
    before, *examples = re.split(r"^\$ ", text, flags=re.MULTILINE)
    assert not before, f"no command before {before}"
    for example in examples:
        line, _, shown = example.partition("\n")
        printed = run_command(line)
        assert DECIMAL.sub("#", printed).split() == DECIMAL.sub("#", shown).split(), f"$ {line}\n{printed}"
        # The last digit of a confidence may depend on the processor.
        figures = [[float(figure) for figure in DECIMAL.findall(output)] for output in (printed, shown)]
        assert figures[0] == pytest.approx(figures[1], rel=0.002), f"$ {line}\n{printed}"


def configuration(**more):
    """The checked configuration, with some lines appended to the named files."""
    texts = {file.stem: file.read_text(encoding="utf-8") for file in ROOT.glob("config/*.yaml")}
    raw = yaml.safe_load("\n".join(text + more.get(name, "") for name, text in texts.items()))
    return config.load(raw, ROOT / "workflow" / "schemas" / "config.schema.yaml")


def is_target(target, settings):
    """Whether a rule has this name, or names this file with a corpus and an algorithm that exist."""
    if target in settings.algorithms or f"rule {target}:" in RULES or f'unless_taken("{target}")' in RULES:
        return True
    values = {"corpus": settings.corpora, "algorithm": settings.algorithms, "variant": ["clean", "noisy"]}

    def choices(wildcard):
        return f"({'|'.join(values[wildcard[1]])})"

    files = re.findall(r'"(results/[^"]*)"', RULES)
    patterns = (re.sub(r"\\{(corpus|algorithm|variant)\\}", choices, re.escape(file)) for file in files)
    return any(re.fullmatch(pattern, target) for pattern in patterns)


def check_shell(text):
    for line in set(text.splitlines()) - {NEEDS_A_STUDY}:
        words = shlex.split(line, comments=True)
        assert "pitchspell" not in words, f"put it in a console block, so that it is run: {line}"
        if "snakemake" in words and "--lint" not in words:
            settings = configuration()
            for before, word in pairwise(words):
                if before != "./run" and not before.startswith("--") and not word.startswith("--"):
                    assert is_target(word, settings), f"no target {word}: {line}"
        if "-m" in words:
            module = ROOT / words[words.index("-m") + 1].replace(".", "/")
            assert module.is_dir() or module.with_suffix(".py").is_file(), line
        if "python" in words and "benchmarks" in line:  # a whole run needs the corpora, and takes minutes
            arguments = [*words[words.index("python") + 1 :], "--help"]
            done = subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)
            assert done.stdout.startswith("usage:"), f"{line}\n{done.stderr}"
            assert all(word.split("=")[0] in done.stdout for word in arguments if word.startswith("--")), line
        for word in words:
            if re.fullmatch(r"[\w.-]+/[\w./-]*", word) and not word.startswith("results/"):
                assert (ROOT / word).exists(), f"no file {word}: {line}"


def read_csv(text):
    Path("shown.csv").write_text(text, encoding="utf-8")
    assert len(pitchspell.read("shown.csv")) == len(text.splitlines()) - 1


def add_to_configuration(text):
    ((name, entry),) = yaml.safe_load(text).items()
    if "function" in entry:
        module, function = entry["function"].split(":")
        Path(f"{module}.py").write_text(f"def {function}(notes): ...\n")
        with pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(Path.cwd())
            assert name in configuration(algorithms=text).entries
    else:
        assert name in configuration(corpora=text).corpora
        assert Path(entry["folder"]).is_dir()


@pytest.mark.usefixtures("_beside_the_examples")
@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_examples(page):
    names = {}
    runners = {
        "console": run_console,
        "pycon": lambda text: run_doctest(text, names, page),
        "sh": check_shell,
        "csv": read_csv,
        "yaml": add_to_configuration,
    }
    for language, text in BLOCK.findall(PAGES[page]):
        if (page, language) != ("config/README.md", "snakemake"):
            assert language in runners, f"nothing runs this block:\n{text}"
            runners[language](text)


@pytest.mark.usefixtures("_beside_the_examples")
def test_examples_in_the_help(monkeypatch):
    monkeypatch.chdir("examples")
    for command in (main, *main.commands.values()):
        for line in re.findall(r"^ *(pitchspell .*?)(?:  .*)?$", command.help, re.MULTILINE):
            if line != NEEDS_A_STUDY:
                run_command(line)


def test_the_examples_in_the_docstrings():
    run_doctest(pitchspell.__doc__, {}, "pitchspell")
    run_doctest(pitchspell.LiveSpeller.__doc__, {"LiveSpeller": pitchspell.LiveSpeller}, "LiveSpeller")


@pytest.mark.parametrize("name", sorted(set(pitchspell.__all__) - {"__version__"}))
def test_the_library_page_names_it_and_help_describes_its_arguments(name):
    assert f"`{name}`" in PAGES["docs/library.md"]
    thing = getattr(pitchspell, name)
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        heads = re.findall(r"^(\S.*)\n +\S", inspect.getdoc(thing), re.MULTILINE)
        assert set(inspect.signature(thing).parameters) <= set(re.findall(r"\w+", " ".join(heads)))


def first_table(page):
    """The headings of a page's first table, and the figures of each row by its first word."""
    lines = re.search(r"(^\|.*\n)+", PAGES[page], re.MULTILINE)[0].splitlines()
    headings, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return headings[1:], {re.search(r"[\w-]+", row[0])[0]: row[1:] for row in rows}


def test_the_ranking_in_the_readme_is_that_of_the_leaderboard():
    headings, board = first_table("docs/leaderboard.md")
    columns = [heading.split()[0] for heading in headings]
    shown = [board[name] for name in ("meredith", "chopin-mazurkas", "joplin", "dcml-debussy-preludes")]
    for algorithm, figures in first_table("README.md")[1].items():
        assert figures == [row[columns.index(algorithm)].removesuffix(r" (\<1% seen)") for row in shown]


def links(page):
    """The file and the anchor of each link that stays within the repository."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", BLOCK.sub("", PAGES[page])):
        path, _, anchor = link.partition("#")
        yield ((ROOT / page).parent / path if path else ROOT / page).resolve(), anchor


def anchors(file):
    """The anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", file.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = [
        f"{page}: {file.name}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert not broken


def test_every_page_of_the_manual_is_linked_from_another():
    linked = {file for page in PAGES for file, _ in links(page) if file != (ROOT / page).resolve()}
    assert not {page.resolve() for page in ROOT.glob("docs/**/*.md")} - linked
