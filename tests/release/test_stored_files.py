"""Parquet files that a release wrote open whole. The JSON beside each is what that release read."""

import json
from pathlib import Path

import pytest

import pitchspell
from pitchspell.storage import read_provenance, read_table

FILES = {f"{path.parts[-3]}/{path.stem}": path for path in Path(__file__).parent.glob("*/stored/*.parquet")}
CONTENTS = {name: json.loads(path.with_suffix(".json").read_bytes()) for name, path in FILES.items()}


@pytest.mark.parametrize("name", sorted(FILES))
def test_a_stored_table_opens_whole(name):
    table = read_table(FILES[name])
    assert table.to_dict(as_series=False) == CONTENTS[name]["table"]
    assert {column: str(kind) for column, kind in table.schema.items()} == CONTENTS[name]["schema"]
    assert read_provenance(FILES[name]) == CONTENTS[name]["provenance"]


@pytest.mark.filterwarnings("ignore:.*in tatums")
@pytest.mark.parametrize("name", sorted(name for name in FILES if "as_notes" in CONTENTS[name]))
def test_a_stored_note_table_reads_as_it_did(name):
    expected = CONTENTS[name]["as_notes"]
    assert pitchspell.read(FILES[name]).select(*expected).to_dict(as_series=False) == expected
