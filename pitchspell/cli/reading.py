"""The work of ``pitchspell notes``."""

from pitchspell.cli import outputs
from pitchspell.cli.inputs import Inputs, Source, joined
from pitchspell.notes import with_names


def run(inputs: Inputs, output: str | None, to: str | None) -> None:
    """Write the notes of all inputs as one table. Raise `PitchspellError` if a file fails."""
    target = outputs.choose(output, to, outputs.TABLES)
    outputs.protect(dict.fromkeys(inputs.sources, target))
    notes = joined(inputs.each(Source.read, "Reading"))
    target.write_notes(with_names(notes), {"sources": list(map(str, inputs.sources))})
    inputs.finish()
