"""What a matrix has beside its labels and amounts: titles, notes, remarks, headings and comments."""

from dataclasses import replace

import numpy as np

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.tables.margins import MOST_TITLE_ROWS, above_notes, below_title, is_comment
from ringfast.formats.words.headers import is_total, role
from ringfast.formats.words.names import key, tidy
from ringfast.formats.words.numbers import is_number

from .layout import NO_TRAFFIC, Layout, is_mark, is_value
from .totals import without_totals


def trimmed(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Only the amounts, with any labels in the first row and the first column."""
    table = _without_foot(above_notes(below_title(table, layout.start, request), request), layout, request)
    if layout.column_labels and layout.row_labels:
        labels_first = np.argsort(table.columns != layout.label_position, kind="stable")
        table = _without_remarks(_with_corner(table.only_columns(labels_first)), request)
    return without_totals(_without_comments(table, layout, request), layout, request)


def _without_foot(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Leave out the last rows, if an empty line sets them off and each is a word with at most one number."""
    labels = set(map(key, table.row(0)))

    def is_text(row: int) -> bool:
        first, *others = table.filled(row)
        named = key(first) in labels or request.on_ring(first) or is_total(first)
        return not (named or is_number(first) or is_mark(first)) and sum(map(is_value, others)) < 2

    end, gaps = table.height, table.gaps().tolist()
    while (
        gaps
        and gaps[-1] > 2
        and end - gaps[-1] <= MOST_TITLE_ROWS
        and all(map(is_text, range(gaps[-1], end)))
    ):
        end = gaps.pop()
    rows = range(end, table.height)
    numbered = any(is_value(text) for row in rows for text in table.filled(row))
    hint = "if it is traffic, delete the empty line above it" * (numbered and layout.row_labels)
    request.ledger.leave_out("text below the table", list(map(table.place, rows)), hint=hint)
    return table.rows(slice(end)).without_empty_columns() if rows else table


def _without_remarks(table: CellTable, request: Request) -> CellTable:
    """Leave out the columns that have no row and hold only words, or that number the rows."""
    rows = set(map(key, table.texts[table.cells[1:, 0]]))
    kept = np.ones(table.width, bool)
    for column, label in enumerate(table.row(0)):
        if column and key(label) not in rows and not (is_total(label) or request.on_ring(label)):
            texts, _ = table.distinct(table.cells[1:, column])
            only_words = not any(map(is_value, texts)) and not NO_TRAFFIC.issuperset(texts)
            kept[column] = not (only_words or role(label) == "id")
        elif column and label.startswith("(") and not request.on_ring(label):  # a pivot table's "(blank)"
            kept[column] = table.cells[1:, column].any()
    places = [table.place(0, column) for column in np.flatnonzero(~kept).tolist()]
    request.ledger.leave_out_named("columns of remarks", places)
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


def _without_comments(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Leave out comments, and among labelled rows, the words that have no amounts and no column."""
    comments = table.where(table.cells[:, 0], lambda text: is_comment(text, request))
    headings = np.zeros_like(comments)
    if layout.column_labels and layout.row_labels:
        labels = set(map(key, table.row(0)[1:]))
        for row in np.flatnonzero(
            table.where(table.cells[:, 0], lambda text: key(text) not in labels)
        ).tolist():
            label, *cells = table.row(row)
            idle = request.on_ring(label) or any(map(is_mark, filter(None, cells)))
            headings[row] = not (comments[row] or idle or any(map(is_value, cells)))
    comments[0] = headings[0] = False
    for what, rows in (("comments", comments), ("headings or notes among the rows", headings)):
        request.ledger.leave_out(what, list(map(table.place, np.flatnonzero(rows).tolist())))
    others = comments | headings
    return table.rows(~others).without_empty_columns() if others.any() else table
