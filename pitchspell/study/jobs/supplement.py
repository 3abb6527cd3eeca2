"""Pack all that a reviewer needs into one archive."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import yaml

import pitchspell
from pitchspell.evaluation.supplement import FORMAT_VERSION, MANIFEST
from pitchspell.files import replacing
from pitchspell.study.settings import StudySettings, SupplementSettings

_README = """\
Supplement to a study of pitch spelling, made with pitchspell {version}

results/report.html      the findings
results/tables/          the tables, also as LaTeX
results/errors/          the errors per movement, for each corpus, variant and algorithm
results/provenance.json  the settings, code and libraries behind each of those files
config.yaml              the whole configuration

To compute the leaderboard and the other main tables again from the errors, install pitchspell and run:

    pitchspell tables supplement.zip

Notes, predictions and results/explorer.html hold the music itself. They are here only for the corpora that
are marked below, and their licences apply to them.
"""


def run(
    settings: SupplementSettings,
    errors: list[Path],
    seen: Path,
    results: list[Path],
    archive: Path,
    music: Sequence[Path] = (),
    explorer: Path | None = None,
) -> None:
    """Write the `archive`. `music` and the `explorer` are of the corpora that may be shared."""
    manifest = {
        "format_version": FORMAT_VERSION,
        "settings": settings.study.record(),
        "errors": [path.as_posix() for path in errors],
        "seen": seen.as_posix(),
    }
    with (
        replacing(archive) as temporary,
        ZipFile(temporary, "w", ZIP_DEFLATED, strict_timestamps=False) as zipped,
    ):
        zipped.writestr("README.txt", _readme(settings.study))
        zipped.writestr(MANIFEST, json.dumps(manifest, indent=1))
        zipped.writestr("config.yaml", yaml.safe_dump(settings.config, sort_keys=False, allow_unicode=True))
        for path in dict.fromkeys(_files([*results, seen, *errors, *music])):
            zipped.write(path)
        if explorer:
            zipped.write(explorer, "results/explorer.html")


def _readme(study: StudySettings) -> str:
    corpora = (
        f"\n{name} ({'with' if corpus['shareable'] else 'without'} its music)\n"
        f"    Credit: {corpus['credit']}\n    Licence: {corpus['licence']}\n"
        for name, corpus in study.corpora.items()
    )
    return _README.format(version=pitchspell.__version__) + "".join(corpora)


def _files(paths: Iterable[Path]) -> Iterable[Path]:
    for path in paths:
        yield from sorted(path.glob("[!.]*")) if path.is_dir() else [path]
