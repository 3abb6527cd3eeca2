"""The time of finding keys, beside that of spelling."""

from functools import partial
from pathlib import Path

import pitchspell
from benchmarks.measuring import Row, Table, in_turns
from benchmarks.music import corpus, generated


def keys(mirror: Path) -> Table:
    music = {corpus(mirror).name: corpus(mirror).notes}
    music |= {f"one generated movement of {count:,}": generated(count) for count in (20_000, 200_000)}
    rows: list[Row] = []
    for name, named in music.items():
        notes = named.drop("fifths")
        spelling, without, with_names = in_turns(
            partial(pitchspell.spell_table, notes),
            partial(pitchspell.find_keys, notes),
            partial(pitchspell.find_keys, named),
        )
        rows.append((name, len(notes), without, without / spelling, with_names / spelling))
    header = ("music", "notes", "CPU s", "ratio to `spell_table`", "the same, if the table has names")
    return Table("Finding keys", "Through `find_keys`.", header, rows)
