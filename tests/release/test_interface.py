"""Programs written against a release keep working.

Each test states what this checkout offers as facts, and every fact that a release recorded must be among
them. So an addition passes, and a removal or a change fails.
"""

import dataclasses
import inspect
import io
from importlib import import_module
from typing import Literal, get_args, get_origin, get_type_hints

import click
import polars as pl
import yaml
from click.testing import CliRunner

import pitchspell
from pitchspell.algorithms import registry
from pitchspell.cli import main

# What docs/adding-an-algorithm.md imports or names.
FOR_ALGORITHMS = {
    "pitchspell.algorithms.base": ("Family", "Movement", "kernel"),
    "pitchspell.pitch": ("Ints", "spell_from"),
    "pitchspell.errors": ("PitchspellError", "PitchspellWarning"),
}
TUNE = "**kern\n*k[b-e-]\n=1\n4g\n4a#\n4dd\n4f#\n=2\n4g\n*-\n"


def signature_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{name} requires {required}"
    for position, parameter in enumerate(parameters):
        if parameter.kind is parameter.VAR_KEYWORD:
            yield f"{name} takes any keyword"
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {parameter.name} in position {position}"
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {parameter.name} by keyword"
        if parameter.default is not parameter.empty:
            yield f"{name} has the default {parameter.name}={parameter.default!r}"


def object_facts(name, value):
    yield f"{name} exists"
    if inspect.isclass(value) and issubclass(value, Exception):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:])
    elif inspect.isfunction(value):
        yield from signature_facts(name, value)
    elif inspect.isclass(value):
        yield from signature_facts(name, value)
        for method, function in inspect.getmembers(value, inspect.isfunction):
            if not method.startswith("_"):
                yield from signature_facts(f"{name}.{method}", function)


def test_library(still_offered):
    homes = {"pitchspell": pitchspell.__all__, **FOR_ALGORITHMS}
    still_offered(
        "library",
        (
            fact
            for module, names in homes.items()
            for name in names
            for fact in object_facts(f"{module}.{name}", getattr(import_module(module), name))
        ),
    )


def command_facts(name, command):
    parameters = command.get_params(click.Context(command, **main.context_settings))
    yield f"{name} requires {[parameter.name for parameter in parameters if parameter.required]}"
    for parameter in parameters:
        if isinstance(parameter, click.Argument):
            yield f"{name} takes arguments with nargs={parameter.nargs}"
            continue
        for flag in parameter.opts:
            yield f"{name} {flag} takes {'nothing' if parameter.is_flag else parameter.type.name}"
            yield from (f"{name} {flag} {choice}" for choice in getattr(parameter.type, "choices", ()))
            if parameter.multiple:
                yield f"{name} {flag} may be repeated"
            if parameter.show_default:
                yield f"{name} {flag} has the default {parameter.default}"


def test_commands(still_offered):
    commands = {"pitchspell": main} | {f"pitchspell {name}": value for name, value in main.commands.items()}
    still_offered("commands", (fact for item in commands.items() for fact in command_facts(*item)))


def test_columns(still_offered, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tune.krn").write_text(TUNE)
    notes = pitchspell.read("tune.krn")
    tables = {"read": notes, "spell_table": pitchspell.spell_table(notes)}
    tables["proofread"] = pitchspell.proofread(notes)
    for command in ("notes", "spell", "evaluate", "evaluate --list", "proofread"):
        result = CliRunner().invoke(main, f"{command} tune.krn --to csv", catch_exceptions=False)
        tables[f"pitchspell {command}"] = pl.read_csv(io.StringIO(result.stdout))
    still_offered(
        "columns",
        (
            f"{name} gives {column} ({kind}) in position {position}"
            for name, table in tables.items()
            for position, (column, kind) in enumerate(table.schema.items())
        ),
    )


def preset_facts(name, parameters):
    yield name
    hints = get_type_hints(type(parameters))
    for field in dataclasses.fields(parameters):
        yield f"{name} has {field.name}={getattr(parameters, field.name)!r}"
        if get_origin(hints[field.name]) is Literal:
            others = set(get_args(hints[field.name])) - {getattr(parameters, field.name)}
            yield from (f"{name} allows {field.name}={other!r}" for other in others)


def test_presets(still_offered):
    presets = registry.presets().items()
    still_offered(
        "presets", (fact for name, found in presets for fact in preset_facts(name, found.parameters))
    )


def schema_facts(path, schema):
    yield f"{path} requires {sorted(schema.get('required', []))}"
    kinds = schema.get("type", [])
    yield from (f"{path} may be {kind}" for kind in ([kinds] if isinstance(kinds, str) else kinds))
    yield from (f"{path} may be {value!r}" for value in schema.get("enum", []))
    for key, inner in schema.get("properties", {}).items():
        yield from schema_facts(f"{path}.{key}", inner)
    if isinstance(inner := schema.get("additionalProperties"), dict):
        yield from schema_facts(f"{path}.*", inner)


def test_config(still_offered, root):
    schema = yaml.safe_load((root / "workflow/schemas/config.schema.yaml").read_bytes())
    facts = list(schema_facts("config", schema))
    for section in ("corpora", "algorithms", "sweeps"):
        entries = yaml.safe_load((root / "config" / f"{section}.yaml").read_bytes())[section]
        facts += (f"{section} has the entry {name}" for name in entries)
    still_offered("config", facts)
