"""JSON whose long tables of integers go to and from arrays, never through lists of lists."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InputError

from .scan import integer_rows

_COLUMNS = {b"arcs": 2, b"segments": 4}
# The second quote is not escaped, so in valid JSON this matches only at the end of a key.
_TABLE_KEY = re.compile(rb'"(arcs|segments)"\s*:')
_CHUNK = 1 << 15  # rows formatted at once


def parse_json(text: bytes) -> Any:
    """Parse UTF-8 JSON. Plain "arcs" and "segments" come back as arrays, and a repeated key is refused."""
    rest, tables = _lift_tables(text)

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        built = {key: tables.get(value, value) if type(value) is str else value for key, value in pairs}
        if len(built) < len(pairs):
            twin = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"the key {twin!r:.60} appears twice in one object")
        return built

    try:
        return json.loads(rest.decode(), object_pairs_hook=build_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {_fault(error)}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number that is too long") from None


def _fault(error: json.JSONDecodeError) -> str:
    ahead = error.doc[error.pos : error.pos + 20].strip()
    return f"{error.msg.lower()} (at {ahead!r})" if ahead else "the file is cut short"


def _lift_tables(text: bytes) -> tuple[bytes, dict[str, NDArray[Any]]]:
    """Replace each table by a string that no file can foresee, keeping the line numbers."""
    tables: dict[str, NDArray[Any]] = {}
    pieces, done = [], 0
    while key := _TABLE_KEY.search(text, done):
        pieces.append(text[done : key.end()])
        done = key.end()
        if found := integer_rows(text, done, _COLUMNS[key[1]]):
            token = os.urandom(16).hex()
            tables[token], done = found
            pieces.append(f'"{token}"'.encode() + b"\n" * text.count(b"\n", key.end(), done))
    return b"".join([*pieces, text[done:]]), tables


def write_json(document: dict[str, Any], stream: BinaryIO) -> None:
    """Write ASCII JSON with a key on each line, in pieces of bounded size."""
    for piece in _pieces(document, ""):
        stream.write(piece.encode())
    stream.write(b"\n")


def _pieces(value: object, indent: str) -> Iterator[str]:
    if isinstance(value, dict):
        yield "{"
        for index, (key, item) in enumerate(value.items()):
            yield f'{"," if index else ""}\n{indent}  "{key}": '
            yield from _pieces(item, indent + "  ")
        yield f"\n{indent}}}"
    elif isinstance(value, np.ndarray | tuple):
        yield "["
        for start in range(0, len(value), _CHUNK):
            yield ("," if start else "") + _items(value[start : start + _CHUNK])
        yield "]"
    else:
        yield json.dumps(value)


def _items(chunk: NDArray[Any] | tuple[Any, ...]) -> str:
    if isinstance(chunk, tuple):
        return json.dumps(chunk)[1:-1]
    row = "[" + ",".join(["%d"] * chunk.shape[1]) + "]"
    return ",".join([row] * len(chunk)) % tuple(chunk.ravel().tolist())


_REQUIRED: Any = object()
_KINDS = {
    bool: "true or false",
    dict: "an object",
    float: "a number",
    int: "a whole number",
    list: "a list",
    str: "a string",
}


def member(parent: dict[str, Any], key: str, kind: type, default: Any = _REQUIRED) -> Any:
    """The value of a key, which must be of that kind. A key that is absent or null gives the default."""
    value = parent.get(key)
    if value is None:
        if default is _REQUIRED:
            raise InputError(f'"{key}" is missing: expected {_KINDS[kind]}')
        return default
    if type(value) is kind or (kind is list and isinstance(value, np.ndarray)):
        return value
    if kind in (int, float) and type(value) in (int, float) and abs(value) < 2**63 and value % 1 == 0:
        return kind(value)
    raise InputError(f'"{key}" must be {_KINDS[kind]}, not {value!r:.60}')
