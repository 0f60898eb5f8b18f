"""Instance.from_matrix and Instance.from_demands, which read Python's tables just as files are read."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import chain, count
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.objects import Rows, axis_labels, edges_of, header_and_rows, is_nan, table_from
from ringfast.formats.networks.network import doubt_undirected
from ringfast.formats.request import Request, make_request
from ringfast.formats.traffic.amounts import no_amounts
from ringfast.formats.traffic.instances import from_traffic
from ringfast.formats.traffic.rows import Nodes, Traffic
from ringfast.model.instance import InstanceData

from .lists.demand_list import read_demand_list
from .matrices.layout import Layout, find_layout
from .matrices.matrix import read_matrix
from .tabular import read_table


def from_demands(demands: Any, **options: Any) -> InstanceData:
    request = make_request(**options)
    instance = from_traffic(demands_traffic(demands, request), request)
    request.ledger.issue(stacklevel=3)
    return instance


def from_matrix(matrix: Any, **options: Any) -> InstanceData:
    request = make_request(**options)
    instance = from_traffic(matrix_traffic(matrix, request), request)
    request.ledger.issue(stacklevel=3)
    return instance


def demands_traffic(demands: Any, request: Request) -> Traffic:
    header, rows = header_and_rows(demands)
    _doubt_graph(demands, header, rows, request)
    # An empty row of a data frame is all NaN.
    table = table_from(
        header, [[] if row and is_nan(row[0]) and all(map(is_nan, row)) else row for row in rows]
    )
    if not table.height:
        return Traffic(Nodes([], str), np.empty((0, 2), np.int32), no_amounts(0), str)
    return read_demand_list(table, request)


def rows_traffic(rows: list[Any], request: Request) -> Traffic:
    """Rows that may be a matrix or a list."""
    return read_table(table_from(*header_and_rows(rows)), request)


def _doubt_graph(demands: Any, header: list[object], rows: Rows, request: Request) -> None:
    if (edges := edges_of(demands)) is not None:
        if not type(edges).__name__.startswith(("Out", "In")):
            doubt_undirected(request)
    elif not header and len(rows) > 1 and all(len(row) == 3 and type(row[2]) is int for row in rows):
        seen: defaultdict[str, count[int]] = defaultdict(count)
        if all(row[2] == next(seen[repr(row[:2])]) for row in rows):
            request.ledger.doubt(
                "the third values count each pair's rows from 0, like the keys of a multigraph, but were "
                "read as amounts; pass the graph's edges themselves, or rows of two values"
            )


def matrix_traffic(matrix: Any, request: Request) -> Traffic:
    if getattr(getattr(matrix, "index", None), "nlevels", 1) > 1 or edges_of(matrix) is not None:
        return demands_traffic(matrix, request)
    if isinstance(matrix, Mapping):
        raise InputError("a matrix must be an array, rows or a data frame; from_demands takes a mapping")
    header, rows = header_and_rows(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
    labels = axis_labels(getattr(matrix, "index", None)) if hasattr(matrix, "columns") else None
    if header or labels:
        width = len(rows[0]) if rows else 0
        if not labels and len(rows) != width:  # the row labels may be a column
            table = table_from(header, rows)
            return read_matrix(table, Layout(0, True, len(rows) < width), request)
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
