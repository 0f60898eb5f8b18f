"""Demand lists: a row for each source and target, with or without an amount and an id."""

from collections import defaultdict

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.amounts import is_number, no_amounts, table_amounts
from ringfast.formats.cells.headers import is_total
from ringfast.formats.cells.names import is_no_name, key
from ringfast.formats.cells.table import CellTable
from ringfast.formats.traffic.request import Request
from ringfast.formats.traffic.rows import Labels, Nodes, Traffic

from .columns import COLUMNS_HINT, ListColumns, find_header, headed_columns, named_columns
from .margins import above_notes, below_title, is_comment, title_rows

_COMMENTED_OUT = "demands that start with #"  # as a site's name might, so this is worth a warning


def read_demand_list(table: CellTable, request: Request) -> Traffic:
    header = find_header(table, request)
    table = below_title(table, title_rows(table, request) if header is None else header, request)
    table = above_notes(table, request)
    if request.columns:
        columns = named_columns(table, request.columns)
    else:
        columns = _bare_columns(table, request) if header is None else headed_columns(table, request)
    labels = table.row(0) if header is not None or _reads_as_header(table, columns) else []
    body = _demand_rows(table.rows(slice(1, None)) if labels else table, columns, labels, request)
    if labels and not request.columns:
        _refuse_cells_past(body, max(column for column, text in enumerate(labels) if text) + 1)
    return list_traffic(body, columns, request)


def list_traffic(body: CellTable, columns: ListColumns, request: Request) -> Traffic:
    """The traffic in rows that are all demands."""
    ends = [columns.source, columns.target]
    texts, index = body.distinct(body.cells[:, ends].ravel())
    first = np.full(len(texts), len(index))
    np.minimum.at(first, index, np.arange(len(index)))
    order = np.argsort(first)

    def name_place(node: int) -> str:
        row, end = divmod(int(first[order[node]]), 2)
        return body.place(row, ends[end])

    def amount_place(row: int) -> str:
        return body.place(row, columns.amount)

    amounts = no_amounts(body.height)
    if columns.amount is not None:
        amounts = table_amounts(body, body.cells[:, columns.amount], amount_place, request.decimal)
    nodes = Nodes([texts[text] for text in order.tolist()], name_place)
    pairs = np.argsort(order).astype(np.int32)[index].reshape(-1, 2)
    return Traffic(
        nodes, pairs, amounts, amount_place, None if columns.id is None else _ids(body, columns.id)
    )


def _ids(body: CellTable, column: int) -> Labels | None:
    codes = body.cells[:, column]
    missing = body.where(codes, {"", "NaN"}.__contains__) if body.kind == "rows" else codes == 0
    if missing.all():
        return None
    ids = body.texts[codes]
    for row in np.flatnonzero(missing).tolist():
        ids[row] = body.place(row)
    return ids


def _bare_columns(table: CellTable, request: Request) -> ListColumns:
    """Source, target and amount in that order; from Python, also an id."""
    most = 4 if table.kind == "rows" else 3
    if table.width < 2:
        found = table.text(0, 0)
        raise table.fault(0, None, f"expected a demand list or a matrix, but found one column: {found!r:.60}")
    if len(table.filled(0)) > most:
        raise table.fault(0, None, f"no header names the source and the target; {COLUMNS_HINT}")
    if request.format != "list" and _is_stray_arc_list(table):
        raise table.fault(
            0,
            None,
            'two numbers a line make an arc list, which must start with "NODES ARCS" and have only '
            "# comments above it; for a list of pairs, pass --format list",
        )
    _refuse_cells_past(table, most)
    columns = ListColumns(*range(min(table.width, most)))
    if table.kind == "rows" and table.width == 3 and table.columns[2] == 3:  # ids, and None for each amount
        columns = ListColumns(0, 1, None, 2)
    if _reads_as_header(table, columns):
        raise table.fault(
            0, None, f"{table.filled(0)!r:.200} is not a demand or a known header; {COLUMNS_HINT}"
        )
    return columns


