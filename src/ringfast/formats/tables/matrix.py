"""Matrices of traffic from row to column: square or not, whole or a triangle, labelled or not."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import service_within, table_amounts
from ringfast.formats.traffic.rows import Nodes, Traffic, unnamed_nodes
from ringfast.formats.words.headers import is_total, tells_of_length
from ringfast.formats.words.names import Directory, key, node_number, tidy
from ringfast.formats.words.numbers import NO_RESULT, is_number, unit_in

from .matrix_layout import NO_TRAFFIC, Layout, has_empty_diagonal, is_mark, is_value
from .matrix_margins import trimmed
from .selection import account_for_hidden, doubt_merged, visible_rows

_BY_ROWS = "the rows of the matrix"


def read_matrix(table: CellTable, layout: Layout, request: Request) -> Traffic:
    whole, titles = table, _titles(table, layout)
    table = trimmed(table, layout, request)
    body = layout.body(table)
    _refuse_short_rows(body)
    targets = np.arange(body.width, dtype=np.int32)
    if layout.column_labels and layout.row_labels:
        nodes, targets = _nodes_both_ways(table, request, has_totals=is_total(whole.filled(-1)[0]))
    else:
        _refuse_oblong(body)
        nodes = _nodes_one_way(table, layout, request)
    if holds_distances(whole, layout) and request.format != "matrix":
        request.ledger.doubt(
            f"{whole.place(0)}: this matrix is headed as distances, but was read as traffic; "
            "to confirm that, pass --format matrix"
        )
    request.ledger.state(f"a matrix from row to column ({table.extent()})")
    service = next(filter(None, (service_within(title, request) for title in titles)), None)
    if (
        service
        and request.line
        and request.rate is None
        and service not in (request.line.name, "DS3", "STS-1")
    ):
        request.ledger.doubt(
            f"{whole.place(0)}: the amounts were read as slots, though the matrix speaks of {service}; "
            f"if they count such circuits, write them as '2 x {service}', and pass --rows circuits"
        )
    unit = next((unit for unit in map(unit_in, titles) if unit is not None), None)
    return _traffic(body, nodes, targets, unit, request)


def holds_distances(table: CellTable, layout: Layout) -> bool:
    return tells_of_length(" ".join(_titles(table, layout)))


def _titles(table: CellTable, layout: Layout) -> list[str]:
    """The texts that say what the amounts are: the corner, the rows above, and the sheet's name."""
    corner = [table.text(layout.start, 0)] if layout.column_labels and layout.row_labels else []
    return [*corner, *(" ".join(table.filled(row)[:20]) for row in range(layout.start)), table.title]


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
            f"{table.place(0)}: this square has no labels, "
            "and amounts all along its diagonal, so it may be a list; "
            "if so, name its --columns by number, and if not, pass --format matrix"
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


def _traffic(body: CellTable, nodes: Nodes, targets: Int32s, unit: int | None, request: Request) -> Traffic:
    """The traffic in cells whose columns stand for those targets. Blanks and dashes are 0."""
    stated = ~body.where(body.cells, lambda text: text in NO_TRAFFIC or text == "0")
    if body.marks.hidden_rows or body.marks.hidden_columns:
        stated &= visible_rows(body, request)[:, None] & _visible_columns(body, request)
    doubt_merged(body, range(body.width), request)
    rows, columns = np.nonzero(stated)
    codes, side = body.cells[rows, columns], np.sign(targets[columns] - rows)
    kept = side != 0
    kept[~kept] = body.where(codes[~kept], is_number)  # the diagonal may hold any mark
    kept &= ~_marked_triangle(body, codes, side, targets)
    rows, columns = rows[kept], columns[kept]
    if len(rows) > 2 and len(nodes.names) > 2 and np.ptp(side[kept]) == 0 and not request.duplex:
        request.ledger.state(
            "only one triangle is filled, so all traffic is one way; duplex needs --routing free"
        )

    def place(cell: int) -> str:
        return body.place(rows[cell], columns[cell])

    amounts = table_amounts(body, codes[kept], place, request, unit)
    return Traffic(
        nodes, np.column_stack([rows.astype(np.int32), targets[columns]]), amounts, place, unit=unit
    )


def _visible_columns(body: CellTable, request: Request) -> Bools:
    hidden = np.isin(body.columns, body.marks.hidden_columns)
    places = [f"column {body.column_name(column)}" for column in np.flatnonzero(hidden).tolist()]
    account_for_hidden("columns", places, len(places), request)
    return ~hidden | (request.hidden != "skip")


def _marked_triangle(body: CellTable, codes: Int32s, side: Int32s, targets: Int32s) -> Bools:
    """The cells of a triangle that holds only marks such as x, where the other holds the amounts."""
    marks = body.where(codes, lambda text: not is_value(text))
    for sign in (-1, 1) if marks[side != 0].any() else ():
        cells = np.count_nonzero(np.sign(targets - np.arange(body.height)[:, None]) == sign)
        alike = len(np.unique(codes[side == sign])) == 1 or body.where(codes[side == sign], is_mark).all()
        # One x by itself could as well be a tick for a demand.
        many = cells > 1 or codes[side == sign].tolist() == codes[side == 0][:1].tolist()
        if (
            np.count_nonzero(marks[side == sign]) == cells
            and alike
            and many
            and not marks[side == -sign].any()
        ):
            return np.asarray(side == sign)
    return np.zeros_like(marks)


def _refuse_short_rows(body: CellTable) -> None:
    """A row that ends early was cut short, unless the matrix is a triangle or leaves its zeros blank."""
    if body.kind == "sheet" or not body.cells.size:
        return
    present = np.searchsorted(np.sort(body.columns), body.lengths)
    short = present < body.width
    short[-1] = present[-1] < body.width - (body.height == body.width and not body.cells.diagonal().any())
    each = np.arange(body.height)
    triangle = (
        body.width > 2
        and body.height >= body.width
        and any((present == each + extra).all() for extra in (0, 1))
    )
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
