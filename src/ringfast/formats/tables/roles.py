"""Which column of a demand list has which role: by --columns, by the header, or by what the cells hold."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.traffic.shares import RATE_HINT
from ringfast.formats.words import headers
from ringfast.formats.words.numbers import is_number, unit_in

from .contents import SAMPLE_ROWS, Column, ring_of
from .header import loose
from .sums import values_of

COLUMNS_HINT = "name the columns with --columns source,target[,amount[,id]], by header or by number"
_MOST_COLUMNS = 500  # past these, a table is no list
_PRODUCT_TOLERANCE = 0.05  # OC-48 is 2.488 Gb/s, and is written 2.4 or 2.5


@dataclass
class Roles:
    source: Column
    target: Column
    amount: Column | None = None
    id: Column | None = None
    quantity: Column | None = None
    service: Column | None = None
    protection: Column | None = None
    unit: Column | None = None
    tallies: tuple[Column, ...] = ()  # each counts the circuits of the service that heads it

    @property
    def sized(self) -> bool:
        """Whether the rows say more than their ends."""
        return bool(self.amount or self.service or self.quantity or self.tallies)

    def taken(self) -> dict[str, Column]:
        single = {name: column for name, column in vars(self).items() if isinstance(column, Column)}
        return single | {f"quantity of {column.service}": column for column in self.tallies}

    def spare(self, columns: list[Column]) -> list[Column]:
        taken = self.taken().values()
        return [column for column in columns if column not in taken]


class Listing:
    """A list's columns and rows, with the place of its header for errors to name."""

    def __init__(self, body: CellTable, header: list[str], place: str, request: Request) -> None:
        if body.width > _MOST_COLUMNS:
            raise InputError(
                f"{place}: expected a demand list or a square matrix, not {body.width:,} columns"
            )
        self.body, self.place, self.request = body, place, request
        self.columns = [
            Column(body, index, text, request) for index, text in enumerate(header or [""] * body.width)
        ]

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}; {COLUMNS_HINT}")

    def only(self, columns: list[Column], what: str) -> Column | None:
        if len(columns) > 1:
            raise self.fault(
                f"the {what} could be any of {' and '.join(column.name for column in columns[:5])}"
            )
        return next(iter(columns), None)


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
    request, roles = listing.request, Roles(_end(listing, "source"), _end(listing, "target"))
    width = max(column.index for column in listing.columns if column.header) + 1
    columns = listing.columns[:width] if listing.body.kind == "text" else listing.columns
    if request.line or request.protection is not None:
        roles.protection = protection_column(roles.spare(columns))
    roles.unit = next(
        (each for each in columns if headers.is_unit_header(each.header) and _is_words(each)), None
    )
    spare = [column for column in roles.spare(columns) if column.role == "amount" or not column.is_protection]
    sized = any(column.role == "amount" and not headers.is_quantity_header(column.header) for column in spare)
    roles.service = service_column(
        [each for each in spare if each.role != "amount"], sure=bool(request.line) and not sized
    )
    roles.tallies = () if roles.service else _tallies(spare, request)
    if not roles.tallies:
        _find_amounts(listing, roles, [column for column in spare if column is not roles.service])
    if roles.service and roles.amount and not request.line:
        roles.service = None
    if not roles.amount:
        roles.unit = None
    roles.id = _id_column(roles, columns, request)
    return roles


