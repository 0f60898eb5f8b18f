"""Whether a table is a demand list or a matrix, and which sheet of a workbook holds it."""

from dataclasses import replace

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.cells.workbook import read_sheets
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import node_number
from ringfast.formats.words.numbers import is_number

from .demand_list import read_demand_list, understand
from .header import find_header
from .matrix import read_matrix
from .matrix_layout import Layout, find_layout, has_empty_diagonal


def read_table(table: CellTable, request: Request) -> Traffic:
    if not table.height:
        raise InputError("there is no table: every cell is empty")
    if request.format != "matrix" and (request.format == "list" or _has_columns(table, request)):
        return read_demand_list(table, request)
    layout = find_layout(table, request)
    if request.format == "matrix" or _is_matrix(table, layout, request):
        return read_matrix(table, layout, request)
    return read_demand_list(table, request)


def _has_columns(table: CellTable, request: Request) -> bool:
    return bool(request.columns) or find_header(table, request) is not None


def _is_matrix(table: CellTable, layout: Layout, request: Request) -> bool:
    """A list with no header has at most three columns, so only small squares leave doubt."""
    if layout.matched:
        return True
    body = table.rows(slice(layout.start + layout.column_labels, None))
    if body.height < 10:  # so few rows that a total or a comment could tip the balance
        body = body.rows(~body.where(body.cells[:, 0], lambda text: is_total(text) or text.startswith("#")))
    body = body.without_empty_columns()
    amounts = body.filled(0)[layout.row_labels :] if body.height else []
    numeric = 2 * sum(map(is_number, amounts)) > len(amounts)
    if len(amounts) > 3 or (body.width > 3 and body.height <= body.width + 1):
        return numeric
    if layout.row_labels:
        return layout.column_labels and numeric and body.height <= 2 * body.width
    if body.height != body.width or body.width < 2:
        return False
    return has_empty_diagonal(body) if layout.column_labels else _is_small_matrix(body, request)


def _is_small_matrix(square: CellTable, request: Request) -> bool:
    ends = [list(map(node_number, square.row(row)[:2])) for row in range(square.height)]
    if any(None in pair for pair in ends):
        numbers = sum(map(is_number, square.texts[square.cells.ravel()]))
        return numbers >= square.cells.size - square.height > 2  # all but the diagonal
    doubt = f"{square.height} rows of {square.width} numbers with no header may be a matrix or a demand list"
    if not has_empty_diagonal(square):
        raise InputError(f"{doubt}; say which with --format matrix or --format list")
    if all(source != target for source, target in ends):
        request.ledger.warnings.append(
            f"{doubt}: read as a matrix for its diagonal of zeros; if not, pass --format list"
        )
    return True


def read_workbook(data: bytes, request: Request) -> Traffic:
    """The traffic on the sheet that was asked for, or on the only one that holds any."""
    sheets = {sheet.title: sheet for sheet in read_sheets(data, request.sheet)}
    if not sheets:
        raise InputError("there is no table: every cell is empty")
    titles = [title for title, table in sheets.items() if len(sheets) == 1 or _holds_traffic(table, request)]
    if len(titles) != 1:
        listed = ", ".join(map(repr, titles or sheets))
        raise InputError(f"the traffic could be on any of the sheets {listed}; choose one with --sheet")
    request.ledger.leave_out("other sheets", [repr(title) for title in sheets if title != titles[0]])
    table = sheets[titles[0]]
    return read_table(replace(table, title=titles[0]), request)


def _holds_traffic(table: CellTable, request: Request) -> bool:
    """Whether a sheet has the labels of a demand list or a matrix, or reads as a matrix without them.

    A labelled sheet counts whatever its faults, lest they make another sheet the only candidate.
    """
    trial = request.on_trial()
    try:
        if find_header(table, trial) is not None:
            return not request.columns or bool(understand(table, trial))
        layout = find_layout(table, trial)
        return layout.matched or (
            _is_matrix(table, layout, trial) and bool(read_matrix(table, layout, trial))
        )
    except InputError:
        return False
