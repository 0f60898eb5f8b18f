"""What a matrix has beside its labels and amounts: titles, remarks, comments and totals."""

from dataclasses import replace
from itertools import product

import numpy as np

from ringfast._support.arrays import Floats
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import table_amounts
from ringfast.formats.words.headers import is_total, role
from ringfast.formats.words.names import key, tidy
from ringfast.formats.words.numbers import is_number

from .margins import above_notes, below_title, is_comment
from .matrix_layout import NO_TRAFFIC, Layout


def trimmed(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Only the amounts, with any labels in the first row and the first column."""
    table = above_notes(below_title(table, layout.start, request), request)
    if layout.column_labels and layout.row_labels:
        labels_first = np.argsort(table.columns != layout.label_position, kind="stable")
        table = _without_remarks(_with_corner(table.only_columns(labels_first)), request)
    return _without_sums(_without_totals(table, request), layout, request)


def _without_remarks(table: CellTable, request: Request) -> CellTable:
    """Leave out the columns that have no row and hold only words, or that number the rows."""
    rows = set(map(key, table.texts[table.cells[1:, 0]]))
    kept = np.ones(table.width, bool)
    for column, label in enumerate(table.row(0)):
        if column and key(label) not in rows and not is_total(label):
            texts, _ = table.distinct(table.cells[1:, column])
            only_words = not any(map(is_number, texts)) and not NO_TRAFFIC.issuperset(texts)
            kept[column] = not (only_words or role(label) == "id")
    request.ledger.leave_out(
        "columns of remarks", [table.place(0, column) for column in np.flatnonzero(~kept).tolist()]
    )
    return table.only_columns(kept)


def _with_corner(table: CellTable) -> CellTable:
    """Move the column labels over their columns, where the header has no cell above the row labels."""
    header = table.cells[0]
    labels = {tidy(text).casefold() for text in table.texts[table.cells[1:, 0]]}
    if header[-1] or tidy(table.text(0, 0)).casefold() not in labels - {""}:
        return table
    cells = table.cells.copy()
    cells[0] = np.roll(header, 1)
    return replace(table, cells=cells)


def _without_totals(table: CellTable, request: Request) -> CellTable:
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
    request.ledger.leave_out("comments", [table.place(row) for row in np.flatnonzero(comments).tolist()])
    places = [
        *map(table.place, np.flatnonzero(rows).tolist()),
        *(table.place(0, each) for each in np.flatnonzero(columns).tolist()),
    ]
    request.ledger.leave_out("totals", places)
    table = table.rows(~rows & ~comments).only_columns(~columns)
    return table.without_empty_columns() if comments.any() else table


def _without_sums(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Leave out a last row or column that has no label and is the sum of the others."""
    body = layout.body(table)
    if table.kind == "rows" or min(body.height, body.width) < 2 or abs(body.height - body.width) > 1:
        return table
    if body.height == body.width and not body.text(-1, -1).strip("0.,-"):
        return table
    codes = np.where(body.where(body.cells, is_number), body.cells, 0)
    try:
        values = table_amounts(body, codes.ravel(), str, request.on_trial()).as_floats().reshape(codes.shape)
    except InputError:
        return table  # reading it in earnest will name the cell
    row, column = body.height >= body.width, body.width >= body.height
    labelled = (row and layout.row_labels and table.text(-1, 0)) or (
        column and layout.column_labels and table.text(0, -1)
    )
    if labelled or (row and not _ends_in_sums(values)) or (column and not _ends_in_sums(values.T)):
        return table
    request.ledger.leave_out("totals", [table.place(-1)] * row + [table.place(0, -1)] * column)
    return table.rows(slice(table.height - row)).only_columns(slice(table.width - column))


def _ends_in_sums(values: Floats) -> bool:
    return np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-6, atol=0)
