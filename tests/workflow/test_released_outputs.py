"""The targets, paths and columns of every release still exist. See also tests/release."""

import json
import re
import shutil

import polars as pl

# With these, the tiny project makes every kind of file that the full study does.
ENTRIES = """\
  either: {mean_of: [fixed-lof-m2, ps13s1-10-42]}
  by-hand: {rule: spell_by_hand, variants: [clean]}
  isolated: {command: "awk -f sharps.awk {notes} > {spellings}", conda: old.yaml, variants: [clean]}
  trained: {function: "own:spell", train: "own:train", variants: [clean]}
  mh: {counting: melisma, variants: [clean]}
"""
FILES = {
    "old.yaml": "dependencies: [gawk]\n",
    "sharps.awk": """BEGIN { FS = ","; split("C C# D D# E F F# G G# A A# B", names, " "); print "name" }
NR > 1 { print names[$4 % 12 + 1] }
""",
    "own.py": """def train(movements):
    return "C C# D Eb E F F# G G# A Bb B".split()

def spell(notes, model):
    return [model[midi % 12] for midi in notes["midi"]]
""",
}
SWEEP = """\
  chew-chen:
    preset: ccop01
    grid:
      {ws: [4], wr: [2], f: [0.5, 1], chunk_ms: [500], mode: [sounding], min_index: [-15], max_index: [19],
       geometry: [line]}
"""
RULE = """
rule spell_by_hand:
    input:
        "results/inputs/{corpus}/{variant}.csv",
    output:
        "results/names/{corpus}/{variant}/by-hand.csv",
    run:
        names = "C C# D Eb E F F# G G# A Bb B".split()
        rows = open(input[0]).read().split()[1:]
        with open(output[0], "w") as file:
            print("name", *(names[int(row.split(",")[3]) % 12] for row in rows), sep="\\n", file=file)
"""


def file_facts(path, name):
    yield name
    if path.suffix == ".csv":
        columns = pl.read_csv(path, infer_schema=False).columns
        yield from (f"{name} has {column}" for column in columns)
        yield from positions(name, columns)
    elif path.suffix == ".parquet":
        schema = pl.read_parquet_schema(path)
        yield from (f"{name} has {column} ({kind})" for column, kind in schema.items())
        yield from positions(name, schema)
    elif path.suffix == ".json":
        yield from (f"{name} has {key}" for key in keys(json.loads(path.read_bytes())))


def positions(name, columns):
    return (f"{name} has {column} in position {position}" for position, column in enumerate(columns))


def keys(value, path=""):
    """The paths of the nested keys, with * for the name of a stored file."""
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield (below := f"{path}.{'*' if key.startswith('results/') else key}")
        yield from keys(inner, below)


def test_paths_and_columns(finished, still_offered, root, tmp_path):
    project = finished.copy(tmp_path)
    shutil.copytree(root / "data" / "training", project.folder / "data" / "training")
    project.append("config/algorithms.yaml", ENTRIES)
    project.append("config/sweeps.yaml", SWEEP)
    project.append("workflow/rules/custom.smk", RULE)
    for name, text in FILES.items():
        project.append(name, text)
    project.replace("config/config.yaml", "folds: 5", "folds: 2")
    project.run("all", "assess_learned", "results/mistakes/mine/clean/fixed-lof-m2.parquet")
    files = (path for path in (project.folder / "results").rglob("[!.]*") if path.is_file())
    still_offered(
        "results",
        (fact for path in files for fact in file_facts(path, path.relative_to(project.folder).as_posix())),
    )


def test_targets(fresh, still_offered, root):
    """With the project's own config, and nothing to be had but the embedded corpus."""
    shutil.copytree(root / "config", fresh.folder / "config", dirs_exist_ok=True)
    fresh.environment["PITCHSPELL_MIRROR"] = str(fresh.folder / "nowhere")
    listed = re.findall(r"^[\w.-]+(?= \(|$)", fresh.run("--list-target-rules"), re.MULTILINE)
    tables = re.findall(r"^results/tables/\S+", fresh.run("--summary"), re.MULTILINE)
    still_offered("targets", listed + tables)
