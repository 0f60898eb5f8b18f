"""What stands around a table without being part of it: a title above, and notes below."""

import re

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.names import is_no_name, key
from ringfast.formats.words.numbers import is_number

MOST_TITLE_ROWS = 50


def below_title(table: CellTable, start: int, request: Request) -> CellTable:
    """The table from that row on."""
    account_for_title(table, start, request)
    return table.rows(slice(start, None)).without_empty_columns() if start else table


def account_for_title(table: CellTable, start: int, request: Request) -> None:
    """Name the rows above the table. One with two of its nodes and a number may be a demand astray."""

    def is_demand(row: int) -> bool:
        texts = table.filled(row)[:8]
        names = {text for text in texts if not is_number(text) and names_node(text, table, row, request)}
        return len(names) > 1 and any(map(is_number, texts)) and not is_comment(texts[0], request)

    astray = list(filter(is_demand, range(start)))
    request.ledger.leave_out(
        "text above the table", [table.place(row) for row in range(start) if row not in astray]
    )
    places = list(map(table.place, astray))
    request.ledger.leave_out(
        "rows like demands above the header", places, hint="if they are, move them below it"
    )


def title_rows(table: CellTable, request: Request) -> int:
    """The height of the title of a table with no header: comments, and lone texts that name no node."""
    most = min(table.height - 1, MOST_TITLE_ROWS)
    return next((row for row in range(most) if not _is_title(table, row, request)), most)


def _is_title(table: CellTable, row: int, request: Request) -> bool:
    texts = table.filled(row)
    if is_comment(texts[0], request):
        return True
    # Between blanks a title falls into cells, but seldom into as many as the rows have.
    lone = len(texts) == 1 or (table.separator == " " and len(texts) != len(table.filled(-1)) > 2)
    names = [text for text in texts[:2] if not is_number(text)]
    return lone and texts[0] in names and not any(names_node(name, table, row, request) for name in names)


def above_notes(table: CellTable, request: Request) -> CellTable:
    """The table without its last rows, where those are sentences such as "Source: the 2024 forecast"."""
    end = table.height
    while end > max(1, table.height - MOST_TITLE_ROWS) and _is_note(table, end - 1, request):
        end -= 1
    # Unmarked, it could be what is left of a row that was cut short.
    unmarked = any(not re.search("[:*#.]", table.filled(row)[0]) for row in range(end, table.height))
    places = [table.place(row) for row in range(end, table.height)]
    request.ledger.leave_out("text below the table", places, warn=unmarked)
    return table.rows(slice(end)).without_empty_columns() if end < table.height else table


def is_comment(text: str, request: Request) -> bool:
    return text.startswith("#") and not is_no_name(text) and not request.on_ring(text)


def names_node(text: str, table: CellTable, row: int, request: Request) -> bool:
    """Whether the text in that row is on the ring, or recurs among the rows near the top."""
    others = table.cells[: 4 * MOST_TITLE_ROWS].tolist()
    del others[row : row + 1]
    codes = {code for cells in others for code in cells[:8]}
    return request.on_ring(text) or key(text) in {key(table.texts[code]) for code in codes}


def _is_note(table: CellTable, row: int, request: Request) -> bool:
    first, *others = table.filled(row)
    if is_comment(first, request):
        return not others or first.startswith("# ")
    labelled = first.endswith(":") and not any(map(is_number, others))
    sentence = not others and (":" in first or first.startswith("*") or len(first.split()) > 2)
    return (labelled or sentence) and not names_node(first, table, row, request)
