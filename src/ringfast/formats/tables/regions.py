"""Cuts a sheet or a text into the tables that stand on it, one below or beside another."""

from itertools import pairwise

import numpy as np

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import is_amount
from ringfast.formats.words.headers import end_role, heads_both_ends, is_name_header
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import is_number

from .lists.header import find_header
from .margins import MOST_TITLE_ROWS
from .matrices.layout import find_layout, labels_both_ways

# A long table was made by a program, and has no others below it unless empty lines set them off.
_ROWS_SEARCHED = 2000
_GAPS_SEARCHED = 200
_COLUMNS_SEARCHED = 12
_TITLE_ROWS = 3  # between an empty line and the header that follows


def regions(table: CellTable, request: Request) -> list[CellTable]:
    """Each table with its title. A list goes on past a repeat of its header, and past an empty line."""
    starts = [0]
    for start, header in _possible_starts(table):
        above = table.rows(slice(starts[-1], start))
        holds_table = np.count_nonzero(np.count_nonzero(above.cells[: 2 * MOST_TITLE_ROWS], axis=1) > 1) > 1
        if holds_table and _is_new_header(table, header, above, request):
            starts.append(start)
    if len(starts) == 1:
        return _side_by_side(table, request)
    below = (
        table.rows(slice(start, end)).without_empty_columns()
        for start, end in pairwise([*starts, table.height])
    )
    return [region for each in below for region in _side_by_side(each, request)]


def _possible_starts(table: CellTable) -> list[tuple[int, int]]:
    """Where a table might start, and the row that would be its header."""
    gaps = table.gaps()[:_GAPS_SEARCHED].tolist()
    top = table.cells[:_ROWS_SEARCHED, :_COLUMNS_SEARCHED]
    ends = table.where(
        top,
        lambda text: not text[-1:].isdigit() and text[:1].isalpha() and (end := end_role(text)) and end[1],
    )
    headers = dict.fromkeys(np.flatnonzero(ends.sum(axis=1) > 1)[:_GAPS_SEARCHED].tolist(), -1)
    for gap in gaps:
        for row in range(gap, min(gap + _TITLE_ROWS + 1, table.height - 1)):
            texts = table.filled(row)[:_COLUMNS_SEARCHED]
            if any(map(is_number, texts[1:])):
                break
            if len(texts) > 1:
                headers[row] = gap
    for row, start in headers.items():
        if start < 0:  # with no empty line, only a title that has its row to itself is known for one
            headers[row] = row - (row > 0 and len(table.filled(row - 1)) == 1)
    return sorted((start, row) for row, start in headers.items())


def _is_new_header(table: CellTable, row: int, above: CellTable, request: Request) -> bool:
    texts = table.filled(row)
    below = table.filled(row + 1) if row + 1 < table.height else []
    if heads_both_ends(texts):
        earlier = (list(map(key, above.filled(each))) for each in range(min(above.height, MOST_TITLE_ROWS)))
        sentence = table.separator == " " and len(texts) != len(below)
        return not sentence and list(map(key, texts)) not in earlier and not texts[0].startswith("#")
    if not below or texts[0].startswith("#"):
        return False
    if labels_both_ways(table, row):
        return True
    known = set(map(key, above.distinct(above.cells[:_ROWS_SEARCHED, :_COLUMNS_SEARCHED])[0]))
    first_names = {key(text) for text in texts[:2]}
    if len(texts) < len(below) or any(request.on_ring(text) or is_amount(text, request) for text in texts):
        return False
    if first_names & known and not is_name_header(texts[0]):
        return False
    return is_name_header(texts[0]) or any(
        text and is_number(value) for text, value in zip(table.row(row), table.row(row + 1), strict=True)
    )


def _side_by_side(table: CellTable, request: Request) -> list[CellTable]:
    for column in (np.flatnonzero(np.diff(table.columns) > 1) + 1)[:_COLUMNS_SEARCHED].tolist():
        if _stands_apart(table, column, request):
            left, right = (table.only_columns(part) for part in (slice(column), slice(column, None)))
            left, right = (each.rows(np.asarray(each.cells.any(axis=1))) for each in (left, right))
            return [left, *_side_by_side(right, request)]
    return [table]


def _stands_apart(table: CellTable, column: int, request: Request) -> bool:
    """Whether what follows an empty column is another table, and not more columns of this one."""
    if header := find_header(table, request):
        left, right = header.texts[:column], header.texts[column:]
        return heads_both_ends(left) and (heads_both_ends(right) or is_name_header(right[0]))
    layout = find_layout(table, request)
    if not layout.matched or layout.label_position is not None:
        return False
    rows = set(map(key, table.distinct(table.cells[layout.start + 1 :, 0])[0])) - {""}
    labels = list(map(key, table.row(layout.start)))
    return len(rows.intersection(labels[:column])) > 1 and rows.intersection(labels[column:]) <= set(
        labels[:column]
    )
