"""The totals of a matrix: the outer rows and columns that are labelled so, or are the sums of the others."""

from itertools import product

import numpy as np

from ringfast._support.arrays import Floats
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.tables.sums import ROUNDED, adds_up, values_of
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import key

from .layout import Layout

_FEWEST_SUMMED = 3  # two rows add up to a third too often by chance
_MOST_LABELLED = 5


def without_totals(table: CellTable, layout: Layout, request: Request) -> CellTable:
    table = _without_labelled(table, layout, request)
    if not (layout.column_labels and layout.row_labels):
        return _without_last_sums(table, layout, request)
    # The column of totals may stand anywhere among the others, under the last row's label.
    paired = table.where(table.cells[0], lambda text: key(text) == key(table.text(-1, 0)))
    if paired[1:-1].any() and table.height > 1:
        paired[0] = False
        moved = table.only_columns(np.argsort(paired, kind="stable"))
        if (rest := _without_sums_at(-1, moved, layout, request)) is not moved:
            return rest
    for end in (-1, 0):
        table = _without_sums_at(end, table, layout, request)
    return table


def _without(
    table: CellTable, rows: list[int], columns: list[int], request: Request, hint: str = ""
) -> CellTable:
    if not (rows or columns):
        return table
    places = [*map(table.place, rows), *(table.place(0, column) for column in columns)]
    request.ledger.leave_out("totals", places, hint=hint)
    kept_rows, kept_columns = np.ones(table.height, bool), np.ones(table.width, bool)
    kept_rows[rows] = kept_columns[columns] = False
    return table.rows(kept_rows).only_columns(kept_columns)


def _without_labelled(table: CellTable, layout: Layout, request: Request) -> CellTable:
    def is_margin(text: str) -> bool:
        return (is_total(text) or text == "All") and not request.on_ring(text)

    rows, columns = (
        (np.flatnonzero(table.where(codes[1:], is_margin)) + 1).tolist()
        for codes in (table.cells[:, 0], table.cells[0])
    )
    for row, column in product(rows[:_MOST_LABELLED], columns[:_MOST_LABELLED]):
        if table.text(row, column) == "0" and table.text(row, 0) == table.text(0, column):
            rows = [
                each for each in rows if each != row
            ]  # no grand total, but the diagonal of a site so named
            columns = [each for each in columns if each != column]
    if rows == [table.height - 1] and layout.row_labels and table.height > 2:
        _check_total_row(layout.body(table), request)
    return _without(table, rows, columns, request)


def _check_total_row(body: CellTable, request: Request) -> None:
    values = values_of(body, body.cells, request)
    stated, sums = values[-1], values[:-1].sum(axis=0)
    for column in np.flatnonzero(stated * ~np.isclose(sums, stated, rtol=ROUNDED, atol=0))[:1].tolist():
        request.ledger.doubt(
            f"{body.place(-1, column)}: the total, {body.text(-1, column):.60}, is not the sum of its "
            f"column, {sums[column]:.15g}; rows may be missing, so check them, or correct the total"
        )


def _without_sums_at(end: int, table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Leave out the last or the first row and column of a matrix with labels both ways, if they are sums."""
    body = layout.body(table)
    if min(body.height, body.width) < 2:
        return table
    index = end or 1
    row_label, column_label = table.text(index, 0), table.text(0, index)
    paired = key(row_label) == key(column_label)
    row = not request.on_ring(row_label) and (paired or key(row_label) not in map(key, table.row(0)[1:]))
    column = not request.on_ring(column_label) and (
        paired or key(column_label) not in map(key, table.texts[table.cells[1:, 0]])
    )
    if not (row or column) or not _first_adds_up(body, end, request):
        return table
    values = values_of(body, body.cells, request)[:: -1 if end == 0 else 1, :: -1 if end == 0 else 1]
    if paired and row and column:
        return _without_pair_of_sums(index, table, values, request)
    cut = slice(-1 if not values[-1, -1] else None)  # where both are totals, their corner may be empty
    row = row and body.height > 2 and _ends_in_sums(values[:, cut if column else slice(None)])
    column = column and body.width > 2 and _ends_in_sums(values.T[:, cut if row else slice(None)])
    few = (row and row_label and body.height <= _FEWEST_SUMMED) or (
        column and column_label and body.width <= _FEWEST_SUMMED
    )
    hint = "if that is a site, list it in --ring" * bool(few and not request.ring)
    return _without(table, [index] * row, [index] * column, request, hint)


def _first_adds_up(body: CellTable, end: int, request: Request) -> bool:
    """A quick look at one row and one column, which spares a large matrix the rest."""
    lines = (body.cells[-1 - end], body.cells[:, -1 - end])
    values = (values_of(body, codes, request) for codes in lines)
    return any(np.isclose(2 * each[end], each.sum(), rtol=ROUNDED) for each in values)


def _without_pair_of_sums(index: int, table: CellTable, values: Floats, request: Request) -> CellTable:
    """A site has nothing on the diagonal, where totals have their own. Without that, there is doubt."""
    core, label = values[:-1, :-1], table.text(index, 0)
    grand = adds_up(values[-1, -1], core.sum(), rounded=True)
    if not (_ends_in_sums(values[:, :-1], rounded=grand) and _ends_in_sums(values.T[:, :-1], rounded=grand)):
        return table
    other = 2 if index == 1 else 1
    unlike_a_site = not table.text(index, index) and table.text(other, other)
    if grand or not label or (len(core) >= _FEWEST_SUMMED and (request.ring or unlike_a_site)):
        return _without(table, [index], [index], request)
    if len(core) >= _FEWEST_SUMMED:
        request.ledger.doubt(
            f"{table.place(index, 0)}: {label!r:.60} was read as a site, but its row and column are the "
            "sums of the others; if they are totals, give the sites with --ring"
        )
    return table


def _without_last_sums(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """With labels one way or none, only the last row and column can be sums, and must leave a square."""
    body = layout.body(table)
    if table.kind == "rows" or min(body.height, body.width) < 2 or abs(body.height - body.width) > 1:
        return table
    if body.height == body.width and not body.text(-1, -1).strip("0.,-"):
        return table
    row, column = body.height >= body.width, body.width >= body.height
    labels = [table.text(-1, 0)] * (row and layout.row_labels) + [table.text(0, -1)] * (
        column and layout.column_labels
    )
    values = values_of(body, body.cells, request)
    if (
        any(map(request.on_ring, labels))
        or (row and not _ends_in_sums(values))
        or (column and not _ends_in_sums(values.T))
    ):
        return table
    return _without(table, [-1] * row, [-1] * column, request)


def _ends_in_sums(values: Floats, *, rounded: bool = False) -> bool:
    """Amounts with decimals may be shown rounded, and so add up only nearly."""
    return adds_up(values[-1], values[:-1].sum(axis=0), rounded=rounded or bool((values % 1).any()))
