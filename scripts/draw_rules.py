"""Draw ``docs/rules.svg`` from Snakemake's own graph of the rules, for a study with two entries.

Run it as ``./run python scripts/draw_rules.py``. It needs Graphviz, and access to Meredith's corpus.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent
SPELLER = "def train(movements): ...\ndef spell(notes, model): ...\n"
STYLE = 'node[shape=box, style=rounded, fontname="sans-serif", fontsize=11, height=0.3, color="#0072b2"];'


def rule_graph() -> str:
    """Return the graph in Graphviz's language."""
    shipped = yaml.safe_load("\n".join(file.read_text("utf-8") for file in ROOT.glob("config/*.yaml")))
    algorithms = dict.fromkeys(set(shipped["algorithms"]) - {"ps13s1-10-42"}, False)
    algorithms["mine"] = {"function": "my:spell", "train": "my:train"}
    mirrors = os.getenv("PITCHSPELL_MIRROR") or os.pathsep.join(str(ROOT / m) for m in shipped["mirrors"])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "my.py").write_text(SPELLER)
        Path(folder, "two.yaml").write_text(yaml.safe_dump({"algorithms": algorithms}))
        command = [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile"), "--rulegraph"]
        environment = os.environ | {"PITCHSPELL_MIRROR": mirrors}
        return subprocess.check_output(
            [*command, "--configfile", "two.yaml"], cwd=folder, env=environment, text=True
        )


if __name__ == "__main__":
    graph = re.sub(r', color = "[^"]*", style="[^"]*"', "", rule_graph())
    graph = re.sub(r"node\[.*\];", STYLE, graph).replace("penwidth=2", "penwidth=1, arrowsize=0.7")
    # `tred` drops each arrow that follows from the others.
    reduced = subprocess.check_output(["tred"], input=graph, text=True)
    subprocess.run(["dot", "-Tsvg", "-o", ROOT / "docs" / "rules.svg"], input=reduced, text=True, check=True)
