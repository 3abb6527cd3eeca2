"""Make a new score for ``pitchspell spell``."""

from dataclasses import replace

from pitchspell.cli.choice import Choice, Making
from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import Target
from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.midi import reader as midi
from pitchspell.notation import engraving, mxl


def make_score(source: Source, choice: Choice, target: Target, making: Making, *, mark: bool) -> None:
    """Write a score of the source's notes. `making` says who finds its bars."""
    if mark:
        warn(f"{source}: --mark colours the changes to an existing score, so nothing is marked here")
    if source.format() == "midi":
        sequences = midi.read_sequences(source.path)
    else:
        notes = source.read()
        sequences = [engraving.as_sequence(part) for part in notes.partition_by("movement") or [notes]]
        if len(sequences) == 1 and not making.via:
            guessed = (
                "has a guessed tempo"
                if making.metre
                else "is in 4/4 at a guessed tempo; see --time-signature"
            )
            warn(f"{source}: only MIDI and MusicXML keep their metre; the score {guessed}")
    if len(sequences) > 1:
        raise PitchspellError(f"{source}: holds {len(sequences)} movements, and a MusicXML file only one")
    sequence = engraving.spelt(sequences[0], lambda notes: choice.respell(notes, source), choice.key, source)
    if making.metre:
        sequence = replace(sequence, time_signatures=[(0, *making.metre)])
    if making.via:
        from pitchspell.notation import via_musescore

        xml = via_musescore.engrave(sequence, source, making.metre)
    else:
        xml = engraving.engrave(sequence, source)
    target.write(mxl.zipped(xml) if target.format == "mxl" else xml)
