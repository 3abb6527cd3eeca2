"""Put keys into the objects of a JSON list, whose other text stays as it is."""

import json
import re

import polars as pl

from pitchspell.formats.source import exact_encoding

_SPACE = re.compile(r"[ \t\r\n]*")
_COLON = re.compile(r"[ \t\r\n]*:[ \t\r\n]*")
_DECODER = json.JSONDecoder(strict=False)


def with_columns(data: bytes, columns: pl.DataFrame, rows: pl.Series, where: object) -> bytes:
    """Return the file with these values in each of its objects. The file must have been read as a table."""
    text = data.decode(encoding := exact_encoding(data))
    pieces, done = [], 0
    for values in columns.iter_rows(named=True):
        position, lead, colon = text.index("{", done) + 1, "", ": "
        missing = dict(values)
        while text[start := _after(_SPACE, text, position)] != "}":
            key, end = _DECODER.raw_decode(text, start)
            lead, colon = text[position:start], text[end : (value := _after(_COLON, text, end))]
            end = _DECODER.raw_decode(text, value)[1]
            pieces += [text[done:value], json.dumps(values[key]) if key in values else text[value:end]]
            missing.pop(key, None)
            done, position = end, _after(_SPACE, text, end)
            position += text[position] == ","
        pieces += (f",{lead}{json.dumps(key)}{colon}{json.dumps(value)}" for key, value in missing.items())
    return "".join([*pieces, text[done:]]).encode(encoding)


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    return found.end() if (found := pattern.match(text, position)) else position
