"""Make a new score for ``pitchspell spell``."""

from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import Target
from pitchspell.errors import PitchspellError, warn
from pitchspell.formats.midi import reader as midi
from pitchspell.notation import engraving, musicxml_saving


def make_score(source: Source, choice: Choice, target: Target, *, mark: bool, via: str | None) -> None:
    """Write a score of the source's notes. With `via`, MuseScore finds its bars and voices."""
    if mark:
        warn(f"{source}: --mark colours the changes to a MusicXML score, so nothing is marked here")
    if source.format() == "midi":
        sequences = midi.read_sequences(source.path)
    else:
        notes = source.read()
        sequences = [engraving.as_sequence(part) for part in notes.partition_by("movement") or [notes]]
        if len(sequences) == 1 and not via:
            warn(f"{source}: only MIDI and MusicXML keep their metre; the score is in 4/4 at a guessed tempo")
    if len(sequences) > 1:
        raise PitchspellError(f"{source}: holds {len(sequences)} movements, and a MusicXML file only one")
    sequence = engraving.spelt(sequences[0], lambda notes: choice.spell(notes, source), choice.key, source)
    if via:
        from pitchspell.notation import via_musescore

        xml = via_musescore.engrave(sequence, source)
    else:
        xml = engraving.engrave(sequence, source)
    target.write(musicxml_saving.to_archive(xml) if target.format == "mxl" else xml)
