"""Which columns of a list say how large a row's circuits are, and how many."""

import numpy as np

from ringfast.formats.request import Request
from ringfast.formats.tables.sums import values_of
from ringfast.formats.traffic.shares import RATE_HINT
from ringfast.formats.words import headers
from ringfast.formats.words.numbers import is_number, unit_in

from .columns import COLUMNS_HINT, SAMPLE_ROWS, Column, Listing, Roles, ring_of
from .header import loose

_PRODUCT_TOLERANCE = 0.05  # OC-48 is 2.488 Gb/s, and is written 2.4 or 2.5


def find_sizes(listing: Listing, roles: Roles, spare: list[Column]) -> None:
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


def find_tallies(columns: list[Column], request: Request) -> tuple[Column, ...]:
    """Columns headed by services. With no line, a lone "OC-48 count" is an amount in the unit of the rate."""

    def gives_sizes(column: Column) -> bool:
        counts = column.service or headers.is_quantity_header(column.header)
        return column.role == "amount" and not counts and "total" not in headers.words(column.header)

    columns = [column for column in columns if column.has_amounts]
    found = tuple(column for column in columns if column.service)
    distinct = len({column.service for column in found}) == len(found)
    return (
        found
        if distinct and not any(map(gives_sizes, columns)) and len(found) > (request.line is None)
        else ()
    )