def guessed_roles(listing: Listing) -> Roles | None:
    """With no known header: two neighbouring columns of the same names, one of amounts, and one of ids."""
    columns = [column for column in listing.columns if column.sample]
    numbered = len(columns) > 3 and columns[0].is_serial
    pairs = [
        (
            one.is_on_ring and other.is_on_ring,
            not one.is_numeric,
            len(one.keys & other.keys),
            -one.index,
            one,
            other,
        )
        for one, other in pairwise(columns[numbered:])
        if one.is_numeric == other.is_numeric and not (one.services or other.services)
    ]
    pairs = [pair for pair in pairs if pair[0] or pair[2]]
    if not pairs:
        return None
    numeric = all(column.is_numeric for column in columns)
    roles = Roles(
        *(columns[numbered : numbered + 2] if numeric else max(pairs, key=lambda pair: pair[:4])[4:])
    )
    first = columns[0]
    if (
        first is not roles.source
        and len(first.keys) == len(first.sample)
        and (numbered or not first.is_numeric)
    ):
        roles.id = first
    amounts = [each for each in roles.spare(columns) if each.is_numeric or each.services > 0.5]
    amounts = [column for column in amounts if not column.is_years and column.role != "other"]
    roles.amount = next(iter(amounts), None)
    return roles if len(amounts) == 1 else None


def protection_column(columns: list[Column]) -> Column | None:
    headed = [column for column in columns if headers.is_protection_header(column.header)]
    return next(
        iter(
            [column for column in columns if column.is_protection and column in headed]
            or headed
            or [column for column in columns if column.is_protection]
        ),
        None,
    )


def service_column(columns: list[Column], *, sure: bool) -> Column | None:
    """``sure`` says that there must be one, so that its header is enough and an unknown name is an error."""
    headed = [column for column in columns if headers.is_service_header(column.header)]
    others = [column for column in columns if not headers.is_id_header(column.header)]
    found = [column for column in headed + others if column.services > 0.5]
    found += [column for column in headed if sure and column.sample]
    found += [each for each in others if sure and each.services and each.role != "id"]
    return next(iter(found), None)


def quantity_columns(columns: list[Column]) -> list[Column]:
    headed = [column for column in columns if headers.is_quantity_header(column.header)]
    # "Circuits" may head names, and "Units" Gbps, but a word under "Qty" is a slip that must be reported.
    found = [
        each
        for each in headed
        if each.has_amounts or (each.sample and loose(each.header) in ("qty", "quantity"))
    ]
    return [column for column in found if column.role == "amount"] or [
        column for column in found if not (column.is_serial and column.index == 0)
    ]


def _end(listing: Listing, side: str) -> Column:
    columns = [column for column in listing.columns if column.role == side]
    columns = [column for column in columns if (end := headers.end_role(column.header)) and end[1]] or columns
    if len(columns) > 1:
        columns = [column for column in columns if column.is_on_ring][:1] or columns
    if (column := listing.only(columns, side)) is None:
        raise listing.fault(f"no header names the {side}")
    return column


def _tallies(columns: list[Column], request: Request) -> tuple[Column, ...]:
    """With no line, a lone column such as "OC-48 count" has lightpaths, in the unit of the rate."""
    found = tuple(each for each in columns if each.service and each.has_amounts)
    distinct = len({column.service for column in found}) == len(found)
    rated = any(
        each.role == "amount"
        and each.has_amounts
        and not each.service
        and not headers.is_quantity_header(each.header)
        and "total" not in headers.words(each.header)
        for each in columns
    )
    return found if distinct and not rated and len(found) > (request.line is None) else ()


def _is_words(column: Column) -> bool:
    return not any(map(is_number, column.sample))


def _id_column(roles: Roles, columns: list[Column], request: Request) -> Column | None:
    spare = roles.spare(columns)
    ids = sorted((each for each in spare if each.role == "id"), key=lambda each: headers.id_rank(each.header))
    if (
        roles.amount or roles.quantity
    ):  # a column headed "Demand" holds labels where another holds the numbers
        ids += [each for each in spare if headers.words(each.header) == ["demand"] and not each.has_amounts]
    if roles.service and roles.service.role == "id" and not request.line:  # a lightpath has no other label
        ids.append(roles.service)
    return next(iter(ids), None)


