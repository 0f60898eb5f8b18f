"""Whether one table is a demand list or a matrix."""

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import is_run, key, node_number
from ringfast.formats.words.numbers import is_number, unit_of

from .lists.header import find_header
from .matrices.layout import NO_TRAFFIC, Layout, find_layout, has_empty_diagonal, is_mark, is_value
from .matrices.triangles import as_square

_WIDEST_LIST = 1000  # a table that is wider must be a matrix, and so about as high
_FEW_ROWS = 10  # so few that a total or a comment could tip the balance


def refuse_flat(table: CellTable) -> None:
    """Refuse at once what can be neither, such as one long line of numbers."""
    if table.width > _WIDEST_LIST and table.height * _WIDEST_LIST < table.width:
        raise table.fault(
            0,
            None,
            f"expected a demand list or a square matrix, not {table.height:,} rows of {table.width:,} cells",
        )


def bared(table: CellTable, request: Request) -> CellTable:
    """The table without what would hide its shape: a leading count, a row of units, or a missing half."""
    if request.format == "list" or request.columns or find_header(table, request):
        return _without_count(table, request)
    return as_square(_without_units(_without_count(table, request), request))


def _without_units(table: CellTable, request: Request) -> CellTable:
    """Drop a row that has a unit under each label of a matrix."""
    for row in range(1, min(table.height - 1, _FEW_ROWS)):
        label, *texts = table.row(row)[:_WIDEST_LIST]
        units = [text.strip("()[]") for text in texts if not is_mark(text)]
        known = all(unit[:1].isalpha() and unit_of(f"1 {unit}") is not None for unit in units)
        # A row of dashes is a node's, unless it has no label either and stands right below the labels.
        dashes = label in NO_TRAFFIC and not any(map(is_value, table.row(row - 1)[:_WIDEST_LIST]))
        below = table.text(row + 1, 0)
        if known and (len(units) > 1 or (dashes and not (is_value(below) or is_mark(below)))):
            request.ledger.leave_out("a row of units", [table.place(row)])
            return table.rows(np.arange(table.height) != row)
    return table


def _without_count(table: CellTable, request: Request) -> CellTable:
    """Check and drop a first line that counts the nodes or rows of a table with no header."""
    counts = [number for number in map(node_number, table.filled(0)[:3]) if number is not None]
    if (
        table.kind == "rows"
        or table.height < 3
        or not table.cells[0, 0]
        or not 0 < len(counts) == len(table.filled(0)) < 3
    ):
        return table
    rest = table.rows(slice(1, None))
    labels = counts == [rest.width] == [rest.height - 1] == [len(rest.filled(0))]
    if (
        len(rest.filled(0)) < 3
        or not (labels or is_number(rest.filled(0)[-1]))
        or find_header(table, request)
    ):
        return table
    if len(counts) == 1 and find_layout(table, request).matched:
        return table  # a year, perhaps, as the title of a labelled matrix
    listed = rest.width <= 4 and len(set(map(key, rest.distinct(rest.cells[:, :2])[0])))
    if len(counts) == 2 and (request.format == "list" or counts[1] != rest.height or not rest.cells.all()):
        return table  # a demand with no amount
    if counts[-1] == rest.height or counts == [listed] or labels:
        hint = "if it is a demand, pass --format list" * (len(counts) == 2 and rest.width == 3)
        request.ledger.leave_out("a count of the nodes or rows", [table.place(0)], hint=hint)
        return rest.without_empty_columns()
    raise table.fault(
        0, None, f"states {counts[0]:,} rows, but {rest.height:,} follow: the file may be cut short"
    )


def matrix_layout(table: CellTable, request: Request) -> Layout | None:
    """The layout of a matrix, or None for a list."""
    if request.format != "matrix" and (
        request.format == "list" or request.columns or find_header(table, request)
    ):
        return None
    layout = find_layout(table, request)
    return layout if request.format == "matrix" or _is_matrix(table, layout, request) else None


def _is_matrix(table: CellTable, layout: Layout, request: Request) -> bool:
    """A list with no header has few columns, so only small squares leave doubt."""
    if layout.matched or layout.pivot:
        return True
    body = table.rows(slice(layout.start + layout.column_labels, None))
    if body.height < _FEW_ROWS:
        body = body.rows(~body.where(body.cells[:, 0], lambda text: is_total(text) or text.startswith("#")))
    body = body.without_empty_columns()
    amounts = body.filled(0)[layout.row_labels :] if body.height else []
    numeric = 2 * sum(map(is_number, amounts)) > len(amounts)
    if _has_ids_and_ends(body, layout):
        return False
    if len(amounts) > 3 or (body.width > 3 and body.height <= body.width + 1):
        return numeric
    if layout.row_labels:
        return layout.column_labels and numeric and body.height <= 2 * body.width
    if body.height != body.width or body.width < 2:
        return False
    return has_empty_diagonal(body) if layout.column_labels else _is_small_matrix(body, request)


def _has_ids_and_ends(body: CellTable, layout: Layout) -> bool:
    """Whether four columns of numbers count their rows, and then pair nodes, with no diagonal of zeros."""
    if body.width != 4 or body.height < 3 or layout.row_labels:
        return False
    rows = [list(map(node_number, body.row(row)[:3])) for row in range(min(body.height, _FEW_ROWS))]
    counted = is_run([row[0] for row in rows])
    paired = all(None not in row and row[1] != row[2] for row in rows)
    labelled = body.height == 3 and has_empty_diagonal(body.only_columns(slice(1, None)))
    return counted and paired and not labelled and not (body.height == 4 and has_empty_diagonal(body))


def _is_small_matrix(square: CellTable, request: Request) -> bool:
    ends = [list(map(node_number, square.row(row)[:2])) for row in range(square.height)]
    if any(None in pair for pair in ends):
        numbers = sum(map(is_number, square.texts[square.cells.ravel()]))
        return numbers >= square.cells.size - square.height > 2  # all but the diagonal
    doubt = f"{square.height} rows of {square.width} numbers with no header may be a matrix or a demand list"
    if not has_empty_diagonal(square):
        raise InputError(f"{doubt}; say which with --format matrix or --format list")
    if all(source != target for source, target in ends):
        request.ledger.doubt(
            f"{doubt}: read as a matrix for its diagonal of zeros; if not, pass --format list"
        )
    return True
