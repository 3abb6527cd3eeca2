"""The workflow as others use it: as a module, and with spellers that bring their own rule or environment."""

import json
import re

from pitchspell.storage import read_provenance

SHARPS = "C C# D D# E F F# G G# A A# B"
AWK = f"""BEGIN {{ FS = ","; split("{SHARPS}", names, " "); print "name" }}
NR > 1 {{ print names[$4 % 12 + 1] }}
"""
ENTRIES = """\
  isolated:
    command: awk -f sharps.awk {notes} > {spellings}
    conda: old.yaml
    uses: [bar]
    depends: [data/weights]
  by-rule: {rule: spell_with_awk, depends: [data/weights]}
"""
RULE = """
rule spell_with_awk:
    input: notes="results/inputs/{corpus}/{variant}.csv"
    output: "results/names/{corpus}/{variant}/by-rule.csv"
    params: "-F,"
    shell: "awk {params} -f sharps.awk {input.notes} > {output}"
"""


def test_a_workflow_in_another_folder_imports_ours_as_a_module(fresh, root, tmp_path):
    manual = (root / "config" / "README.md").read_text()
    snakefile = re.search(r"```snakemake\n(module pitchspell:.*?)```", manual, re.DOTALL)[1]
    theirs = type(fresh)(tmp_path / "their study")
    theirs.folder.mkdir()
    theirs.append("Snakefile", snakefile.replace("../pitchspell", str(fresh.folder)))
    output = theirs.run(
        "results/tables/summary.csv",
        "--config",
        "algorithms={ps13s1-10-42: false, fixed-lof-m2: {lowest: -5, variants: [clean]}}",
        "further_corpora=[]",
    )
    assert "Spelling meredith with fixed-lof-m2" in output
    # With flats alone, the six sharpened black keys and the E♯ are wrong.
    assert theirs.table("summary").select("algorithm", "variant", "errors").rows() == [
        ("fixed-lof-m2", "clean", 7)
    ]
    assert not (fresh.folder / "results").exists()

    theirs.append("split.csv", "corpus,movement,part\n")
    extended = theirs.run(
        "pitchspell_extended",
        "--dry-run",
        "--config",
        "corpora={mine: false, music21: {split: split.csv}}",
    )
    assert "Converting music21" in extended


def test_commands_and_rules_record_their_files_and_rerun_when_those_change(finished, tmp_path):
    project = finished.copy(tmp_path)
    (project.folder / "data" / "weights").mkdir()
    project.append("sharps.awk", AWK)
    project.append("old.yaml", "dependencies: [gawk]\n")
    project.append("config/algorithms.yaml", ENTRIES)
    project.append("workflow/rules/custom.smk", RULE)
    targets = [f"results/errors/mine/clean/{name}.parquet" for name in ("isolated", "by-rule")]
    project.run(*targets)

    isolated, by_rule = (read_provenance(project.folder / target)["spelling"] for target in targets)
    assert set(isolated["files"]) == set(by_rule["files"]) == {"sharps.awk", "data/weights"}
    assert isolated["environment"]["conda"] is None  # Snakemake was not told to deploy it
    assert "awk {params} -f sharps.awk" in json.dumps(by_rule["rule"])
    given = (project.folder / "results/inputs/mine/clean/isolated.csv").read_text()
    assert given.startswith("movement,onset,duration,midi,voice,bar\n")

    project.append("data/weights/new", "1")
    planned = set(re.findall(r"^([\w-]+) +\d+$", project.run(*targets, "--dry-run"), re.MULTILINE))
    assert planned == {
        "isolated-command",
        "spell_with_awk",
        "_further-isolated",
        "_variant-by-rule",
        "_score",
        "total",
    }
