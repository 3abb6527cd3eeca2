"""The work of ``pitchspell spell``."""

from collections.abc import Sequence
from pathlib import Path

from pitchspell.cli import console, outputs
from pitchspell.cli.choice import Choice, Making
from pitchspell.cli.inputs import Inputs, Source, joined, stacked
from pitchspell.cli.outputs import SCORES, TABLES, Target
from pitchspell.cli.own_tables import OwnTable
from pitchspell.errors import PitchspellError, warn


def run(
    inputs: Inputs,
    algorithm: str | None,
    settings: Sequence[str],
    key: str | None,
    plain: bool,
    mark: bool,
    via: str | None,
    time_signature: str | None,
    output: str | None,
    to: str | None,
    overwrite: bool,
    keep_columns: bool,
) -> None:
    """Spell the inputs, and write tables or scores. The other arguments are the command's options.

    Raise `PitchspellError` if the outputs are not possible, or if a file fails.
    """
    choice, making = Choice(algorithm, settings, key, plain), Making.of(via, time_signature)
    if output and outputs.is_folder(output):
        targets = _targets_in_folder(inputs.sources, Path(output), to)
    else:
        targets = dict.fromkeys(inputs.sources, outputs.choose(output, to, (*TABLES, *SCORES)))
    in_place = outputs.protect(targets, lambda source: _check_in_place(source, targets[source], overwrite))
    _check_options(targets, mark, making, keep_columns)

    def spell_file(source: Source) -> None:
        """Write the output of one input."""
        target, provenance = targets[source], _provenance(choice, [source])
        if target.format in SCORES:
            _write_score(source, choice, target, mark, making)
        elif source in in_place and keep_columns:
            OwnTable(source, choice).add_names(target)
        elif source in in_place:
            OwnTable(source, choice).replace_by_notes(target, provenance)
        elif keep_columns:
            target.write_own_table(OwnTable(source, choice).with_names())
        else:
            target.write_notes(choice.respell(source.read(), source), provenance)

    target, *others = set(targets.values())
    with console.explaining_compilation():
        if others or (target.path and len(targets) == 1):
            inputs.each(spell_file, "Spelling")
        elif keep_columns:
            tables = inputs.each(lambda source: OwnTable(source, choice).with_names(), "Spelling")
            target.write_own_table(stacked(tables))
        elif target.format in TABLES:
            notes = joined(inputs.each(lambda source: choice.respell(source.read(), source), "Spelling"))
            target.write_notes(notes, _provenance(choice, inputs.sources))
        elif len(targets) == 1:  # a progress bar would get between the lines of standard output
            spell_file(inputs.sources[0])
        else:
            raise PitchspellError(
                f"{len(targets)} inputs do not make one score; for a score of each, give a folder: "
                f"-o FOLDER/ --to {target.format}"
            )
    inputs.finish()


def _check_options(targets: dict[Source, Target], mark: bool, making: Making, keep_columns: bool) -> None:
    if any(target.format in SCORES for target in targets.values()):
        if keep_columns:
            raise PitchspellError("--keep-columns writes a table, not a score")
    elif mark:
        raise PitchspellError("--mark colours notes in a score; name a .musicxml, .mxl or .mscz file with -o")
    elif making.given:
        raise PitchspellError(f"{making.given} makes a score; name a .musicxml or .mxl file with -o")


def _targets_in_folder(sources: Sequence[Source], folder: Path, to: str | None) -> dict[Source, Target]:
    """Return a target for each source. Without `to`, MusicXML and MuseScore stay so and the rest is CSV."""
    targets = {}
    for source in sources:
        path = folder / source.relative
        format = outputs.format_of(path)
        if to or format not in SCORES or format == "krn":
            format = to or "csv"
            # The dot in a folder of MuseData parts such as op1.2 starts no extension.
            path = path.with_name(f"{path.name if source.path.is_dir() else path.stem}.{format}")
        targets[source] = Target(path, format)
    outputs.check_distinct(targets)
    return targets


def _check_in_place(source: Source, target: Target, overwrite: bool) -> None:
    """Raise unless `overwrite` is set and the file keeps its format."""
    if source.format() != target.reader:
        raise PitchspellError(
            f"{target.path}: the output would replace an input that is in another format; choose another name"
        )
    outputs.require_overwrite(target, overwrite)


def _provenance(choice: Choice, sources: Sequence[Source]) -> dict[str, object]:
    parameters = choice.parameters | ({"plain": True} if choice.plain else {})
    return {"algorithm": choice.preset, "parameters": parameters, "sources": list(map(str, sources))}


def _write_score(source: Source, choice: Choice, target: Target, mark: bool, making: Making) -> None:
    with source.rereadable():
        if source.format() == target.reader:
            from pitchspell.cli.score_respelling import respell_score

            if making.given:
                warn(f"{source}: already has bars and voices, so {making.given} is not used")
            respell_score(source, choice, target, mark=mark)
        elif target.reader == "musescore":
            raise PitchspellError(
                f"{source}: only a MuseScore file can be written as .{target.format}; "
                "write .musicxml, which MuseScore opens"
            )
        elif target.reader == "kern":
            raise PitchspellError(f"{source}: only a kern file can be written as kern; write .musicxml")
        else:
            from pitchspell.cli.score_making import make_score

            make_score(source, choice, target, making, mark=mark)
