"""The account of a list's columns: the role of each that is read, and what the others might mean."""

import re
from shlex import quote

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.answers import SOMEHOW, protection_named, yes_or_no
from ringfast.formats.words.headers import is_quantity_header, tells_of_fibre, tells_of_length
from ringfast.formats.words.names import header_key, node_number
from ringfast.formats.words.numbers import unit_in
from ringfast.formats.words.vocabulary import (
    IDS,
    NEVER_TRAFFIC,
    REMARKS,
    WAVELENGTHS,
    says,
    vocabulary,
    words,
)
from ringfast.traffic.rows import UNSTATED
from ringfast.traffic.shares import LINE_HINT

from .columns import Column, Listing, Roles
from .margins import doubt_duplex, doubt_merged
from .picks import BOTH_WAYS
from .roles import GNPY_SERVICE, may_be_amounts, protection_column, service_column

_FEWEST_SPANS = 4  # three demands between three sites form a ring too often by chance
_MOST_COUNTED = 100
_BEARERS = REMARKS - {"client"} | IDS | vocabulary("line ring bearer parent trunk name")
_FIRMS = "ltd limited inc llc plc gmbh ag sa co corp networks telecom"  # whose names may well say "Fibre"
_REVERSED = re.compile(r"[zb]\W*(to)?\W*a|rev(erse)?|return")
_OUTLOOKS = "forecast future planned new next peak high low base prognose"


def size_columns(roles: Roles, request: Request) -> list[Column]:
    """Where a row's size comes from, and where if that cell is empty."""
    columns = list(filter(None, (roles.amount, roles.service)))
    in_slots = roles.amount and says(roles.amount.header, "size slots")
    return columns if request.rate or request.columns.get("amount") or in_slots else columns[::-1]


def is_spans(listing: Listing, roles: Roles) -> bool:
    """Whether the rows are links of fibre, by two signs such as lengths, one ring, and being called so."""
    table, header = listing.table, listing.header
    titles = [table.filled(row)[0] for row in range(header.start)]
    labels = [table.title, *header.texts, *(text for text in titles if not says(text, _FIRMS))]
    lengths = any(tells_of_length(column.header) and column.has_amounts for column in listing.columns)
    called = any(tells_of_fibre(text) or header_key(text) in ("segment", "section", "hop") for text in labels)
    unsure = roles.amount and says(roles.amount.header, "capacity line kapazität capacité capacidad")
    spanned = any(says(text, "span fibre fiber") for text in header.texts)
    spanned |= any(says(each.header, "link cable") for each in listing.columns if each is not roles.amount)
    if (lengths and called) or (unsure and spanned):
        return True
    bare = roles.amount and not header.texts and listing.request.format != "list" and table.kind != "rows"
    fewest = 1 if lengths or called else _FEWEST_SPANS
    return bool(lengths or called or unsure or bare) and len(listing.ring(roles) or ()) >= fewest


def doubt_spans(listing: Listing, roles: Roles) -> None:
    lengths = [each.name for each in listing.columns if tells_of_length(each.header) and each.has_amounts]
    losses = any(says(each.header, "loss attenuation") and each.is_numeric for each in listing.columns)
    if is_spans(listing, roles) or ((lengths or losses) and not roles.sized):
        found = "these rows may be fibre spans or links" + (
            f" with lengths ({lengths[0]})" if lengths else ""
        )
        hint = f"pass spans as --sites, or if each is a demand, {roles.flag()}"
        listing.doubt(f"{found}, and no traffic; {hint}")


def account_for_columns(listing: Listing, roles: Roles, body: CellTable) -> None:
    request, taken = listing.request, roles.taken()
    if roles.id is roles.service:
        taken.pop("id", None)
    sizes = size_columns(roles, request)
    if sizes[1:] == [roles.amount] and body.cells[:, sizes[0].index].all():
        amount = taken.pop("amount")
        if unit_in(amount.header) is None and not (amount.services or amount.is_settled):
            flag = roles.flag(amount=None, quantity=amount)
            _doubt(listing, amount, f"may count circuits, whose sizes the services give; if so, pass {flag}")
    sheet = f" on sheet {body.title!r}" if body.kind == "sheet" else ""
    read = ", ".join(f"{role.replace('_', ' ')} {column.name}" for role, column in taken.items())
    request.ledger.state(f"a list{sheet}: {read}")
    spare = [column for column in listing.columns if column not in taken.values() and column.sample]
    request.ledger.leave_out_named("columns", [column.name for column in spare])
    if not set(GNPY_SERVICE) <= set(map(header_key, listing.header.texts)):
        unsettled = [column for column in listing.spare(roles) if column.sample and not column.is_settled]
        _doubt_spare(listing, roles, unsettled)
        _doubt_circuits(listing, roles, unsettled)
    if request.line and not request.rate:
        _doubt_slots(listing, roles)
    used = [column for role, column in taken.items() if role != "id"]
    hidden = [column.name for column in used if body.columns[column.index] in body.marks.hidden_columns]
    if hidden and request.hidden != "read":
        listing.doubt(f"{', '.join(hidden)} is hidden; pass --hidden read, or name other --columns")
    doubt_merged(body, [column.index for column in roles.summed], request)


def _doubt(listing: Listing, column: Column, message: str) -> None:
    listing.doubt(f"{column.name} {message}; to pass it over, add --ignore {quote(column.flag)}")


