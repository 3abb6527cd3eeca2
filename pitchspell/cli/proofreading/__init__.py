"""The work of ``pitchspell proofread``."""

from collections.abc import Sequence
from pathlib import Path

import click
import polars as pl

from pitchspell.cli import console, outputs
from pitchspell.cli.inputs import Inputs, Source, joined
from pitchspell.cli.outputs import SCORES, TABLES, Target
from pitchspell.cli.proofreading import correcting, listing, page
from pitchspell.cli.proofreading.accepting import accepted_rows
from pitchspell.cli.proofreading.applying import apply_table
from pitchspell.cli.proofreading.decisions import Decision, read_decisions
from pitchspell.cli.proofreading.findings import Findings
from pitchspell.cli.proofreading.paths import by_source
from pitchspell.cli.proofreading.proof import Proof
from pitchspell.errors import PitchspellError, counted, warn
from pitchspell.files import real_path
from pitchspell.notation import findings_page


def run(
    inputs: Inputs,
    output: str | None,
    to: str | None,
    wrong_notes: bool,
    min_confidence: float,
    accept: Sequence[Path],
    apply: Path | None,
    check: bool,
    findings_status: int | None,
    overwrite: bool,
) -> None:
    """Proofread the inputs, and show or write the findings. The other arguments are the command's options.

    Raise `PitchspellError` if the output is not possible, if no file has written names, or if a file fails.
    """
    status = findings_status or int(check)
    _set_aside([*accept, *filter(None, [apply])], inputs, output)
    if apply and status:
        raise PitchspellError("--apply looks for no findings, so check the corrected scores in a second run")
    if apply and accept:
        raise PitchspellError("--apply makes every correction in its table, so leave out --accept")
    if apply:
        apply_table(apply, inputs.sources, correcting.targets(inputs.sources, output, to, overwrite))
        return
    target, scores = _targets(inputs, output, to, overwrite)
    accepted = by_source([row for path in accept for row in read_decisions(path)], inputs.sources)
    draw = findings_page.engraver() if target and target.format == "html" else None
    tables, bars, several = dict[Source, pl.DataFrame](), list[findings_page.Bar](), len(inputs.sources) > 1
    divided, left_out = set[str](), list[int]()

    def read(source: Source) -> None:
        """Add one file's results to `tables` and `bars`."""
        proof = Proof(source)
        if not proof.score and not inputs.has_names(source, proof.notes, "proofread"):
            return
        found = Findings.of(proof, min_confidence, wrong_notes=wrong_notes)
        known = accepted_rows(found, accepted.get(source, []))
        found = found.without(known)
        if draw:
            bars.extend(page.bars(found, with_file=several))
        elif scores:
            correcting.respell(found, scores.get(source))
        tables[source] = found.table
        left_out.append(len(known))
        divided.update([proof.file] * proof.has_movements)

    with console.explaining_compilation():
        inputs.each(read, "Proofreading")
    if not tables:
        raise PitchspellError(
            "none of the files has written names to proofread; 'pitchspell spell' gives them some"
        )
    table = joined(tables).sort("confidence", descending=True, maintain_order=True)
    remarks = listing.remarks(table, sum(left_out), wrong_notes=wrong_notes)
    if not target and not scores:
        listing.show(table, with_file=several, with_movement=divided)
    elif target and draw:
        title = counted(len(tables), "file") if several else str(inputs.sources[0])
        target.write(findings_page.page(console.printable(title), remarks, bars, draw).encode())
    elif target:
        settings = {"min_confidence": min_confidence, "wrong_notes": wrong_notes}
        target.write_table(table, settings | {"sources": list(map(str, tables))})
    for remark in remarks if table.is_empty() or not (target or scores) else ():
        console.say(remark)
    if len(table):
        _warn_of_other_files(accept, accepted)
    inputs.finish()
    if status and len(table):
        raise click.exceptions.Exit(status)


def _set_aside(tables: Sequence[Path], inputs: Inputs, output: str | None) -> None:
    """Keep an editor's tables from being read as music, as in a folder, and from being replaced."""
    if output and outputs.is_among(Path(output), tables):
        raise PitchspellError(f"{output}: the output would replace a table that is read; choose another name")
    files = set(map(real_path, tables))
    inputs.sources = [source for source in inputs.sources if real_path(source.path) not in files]
    if not inputs.sources:
        raise PitchspellError(f"{tables[0]}: is given as the findings, so name the scores too")


def _targets(
    inputs: Inputs, output: str | None, to: str | None, overwrite: bool
) -> tuple[Target | None, dict[Source, Target]]:
    """Return where the findings go, or else where each corrected score goes. With neither, they are shown."""
    if not output and not to:
        if overwrite:
            warn("--overwrite corrects nothing by itself; add -o or --apply")
        return None, {}
    if not (output and outputs.is_folder(output)):
        target = outputs.choose(output, to, (*TABLES, *SCORES, "html"))
        if target.format not in SCORES:
            outputs.protect(dict.fromkeys(inputs.sources, target))
            return target, {}
    return None, correcting.targets(inputs.sources, output, to, overwrite)


def _warn_of_other_files(tables: Sequence[Path], accepted: dict[Source | None, list[Decision]]) -> None:
    if list(accepted) == [None]:
        example = accepted[None][0].file
        warn(f"{tables[0]}: accepts nothing here, as its findings are in other files, such as {example}")
