"""``--apply``: make the corrections that an editor has left in a table of findings, and no others."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from pitchspell.cli import console, outputs
from pitchspell.cli.inputs import Source
from pitchspell.cli.outputs import Target
from pitchspell.cli.proofreading import matching
from pitchspell.cli.proofreading.context import Context
from pitchspell.cli.proofreading.correcting import CORRECTABLE, own_format
from pitchspell.cli.proofreading.decisions import Decision, checked_name, read_decisions
from pitchspell.cli.proofreading.paths import by_source
from pitchspell.cli.proofreading.proof import Proof
from pitchspell.errors import PitchspellError, counted
from pitchspell.formats.source import read_bytes
from pitchspell.notation.editing import open_score
from pitchspell.pitch import letter_and_alter, pitch_name

_CHANGES = {"row": pl.Int64, "midi": pl.Int64, "fifths": pl.Int64}
_NAMES_SHOWN = 8  # of the other notes at a place


def apply_table(table: Path, sources: Sequence[Source], targets: Mapping[Source, Target]) -> None:
    """Write the corrected scores. If a row cannot be applied, raise `PitchspellError` and write none."""
    decisions = by_source(read_decisions(table), sources)
    for row in decisions.get(None, ()):
        raise row.error(f"{row.file or row.movement} is not among the files that were given")
    files, counts = dict[Target, bytes](), dict[Source, int]()
    with console.progress(sources, "Correcting") as each:
        for source in each:
            if rows := decisions.get(source):
                proof = Proof(source)
                if not proof.score or not (target := targets.get(source)):
                    raise rows[0].error(f"{source} cannot be corrected, as it is not {CORRECTABLE}")
                counts[source] = proof.score.change(_changes(rows, proof))
                files[target] = proof.score.to_bytes(target.format, target.path)
            elif (target := targets.get(source)) and not target.replaces(source):
                files[target] = _unchanged(source, target)
    outputs.write_all(files)
    for source, count in counts.items():
        console.say(f"{source}: corrected {counted(count, 'note')}")
    if not counts:
        console.say(f"{table}: has no rows, so nothing was corrected")


def _unchanged(source: Source, target: Target) -> bytes:
    """Return a score that has no rows. It is read only if it must be zipped or unzipped."""
    with source.rereadable():
        if own_format(source) == target.format:
            return read_bytes(source.path)
        return open_score(source.path, target.reader).to_bytes(target.format, target.path)


def _changes(decisions: Sequence[Decision], proof: Proof) -> pl.DataFrame:
    index, wanted = matching.Index(proof, range(len(proof.notes))), dict[int, tuple[tuple[int, int], int]]()
    for decision in decisions:
        midi, fifths = _suggested(decision)
        row = _note(decision, pitch_name(midi, fifths), proof, index)
        move = proof.place(row).transposition
        pitch = midi + move.semitones, fifths + move.fifths
        if not 0 <= pitch[0] <= 127:
            raise decision.error(f"the suggested {decision.suggested} would sound outside the range of MIDI")
        for tied in proof.tied_to(row):
            other_pitch, other = wanted.setdefault(tied, (pitch, decision.number))
            if other_pitch != pitch:
                raise decision.error(f"row {other} gives this note, or one tied to it, another name")
    return pl.DataFrame([(row, *pitch) for row, (pitch, _) in wanted.items()], _CHANGES, orient="row")


def _suggested(decision: Decision) -> tuple[int, int]:
    """Return the pitch and the name that a row suggests, as on the page."""
    if decision.suggested is None:
        raise decision.error("has nothing in the column 'suggested'; to leave a note alone, delete its row")
    shown = repr(decision.suggested[:40])
    try:
        midi, fifths = checked_name(decision.suggested)
    except ValueError:
        raise decision.error(f"the suggested {shown} is not a name with its octave, such as F#4") from None
    if abs(letter_and_alter(fifths)[1]) > 2:
        raise decision.error(f"the suggested {shown} has more than two sharps or flats")
    if not 12 <= midi <= 127:
        raise decision.error(f"the suggested {shown} is not between C0 and G9")
    return midi, fifths


def _note(decision: Decision, suggested: str, proof: Proof, index: matching.Index) -> int:
    """Return the one note that a row is about. If in doubt, raise `PitchspellError`."""
    if context := decision.context:
        rows = matching.unmoved(decision, context, proof)
        if len(rows) == 1 and matching.is_twin(decision, context, proof, rows[0]):
            return rows[0]
    named = index.at(decision, decision.written)
    # If the row has been applied before, its note is one of these, and must not pass the row on to another.
    done = index.at(decision, suggested) if suggested != decision.written else []
    if context:
        fitting = _by_context(decision, context, proof, named, done)
    elif len(named) + len(done) > 1:
        given = [
            (name, value) for name in ("line", "onset") if (value := getattr(decision, name)) is not None
        ]
        fitting = [row for row in named if all(proof.described(row)[name] == value for name, value in given)]
    else:
        fitting = named
    if len(fitting) != 1:
        raise _refusal(decision, proof, named, suggested if done and not fitting else None)
    return fitting[0]


def _by_context(
    decision: Decision, context: Context, proof: Proof, named: list[int], done: list[int]
) -> list[int]:
    """Return those of the `named` notes that a row can be about, in a file that has changed since."""
    bars, rivals = proof.nth_bars, [*named, *done]
    if unmoved := [row for row in matching.unmoved(decision, context, proof) if row in named]:
        rivals = [row for row in rivals if bars[row] in bars[unmoved]]
    elif len(set(bars[rivals])) != 1 or any(
        bars[other] != bars[rivals[0]] and context.likeness(proof.context(other))
        for other in matching.as_near(context, proof, rivals[0])
    ):
        return []  # an edit may have put a similar bar in the place of the one that was meant
    if len(rivals) > 1:  # such as two voices in unison, which only the very same bar tells apart
        return [row for row in rivals if matching.is_twin(decision, context, proof, row)]
    return unmoved or [row for row in named if context.likeness(proof.context(row))]


def _refusal(decision: Decision, proof: Proof, named: list[int], done: str | None) -> PitchspellError:
    """Return why a row fits no single note. `done` is the suggested name, if a note there has it."""
    numbers = {**matching.place_of(decision), "beat": decision.beat}
    place = ", ".join(f"{name} {number:.12g}" for name, number in numbers.items() if number is not None)
    at, advice = f" at {place}" * bool(place), "if it has changed, proofread it again"
    if done:
        cause = f"already has {done}{at}; if the row has been applied, delete it, or else proofread again"
    elif not named:
        there = (row for row in range(len(proof.notes)) if matching.is_at(decision, proof, row))
        others = list(dict.fromkeys(str(proof.described(row)["written"]) for row in there))[:_NAMES_SHOWN]
        cause = f"has no {decision.written}{at}{', but ' * bool(others)}{' '.join(others)}; {advice}"
    elif decision.context:
        cause = f"has changed, so the {decision.written}{at} may be another note; proofread it again"
    else:
        cause = (
            f"has more than one {decision.written}{at}; to tell them apart, give the beat, or keep all the "
            "columns that 'pitchspell proofread' wrote"
        )
    return decision.error(f"{proof.source} {cause}")