def _doubt_spare(listing: Listing, roles: Roles, spare: list[Column]) -> None:
    """The columns that have no role, and yet could change the traffic."""
    request, named = listing.request, listing.request.columns
    counts = roles.amount or (None if roles.service else roles.quantity)
    counts_rated = (
        counts and is_quantity_header(counts.header) and (request.rate or request.line) and not named
    )
    summed = roles.quantity or (roles.amount and says(roles.amount.header, "total"))
    for column in spare:
        numbers = column.is_numeric and not (column.is_serial or column.is_years or column.picker)
        if is_quantity_header(column.header) and column.is_numeric and "quantity" not in named:
            if not summed:
                flag = roles.flag(quantity=column)
                _doubt(listing, column, f"may be a quantity; to multiply by it, pass {flag}")
        elif numbers and may_be_amounts(column) and not named and _may_matter(column, roles):
            flags = f"if it is a quantity, pass {roles.flag(quantity=column)}"
            flags += f", or if the traffic, {roles.flag(amount=column)}" * (not roles.service)
            _doubt(listing, column, f"has numbers under an unknown header; {flags}")
        elif numbers and counts_rated and not says(column.header, NEVER_TRAFFIC):
            flag = roles.flag(amount=column, quantity=counts)
            _doubt(listing, column, f"may be the size of each circuit; if so, pass {flag}")
        elif not says(column.header, REMARKS):
            _doubt_ways(listing, column)


def _doubt_ways(listing: Listing, column: Column) -> None:
    ticked = BOTH_WAYS.search(column.header) and any(map(yes_or_no, column.keys))
    turned = says(column.header, "direction dir") and any(map(_REVERSED.fullmatch, column.keys))
    if ticked or any(map(BOTH_WAYS.fullmatch, column.keys)):
        doubt_duplex(f"{listing.place}: {column.name} marks rows as duplex", listing.request)
    elif turned and not listing.request.duplex:
        _doubt(listing, column, "may turn rows round; swap their ends")


def _may_matter(column: Column, roles: Roles) -> bool:
    """Beside a known amount, numbers matter if they could count circuits, or be another year's traffic."""
    if not roles.amount or is_quantity_header(roles.amount.header) or not column.header:
        return True
    small = any(0 < (node_number(text) or 0) <= _MOST_COUNTED for text in column.keys)
    could_count = small and "%" not in column.header
    return could_count or any(map(str.isdigit, column.header)) or says(column.header, _OUTLOOKS)


def _doubt_circuits(listing: Listing, roles: Roles, spare: list[Column]) -> None:
    """The columns that tell of circuits, where those are not read as such."""
    request, named = listing.request, listing.request.columns
    if roles.id and roles.amount and not (roles.quantity or named or roles.id.is_settled):
        small = all(0 < (node_number(text) or 0) <= _MOST_COUNTED for text in roles.id.sample)
        if small and 1 < len(roles.id.keys) < len(roles.id.sample) and not says(roles.id.header, IDS):
            flags = f"{roles.flag(id=None, quantity=roles.id)}, and if ids, {roles.flag()}"
            listing.doubt(
                f"{roles.id.name} has small numbers that repeat; if they are quantities, pass {flags}"
            )
    if not (request.line or request.rate or named) and (service := service_column(spare)):
        _doubt(listing, service, f"names services; {LINE_HINT}")
    for rival in _rival_services(roles.service, spare) if roles.service and "service" not in named else ():
        _doubt(
            listing,
            rival,
            f"names services too; to size the circuits by it, pass {roles.flag(service=rival)}",
        )
    protection = None if roles.protection or "protection" in named else protection_column(spare)
    if protection and set(map(protection_named, protection.keys)) - {0, UNSTATED}:
        rest = "upsr" if SOMEHOW in map(protection_named, protection.keys) else "none"
        hint = f"{LINE_HINT}, or to protect whole wavelengths as it says, --protection {rest}"
        _doubt(listing, protection, f"asks for protection; {hint}")


def _rival_services(service: Column, spare: list[Column]) -> list[Column]:
    """Beside a plain "Service", others tell of a port or a bearer, unless they speak of another time."""
    others = [each for each in spare if each.services > 0.5 and each.sample != service.sample]
    others = [each for each in others if each.role != "amount" and not says(each.header, _BEARERS)]
    if words(service.header) not in (("service",), ("service", "type")):
        return others
    return [each for each in others if says(each.header, _OUTLOOKS) or any(map(str.isdigit, each.header))]


def _doubt_slots(listing: Listing, roles: Roles) -> None:
    """Circuits are sized in plain slots, though the list seems to size them otherwise."""
    amount, request = roles.amount, listing.request
    if amount and amount.is_numeric and says(amount.header, WAVELENGTHS):
        listing.doubt(f"{amount.name} counts wavelengths, not slots; pass --rate 1")
    elif amount and roles.service and size_columns(roles, request)[0] is amount:
        if not says(amount.header, "size slots"):
            flags = f"{roles.flag(amount=None, quantity=amount)}, and if slots, {roles.flag(service=None)}"
            listing.doubt(f"if {amount.name} counts circuits, pass {flags}")
    elif not (amount or roles.service or roles.tallies or request.columns):
        for column in listing.spare(roles):
            if says(column.header, "type") and column.sample and not column.is_settled:
                _doubt(listing, column, "names no known service; give the slots of each with --services")
