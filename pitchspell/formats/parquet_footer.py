"""How large a Parquet file will be once unpacked, which polars tells only by unpacking it.

The footer is a struct in Thrift's compact protocol; the field numbers are those of ``parquet.thrift``.
"""

import io
from typing import Any, NamedTuple

from pitchspell.errors import PitchspellError

_MAGIC = b"PAR1"
_FILE_ROWS, _ROW_GROUPS = 3, 4  # of FileMetaData
_CHUNKS, _GROUP_ROWS = 1, 3  # of RowGroup
_METADATA = 3  # of ColumnChunk
_UNPACKED_BYTES, _PACKED_BYTES, _DATA_START, _DICTIONARY_START = 6, 7, 9, 11  # of ColumnMetaData


class Footer(NamedTuple):
    rows: int
    unpacked_bytes: int


def read_footer(data: bytes, where: object) -> Footer:
    if not data.startswith(_MAGIC):
        raise PitchspellError(f'{where}: not a Parquet file: it does not begin with "PAR1"')
    if not data.endswith(_MAGIC):
        raise PitchspellError(f"{where}: the Parquet file is cut off")
    size = int.from_bytes(data[-8:-4], "little")
    try:
        footer = _struct(io.BytesIO(data[-8 - size : -8]))
        groups = footer[_ROW_GROUPS]
        if footer[_FILE_ROWS] != sum(group[_GROUP_ROWS] for group in groups):
            raise ValueError("its counts of rows differ")
        chunks = [chunk[_METADATA] for group in groups for chunk in group[_CHUNKS]]
        for chunk in chunks:
            start = chunk.get(_DICTIONARY_START) or chunk[_DATA_START]
            if not 0 <= start <= start + chunk[_PACKED_BYTES] <= len(data):
                raise ValueError("a column lies outside the file")  # polars would panic
        return Footer(footer[_FILE_ROWS], sum(chunk[_UNPACKED_BYTES] for chunk in chunks))
    except (LookupError, AttributeError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise PitchspellError(f"{where}: the Parquet file's footer is damaged") from error


def _struct(stream: io.BytesIO) -> dict[int, Any]:
    fields, number = {}, 0
    while byte := stream.read(1)[0]:
        step, kind = divmod(byte, 16)
        number = number + step if step else _value(stream, 4)
        fields[number] = kind == 1 if kind <= 2 else _value(stream, kind)  # a field's truth is in its type
    return fields


def _value(stream: io.BytesIO, kind: int) -> Any:
    match kind:
        case 1 | 2 | 3:  # truth value or byte
            return stream.read(1)[0]
        case 4 | 5 | 6:  # integer, with its sign in the lowest bit
            number = _varint(stream)
            return number >> 1 ^ -(number & 1)
        case 7 | 8:  # double or string
            size = 8 if kind == 7 else _varint(stream)
            return stream.read(size)
        case 9 | 10:  # list or set
            size, kind = divmod(stream.read(1)[0], 16)
            return [_value(stream, kind) for _ in range(_varint(stream) if size == 15 else size)]
        case 12:
            return _struct(stream)
    raise ValueError(f"unknown type {kind}")


def _varint(stream: io.BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)[0]
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number
    raise ValueError("overlong integer")
