"""The nodes of a matrix: by its labels both ways, one way or none."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Nodes, unnamed_nodes
from ringfast.formats.words.names import Directory, key, node_number, tidy
from ringfast.formats.words.numbers import NO_RESULT, is_number

from .layout import Layout, has_empty_diagonal

_BY_ROWS = "the rows of the matrix"


def matrix_nodes(
    table: CellTable, layout: Layout, request: Request, *, has_totals: bool
) -> tuple[Nodes, Int32s]:
    """The nodes, which start with those of the rows, and the node of each column."""
    if layout.column_labels and layout.row_labels:
        return _nodes_both_ways(table, request, has_totals=has_totals)
    body = layout.body(table)
    _refuse_oblong(body)
    return _nodes_one_way(table, layout, request), np.arange(body.width, dtype=np.int32)


def _is_traffic(text: str) -> bool:
    return is_number(text) and bool(text.strip("0.,eE+"))


def _nodes_one_way(table: CellTable, layout: Layout, request: Request) -> Nodes:
    if layout.row_labels:
        rows = _labels(table.cells[:, 0], table, lambda row: table.place(row, 0))
        return Nodes(rows.names, rows.place, _BY_ROWS)
    if layout.column_labels:
        columns = _labels(table.cells[0], table, lambda column: table.place(0, column))
        return Nodes(columns.names, columns.place, "the columns of the matrix")
    _refuse_adrift(table)
    if (
        table.kind != "rows"
        and request.format != "matrix"
        and all(map(_is_traffic, table.texts[table.cells.diagonal()]))
    ):
        request.ledger.doubt(
            f"{table.place(0)}: this square has no labels, and amounts all along its diagonal, so it may be "
            "a list; if so, name its --columns by number, and if not, pass --format matrix"
        )
    return unnamed_nodes(table.height, _BY_ROWS)


def _nodes_both_ways(table: CellTable, request: Request, *, has_totals: bool) -> tuple[Nodes, Int32s]:
    """The rows' nodes and then those that have only a column, and the node of each column."""
    rows = _labels(table.cells[1:, 0], table, lambda row: table.place(row + 1, 0))
    further: dict[str, int] = {}  # the column of each
    targets: dict[int, None] = {}
    for column, label in enumerate(table.row(0)[1:], 1):
        if not label:
            row = int((table.cells[:, column] > 0).argmax())
            raise table.fault(row, column, f"{table.text(row, column)!r:.60} is in a column with no label")
        node = rows.find(label)
        if node is None and further.setdefault(key(label), column) == column:
            node = len(rows.names) + len(further) - 1
        if node is None or node in targets:
            raise table.fault(0, column, f"node {label!r:.200} has two columns")
        targets[node] = None
    columns = list(further.values())

    def place(node: int) -> str:
        return rows.place(node) if node < len(rows.names) else table.place(0, columns[node - len(rows.names)])

    names = Directory([*rows.names, *(tidy(table.text(0, column)) for column in columns)], place).names
    nodes = Nodes(names, place, _BY_ROWS + ", and then its other columns" * bool(further))
    _refuse_blank_diagonal(table, nodes)
    if further or len(targets) < len(names):
        _doubt_oblong(table, nodes, list(targets), has_totals, request)
        nodes = replace(nodes, declared=None) if None not in map(node_number, names) else nodes
    return nodes, np.array(list(targets), np.int32)


def _doubt_oblong(
    table: CellTable, nodes: Nodes, targets: list[int], has_totals: bool, request: Request
) -> None:
    """A pivot table has no row for a node that sends nothing. But nor has a file that was cut short."""
    rows = table.height - 1
    node = rows if len(nodes.names) > rows else next(node for node in range(rows) if node not in targets)
    has = "a column and no row" if node == rows else "a row and no column"
    fault = f"{nodes.place(node)}: expected a square matrix, but {nodes.names[node]!r:.200} has {has}"
    cut_short = targets == list(range(len(targets))) and not has_totals
    if request.format == "matrix":
        return
    numbered = all(map(is_number, nodes.names)) and not (has_totals or request.ring)
    if not rows or ((cut_short or numbered) and table.cells[1:, 1:].all()):
        raise InputError(f"{fault}: the file may be cut short; if it is whole, pass --format matrix")
    if cut_short or not request.ring:
        request.ledger.doubt(f"{fault}; it was read as a pivot table, which --format matrix confirms")


def _labels(codes: Int32s, table: CellTable, place: Callable[[int], str]) -> Directory:
    for node in np.flatnonzero(table.where(codes, lambda text: type(text) is Formula)).tolist():
        raise InputError(
            f"{place(node)}: expected a node's name, not {table.texts[codes[node]]!r:.60}, {NO_RESULT}"
        )
    return Directory(list(map(tidy, table.texts[codes])), place)


def _refuse_oblong(body: CellTable) -> None:
    if body.height != body.width or not body.height:
        raise InputError(
            f"expected a square matrix, not {body.height:,} rows of {body.width:,} amounts; "
            "if this is a demand list, name its columns with --columns source,target[,amount[,id]]"
        )


def _refuse_adrift(body: CellTable) -> None:
    """Without labels, a row or column of nothing but blanks cannot be told from an empty margin."""
    gaps = (np.diff(body.columns) > 1).any() and (np.diff(body.lines) > 1).any()
    if not body.cells.all() and (gaps or not has_empty_diagonal(body)):
        raise InputError(
            "in a matrix with no labels, blank cells hide where it starts; write 0 in them, or add labels"
        )


def _refuse_blank_diagonal(table: CellTable, nodes: Nodes) -> None:
    """The first row and column of a symmetric matrix with a blank diagonal look like numbered labels."""
    numbers = [node_number(name) for name in nodes.names]
    counted = len(numbers) > 2 and numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
    blank = not table.cells.diagonal().any() and table.lengths[0] > table.columns[-1]
    if blank and None not in numbers and not counted:
        raise table.fault(
            0, None, "these numbers may be labels or amounts; put a word in the corner cell, or 0"
        )
