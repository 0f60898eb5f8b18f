"""What stands around a table without being part of it, and what a sheet hides or strikes out."""

import numpy as np

from ringfast._support.arrays import Bools
from ringfast.formats.amounts import is_amount
from ringfast.formats.cells.header import MOST_TITLE_ROWS, recurs
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.names import is_no_name
from ringfast.formats.words.numbers import is_number
from ringfast.traffic.ledger import listing


def names_node(text: str, table: CellTable, row: int, request: Request) -> bool:
    return request.on_ring(text) or recurs(text, table, row)


def is_comment(text: str, request: Request) -> bool:
    return text.startswith("#") and not is_no_name(text) and not request.on_ring(text)


def title_rows(table: CellTable, request: Request) -> int:
    """The height of the title of a table with no header: comments, and lone texts that name no node."""
    for row in range(most := min(table.height - 1, MOST_TITLE_ROWS)):
        texts = table.filled(row)
        # Between blanks a title falls into cells, but seldom into as many as the rows have.
        lone = len(texts) == 1 or (table.separator == " " and len(texts) != len(table.filled(-1)) > 2)
        named = any(names_node(text, table, row, request) for text in texts[:2] if not is_number(text))
        if not is_comment(texts[0], request) and (named or not lone or is_number(texts[0])):
            return row
    return most


def account_for_title(table: CellTable, start: int, request: Request) -> None:
    """Name the rows above the table. One with two of its nodes and a number may be a demand astray."""
    request.ledger.leave_out("text above the table", listing(list(map(table.place, range(start)))))
    for row in range(start):
        texts = table.filled(row)[:8]
        names = {text for text in texts if not is_number(text) and names_node(text, table, row, request)}
        if len(names) > 1 and any(map(is_number, texts)) and not is_comment(texts[0], request):
            found = f"{table.place(row)}: {texts!r:.100} is like a demand, but stands above the header"
            request.ledger.doubt(f"{found}; move it below, or start it with #")


def shown(marked: Bools, what: str, found: str, request: Request) -> Bools:
    """The cells or rows to read. The ``marked`` ones are hidden or struck out, and ``found`` names them."""
    if request.hidden == "skip":
        request.ledger.leave_out(what, found)
    elif found and request.hidden:
        request.ledger.state(f"{what} included ({found})")
    elif found:
        request.ledger.doubt(
            f"there are {what} ({found}); pass --hidden skip to leave them out, or --hidden read"
        )
    return ~marked | (request.hidden == "read")


def doubt_duplex(found: str, request: Request) -> None:
    if not (request.routing or request.duplex):
        hint = "pass --routing free for duplex circuits, or --routing clockwise to run each row one way"
        request.ledger.doubt(f"{found}; {hint}")


def doubt_merged(body: CellTable, columns: list[int], request: Request) -> None:
    """An amount that is merged over several cells may be that of each, or their sum."""
    summed = {int(body.columns[column]): column for column in columns} if body.marks.merged else {}
    found = []
    for top, left, bottom, right in body.marks.merged:
        row, end = np.searchsorted(body.lines, [top, bottom + 1]).tolist()
        cells = (end - row) * sum(left <= position <= right for position in summed)
        if left in summed and cells > 1 and is_amount(body.text(row, summed[left]), request):
            found.append(body.place(row, summed[left]))
    if found:
        request.ledger.doubt(
            f"{listing(found)}: an amount merged over several cells may be that of each, or their sum; "
            "unmerge it, and give each cell its own"
        )
