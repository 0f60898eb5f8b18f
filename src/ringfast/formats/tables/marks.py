"""What a sheet shows otherwise than it holds it: hidden rows and columns, merged cells, stale formulas."""

from collections.abc import Iterable

import numpy as np

from ringfast._support.arrays import Bools
from ringfast.formats.cells.table import CellTable
from ringfast.formats.ledger import listing as listed
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import is_amount


def visible_rows(body: CellTable, request: Request) -> Bools:
    """All rows, with a warning if some are hidden; or as --hidden says."""
    hidden = (
        np.isin(body.lines, body.marks.hidden_rows) if body.marks.hidden_rows else np.zeros(body.height, bool)
    )
    places = [body.place(row) for row in np.flatnonzero(hidden)[:3].tolist()]
    account_for_hidden("rows", places, int(hidden.sum()), request)
    return ~hidden | (request.hidden != "skip")


def account_for_hidden(what: str, places: list[str], count: int, request: Request) -> None:
    if request.hidden == "skip":
        request.ledger.leave_out(f"hidden {what}", places, count=count)
    elif places:
        request.ledger.state(f"hidden {what} included ({listed(places, count)})")
        if request.hidden is None:
            request.ledger.doubt(
                f"hidden or filtered {what} were read like the others ({listed(places, count)}); "
                "pass --hidden skip to leave them out, or --hidden read"
            )


def doubt_merged(body: CellTable, columns: Iterable[int], request: Request) -> None:
    """Warn of the amounts in these columns that are merged over several cells, as they may be sums."""
    summed = {int(body.columns[column]): column for column in columns} if body.marks.merged else {}
    places = []
    for top, left, bottom, right in body.marks.merged:
        row, end = np.searchsorted(body.lines, [top, bottom + 1]).tolist()
        cells = (end - row) * sum(left <= position <= right for position in summed)
        if left in summed and cells > 1 and is_amount(body.text(row, summed[left]), request):
            places.append(body.place(row, summed[left]))
    if places:
        request.ledger.doubt(
            f"an amount merged over several cells was read for each of them ({listed(places)}); "
            "if it is their sum, unmerge it and give each its own"
        )


def visible_columns(body: CellTable, request: Request) -> Bools:
    hidden = np.isin(body.columns, body.marks.hidden_columns)
    places = [f"column {body.column_name(column)}" for column in np.flatnonzero(hidden).tolist()]
    account_for_hidden("columns", places, len(places), request)
    return ~hidden | (request.hidden != "skip")


def doubt_stale(table: CellTable, request: Request) -> None:
    rows, columns = (
        {place: index for index, place in enumerate(each.tolist())} for each in (table.lines, table.columns)
    )
    for row, column in [
        (row, column) for row, column in table.marks.stale if row in rows and column in columns
    ][:1]:
        request.ledger.doubt(
            f"{table.place(rows[row], columns[column])}: this formula was read as its stored 0, "
            "which may never have been computed; open the workbook and save it again"
        )
