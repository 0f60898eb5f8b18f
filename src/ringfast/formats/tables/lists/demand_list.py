"""Demand lists: the header, the roles of the columns, the rows that are demands, and then their cells."""

from dataclasses import replace

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.networks.gnpy import service_columns
from ringfast.formats.request import Request
from ringfast.formats.tables.margins import account_for_title, title_rows
from ringfast.formats.traffic.amounts import is_plainly_amount
from ringfast.formats.traffic.rows import Traffic
from ringfast.formats.words.headers import tells_of_fibre, tells_of_length
from ringfast.formats.words.numbers import is_number

from .account import account_for_columns
from .cells import list_traffic
from .columns import COLUMNS_HINT, Listing, Roles, ring_of
from .header import Header, find_header, header_in_row
from .roles import guessed_roles, headed_roles, named_roles
from .rows import demand_rows
from .selection import doubt_alternatives, picked_rows

_ROWS_COMPARED = 20  # with the first, to tell whether it is a header
_FEWEST_SPANS = 4  # three demands between three sites form a ring too often by chance


def read_demand_list(table: CellTable, request: Request) -> Traffic:
    header, listing, roles = understand(table, request)
    account_for_title(table, header.start, request)
    headers = [table.row(row) for row in range(header.start, header.end)]
    title = table.filled(header.start - 1)[0] if header.start else ""
    body, sections = demand_rows(listing.body, roles, headers, title, request)
    if not request.columns:
        _refuse_cells_past(
            body, max((column.index for column in listing.columns if column.header), default=None), roles
        )
        _doubt_spans(table, header, listing, roles)
    body = picked_rows(body, listing.columns, sections, request)
    account_for_columns(body, roles, listing.columns, request)
    doubt_alternatives(
        body, roles, [each for each in roles.spare(listing.columns) if each.sample], sections, request
    )
    return replace(list_traffic(body, roles, request), picked=True)


def understand(table: CellTable, request: Request) -> tuple[Header, Listing, Roles]:
    """The header, which may have no rows, the columns below it, and their roles."""
    known = find_header(table, request)
    start = title_rows(table, request)
    header = known or (
        header_in_row(table, start) if _is_header(table, start, request) else Header(start, start, [])
    )
    listing = Listing(table.rows(slice(header.end, None)), header.texts, table.place(header.start), request)
    if request.columns:
        return header, listing, named_roles(listing)
    if known and (columns := service_columns(header.texts)):
        return header, listing, Roles(*(listing.columns[column] for column in columns))
    if known:
        return header, listing, headed_roles(listing)
    if not header.texts and (roles := _roles_in_turn(listing)):
        return header, listing, roles
    if (roles := guessed_roles(listing)) is None:
        what = f"{table.filled(start)!r:.200} is not a demand or a known header" if header.texts else None
        raise listing.fault(what or "no header names the source and the target")
    read = ", ".join(f"{role} {column.name}" for role, column in roles.taken().items())
    request.ledger.doubt(
        f"{listing.place}: no known header names the columns, "
        f"so they were read as {read}; to confirm or change "
        f"that, {COLUMNS_HINT}" + ", or pass --format matrix" * (not header.texts and roles.source.is_numeric)
    )
    return header, listing, roles


def is_spans(table: CellTable, header: Header, listing: Listing, roles: Roles) -> bool:
    """Whether the rows are links of fibre: each has a length, and they form a ring or are called so."""
    lengths = any(tells_of_length(column.header) and column.has_amounts for column in listing.columns)
    labels = [table.title, *header.texts, *(table.filled(row)[0] for row in range(header.start))]
    ring = ring_of(listing.body, roles.source.index, roles.target.index)
    called = any(map(tells_of_fibre, labels))
    return (lengths and (called or ring is not None)) or (called and ring is not None)


