"""Matrices of traffic from row to column: square or not, whole or a triangle, labelled or not."""

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.tables.marks import doubt_merged, visible_columns, visible_rows
from ringfast.formats.traffic.amounts import service_within, table_amounts
from ringfast.formats.traffic.rows import Nodes, Traffic
from ringfast.formats.words.headers import is_total, tells_of_length
from ringfast.formats.words.numbers import is_number, unit_in

from .layout import NO_TRAFFIC, Layout, is_mark, is_value
from .margins import trimmed
from .nodes import matrix_nodes


def read_matrix(table: CellTable, layout: Layout, request: Request) -> Traffic:
    whole, titles = table, _titles(table, layout)
    table = trimmed(table, layout, request)
    body = layout.body(table)
    _refuse_short_rows(body)
    nodes, targets = matrix_nodes(table, layout, request, has_totals=is_total(whole.filled(-1)[0]))
    request.ledger.state(f"a matrix from row to column ({table.extent()})")
    _doubt_titles(whole, layout, request)
    unit = next((unit for unit in map(unit_in, titles) if unit is not None), None)
    return _traffic(body, nodes, targets, unit, request)


def _doubt_titles(whole: CellTable, layout: Layout, request: Request) -> None:
    titles = _titles(whole, layout)
    if holds_distances(whole, layout) and request.format != "matrix":
        request.ledger.doubt(
            f"{whole.place(0)}: this matrix is headed as distances, but was read as traffic; "
            "to confirm that, pass --format matrix"
        )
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


def holds_distances(table: CellTable, layout: Layout) -> bool:
    return tells_of_length(" ".join(_titles(table, layout)))


def _titles(table: CellTable, layout: Layout) -> list[str]:
    """The texts that say what the amounts are: the corner, the rows above, and the sheet's name."""
    corner = [table.text(layout.start, 0)] if layout.column_labels and layout.row_labels else []
    return [*corner, *(" ".join(table.filled(row)[:20]) for row in range(layout.start)), table.title]


def _traffic(body: CellTable, nodes: Nodes, targets: Int32s, unit: int | None, request: Request) -> Traffic:
    """The traffic in cells whose columns stand for those targets. Blanks and dashes are 0."""
    stated = ~body.where(body.cells, lambda text: text in NO_TRAFFIC or text == "0")
    if body.marks.hidden_rows or body.marks.hidden_columns:
        stated &= visible_rows(body, request)[:, None] & visible_columns(body, request)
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
