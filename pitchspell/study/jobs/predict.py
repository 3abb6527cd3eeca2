"""Spell some variants of a corpus with one entry, and store its predictions."""

import hashlib
import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from pitchspell.errors import naming
from pitchspell.files import write_text
from pitchspell.storage import read_table, write_table
from pitchspell.study.digests import digests
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.jobs.speller_input import given_columns, read_folds, scored_notes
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
    folds: Path | None = None,
    models: Sequence[Path] = (),
    records: Sequence[Path] = (),
    names: Sequence[Path] = (),
    errors: Sequence[Path] = (),
    cost: Path | None = None,
    **_: Sequence[Path],
) -> None:
    """Write the `spellings` of each variant in `notes`, and the `cost` of the clean one.

    `models` and their `records` are by seed and then by fold, and `names` by variant and then in that order.
    A preset also writes its `errors`, because a second job would take longer to start than to count them.
    """
    for download in settings.downloads.values():  # verified again, since the cache may have been damaged
        import_module(settings.modules["fetching"]).Store.from_environment().obtain(download)
    seeds: Sequence[int | None] = (settings.training and settings.training.seeds) or [None]
    written = dict(zip((path.stem for path in notes), _divided(names, len(notes)), strict=True))
    spellers: list[Speller] = [
        import_module(settings.modules["speller"]).speller(
            settings,
            seed,
            _divided(models, len(seeds))[place],
            read_folds(folds) if folds else {},
            {variant: _divided(files, len(seeds))[place] for variant, files in written.items()},
        )
        for place, seed in enumerate(seeds)
    ]
    seconds = memory = 0.0
    for index, path in enumerate(notes):
        table, is_measured = scored_notes(path, settings.corpus, split), bool(cost) and path.stem == "clean"
        with naming(f"{settings.algorithm} on {settings.corpus}, {path.stem}"):
            given = given_columns(table, settings.uses)
            (columns, taken), *others = (speller.spell(given, path.stem, is_measured) for speller in spellers)
        if is_measured:
            seconds, memory = taken, peak_mb()
        # Meredith's count of Melisma's errors needs the record of the notes that it drops.
        stored = {
            name: columns[name] for name in columns if name in _STORED or "counting" in settings.modules
        }
        stored |= {
            f"fifths_seed_{seed}": other["fifths"] for seed, (other, _) in zip(seeds[1:], others, strict=True)
        }
        # With this digest, results that differ cannot share a provenance, whatever made them differ.
        content = b"".join(
            stored[name].astype("<i8").tobytes() for name in stored if name.startswith("fifths")
        )
        facts = _facts(settings, spellers[0], models, records)
        facts["result_digest"] = hashlib.sha256(content).hexdigest()
        predictions = table.select("movement", "midi", **stored)
        write_table(predictions, spellings[index], stamp("spelling", settings, path, **facts))
        if settings.scoring:
            scoring = import_module(settings.modules["scoring"])
            scoring.write_errors(
                settings.scoring, table, predictions, spellings[index], movements, errors[index]
            )
    if cost:
        costs = {"cpu_seconds": round(seconds - spellers[0].start_up_seconds(), 4), "peak_mb": round(memory)}
        write_text(cost, json.dumps({"algorithm": settings.algorithm, **costs}))


def _divided(files: Sequence[Path], count: int) -> list[Sequence[Path]]:
    size = len(files) // count
    return [files[place * size : (place + 1) * size] for place in range(count)]


def _facts(
    settings: PredictionSettings, speller: Speller, models: Sequence[Path], records: Sequence[Path]
) -> dict[str, Any]:
    """Return what is known only now: the versions that really ran, and the models' checksums."""
    facts = speller.facts()
    if settings.requires:
        facts["required"] = str(load_function(settings.requires)())
    if records:
        checksums = digests(model / "model" if model.is_dir() else model for model in models)
        facts["training"] = {"models": checksums, "versions": dict(read_table(records[0]).rows())}
    return facts
