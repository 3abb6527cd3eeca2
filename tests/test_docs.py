"""Run the examples in the README and the docs.

``pycon`` blocks are doctests and ``python`` blocks are executed, all of a page in one namespace. In
``console`` blocks each ``$ pitchspell`` line is run, and must print what is shown; ``...`` stands for any
text. Blocks in other languages, and the pages on writing a speller, are run by the workflow's tests.
"""

import doctest
import re
import shlex
import textwrap
from pathlib import Path

import mido
import pytest
from click.testing import CliRunner
from music21 import converter, key

import pitchspell
from pitchspell.cli import main

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^( *)```(pycon|python|console)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
RUN_BY_THE_WORKFLOW = ("adding-an-algorithm.md", "developing-a-speller.md")
PAGES = [
    page.relative_to(ROOT).as_posix()
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    if page.name not in RUN_BY_THE_WORKFLOW and BLOCK.search(page.read_text(encoding="utf-8"))
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
MELODY = (67, 70, 74, 66, 67)


@pytest.fixture(autouse=True)
def _files_of_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    track = mido.MidiTrack()
    for pitch in MELODY:
        track += [mido.Message("note_on", note=pitch), mido.Message("note_off", note=pitch, time=480)]
    mido.MidiFile(tracks=[track]).save("song.mid")
    rows = (f"{500 * beat},500,{pitch}\n" for beat, pitch in enumerate(MELODY))
    Path("notes.csv").write_text("onset,duration,midi\n" + "".join(rows))
    Path("scores").mkdir()
    for name, sharps, notes in [
        ("score", -2, "g4 b- d' b- a c' a# a g d g- a g1"),  # with two wrong names
        ("scores/air", -2, "g4 b- d' b- a c' b- a g d f# a g1"),
        ("scores/march", 2, "d4 f# a d' c'# b a g f# e d c# d1"),
    ]:
        part = converter.parse(f"tinyNotation: 4/4 {notes}")
        part.measure(1).keySignature = key.KeySignature(sharps)
        part.write("musicxml", f"{name}.musicxml")


def run_doctest(text, names, where):
    test = doctest.DocTestParser().get_doctest(text, names, where, where, 0)
    report = []
    results = doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False)
    assert results.attempted, f"{where}: no >>> in {text}"
    assert not results.failed, "".join(report)
    names.update(test.globs)


def run_command(line):
    """What a terminal would show. Understands ``< FILE`` and ``| head -N``."""
    line, head = re.fullmatch(r"(.*?)(?:\| *head -(?:n *)?(\d+))?(?: +# .*)?", line).groups()
    program, *arguments = shlex.split(line)
    assert program == "pitchspell", f"put other commands in an sh block: {line}"
    stdin = None
    if arguments[-2:-1] == ["<"]:
        arguments, stdin = arguments[:-2], Path(arguments[-1]).read_bytes()
    result = CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False, prog_name=program)
    lines = [line for line in result.output.splitlines(keepends=True) if not line.startswith("Compiling")]
    return "".join(lines[: int(head) if head else None])


def run_console(text):
    before, *examples = re.split(r"^\$ ", text, flags=re.MULTILINE)
    assert examples, f"no command in {before}"
    for example in examples:
        line, _, shown = example.partition("\n")
        printed = run_command(line)
        assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"$ {line}\n{printed}"


@pytest.mark.parametrize("page", PAGES)
def test_examples(page):
    names = {"pitchspell": pitchspell, "midi": MELODY, "onsets": range(0, 2500, 500)}
    for _, language, indented in BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
        text = textwrap.dedent(indented)
        if language == "console":
            run_console(text)
        elif language == "pycon":
            run_doctest(text, names, page)
        else:
            exec(compile(text, page, "exec"), names)


def test_examples_in_the_help():
    for command in (main, *main.commands.values()):
        for line in re.findall(r"^ *(pitchspell .*?)(?:  .*)?$", command.help, re.MULTILINE):
            assert "Error" not in run_command(line), line


def test_the_example_in_the_package():
    run_doctest(pitchspell.__doc__, {}, "pitchspell")