def _is_stray_arc_list(table: CellTable) -> bool:
    """Whether a title or a faulty first line hid an arc list, whose first line would pass for a demand."""
    rows = [table.filled(row) for row in range(1, min(table.height, 20))]
    pairs = all(len(row) == 2 and all(map(is_number, row)) for row in rows)
    return table.separator in (" ", "\t") and bool(rows) and pairs


def _reads_as_header(table: CellTable, columns: ListColumns) -> bool:
    """Whether the first row has words in a column where the next rows have numbers."""
    used = [column for column in columns[:3] if column is not None]
    numeric = [
        column
        for column in used
        if table.height > 1
        and all(is_number(table.text(row, column)) for row in range(1, min(table.height, 20)))
    ]
    worded = [column for column in numeric if table.text(0, column) and not is_number(table.text(0, column))]
    return not any(map(is_number, table.filled(0))) and (columns.amount in worded or len(worded) > 1)


def _refuse_cells_past(table: CellTable, width: int) -> None:
    """A surplus cell means that a row has shifted, as with a comma in a name or in 2,5."""
    if table.cells[:, width:].any():
        row, column = np.argwhere(table.cells[:, width:])[0]
        raise table.fault(
            row,
            None,
            f"expected {width} cells, but {table.text(row, width + column)!r:.60} follows them; "
            f"put quotes round a cell that holds the separator, or {COLUMNS_HINT}",
        )


def _demand_rows(body: CellTable, columns: ListColumns, header: list[str], request: Request) -> CellTable:
    """The rows without totals, comments and repeats of the header. Any other must have both its ends."""
    repeated = header[columns.source].casefold() if header else None

    def is_odd(text: str) -> bool:
        plain = text.isdigit()
        return not plain and (
            is_no_name(text) or text[0] == "#" or is_total(text) or text.casefold() == repeated
        )

    odd = body.where(body.cells[:, [columns.source, columns.target]], is_odd)
    demands = np.ones(body.height, bool)
    places = defaultdict(list)
    for row in np.flatnonzero(odd[:, 0] | odd[:, 1]).tolist():
        if kind := _other_kind(body, row, columns, header, request):
            demands[row] = False
            places[kind].append(body.place(row))
    for kind, found in places.items():
        request.leave_out(kind, found, warn=kind == _COMMENTED_OUT)
    return body.rows(demands) if places else body


def _other_kind(
    body: CellTable, row: int, columns: ListColumns, header: list[str], request: Request
) -> str | None:
    """What the row is, if not a demand."""
    texts = body.row(row)
    ends = [texts[columns.source], texts[columns.target]]
    if list(map(key, texts)) == list(map(key, header)):
        return "repeated headers"
    if is_comment(body.filled(row)[0], request) and (columns.id != 0 or not all(ends)):
        return _COMMENTED_OUT if all(ends) and not body.filled(row)[0].startswith("# ") else "comments"
    totals = [text for text in texts if is_total(text) and not request.on_ring(text)]
    shifted = columns.amount is not None and not texts[columns.amount] and is_number(ends[1])  # "Total 12"
    if totals and (
        set(ends) & {"", "-", "All", "all"} or set(ends) <= set(totals) or (shifted and ends[0] in totals)
    ):
        return "totals"
    if not any(ends) and _is_last_sum(body, row, columns, request):
        return "totals"
    for column, what in ((columns.source, "source"), (columns.target, "target")):
        if is_no_name(texts[column]):
            found = f"not {texts[column]!r:.60}" if texts[column] else "but the cell is empty"
            raise body.fault(row, column, f"expected the {what} node, {found}")
    return None


def _is_last_sum(body: CellTable, row: int, columns: ListColumns, request: Request) -> bool:
    if columns.amount is None or row != body.height - 1 or not body.text(row, columns.amount):
        return False
    try:
        values = table_amounts(body, body.cells[:, columns.amount], str, request.decimal).as_floats()
    except InputError:
        return body.text(row, columns.amount).upper().startswith("=SUM(")
    return bool(np.isclose(values[:-1].sum(), values[-1], rtol=1e-6, atol=0))
