"""``pitchspell notes``"""

from collections.abc import Sequence
from pathlib import Path

from pitchspell.cli import outputs
from pitchspell.cli.inputs import Inputs, joined
from pitchspell.notes import with_names


def run(
    paths: Sequence[Path],
    output: str | None,
    to: str | None,
    format: str | None,
    time_unit: str | None,
) -> None:
    inputs = Inputs(paths, format, time_unit)
    target = outputs.choose(output, to, outputs.TABLES)
    outputs.protect(dict.fromkeys(inputs.sources, target))
    notes = joined(inputs.each(lambda source: (source, source.read()), "Reading"))
    target.write_notes(with_names(notes), {"sources": list(map(str, inputs.sources))})
    inputs.finish()
