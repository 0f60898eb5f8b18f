"""Whether a table is a demand list or a matrix, and which sheet of a workbook holds it."""

from dataclasses import replace

from ..errors import InputError
from .amounts import is_number
from .columns import find_header
from .demand_list import read_demand_list
from .headers import is_total
from .matrix import read_matrix
from .matrix_layout import Layout, find_layout, has_empty_diagonal
from .names import node_number
from .request import Request
from .table import Table
from .traffic import Traffic
from .workbook import read_sheets


def read_table(table: Table, request: Request) -> Traffic:
    if not table.height:
        raise InputError("there is no table: every cell is empty")
    if request.format != "matrix" and (
        request.format == "list" or request.columns or find_header(table, request) is not None
    ):
        return read_demand_list(table, request)
    layout = find_layout(table, request)
    if request.format == "matrix" or _is_matrix(table, layout, request):
        return read_matrix(table, layout, request)
    return read_demand_list(table, request)


def _is_matrix(table: Table, layout: Layout, request: Request) -> bool:
    """A list with no header has at most three columns, so only small squares leave doubt."""
    top, left = int(layout.column_labels), int(layout.row_labels)
    body = table.rows(slice(layout.start + top, None))
    if not top:
        body = body.without_empty_columns()
    if body.height < 10:
        body = body.rows(~body.where(body.cells[:, 0], lambda text: is_total(text) or text.startswith("#")))
    first = body.filled(0)[left:] if body.height else []
    if layout.label_position is not None:
        return True
    if top and left:
        return body.height <= 2 * body.width and 2 * sum(map(is_number, first)) >= len(first)
    if len(first) > 3 or (body.width > 3 and body.height <= body.width + 1):
        return 2 * sum(map(is_number, first)) >= len(first)
    if left or body.height != body.width or body.width < 2:
        return False
    if top:
        return has_empty_diagonal(body)
    return _is_small_matrix(body, request)


def _is_small_matrix(square: Table, request: Request) -> bool:
    ends = [list(map(node_number, square.row(row)[:2])) for row in range(square.height)]
    if any(None in pair for pair in ends):
        return (
            sum(map(is_number, square.texts[square.cells.ravel()])) >= square.cells.size - square.height > 2
        )
    doubt = f"{square.height} rows of {square.width} numbers with no header may be a matrix or a demand list"
    if not has_empty_diagonal(square):
        raise InputError(f"{doubt}; say which with --format matrix or --format list")
    if all(source != target for source, target in ends):
        request.warnings.append(
            f"{doubt}: read as a matrix for its diagonal of zeros; if not, pass --format list"
        )
    return True


def read_workbook(data: bytes, request: Request) -> Traffic:
    """The traffic on the sheet that was asked for, or on the only one that holds any."""
    sheets = read_sheets(data, request.sheet)
    if not sheets:
        raise InputError("there is no table: every cell is empty")
    titles = [title for title, table in sheets.items() if len(sheets) == 1 or _holds_traffic(table, request)]
    if len(titles) != 1:
        listed = ", ".join(map(repr, titles or sheets))
        raise InputError(f"the traffic could be on any of the sheets {listed}; choose one with --sheet")
    request.leave_out("other sheets", [repr(title) for title in sheets if title != titles[0]])
    table = sheets[titles[0]]
    return read_table(replace(table, title=titles[0]), request)


def _holds_traffic(table: Table, request: Request) -> bool:
    """Whether a sheet has the header of a demand list, or reads as a matrix. Its faults come later."""
    trial = replace(request, left_out=[], warnings=[])
    if not request.columns and find_header(table, trial) is not None:
        return True
    layout = find_layout(table, trial)
    try:
        if request.columns or not _is_matrix(table, layout, trial):
            return bool(request.columns and read_demand_list(table, trial))
        return (
            layout.column_labels and layout.row_labels and table.width > table.height - layout.start - 2
        ) or bool(read_matrix(table, layout, trial))
    except InputError:
        return False
