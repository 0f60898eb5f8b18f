"""Square matrices of traffic from row to column, labelled or not."""

from collections.abc import Callable

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import table_amounts
from ringfast.formats.traffic.rows import Nodes, Traffic, unnamed_nodes
from ringfast.formats.words.names import Directory, node_number, tidy
from ringfast.formats.words.numbers import is_number

from .matrix_layout import NO_TRAFFIC, Layout, has_empty_diagonal
from .matrix_margins import trimmed

_BY_ROWS = "the rows of the matrix"


def read_matrix(table: CellTable, layout: Layout, request: Request) -> Traffic:
    table = trimmed(table, layout, request)
    body = layout.body(table)
    _refuse_short_rows(body)
    targets = np.arange(body.width, dtype=np.int32)
    if layout.column_labels and layout.row_labels:
        rows = _labels(table.cells[1:, 0], table, lambda row: table.place(row + 1, 0))
        nodes, targets = Nodes(rows.names, rows.place, _BY_ROWS), _targets(table, rows)
        _refuse_blank_diagonal(table, nodes)
    else:
        _refuse_oblong(body)
        nodes = _nodes_one_way(table, layout)
    return _traffic(body, nodes, targets, request)


def _nodes_one_way(table: CellTable, layout: Layout) -> Nodes:
    if layout.row_labels:
        rows = _labels(table.cells[:, 0], table, lambda row: table.place(row, 0))
        return Nodes(rows.names, rows.place, _BY_ROWS)
    if layout.column_labels:
        columns = _labels(table.cells[0], table, lambda column: table.place(0, column))
        return Nodes(columns.names, columns.place, "the columns of the matrix")
    _refuse_adrift(table)
    return unnamed_nodes(table.height, _BY_ROWS)


def _labels(codes: Int32s, table: CellTable, place: Callable[[int], str]) -> Directory:
    return Directory(list(map(tidy, table.texts[codes])), place)


def _traffic(body: CellTable, nodes: Nodes, targets: Int32s, request: Request) -> Traffic:
    """The traffic in a square of cells, whose columns stand for those targets. Blanks and dashes are 0."""
    rows, columns = np.nonzero(~body.where(body.cells, lambda text: text in NO_TRAFFIC or text == "0"))
    codes = body.cells[rows, columns]
    stated = rows != targets[columns]
    stated[~stated] = body.where(codes[~stated], is_number)  # the diagonal may hold any mark
    rows, columns = rows[stated], columns[stated]

    def place(cell: int) -> str:
        return body.place(rows[cell], columns[cell])

    amounts = table_amounts(body, codes[stated], place, request)
    return Traffic(nodes, np.column_stack([rows.astype(np.int32), targets[columns]]), amounts, place)


def _targets(table: CellTable, rows: Directory) -> Int32s:
    """The row that each column's label names. The columns may come in another order."""
    targets: dict[int, None] = {}
    for column, label in enumerate(table.row(0)[1:], 1):
        if not label:
            row = int((table.cells[:, column] > 0).argmax())
            raise table.fault(row, column, f"{table.text(row, column)!r:.60} is in a column with no label")
        node = rows.find(label)
        if node is None:
            raise table.fault(
                0, column, f"expected a square matrix, but {label!r:.200} has a column and no row"
            )
        if node in targets:
            raise table.fault(0, column, f"node {label!r:.200} has two columns")
        targets[node] = None
    for node, name in enumerate(rows.names):
        if node not in targets:
            raise InputError(
                f"{rows.place(node)}: expected a square matrix, but {name!r:.200} has a row and no column"
            )
    return np.array(list(targets), np.int32)


def _refuse_short_rows(body: CellTable) -> None:
    """A row that ends early was cut short, unless the matrix is a triangle or leaves its zeros blank."""
    if body.kind == "sheet" or not body.cells.size:
        return
    present = np.searchsorted(np.sort(body.columns), body.lengths)
    short = present < body.width
    short[-1] = present[-1] < body.width - (body.height == body.width and not body.cells.diagonal().any())
    each = np.arange(body.height)
    triangle = body.height == body.width > 2 and any((present == each + extra).all() for extra in (0, 1))
    blanks = (body.cells == 0) & (np.arange(body.width) < present[:, None] - 1)
    if short.any() and not triangle and blanks.sum() == blanks.diagonal().sum():
        expected = body.height if (present == body.height).any() else body.width
        row = int((present != expected).argmax())
        raise body.fault(
            row, None, f"expected {expected} amounts in each row of the matrix, not {present[row]}"
        )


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
