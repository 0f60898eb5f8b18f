"""Square matrices of traffic from row to column, labelled or not."""

from dataclasses import replace
from itertools import product

import numpy as np

from ..arrays import Int32s
from ..errors import InputError
from .amounts import is_number, table_amounts
from .headers import is_total, role
from .margins import above_notes, below_title, is_comment
from .matrix_layout import NO_TRAFFIC, Layout, has_empty_diagonal
from .names import Directory, key, node_number, tidy
from .request import Request
from .table import Table
from .traffic import Nodes, Traffic, unnamed_nodes

_DECLARED = "the rows of the matrix"


def read_matrix(table: Table, layout: Layout, request: Request) -> Traffic:
    table = above_notes(below_title(table, layout.start, request), request)
    if layout.column_labels and layout.row_labels:
        table = _without_remarks(_with_corner(_labels_first(table, layout.label_position)), request)
    table = _without_sums(_without_totals(table, request), layout, request)
    top, left = int(layout.column_labels), int(layout.row_labels)
    body = table.rows(slice(top, None)).only_columns(slice(left, None))
    _refuse_short_rows(body)
    if top and left:
        nodes = _row_nodes(table.rows(slice(1, None)))
        targets = _targets(table, nodes)
        if all(node_number(name) is not None for name in nodes.names):
            _refuse_blank_diagonal(table, nodes)
        return matrix_traffic(body, nodes, targets, request)
    _refuse_oblong(body)
    if left:
        nodes = _row_nodes(table)
    elif top:
        nodes = Nodes(
            list(map(tidy, table.row(0))), lambda node: table.place(0, node), "the columns of the matrix"
        )
        Directory(nodes.names, nodes.place)
    else:
        _refuse_adrift(body)
        nodes = unnamed_nodes(body.height, _DECLARED)
    return matrix_traffic(body, nodes, np.arange(body.width, dtype=np.int32), request)


def matrix_traffic(body: Table, nodes: Nodes, targets: Int32s, request: Request) -> Traffic:
    """The traffic in a square of cells, whose columns stand for those targets. Blanks and dashes are 0."""
    rows, columns = np.nonzero(~body.where(body.cells, lambda text: text in NO_TRAFFIC or text == "0"))
    codes = body.cells[rows, columns]
    stated = rows != targets[columns]
    stated[~stated] = body.where(codes[~stated], is_number)  # the diagonal may hold any mark
    rows, columns = rows[stated], columns[stated]

    def place(cell: int) -> str:
        return body.place(rows[cell], columns[cell])

    amounts = table_amounts(body, codes[stated], place, request.decimal)
    return Traffic(nodes, np.column_stack([rows.astype(np.int32), targets[columns]]), amounts, place)


def _labels_first(table: Table, position: int | None) -> Table:
    return table.only_columns(np.argsort(table.columns != position, kind="stable"))


def _without_remarks(table: Table, request: Request) -> Table:
    """Leave out the columns that have no row and hold only words, or that number the rows."""
    rows = set(map(key, table.texts[table.cells[1:, 0]]))
    kept = np.ones(table.width, bool)
    for column, label in enumerate(table.row(0)):
        if column and key(label) not in rows and not is_total(label):
            texts, _ = table.distinct(table.cells[1:, column])
            only_words = not any(map(is_number, texts)) and not NO_TRAFFIC.issuperset(texts)
            kept[column] = not (only_words or role(label) == "id")
    request.leave_out(
        "columns of remarks", [table.place(0, column) for column in np.flatnonzero(~kept).tolist()]
    )
    return table.only_columns(kept)


def _with_corner(table: Table) -> Table:
    """Move the column labels over their columns, where the header has no cell above the row labels."""
    header = table.cells[0]
    labels = {tidy(text).casefold() for text in table.texts[table.cells[1:, 0]]}
    if header[-1] or tidy(table.text(0, 0)).casefold() not in labels - {""}:
        return table
    cells = table.cells.copy()
    cells[0] = np.roll(header, 1)
    return replace(table, cells=cells)


