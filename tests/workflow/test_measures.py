"""Predictions are all that scoring knows of an entry, and a measure is data."""

import json
import re

from lxml import html

from pitchspell.storage import read_table

# A control, which reads the written names that no speller is given.
ORACLE = """
rule copy_the_names:
    input: "results/notes/{corpus}/{variant}.parquet"
    output: "results/names/{corpus}/{variant}/oracle.csv"
    shell: "python -c 'import polars; polars.read_parquet(\\"{input}\\").write_csv(\\"{output}\\")'"
"""
ENTRIES = """\
  oracle: {rule: copy_the_names, variants: [clean]}
  own: {function: "own:spell", variants: [clean], headline: true}
  mhmm: {variants: [clean]}
"""
SPELLER = (
    'import pitchspell\ndef spell(notes):\n    return pitchspell.spell(notes["midi"], algorithm="mhmm")\n'
)
FAMILY = """
from dataclasses import make_dataclass
from pitchspell.algorithms.base import Family
from pitchspell.pitch import spell_from

NONE = make_dataclass("Parameters", [], frozen=True)()
FAMILY = Family("Hidden Markov", "unpublished", lambda notes, _: spell_from(notes.midi, -1), {"mhmm": NONE})
"""
TRIAL = """def sharp_shifts(needed, onset):
    return needed.clip(max=0)


MEASURES = ("""


def test_a_control_is_perfect_and_a_new_measure_reaches_everything_with_no_speller_run_again(
    finished, tmp_path
):
    project = finished.copy(tmp_path)
    project.append("workflow/rules/custom.smk", ORACLE)
    project.append("config/algorithms.yaml", ENTRIES)
    project.append("own.py", SPELLER)
    project.append("pitchspell/algorithms/markov.py", FAMILY)
    smaller = ["--config", "noise_seeds=[]", "tempi=[]", "further_corpora=[]", "corpora={mine: false}"]
    project.run("oracle", "own", *smaller)

    measures = "pitchspell/evaluation/measures.py"
    project.replace(measures, "MEASURES = (", TRIAL)
    project.replace(
        measures, "\n)\nCOUNTS", '\n    Measure("flat_errors", "too flat names", sharp_shifts),\n)\nCOUNTS'
    )
    listed = "results/mistakes/meredith/clean/local_errors/own.parquet"
    output = project.run("all", listed, *smaller)
    assert not {"own", "oracle"} & set(re.findall(r"Spelling \S+ with (\S+)", output))
    assert "copy_the_names" not in output

    clean = project.table("summary").filter(variant="clean")
    counts = ("errors", "strict_errors", "local_errors", "side_changes", "flat_errors")
    assert clean.filter(algorithm="oracle").select(counts).row(0) == (0, 0, 0, 0, 0)
    # With sharps alone, nine flats are too sharp, and the E♯ is too flat. Haydn's movement is better shifted.
    assert clean.filter(algorithm="own").select(counts).row(0) == (7, 10, 7, 0, 1)
    assert len(read_table(project.folder / listed)) == 7
    assert project.table("paired-tests")["flat_p_holm"].count()
    report = html.parse(project.folder / "results/report.html").getroot().text_content()
    assert "The ranking by too flat names" in report
    assert "Paired tests of too flat names" in report
    assert re.search(r"mhmm[^\n]*Hidden Markov", report)
    explorer = html.parse(project.folder / "results/explorer.html").getroot()
    assert "flat_errors" in json.loads(explorer.get_element_by_id("corpora").text)[0]["movements"][0]
