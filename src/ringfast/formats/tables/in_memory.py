"""Tables from Python and in JSON, which are read just as those in files are."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, count
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.amounts import Texts, parse_amounts
from ringfast.formats.cells.objects import Rows, axis_labels, edges_of, header_and_rows, is_nan, table_from
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands, Nodes
from ringfast.traffic.rows import Traffic

from .choice import read_tables
from .demand_list import read_demand_list
from .layout import Layout, find_layout
from .margins import doubt_duplex
from .matrix import read_matrix
from .regions import without_index

_LABELS = ("nodes", "names", "labels", "sites", "ring", "index")


def read_rows(demands: Any, request: Request, title: str = "") -> Demands:
    header, rows = header_and_rows(demands)
    if (edges := edges_of(demands)) is not None:
        if not type(edges).__name__.startswith(("Out", "In")):
            doubt_duplex("the graph is undirected", request)
    elif not (header or request.columns) and _has_keys(rows):
        request.ledger.doubt(
            "the third values count each pair's rows from 0, like the keys of a multigraph; pass the "
            "graph's edges themselves, or if these are amounts, --columns 1,2,3"
        )
    rows = [[] if all(map(is_nan, row)) else row for row in rows]  # as a data frame has for an empty row
    table = table_from(header, rows)
    if not table.height:
        nothing = parse_amounts(Texts([""], np.empty(0, np.int32), str), request)
        return Demands(Nodes([], str), Traffic(np.empty((0, 2), np.int32), nothing, str))
    return read_demand_list(replace(table, title=title), request)


def _has_keys(rows: Rows) -> bool:
    seen: defaultdict[str, count[int]] = defaultdict(count)
    counted = (len(row) == 3 and type(row[2]) is int and row[2] == next(seen[repr(row[:2])]) for row in rows)
    return all(counted) and any(row[2] for row in rows)


def read_square(matrix: Any, request: Request) -> Demands:
    if getattr(getattr(matrix, "index", None), "nlevels", 1) > 1 or edges_of(matrix) is not None:
        return read_rows(matrix, request)
    if isinstance(matrix, Mapping):
        raise InputError("a matrix must be an array, rows or a data frame; from_demands takes a mapping")
    header, rows = header_and_rows(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    labels = axis_labels(getattr(matrix, "index", None)) if hasattr(matrix, "columns") else None
    width = len(rows[0]) if rows else 0
    if header and not labels and len(rows) != width:  # the row labels may be a column
        table = without_index(table_from(header, rows), request)
        return read_matrix(table, Layout(0, True, len(rows) < table.width), request)
    if header or labels:
        rows = [[label, *row] for label, row in zip(labels or header, rows, strict=True)]
        header = header or (labels if labels and len(labels) == width else list(range(width)))
        return read_matrix(table_from(["node", *header], rows), Layout(0, True, True), request)
    labelled = any(isinstance(value, str) for value in chain(*rows[:1], *(row[:1] for row in rows)))
    table = table_from(
        [], rows if labelled else [[0 if value is None else value for value in row] for row in rows]
    )
    if not table.height:
        raise InputError("the matrix is empty")
    return read_matrix(table, find_layout(table, request) if labelled else Layout(0, False, False), request)


def read_json_list(rows: Any, request: Request, title: str = "") -> Demands:
    if isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
        return read_rows(rows, request, title)
    if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        return read_tables([table_from(*header_and_rows(rows))], request)
    raise InputError('expected a JSON object with "nodes", a list of demands, or the rows of a matrix')


def read_json_object(document: dict[str, Any], request: Request) -> Demands | None:
    """The one table in an object: {source: {target: amount}}, or records or a matrix under a key."""
    if document and all(isinstance(row, dict) and not _is_nested(row.values()) for row in document.values()):
        return read_rows(document, request)
    if len(document) == 1 and isinstance(inner := next(iter(document.values())), dict):
        return read_json_object(inner, request)
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if len(tables := [key for key in lists if key not in _LABELS and _is_nested(lists[key])]) != 1:
        return None
    rows = lists[tables[0]]
    side = next((key for key in _LABELS if len(lists.get(key, ())) == len(rows)), "")
    top = "columns" if "columns" in lists else side
    square = side and all(isinstance(row, list) and len(row) == len(lists[top]) for row in rows)
    used = {tables[0], "columns", side if square else ""}
    request.ledger.leave_out_named("keys", [f'"{key}"' for key in document if key not in used])
    if square and not (side == "index" != top and lists[side] == list(range(len(rows))) != lists[top]):
        labelled = [[label, *row] for label, row in zip(lists[side], rows, strict=True)]
        return read_square([["node", *lists[top]], *labelled], request)
    return read_json_list([lists[top], *rows] if top == "columns" else rows, request, tables[0])


def _is_nested(values: Any) -> bool:
    return any(isinstance(value, list | dict) for value in values)
