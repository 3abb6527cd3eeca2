"""The work of ``pitchspell spell``."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from pitchspell.cli import console, outputs
from pitchspell.cli.choice import Choice
from pitchspell.cli.inputs import Inputs, Source, joined, stacked
from pitchspell.cli.outputs import SCORES, TABLES, Target
from pitchspell.errors import PitchspellError, warn


def run(
    inputs: Inputs,
    algorithm: str | None,
    settings: Sequence[str],
    key: str | None,
    plain: bool,
    mark: bool,
    via: str | None,
    output: str | None,
    to: str | None,
    overwrite: bool,
    keep_columns: bool,
) -> None:
    """Spell the inputs, and write tables or scores. The other arguments are the command's options.

    Raise `PitchspellError` if the outputs are not possible, or if a file fails.
    """
    choice = Choice(algorithm, settings, key, plain)
    if output and outputs.is_folder(output):
        targets = _targets_in_folder(inputs.sources, Path(output), to)
    else:
        targets = dict.fromkeys(inputs.sources, outputs.choose(output, to, TABLES + SCORES))
    outputs.protect(targets, lambda source: _check_in_place(source, targets[source], overwrite, keep_columns))

    if mark and not any(target.format in SCORES for target in targets.values()):
        raise PitchspellError("--mark colours notes in a score; name a .musicxml, .mxl or .mscz file with -o")
    if via and not any(target.format in SCORES for target in targets.values()):
        raise PitchspellError("--via makes a score; name a .musicxml or .mxl file with -o")
    target, *others = set(targets.values())
    with console.explaining_compilation():
        if keep_columns:
            _spell_own_tables(inputs, choice, targets)
        elif others or (target.format in SCORES and target.path and len(targets) == 1):
            inputs.each(lambda source: _spell_file(source, choice, targets[source], mark, via), "Spelling")
        elif target.format in TABLES:
            notes = joined(inputs.each(lambda source: choice.spell(source.read(), source), "Spelling"))
            target.write_notes(notes, _provenance(choice, inputs.sources))
        elif len(targets) == 1:  # a progress bar would get between the lines of standard output
            _spell_file(inputs.sources[0], choice, target, mark, via)
        else:
            raise PitchspellError(
                f"{len(targets)} inputs do not make one score; for a score of each, give a folder: "
                f"-o FOLDER/ --to {target.format}"
            )
    inputs.finish()


def _targets_in_folder(sources: Sequence[Source], folder: Path, to: str | None) -> dict[Source, Target]:
    """Return a target for each source. Without `to`, MusicXML and MuseScore stay so and the rest is CSV."""
    targets, taken = {}, dict[Path, Source]()
    for source in sources:
        path = folder / source.relative
        format = outputs.format_of(path)
        if to or format not in SCORES:
            format = to or "csv"
            # The dot in a folder of MuseData parts such as op1.2 starts no extension.
            path = path.with_name(f"{path.name if source.path.is_dir() else path.stem}.{format}")
        if taken.setdefault(path, source) != source:
            raise PitchspellError(f"{path}: would be the output of both {taken[path]} and {source}")
        targets[source] = Target(path, format)
    return targets


def _check_in_place(source: Source, target: Target, overwrite: bool, keep_columns: bool) -> None:
    """Raise unless `overwrite` is set and the respelling keeps everything else that is in the file."""
    refusal = f"{target.path}: the output would replace an input"
    format = source.format()
    if format != target.reader:
        raise PitchspellError(f"{refusal} that is in another format; choose another name")
    if format in TABLES and target.path and not keep_columns:
        # The file is read by its name, because standard input can be read only once.
        replace(source, path=target.path).check_nothing_is_lost(refusal)
    outputs.require_overwrite(target, overwrite)


def _spell_own_tables(inputs: Inputs, choice: Choice, targets: dict[Source, Target]) -> None:
    """Add names to tables that keep their own columns and order of rows."""
    target, *others = set(targets.values())
    if any(target.format in SCORES for target in targets.values()):
        raise PitchspellError("--keep-columns writes a table, not a score")

    def spell(source: Source) -> pl.DataFrame:
        """Return the source's table with names."""
        return source.respelt_table(lambda notes: choice.spell(notes, source))

    if others:
        inputs.each(lambda source: targets[source].write_own_table(spell(source)), "Spelling")
    else:
        target.write_own_table(stacked(inputs.each(spell, "Spelling")))


def _provenance(choice: Choice, sources: Sequence[Source]) -> dict[str, object]:
    parameters = choice.parameters | ({"plain": True} if choice.plain else {})
    return {"algorithm": choice.preset, "parameters": parameters, "sources": list(map(str, sources))}


def _spell_file(source: Source, choice: Choice, target: Target, mark: bool, via: str | None) -> None:
    if target.format in TABLES:
        target.write_notes(choice.spell(source.read(), source), _provenance(choice, [source]))
        return
    with source.rereadable():
        if source.format() == target.reader:
            from pitchspell.cli.score_respelling import respell_score

            if via:
                warn(f"{source}: already has bars and voices, so --via is not used")
            respell_score(source, choice, target, mark=mark)
        elif target.reader == "musescore":
            raise PitchspellError(
                f"{source}: only a MuseScore file can be written as .{target.format}; "
                "write .musicxml, which MuseScore opens"
            )
        else:
            from pitchspell.cli.score_making import make_score

            make_score(source, choice, target, mark=mark, via=via)
