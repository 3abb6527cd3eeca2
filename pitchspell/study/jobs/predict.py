"""Spell some variants of a corpus with one entry, and store its predictions."""

import hashlib
import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from pitchspell.errors import naming
from pitchspell.files import write_text
from pitchspell.storage import write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.jobs.speller_input import given_columns, scored_notes
from pitchspell.study.jobs.spellers import Speller
from pitchspell.study.jobs.spellers.measuring import peak_mb
from pitchspell.study.settings import PredictionSettings
from pitchspell.study.users_code import load_function

_STORED = ("fifths", "confidence", "key_signature")


def run(
    settings: PredictionSettings,
    notes: list[Path],
    spellings: list[Path],
    movements: Path,
    split: Path | None = None,
    errors: Sequence[Path] = (),
    cost: Path | None = None,
    receipt: Sequence[Path] = (),
    **inputs: Sequence[Path],
) -> None:
    """Write the `spellings` of each variant in `notes`, and the `cost` of the clean one.

    A preset also writes its `errors`, because a second job would take longer to start than to count them.
    The further `inputs` are for the entry's kind of speller.
    """
    for download in settings.downloads.values():  # verified again, since the cache may have been damaged
        import_module(settings.modules["fetching"]).Store.from_environment().obtain(download)
    speller: Speller = import_module(settings.modules["speller"]).speller(settings, **inputs)
    required = {"required": str(load_function(settings.requires)())} if settings.requires else {}
    seconds = memory = 0.0
    for index, path in enumerate(notes):
        table, is_measured = scored_notes(path, settings.corpus, split), bool(cost) and path.stem == "clean"
        with naming(f"{settings.algorithm} on {settings.corpus}, {path.stem}"):
            columns, taken = speller.spell(given_columns(table, settings.uses), path.stem, is_measured)
        if is_measured:
            seconds, memory = taken, peak_mb()
        # With this digest, results that differ cannot share a provenance, whatever made them differ.
        digest = hashlib.sha256(columns["fifths"].astype("<i8").tobytes()).hexdigest()
        provenance = stamp("spelling", settings, path, result_digest=digest, **required, **speller.facts())
        # Meredith's count of Melisma's errors needs the record of the notes that it drops.
        stored = columns if "counting" in settings.modules else filter(columns.__contains__, _STORED)
        predictions = table.select("movement", "midi", **{name: columns[name] for name in stored})
        write_table(predictions, spellings[index], provenance)
        if settings.scoring:
            scoring = import_module(settings.modules["scoring"])
            scoring.write_errors(
                settings.scoring, table, predictions, spellings[index], movements, errors[index]
            )
    if cost:
        costs = {"cpu_seconds": round(seconds - speller.start_up_seconds(), 4), "peak_mb": round(memory)}
        write_text(cost, json.dumps({"algorithm": settings.algorithm, **costs}))
