"""The account of a list's columns: the role of each that was read, and what the others might have meant."""

from ringfast.formats.cells.table import CellTable
from ringfast.formats.ledger import listing as listed
from ringfast.formats.networks.gnpy import service_columns
from ringfast.formats.request import Request
from ringfast.formats.tables.marks import doubt_merged
from ringfast.formats.traffic.shares import LINE_HINT
from ringfast.formats.words.headers import (
    counts_wavelengths,
    is_never_traffic,
    is_quantity_header,
    is_slots_header,
    words,
)
from ringfast.formats.words.numbers import unit_in
from ringfast.formats.words.protection import SOMEHOW, protection_named

from .cells import size_columns
from .columns import COLUMNS_HINT, Column, Roles
from .roles import protection_column, service_column

_BOTH_WAYS = {"bidirectional", "bi-directional", "bidir", "duplex", "two-way", "both"}


def account_for_columns(body: CellTable, roles: Roles, columns: list[Column], request: Request) -> None:
    taken = roles.taken()
    if roles.id is roles.service:
        taken.pop("id", None)
    sizes = size_columns(roles, request)
    hints: dict[Column, str] = {}
    if len(sizes) > 1 and sizes[1] is roles.amount and body.cells[:, sizes[0].index].all():
        del taken["amount"]
        if unit_in(sizes[1].header) is None and not sizes[1].services:
            hints[sizes[1]] = f"the services give the sizes; if {sizes[1].name} counts circuits, head it Qty"
    sheet = f" on sheet {body.title!r}" if body.title else ""
    request.ledger.state(
        f"a list{sheet}: " + ", ".join(f"{role} {column.name}" for role, column in taken.items())
    )
    spare = [column for column in columns if column not in taken.values() and column.sample]
    if not service_columns([column.header for column in columns]):
        hints = _hints(spare, roles, request) | hints
    for hint in dict.fromkeys(["", *hints.values()]):
        names = [column.name for column in spare if hints.get(column, "") == hint]
        request.ledger.leave_out_named("columns", names, hint=hint)
    if roles.id and roles.amount and roles.id.is_counts and not (roles.quantity or request.columns):
        request.ledger.doubt(
            f"{roles.id.name} was read as ids, but holds small numbers that repeat; if it is a quantity, "
            f"{COLUMNS_HINT}, and then quantity=COLUMN"
        )
    if request.line and request.rate is None:
        _doubt_slots(roles, spare, request)
    _doubt_marks(body, [column for role, column in taken.items() if role != "id"], roles, request)


def _hints(spare: list[Column], roles: Roles, request: Request) -> dict[Column, str]:
    """The advice for each column that could change the traffic. --columns settles most."""
    hints, named = {}, request.columns
    counts = roles.amount or (None if roles.service else roles.quantity)
    counts_rated = (
        counts and is_quantity_header(counts.header) and (request.rate or request.line) and not named
    )
    picked = {condition.column.casefold() for condition in request.where}
    for column in spare:
        unknown = column.role is None and column.is_numeric and not (column.is_serial or column.is_years)
        if column.header.casefold() in picked:
            continue
        if is_quantity_header(column.header) and column.is_numeric and "quantity" not in named:
            if "total" not in words(roles.amount.header if roles.amount else "") and not roles.quantity:
                hints[column] = (
                    f"to multiply by it add quantity={column.header:.60} to --columns, or pass --line"
                )
        elif unknown and not named and (column.index or column.header):
            hints[column] = f"if it is the traffic or a quantity, {COLUMNS_HINT}, and any quantity=COLUMN"
        elif (
            counts_rated
            and column.is_numeric
            and not (column.is_serial or column.is_years or is_never_traffic(column.header))
        ):
            hints[column] = f"if it is the size of each circuit, {COLUMNS_HINT}, and then quantity=COLUMN"
        elif not request.duplex and not request.routing and column.keys & _BOTH_WAYS:
            hints[column] = "each row was read as one way; for duplex circuits pass --routing free"
    if not request.line and "service" not in named and (service := service_column(spare, sure=False)):
        hints[service] = LINE_HINT
    if "protection" not in named and not roles.protection and (protection := protection_column(spare)):
        codes = set(map(protection_named, protection.sample))
        if any(code is None or code == SOMEHOW or code > 0 for code in codes):
            hints[protection] = "the plan protects nothing; to read it, give the line, as in --line OC-192"
    return hints


def _doubt_slots(roles: Roles, spare: list[Column], request: Request) -> None:
    """Warn where circuits were sized in plain slots, though the list seems to size them otherwise."""
    ledger, amount = request.ledger, roles.amount
    if amount and amount.is_numeric and counts_wavelengths(amount.header):
        ledger.doubt(f"{amount.name} was read as slots; if it counts wavelengths, pass --rate 1")
    elif (
        amount
        and roles.service
        and size_columns(roles, request)[0] is amount
        and not is_slots_header(amount.header)
    ):
        ledger.doubt(
            f"{amount.name} was read as slots; if it counts circuits, write quantity= before it in --columns"
        )
    elif not (amount or roles.service or roles.tallies or request.columns):
        for column in [each for each in spare if "type" in words(each.header)][:1]:
            ledger.doubt(
                f"every circuit was read as one slot, as {column.name} names no known service; "
                "give the slots of each with --services"
            )


def _doubt_marks(body: CellTable, used: list[Column], roles: Roles, request: Request) -> None:
    """Warn of what a sheet shows otherwise than it was read: hidden columns, and amounts merged over rows."""
    hidden = [column.name for column in used if body.columns[column.index] in body.marks.hidden_columns]
    if hidden and request.hidden != "read":
        request.ledger.doubt(
            f"hidden columns were read ({listed(hidden)}); pass --hidden read, or name others with --columns"
        )
    doubt_merged(body, [column.index for column in (roles.amount, roles.quantity) if column], request)
