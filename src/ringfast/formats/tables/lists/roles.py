"""Which column of a demand list has which role: by --columns, by the header, or by what the cells hold."""

from itertools import pairwise

from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.words import headers
from ringfast.formats.words.numbers import is_number

from .columns import Column, Listing, Roles
from .header import loose
from .sizes import find_sizes, find_tallies, quantity_columns


def named_roles(listing: Listing) -> Roles:
    """The columns that --columns gives. With a line, those of circuits are also found by themselves."""
    request = listing.request
    named = {role: _named(listing, name) for role, name in request.columns.items() if name}
    if len(set(named.values())) < len(named):
        raise InputError("--columns names the same column twice")
    roles = Roles(**named)
    if "protection" not in request.columns and (request.line or request.protection is not None):
        roles.protection = protection_column(roles.spare(listing.columns))
    if request.line and "service" not in request.columns:
        roles.service = service_column(roles.spare(listing.columns), sure=False)
    if request.line and "quantity" not in request.columns:
        if roles.service and roles.amount and headers.is_quantity_header(roles.amount.header):
            roles.amount, roles.quantity = None, roles.amount
        else:
            roles.quantity = listing.only(quantity_columns(roles.spare(listing.columns)), "quantity")
    return roles


def _named(listing: Listing, name: str) -> Column:
    matches = [column for column in listing.columns if loose(column.header) == loose(name)]
    if name.isdecimal() and not (matches and name.isascii() and len(name) > 3):  # a year is a header
        matches = [
            column for column in listing.columns if str(listing.body.columns[column.index] + 1) == name
        ]
    if len(matches) != 1:
        listed = ", ".join(column.name for column in listing.columns[:20])
        raise InputError(
            f"{listing.place}: expected one column {name!r:.60}, but found {len(matches)} among {listed:.300}"
        )
    return matches[0]


def headed_roles(listing: Listing) -> Roles:
    """The columns by their headers, and where those do not say, by their cells."""
    return _completed(listing, Roles(_end(listing, "source"), _end(listing, "target")))


def _completed(listing: Listing, roles: Roles) -> Roles:
    request = listing.request
    width = max(column.index for column in listing.columns if column.header) + 1
    columns = listing.columns[:width] if listing.body.kind == "text" else listing.columns
    if request.line or request.protection is not None:
        roles.protection = protection_column(roles.spare(columns))
    units = [column for column in columns if headers.is_unit_header(column.header) and _is_words(column)]
    roles.unit = next(iter(units), None)
    spare = [column for column in roles.spare(columns) if column.role == "amount" or not column.is_protection]
    sized = any(column.role == "amount" and not headers.is_quantity_header(column.header) for column in spare)
    unsized = [column for column in spare if column.role != "amount"]
    roles.service = service_column(unsized, sure=bool(request.line) and not sized)
    roles.tallies = () if roles.service else find_tallies(spare, request)
    if not roles.tallies:
        find_sizes(listing, roles, [column for column in spare if column is not roles.service])
    if roles.amount is None:
        roles.unit = None
    elif request.line is None:
        roles.service = None
    roles.id = _id_column(roles, columns, request)
    return roles


def guessed_roles(listing: Listing) -> Roles | None:
    """With no known header: two neighbouring columns of the same names, one of amounts, and one of ids."""
    columns = [column for column in listing.columns if column.sample]
    numbered = len(columns) > 3 and columns[0].is_serial
    if (roles := _guessed_ends(columns[numbered:])) is None:
        return None
    if any(each.role == "amount" or headers.is_service_header(each.header) for each in roles.spare(columns)):
        return _completed(listing, roles)
    first = columns[0]
    distinct = len(first.keys) == len(first.sample)
    if first is not roles.source and distinct and (numbered or not first.is_numeric):
        roles.id = first
    if listing.request.line:
        roles.protection = protection_column(roles.spare(columns))
    amounts = [each for each in roles.spare(columns) if each.is_numeric or each.is_services]
    amounts = [column for column in amounts if not column.is_years and column.role != "other"]
    if len(amounts) == 2 and amounts[0].is_services and not amounts[1].is_services:
        roles.quantity = amounts.pop()
    roles.amount = next(iter(amounts), None)
    return roles if len(amounts) == 1 else None


def _guessed_ends(columns: list[Column]) -> Roles | None:
    """Names go before numbers. Among numbers alone, the ends come first."""

    def likeness(ends: tuple[Column, Column]) -> tuple[bool, bool, int]:
        one, other = ends
        return one.is_on_ring and other.is_on_ring, not one.is_numeric, len(one.keys & other.keys)

    pairs = [
        (one, other)
        for one, other in pairwise(columns)
        if one.is_numeric == other.is_numeric and not (one.is_services or other.is_services)
        if (one.is_on_ring and other.is_on_ring) or one.keys & other.keys
    ]
    if pairs and all(column.is_numeric for column in columns):
        return Roles(*columns[:2])
    return Roles(*max(pairs, key=likeness)) if pairs else None


def protection_column(columns: list[Column]) -> Column | None:
    headed = [column for column in columns if headers.is_protection_header(column.header)]
    found = sorted(headed, key=lambda column: not column.is_protection)
    return next(iter(found or [column for column in columns if column.is_protection]), None)


def service_column(columns: list[Column], *, sure: bool) -> Column | None:
    """``sure`` says that there must be one, so that its header is enough and an unknown name is an error."""
    headed = [column for column in columns if headers.is_service_header(column.header)]
    others = [column for column in columns if not headers.is_id_header(column.header)]
    found = [column for column in headed + others if column.is_services]
    found += [column for column in headed if sure and column.sample]
    found += [each for each in others if sure and each.services and each.role != "id"]
    return next(iter(found), None)


def _end(listing: Listing, side: str) -> Column:
    columns = [column for column in listing.columns if column.role == side]
    columns = [column for column in columns if (end := headers.end_role(column.header)) and end[1]] or columns
    if len(columns) > 1:
        columns = [column for column in columns if column.is_on_ring][:1] or columns
    if (column := listing.only(columns, side)) is None:
        raise listing.fault(f"no header names the {side}")
    return column


def _is_words(column: Column) -> bool:
    return not any(map(is_number, column.sample))


def _id_column(roles: Roles, columns: list[Column], request: Request) -> Column | None:
    spare = roles.spare(columns)
    ids = sorted((each for each in spare if each.role == "id"), key=lambda each: headers.id_rank(each.header))
    if roles.amount or roles.quantity:  # then a column headed "Demand" may hold labels
        ids += [each for each in spare if headers.words(each.header) == ["demand"] and not each.has_amounts]
    if roles.service and roles.service.role == "id" and not request.line:  # a lightpath has no other label
        ids.append(roles.service)
    return next(iter(ids), None)