def _find_amounts(listing: Listing, roles: Roles, spare: list[Column]) -> None:
    """The size of a row's circuits, and their quantity. A quantity with no size is the amount itself."""
    request = listing.request
    quantities = quantity_columns(spare)
    rest = [column for column in spare if column not in quantities]
    sizes = [column for column in rest if column.role == "amount" and column.has_amounts]
    quantity = listing.only(quantities, "quantity")
    if not sizes and not roles.service and (request.rate or request.line or not quantity):
        sizes = [
            each
            for each in rest
            if each.role != "id" and each.has_amounts and headers.hints_at_traffic(each.header)
        ]
    if quantity and not sizes and not roles.service and not request.line and request.rows != "circuits":
        sizes, quantity = [quantity], None
        if sizes[0].role != "amount":
            _doubt_amount(listing, sizes[0])
    if quantity:
        sizes, quantity = _without_products(listing, sizes, quantity, roles.service)
    if not (sizes or quantity or roles.service):
        sizes = _unknown_amount(listing, roles, rest)
    roles.amount, roles.quantity = listing.only(sizes, "amount"), quantity
    if roles.amount and quantity and not (request.rate or request.line or roles.amount.services):
        raise listing.fault(
            f"the amount could be any of {roles.amount.name} and {quantity.name}; "
            f"to multiply them, {RATE_HINT}, or else"
        )


def _without_products(
    listing: Listing, sizes: list[Column], quantity: Column, service: Column | None
) -> tuple[list[Column], Column | None]:
    """A column that is another times the quantity must not be multiplied again."""
    top = listing.body.rows(slice(SAMPLE_ROWS))
    top = top.rows(top.cells[:, quantity.index] > 0)
    factors = [*sizes, *filter(None, [service])]
    values = {
        each: values_of(top, top.cells[:, each.index], listing.request) for each in (*factors, quantity)
    }

    def is_product(total: Column) -> bool:
        scales = (1, 1000) if unit_in(total.header) is not None else (1,)  # services are sized in Gb/s
        return "total" in headers.words(total.header) or (
            bool((values[quantity] > 1).any())
            and any(
                values[total].any()
                and np.allclose(values[total], scale * values[each] * values[quantity], _PRODUCT_TOLERANCE)
                for each in factors
                for scale in scales
                if each is not total
            )
        )

    plain = [column for column in sizes if not is_product(column)]
    if plain or not sizes or (service and listing.request.line):
        return plain, quantity
    if listing.request.line:
        raise listing.fault(
            f"expected the size of one circuit, but {sizes[0].name} is a total over {quantity.name}"
        )
    return sizes, None


def _unknown_amount(listing: Listing, roles: Roles, spare: list[Column]) -> list[Column]:
    """With no known header of amounts, a lone column of numbers is taken for them, unless it has lengths."""
    numeric = [
        each for each in spare if each.role not in ("id", "other") and any(map(is_number, each.sample))
    ]
    numeric += [each for each in spare if each.role is None and each.is_numeric and each not in numeric]
    # The index of a data frame has no header.
    numeric = [
        each for each in numeric if (each.index or each.header) and not (each.is_serial and not each.index)
    ]
    numeric = [column for column in numeric if not column.is_years]
    if not numeric:
        return [column for column in spare if column.role == "amount"][:1]
    if len(numeric) > 1 or not numeric[0].is_numeric:
        raise listing.fault(
            f"cannot tell whether {' or '.join(column.name for column in numeric[:5])} is traffic"
        )
    if ring_of(listing.body, roles.source.index, roles.target.index):
        raise listing.fault(
            f"the rows form one ring, so cannot tell whether {numeric[0].name} is traffic or the "
            "lengths of fibre spans"
        )
    _doubt_amount(listing, numeric[0])
    return numeric


def _doubt_amount(listing: Listing, column: Column) -> None:
    listing.request.ledger.doubt(
        f"{listing.place}: {column.name} is not a known header, and was read as the amount; to confirm or "
        f"change that, {COLUMNS_HINT}"
    )
