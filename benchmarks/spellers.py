"""The speed of the algorithms over a corpus, beside partitura's implementation of PS13s1."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cache, partial
from pathlib import Path

import polars as pl
import yaml

import pitchspell
from benchmarks.measuring import ROOT, Row, Table, cpu_seconds
from benchmarks.music import corpus, generated
from pitchspell.algorithms import cambouropoulos, chew_chen, longuet_higgins, registry, tprone
from pitchspell.algorithms.engine import split_movements
from pitchspell.evaluation import sweeps
from pitchspell.formats.midi import asap
from pitchspell.notes import UNNAMED
from pitchspell.pitch import Ints

_AGAINST_PEER = ("CPU s", "times as fast as partitura")
_MODERN = ("pkspell", "pse")  # they need weights or bars, so they have a table of their own
_WITH_BARS = {
    "Mozart's sonatas": "mozart-piano-sonatas/kern/*.krn",
    "Joplin's rags": "joplin/kern/*.krn",
    "ASAP's performances": "asap/**/*.match",
}


def leading_presets() -> list[str]:
    """The first preset of each family, and those that work quite differently from it."""
    first = [next(iter(family.presets)) for family in registry.families().values()]
    leading = {*first, "ps13", "mh2p", "learned-live"}.difference(_MODERN)
    return [name for name in registry.presets() if name in leading]


def families(mirror: Path) -> Table:
    notes = corpus(mirror).notes
    timings = [("partitura", "`estimate_spelling`, per movement", _partitura_seconds(mirror))]
    timings += [
        (f"`{preset}`", "`spell_table`", _table_seconds(notes, preset)) for preset in leading_presets()
    ]

    parts = [(part.midi, part.onset, part.duration, part.voice) for _, _, part in split_movements(notes)]
    timings += [
        (f"`{preset}`", "`spell`, per movement", cpu_seconds(partial(_spell_each, parts, preset)))
        for preset in ("ps13s1", "learned")
    ]

    rows = [(*timing, _partitura_seconds(mirror) / timing[2]) for timing in timings]
    return Table("Families", f"{corpus(mirror)}.", ("algorithm", "through", *_AGAINST_PEER), rows)


def modern(mirror: Path) -> Table:
    weights = mirror / "pkspell" / "models" / "pkspell_statedict.pt"
    settings = {"pkspell": {"weights": str(weights)}} if weights.is_file() else {}
    rows: list[Row] = []
    with warnings.catch_warnings(action="ignore", category=pitchspell.PitchspellWarning):
        corpora = {corpus(mirror).name: corpus(mirror).notes}
        for name, pattern in _WITH_BARS.items():
            if files := sorted(mirror.glob(pattern)):
                corpora[name] = pl.concat(map(_read, files))
        for name, notes in corpora.items():
            peer = _partitura_on(notes)
            for preset, parameters in (settings | {"pse": {}}).items():
                seconds = _table_seconds(notes, preset, **parameters)
                rows.append((f"`{preset}`", name, len(notes), peer, seconds, peer / seconds))
    method = "Through `spell_table`. `pkspell` is left out if the mirror lacks its weights."
    header = ("algorithm", "music", "notes", "partitura's CPU s", *_AGAINST_PEER)
    return Table("PKSpell and PSE", method, header, rows)


def configurations(mirror: Path) -> Table:
    rows = []
    for family in (chew_chen.FAMILY, cambouropoulos.FAMILY, longuet_higgins.FAMILY, tprone.FAMILY):
        presets = [preset for preset in family.presets if preset not in family.uses]  # the corpus has no bars
        timings = {preset: _table_seconds(corpus(mirror).notes, preset) for preset in presets}
        seconds, slowest = max((seconds, preset) for preset, seconds in timings.items())
        rows.append(
            (family.name, len(timings), f"`{slowest}`", seconds, _partitura_seconds(mirror) / seconds)
        )
    method = f"{corpus(mirror)}, through `spell_table`."
    return Table("Slowest configurations", method, ("family", "presets", "slowest", *_AGAINST_PEER), rows)


def grid(mirror: Path) -> Table:
    notes = corpus(mirror).notes
    movements = notes.select("movement").unique().with_columns(composer=pl.col("movement").str.head(4))
    rows = []
    for name, sweep in yaml.safe_load((ROOT / "config" / "sweeps.yaml").read_bytes())["sweeps"].items():
        if sweep["preset"] in chew_chen.FAMILY.presets:
            settings = sweeps.expand_grid(sweep["grid"])
            _warm_up(sweep["preset"])
            seconds = cpu_seconds(partial(sweeps.run_sweep, sweep["preset"], settings, notes, movements))
            rows.append(
                (f"`{name}`", len(settings), seconds, len(settings) * _partitura_seconds(mirror) / seconds)
            )
    method = f"{corpus(mirror)}. Every run is spelt and scored; the ratio is for one run."
    return Table("Chew and Chen's grids", method, ("sweep", "runs", *_AGAINST_PEER), rows)


def melisma(mirror: Path) -> Table:
    published = pl.read_csv(ROOT / "data" / "published" / "melisma.csv")
    rows = []
    for preset, variant in published.select("algorithm", "variant").unique(maintain_order=True).iter_rows():
        seconds = _table_seconds(corpus(mirror, variant).notes, preset)
        rows.append((f"`{preset}`", variant, seconds, _partitura_seconds(mirror) / seconds))
    total = sum(row[2] for row in rows)
    rows.append((f"all {len(rows)}", "", total, len(rows) * _partitura_seconds(mirror) / total))
    method = f"{corpus(mirror)}, through `spell_table`."
    return Table("Melisma's published runs", method, ("preset", "variant", *_AGAINST_PEER), rows)


def _spell_each(movements: Iterable[Sequence[Ints]], preset: str) -> None:
    for midi, onset, duration, voice in movements:
        pitchspell.spell(midi, onset, duration, voice, algorithm=preset)


def _read(path: Path) -> pl.DataFrame:
    notes = asap.read(path.with_suffix(".mid")) if path.suffix == ".match" else pitchspell.read(path)
    return notes.select(*UNNAMED, "bar").with_columns(movement=pl.lit(str(path)))


def _warm_up(preset: str, **parameters: str) -> None:
    notes = generated(200).with_columns(duration=pl.int_range(200))  # `pkspell` then has some to divide
    pitchspell.spell_table(notes, algorithm=preset, **parameters)


def _table_seconds(notes: pl.DataFrame, preset: str, **parameters: str) -> float:
    _warm_up(preset, **parameters)
    return cpu_seconds(lambda: pitchspell.spell_table(notes, algorithm=preset, **parameters))


@cache
def _partitura_seconds(mirror: Path) -> float:
    return _partitura_on(corpus(mirror).notes)


def _partitura_on(notes: pl.DataFrame) -> float:
    with warnings.catch_warnings(action="ignore"):
        from partitura.musicanalysis import estimate_spelling

    columns = (pl.col("onset", "duration") / 1000).name.suffix("_sec"), pl.col("midi").alias("pitch")
    parts = notes.partition_by("movement")
    arrays = [part.select(columns).to_numpy(structured=True) for part in parts]
    return cpu_seconds(lambda: [estimate_spelling(array) for array in arrays])