def _doubt_spans(table: CellTable, header: Header, listing: Listing, roles: Roles) -> None:
    sized = roles.sized
    lengths = [each.name for each in listing.columns if tells_of_length(each.header) and each.has_amounts]
    ledger = listing.request.ledger
    if is_spans(table, header, listing, roles):
        if lengths and not sized:
            raise InputError(
                f"{listing.place}: these rows are fibre spans with their lengths ({lengths[0]}), and there "
                f"is no traffic; pass them as --sites, or if each is a demand, {COLUMNS_HINT}"
            )
        ledger.doubt(
            f"{listing.place}: these rows may be fibre spans, and not traffic; "
            f"to confirm them, {COLUMNS_HINT}"
        )
    elif lengths and not sized:
        ledger.doubt(
            f"{listing.place}: the rows have lengths ({lengths[0]}) but no amounts, and were read as one "
            f"lightpath each; if they are fibre spans, they are no traffic, and if not, {COLUMNS_HINT}"
        )
    elif sized and not header.texts and listing.request.format != "list" and table.kind != "rows":
        ring = ring_of(listing.body, roles.source.index, roles.target.index)
        if ring and len(ring) >= _FEWEST_SPANS:
            ledger.doubt(
                f"{listing.place}: the rows form one ring, and so may be fibre spans with their lengths; "
                "if they are traffic, pass --format list"
            )


def _is_header(table: CellTable, row: int, request: Request) -> bool:
    """Whether the row has only words, also above the amounts or above two columns of numbers."""
    texts, below = table.row(row), table.rows(slice(row + 1, row + _ROWS_COMPARED))
    if _is_stray_arc_list(table) and not request.columns and request.format != "list":
        return False
    if (
        not below.height
        or any(map(request.on_ring, texts[:2]))
        or any(is_plainly_amount(text, request) for text in texts[:_ROWS_COMPARED])
    ):
        return False
    numeric = below.where(below.cells[:, :_ROWS_COMPARED], lambda text: is_plainly_amount(text, request))
    over = [column for column, share in enumerate(numeric.mean(axis=0)) if texts[column] and share > 0.5]
    if table.kind == "rows" and not request.columns:  # rows from Python have no unknown headers to guess at
        return len(over) > 1 or (over == [2] and bool(numeric[:, 2].all()))
    return len(over) > 1 or (bool(over) and over[0] > 1) or (bool(over) and len(table.filled(row)) > 2)


def _roles_in_turn(listing: Listing) -> Roles | None:
    """With no header: source, target and amount; from Python, also an id."""
    body = listing.body
    columns = [column for column in listing.columns if column.sample]
    if len(columns) < 2:
        found = body.filled(0)[0]
        raise InputError(
            f"{listing.place}: expected a demand list or a matrix, but found one column: {found!r:.60}"
        )
    if body.kind == "rows":
        if len(columns) == 3 and body.columns[columns[2].index] == 3:  # ids, and None for each amount
            return Roles(columns[0], columns[1], id=columns[2])
        return Roles(*columns[:4]) if len(body.filled(0)) <= 4 else None
    if listing.request.format != "list" and _is_stray_arc_list(body):
        raise InputError(
            f'{listing.place}: two numbers a line make an arc list, which must start with "NODES ARCS" '
            "and have only # comments above it; for a list of pairs, pass --format list"
        )
    if len(columns) == 2 and columns[1].is_numeric and not (columns[0].is_numeric or columns[1].is_on_ring):
        listing.request.ledger.doubt(
            f"{listing.place}: names beside numbers were read as sources and targets; if the numbers are "
            "amounts, each row needs a target too, and if not, pass --columns 1,2"
        )
    return Roles(*columns[:3]) if len(body.filled(0)) <= 3 else None


def _is_stray_arc_list(table: CellTable) -> bool:
    """Whether a title or a faulty first line hid an arc list, whose first line would pass for a demand."""
    rows = [table.filled(row) for row in range(1, min(table.height, _ROWS_COMPARED))]
    pairs = all(len(row) == 2 and all(map(is_number, row)) for row in rows)
    return table.separator in (" ", "\t") and bool(rows) and pairs


def _refuse_cells_past(body: CellTable, last_headed: int | None, roles: Roles) -> None:
    """A surplus cell means that a row has shifted, as with a comma in 2,5. Sheets do not shift."""
    if body.kind == "sheet" or not body.height:
        return
    taken = max(column.index for column in roles.taken().values())
    width = 1 + max(taken, int(np.flatnonzero(body.cells[0]).max()) if last_headed is None else last_headed)
    if body.cells[:, width:].any():
        row, column = np.argwhere(body.cells[:, width:])[0]
        raise body.fault(
            row,
            None,
            f"expected {width} cells, but {body.text(row, width + column)!r:.60} follows them; "
            f"put quotes round a cell that holds the separator, or {COLUMNS_HINT}",
        )