def _without_totals(table: Table, request: Request) -> Table:
    """Leave out comments, and the rows and columns that are labelled as totals."""

    def is_margin(text: str) -> bool:
        return (is_total(text) or text == "All") and not request.on_ring(text)

    comments = table.where(table.cells[:, 0], lambda text: is_comment(text, request))
    rows = table.where(table.cells[:, 0], is_margin)
    columns = table.where(table.cells[0], is_margin)
    comments[0] = rows[0] = columns[0] = False
    for row, column in product(np.flatnonzero(rows)[:5].tolist(), np.flatnonzero(columns)[:5].tolist()):
        if table.text(row, column) == "0" and table.text(row, 0) == table.text(0, column):
            rows[row] = columns[column] = False  # no grand total, but the diagonal of a site so named
    request.leave_out("comments", [table.place(row) for row in np.flatnonzero(comments).tolist()])
    places = [
        *map(table.place, np.flatnonzero(rows).tolist()),
        *(table.place(0, each) for each in np.flatnonzero(columns).tolist()),
    ]
    request.leave_out("totals", places)
    table = table.rows(~rows & ~comments).only_columns(~columns)
    return table.without_empty_columns() if comments.any() else table


def _without_sums(table: Table, layout: Layout, request: Request) -> Table:
    """Leave out a last row or column that has no label and is the sum of the others."""
    top, left = int(layout.column_labels), int(layout.row_labels)
    body = table.rows(slice(top, None)).only_columns(slice(left, None))
    if table.kind == "rows" or min(body.height, body.width) < 2 or abs(body.height - body.width) > 1:
        return table
    if body.height == body.width and not body.text(-1, -1).strip("0.,-"):
        return table
    codes = np.where(body.where(body.cells, is_number), body.cells, 0)
    try:
        values = table_amounts(body, codes.ravel(), str, request.decimal).as_floats().reshape(codes.shape)
    except InputError:
        return table  # reading it in earnest will name the cell
    row, column = body.height >= body.width, body.width >= body.height
    if row and ((left and table.text(-1, 0)) or not np.allclose(values[:-1].sum(0), values[-1], 1e-6, 0)):
        return table
    if column and (
        (top and table.text(0, -1)) or not np.allclose(values[:, :-1].sum(1), values[:, -1], 1e-6, 0)
    ):
        return table
    request.leave_out("totals", [table.place(-1)] * row + [table.place(0, -1)] * column)
    return table.rows(slice(table.height - row)).only_columns(slice(table.width - column))


def _row_nodes(table: Table) -> Nodes:
    nodes = Nodes(
        [tidy(text) for text in table.texts[table.cells[:, 0]]], lambda row: table.place(row, 0), _DECLARED
    )
    Directory(nodes.names, nodes.place)
    return nodes


def _targets(table: Table, nodes: Nodes) -> Int32s:
    """The row that each column's label names. The columns may come in another order."""
    rows = Directory(nodes.names, nodes.place)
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
    for node, name in enumerate(nodes.names):
        if node not in targets:
            raise InputError(
                f"{nodes.place(node)}: expected a square matrix, but {name!r:.200} has a row and no column"
            )
    return np.array(list(targets), np.int32)


def _refuse_short_rows(body: Table) -> None:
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


def _refuse_oblong(body: Table) -> None:
    if body.height != body.width or not body.height:
        raise InputError(
            f"expected a square matrix, not {body.height:,} rows of {body.width:,} amounts; "
            "if this is a demand list, name its columns with --columns source,target[,amount[,id]]"
        )


def _refuse_adrift(body: Table) -> None:
    """Without labels, a row or column of nothing but blanks cannot be told from an empty margin."""
    gaps = (np.diff(body.columns) > 1).any() and (np.diff(body.lines) > 1).any()
    if not body.cells.all() and (gaps or not has_empty_diagonal(body)):
        raise InputError(
            "in a matrix with no labels, blank cells hide where it starts; write 0 in them, or add labels"
        )


def _refuse_blank_diagonal(table: Table, nodes: Nodes) -> None:
    """The first row and column of a symmetric matrix with a blank diagonal look like numbered labels."""
    numbers = [node_number(name) for name in nodes.names]
    counted = len(numbers) > 2 and numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
    if not counted and not table.cells.diagonal().any() and table.lengths[0] > table.columns[-1]:
        raise table.fault(
            0, None, "these numbers may be labels or amounts; put a word in the corner cell, or 0"
        )
