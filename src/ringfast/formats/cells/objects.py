"""Python's own tables as cells: arrays, rows, records, mappings, data frames, series and edges."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.words.headers import heads_both_ends, role
from ringfast.formats.words.vocabulary import says

from .table import CellTable, NumberText, table_of

Rows = list[list[object]]
_DEEPEST = 3  # levels of a record that become columns


def header_and_rows(data: Any) -> tuple[list[object], Rows]:
    if (edges := edges_of(data)) is not None:
        return _from_edges(edges)
    if getattr(getattr(data, "index", None), "nlevels", 1) > 1:
        return _from_groups(data)
    if hasattr(data, "columns") and hasattr(data, "to_numpy"):  # by column, so that each keeps its type
        names = list(data.columns)
        if len(set(names)) < len(names):
            raise InputError("the data frame has two columns of the same name")
        return axis_labels(names) or [], _transposed([data[name].to_numpy() for name in names])
    if isinstance(data, Mapping):
        return _from_mapping(data)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return list(data.dtype.names), _transposed([data[name] for name in data.dtype.names])
    rows = _listed(data, "the table")
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _from_records(rows)
    rows = [_listed(row, f"row {index}") for index, row in enumerate(rows)]
    if rows and all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):  # edges with their data
        return _from_edges(rows)
    return [], rows


def edges_of(data: Any) -> Any:
    """The edges of a NetworkX graph, or any view of them. None for anything else."""
    if not any(kind.__module__.startswith("networkx.") for kind in type(data).__mro__):
        return None
    return data.edges if hasattr(data, "is_directed") else data if "Edge" in type(data).__name__ else None


def _from_edges(edges: Any) -> tuple[list[object], Rows]:
    """A multigraph's keys only tell parallel edges apart, and are no amounts."""
    if callable(edges):  # the edges themselves, with all their attributes
        edges = edges(data=True)
    start = 3 if getattr(edges, "keys", False) is True else 2
    rows = [[*edge[:2], *edge[start:]] for edge in edges]
    if not all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):
        return [], rows
    names, values = _from_records([row[2] for row in rows])
    return ["source", "target", *names], [[*row[:2], *more] for row, more in zip(rows, values, strict=True)]


def _from_records(records: list[Any]) -> tuple[list[object], Rows]:
    if {dict, list} & set(map(type, chain.from_iterable(record.values() for record in records))):
        records = [dict(flattened(record)) for record in records]
    names = list(dict.fromkeys(chain.from_iterable(records)))
    return names, [list(map(record.get, names)) for record in records]


def flattened(record: Mapping[Any, Any], depth: int = _DEEPEST) -> Iterator[tuple[Any, Any]]:
    """{"source": {"name": "A"}} has the column "source name", and {"ends": ["A", "B"]} has "ends 1"."""
    for name, value in record.items():
        if isinstance(value, list) and len(value) == 2 and says(str(name), "ends endpoints"):
            value = dict(enumerate(value, 1))
        if isinstance(value, dict) and depth:
            yield from ((f"{name} {inner}", each) for inner, each in flattened(value, depth - 1))
        else:
            yield name, value


def _from_groups(data: Any) -> tuple[list[object], Rows]:
    """What groupby gives: a series or a frame, with the ends and any other keys in its index."""
    keys, levels = [list(each) for each in data.index], list(data.index.names)
    framed = hasattr(data, "columns")
    names = list(data.columns) if framed else [data.name]
    values = _transposed([data[name].to_numpy() for name in names] if framed else [data.to_numpy()])
    if len(levels) == 2:  # whatever they are called
        levels = levels if heads_both_ends(list(map(str, levels))) else ["source", "target"]
    if len(names) == 1 and role(str(names[0])) != "amount":
        names = ["amount"]
    return [*levels, *names], [[*key, *row] for key, row in zip(keys, values, strict=True)]


def _from_mapping(data: Mapping[Any, Any]) -> tuple[list[object], Rows]:
    """{(source, target): amount}, {source: {target: amount}}, or {header: column}."""
    if all(isinstance(pair, tuple) and len(pair) == 2 for pair in data):
        return [], [[*pair, amount] for pair, amount in data.items()]
    if all(isinstance(targets, Mapping) for targets in data.values()):
        return [], [[source, *demand] for source, targets in data.items() for demand in targets.items()]
    return list(data), _transposed(data.values())


def _transposed(columns: Iterable[Any]) -> Rows:
    listed = [_listed(column, "a column") for column in columns]
    if len(set(map(len, listed))) > 1:
        raise InputError("the columns differ in length")
    return list(map(list, zip(*listed, strict=True)))


def _listed(values: Any, what: str) -> list[Any]:
    if type(values) is list:  # by far the most common, and the checks below are slow
        return values
    if hasattr(values, "__array__") and not np.ma.isMaskedArray(values):
        values = np.asarray(values)
        # tolist is quick, but would widen 0.1 in 32 bits to 0.10000000149.
        values = values if values.ndim and values.dtype in (np.float16, np.float32) else values.tolist()
    if isinstance(values, str | bytes | Mapping | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a sequence, not {values!r:.60}")
    return list(values)


def axis_labels(axis: Any) -> list[object] | None:
    """A data frame's labels, unless they are the default 0, 1, 2, ..."""
    labels = [] if axis is None else list(axis)
    return None if list(map(str, labels)) == list(map(str, range(len(labels)))) else labels


def table_from(header: list[object], rows: Rows) -> CellTable:
    return table_of((list(map(_text, row)) for row in (header, *rows)), "rows", first=-1)[0]


def _text(value: object) -> str:
    if value is None:
        return ""
    if type(value) is int:
        return NumberText(value if value.bit_length() < 2000 else Decimal(value))  # str refuses the very long
    if isinstance(value, str):
        return str(value)
    return "NaN" if is_nan(value) else NumberText(value)


def is_nan(value: object) -> bool:
    return not isinstance(value, str | int) and (
        str(value).lower() == "nan" if isinstance(value, Number) else str(value) in ("<NA>", "NaT", "--")
    )
