"""Arrays, rows and data frames as tables, so that they are read just as files are."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable, NumberText, table_of
from ringfast.formats.request import Request, make_request
from ringfast.formats.traffic.amounts import no_amounts
from ringfast.formats.traffic.instances import from_traffic
from ringfast.formats.traffic.rows import Nodes, Traffic
from ringfast.instance import Instance

from .demand_list import read_demand_list
from .matrix import read_matrix
from .matrix_layout import Layout, find_layout

Rows = list[list[object]]


def from_demands(demands: Any, **options: Any) -> Instance:
    request = make_request(**options)
    instance = from_traffic(demands_traffic(demands, request), request)
    request.ledger.issue(stacklevel=3)
    return instance


def from_matrix(matrix: Any, **options: Any) -> Instance:
    request = make_request(**options)
    instance = from_traffic(_matrix_traffic(matrix, request), request)
    request.ledger.issue(stacklevel=3)
    return instance


def demands_traffic(demands: Any, request: Request) -> Traffic:
    header, rows = _header_and_rows(demands)
    # An empty row of a data frame is all NaN.
    table = _table(
        header, [[] if row and _is_nan(row[0]) and all(map(_is_nan, row)) else row for row in rows]
    )
    if not table.height:
        return Traffic(Nodes([], str), np.empty((0, 2), np.int32), no_amounts(0), str)
    return read_demand_list(table, request)


def _matrix_traffic(matrix: Any, request: Request) -> Traffic:
    if isinstance(matrix, Mapping):
        raise InputError("a matrix must be an array, rows or a data frame; from_demands takes a mapping")
    header, rows = _header_and_rows(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    labels = _labels(getattr(matrix, "index", None)) if hasattr(matrix, "columns") else None
    if header or labels:
        width = len(rows[0]) if rows else 0
        if not labels and len(rows) != width:  # the row labels may be a column
            table = _table(header, rows)
            return read_matrix(table, Layout(0, True, len(rows) < width), request)
        rows = [[label, *row] for label, row in zip(labels or header, rows, strict=True)]
        header = header or (labels if labels and len(labels) == width else list(range(width)))
        return read_matrix(_table(["node", *header], rows), Layout(0, True, True), request)
    labelled = any(isinstance(value, str) for value in chain(*rows[:1], *(row[:1] for row in rows)))
    table = _table(
        [], rows if labelled else [[0 if value is None else value for value in row] for row in rows]
    )
    if not table.height:
        raise InputError("the matrix is empty")
    return read_matrix(table, find_layout(table, request) if labelled else Layout(0, False, False), request)


def _header_and_rows(data: Any) -> tuple[list[object], Rows]:
    if hasattr(data, "columns") and hasattr(data, "to_numpy"):  # by column, so that each keeps its type
        names = list(data.columns)
        if len(set(names)) < len(names):
            raise InputError("the data frame has two columns of the same name")
        return _labels(names) or [], _transposed([data[name].to_numpy() for name in names])
    if isinstance(data, Mapping):
        return _from_mapping(data)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return list(data.dtype.names), _transposed([data[name] for name in data.dtype.names])
    rows = _listed(data, "the table")
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(chain.from_iterable(rows)))
        return names, [[row.get(name) for name in names] for row in rows]
    return [], [_listed(row, f"row {index}") for index, row in enumerate(rows)]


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


def _labels(axis: Any) -> list[object] | None:
    """A data frame's labels, unless they are the default 0, 1, 2, ..."""
    labels = [] if axis is None else list(axis)
    return None if list(map(str, labels)) == list(map(str, range(len(labels)))) else labels


def _table(header: list[object], rows: Rows) -> CellTable:
    numbered = enumerate([header, *rows], -1)
    return table_of(((index, list(map(_text, row))) for index, row in numbered if row), "rows")


def _text(value: object) -> str:
    if value is None:
        return ""
    if type(value) is int:
        return str(value if value.bit_length() < 2000 else Decimal(value))  # str refuses the very long
    if isinstance(value, str):
        return value.strip()
    return "NaN" if _is_nan(value) else NumberText(value)


def _is_nan(value: object) -> bool:
    return not isinstance(value, str | int) and (
        str(value).lower() == "nan" if isinstance(value, Number) else str(value) in ("<NA>", "NaT", "--")
    )
