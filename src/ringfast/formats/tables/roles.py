"""Which column of a demand list has which role: by --columns, by the header, or by what the cells hold."""

from itertools import pairwise

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.amounts import is_value, values_of
from ringfast.formats.cells.header import WIDEST, Header, find_header, recurs
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words import headers
from ringfast.formats.words.headers import end_role, heads_both_ends, role
from ringfast.formats.words.names import header_key
from ringfast.formats.words.numbers import is_number, unit_in
from ringfast.formats.words.vocabulary import IDS, NEVER_TRAFFIC, RATES, names_money, names_unit, says, words
from ringfast.model.services import service_named
from ringfast.traffic.shares import RATE_HINT

from .columns import COLUMNS_HINT, SAMPLE_ROWS, Column, Listing, Roles
from .limits import find_limits
from .margins import names_node, title_rows

GNPY_SERVICE = ("source", "destination", "path bandwidth", "route id")  # the rest are optical settings
_ROWS_COMPARED = 20  # with the first, to tell whether it is a header
_PRODUCT_TOLERANCE = 0.05  # OC-48 is 2.488 Gb/s, and is written 2.4 or 2.5


def list_header(table: CellTable, request: Request) -> Header | None:
    """The first row that has the headers which --columns names, or else those of a source and a target."""
    named = {header_key(name) for name in request.columns.values() if name and not name.isdecimal()}
    found = named and find_header(table, lambda header: named <= set(map(header_key, header.texts)))
    return found or find_header(table, lambda header: _heads_list(table, header, request))


def understand(table: CellTable, request: Request) -> tuple[Listing, Roles]:
    known, start = list_header(table, request), title_rows(table, request)
    worded = not known and _is_header(table, start, request)
    listing = Listing(table, known or Header(start, start + worded, table.row(start) * worded), request)
    if request.columns:
        return listing, _named(listing)
    if set(GNPY_SERVICE) <= set(map(header_key, listing.header.texts)):
        source, target, amount, label = map(listing.called, GNPY_SERVICE)
        return listing, Roles(source, target, amount, label)
    if known:
        return listing, _completed(listing, Roles(_end(listing, "source"), _end(listing, "target")))
    return listing, (None if worded else _in_turn(listing)) or _guessed(listing)


def protection_column(columns: list[Column]) -> Column | None:
    headed = [column for column in columns if headers.is_protection_header(column.header)]
    found = [column for column in headed or columns if column.is_protection]
    return next(iter(found + headed), None)


def service_column(columns: list[Column], *, sure: bool = False) -> Column | None:
    """``sure`` says that there must be one, so that its header is enough and an unknown name is an error."""
    headed = [column for column in columns if headers.is_service_header(column.header)]
    others = [column for column in columns if not says(column.header, IDS)]
    found = [column for column in headed + others if column.services > 0.5]
    found += [column for column in headed if sure and column.sample]
    found += [column for column in others if sure and column.services and column.role != "id"]
    return next(iter(found), None)


def quantity_columns(columns: list[Column]) -> list[Column]:
    # "Circuits" may head names, and "Units" Gbps, but a word under "Qty" is a slip that must be reported.
    found = [each for each in columns if headers.is_quantity_header(each.header) and each.sample]
    found = [each for each in found if each.has_amounts or header_key(each.header) in ("qty", "quantity")]
    sure = [column for column in found if column.role == "amount"]
    return sure or [column for column in found if column.index or not column.is_serial]


def may_be_amounts(column: Column) -> bool:
    """Whether it has numbers under an unknown header. The index of a data frame has no header."""
    index = not column.index and (column.is_serial or not column.header)
    numbers = column.is_numeric or any(map(is_number, column.sample))
    return column.role is None and numbers and not (index or column.is_years or column.is_settled)


def _heads_list(table: CellTable, header: Header, request: Request) -> bool:
    texts, below = [text for text in header.texts if text][:WIDEST], table.filled(header.end)[:WIDEST]
    ends = {text: end[0] for text in texts if (end := end_role(text))}
    if len(set(ends.values())) < 2 or heads_both_ends(below):
        return False
    if heads_both_ends(texts):  # between blanks, a title such as "Traffic from east to west" falls into cells
        return table.separator != " " or len(texts) == len(below) or all(map(role, texts))
    # "Site A, Site B" may be a header or a demand. It is a header if nothing below looks like it.
    if any(is_number(text) or (len(text) > 2 and service_named(text)) for text in texts):
        return False
    if any(names_node(text, table.below(header.end), table.height, request) for text in ends):
        return False
    stems = {word for text in ends for word in words(text) if len(word) > 1}
    numbered = len(texts) == 2 and all(map(is_number, below))
    unlike = stems and not any(stems.intersection(words(text)) for text in below)
    return any(role(text) in ("amount", "id") for text in texts) or bool(below and (numbered or unlike))


def _is_header(table: CellTable, row: int, request: Request) -> bool:
    """Whether the row has only words, also above the amounts or above two columns of numbers."""
    texts, below = table.row(row)[:WIDEST], table.cells[row + 1 : row + _ROWS_COMPARED, :WIDEST]
    if (
        not len(below)
        or any(map(request.on_ring, texts[:2]))
        or any(is_value(each, request) for each in texts)
    ):
        return False
    if table.lines[row] < 0 and not any(recurs(text, table, row) for text in texts):
        return True  # the keys of records, or the columns of a data frame
    numeric = table.where(below, lambda text: is_value(text, request) and text[0] != "=").mean(axis=0)
    over = [column for column, share in enumerate(numeric) if texts[column] and share > 0.5]
    if table.kind == "rows" and not request.columns:  # rows from Python have no unknown headers to guess at
        return len(over) > 1 or (over == [2] and bool(numeric[2] == 1))
    titled_arcs = (
        table.width == 2 and table.separator in (" ", "\t") and not (request.columns or request.format)
    )
    return (len(over) > 1 and not titled_arcs) or (bool(over) and len(table.filled(row)) > 2)


def _named(listing: Listing) -> Roles:
    """The columns that --columns gives. With a line, those of circuits are also found by themselves."""
    request = listing.request
    named = {role: listing.called(name) for role, name in request.columns.items() if name}
    if len(set(named.values())) < len(named):
        raise InputError("--columns names the same column twice")
    roles = Roles(named["source"], named["target"])
    vars(roles).update(named)
    find_limits(listing, roles)
    if roles.amount:
        roles.unit = next((each for each in listing.spare(roles) if each.is_units), None)
    if "protection" not in request.columns and (request.line or request.protection is not None):
        roles.protection = protection_column(listing.spare(roles))
    if request.line and "service" not in request.columns:
        roles.service = service_column(listing.spare(roles))
    if request.line and "quantity" not in request.columns:
        if roles.service and roles.amount and headers.is_quantity_header(roles.amount.header):
            roles.amount, roles.quantity = None, roles.amount
        else:
            roles.quantity = _only(listing, roles, "quantity", quantity_columns(listing.spare(roles)))
    return roles


def _end(listing: Listing, side: str) -> Column:
    """Of several, one whose header is beyond doubt, whose names are on the ring, or that has names."""
    found = [column for column in listing.columns if column.role == side]
    found = [column for column in found if end_role(column.header) == (side, True)] or found
    found = [column for column in found if column.is_on_ring][:1] or found
    found = [column for column in found if says(column.header, "name")] or found
    if len(found) > 1:
        listed = " and ".join(column.name for column in found[:5])
        raise InputError(f"{listing.place}: the {side} could be any of {listed}; {COLUMNS_HINT}")
    return found[0]


def _only(listing: Listing, roles: Roles, what: str, found: list[Column]) -> Column | None:
    if len(found) > 1:
        listed = " and ".join(column.name for column in found[:8])
        listing.doubt(
            f"the {what} could be any of {listed}; name one, as in {roles.flag(**{what: found[0]})}"
        )
        for column in found:
            column.is_settled = True
    return next(iter(found), None)


def _completed(listing: Listing, roles: Roles) -> Roles:
    """The other columns, by their headers, and where those do not say, by their cells."""
    request, last = listing.request, max(column.index for column in listing.columns if column.header)

    def spare() -> list[Column]:  # in a text, a cell past the header belongs to a row that has shifted
        return [each for each in listing.spare(roles) if each.index <= last or listing.body.kind != "text"]

    find_limits(listing, roles)
    if request.line or request.protection is not None:
        roles.protection = protection_column(spare())
    roles.unit = next((each for each in spare() if each.is_units), None)
    rest = [column for column in spare() if column.role == "amount" or not column.is_protection]
    sized = any(each.role == "amount" and not headers.is_quantity_header(each.header) for each in rest)
    roles.service = service_column(
        [each for each in rest if each.role != "amount"], sure=bool(request.line) and not sized
    )
    ids = sorted(
        (each for each in spare() if each.role == "id"), key=lambda each: headers.id_rank(each.header)
    )
    roles.id = next(iter(ids), None)
    roles.tallies = () if roles.service else _tallies(rest, request)
    if not roles.tallies:
        _find_sizes(listing, roles, [column for column in rest if column is not roles.service])
    if roles.id in roles.summed:
        roles.id = next((each for each in ids if each in spare()), None)
    if roles.amount is None:
        roles.unit = None
    elif request.line is None:
        roles.service = None
    labels = [
        each for each in spare() if roles.sized and words(each.header) == ("demand",) and not each.has_amounts
    ]
    if roles.service and roles.service.role == "id" and not request.line:  # a lightpath has no other label
        labels.append(roles.service)
    roles.id = roles.id or next(iter(labels), None)
    return roles


def _tallies(columns: list[Column], request: Request) -> tuple[Column, ...]:
    """Columns headed by services. With no line, a lone "OC-48 count" is an amount in the unit of the rate."""
    found = tuple(column for column in columns if column.has_amounts and column.service)
    others = [each for each in columns if each.role == "amount" and each.has_amounts and each not in found]
    sized = any(
        not headers.is_quantity_header(each.header) and not says(each.header, "total") for each in others
    )
    distinct = len({column.service for column in found}) == len(found)
    return found if distinct and not sized and len(found) > (request.line is None) else ()


def _find_sizes(listing: Listing, roles: Roles, spare: list[Column]) -> None:
    """The size of a row's circuits, and their quantity. A quantity with no size is the amount itself."""
    request, quantities = listing.request, quantity_columns(spare)
    rest = [column for column in spare if column not in quantities]
    sizes = [column for column in rest if column.role == "amount" and column.has_amounts]
    sizes = [column for column in sizes if not names_money(column.header)] or sizes
    quantity = _only(listing, roles, "quantity", quantities)
    if not (sizes or roles.service) and (request.rate or request.line or not quantity):  # such as "Line rate"
        sizes = [each for each in rest if each.role != "id" and each.has_amounts and says(each.header, RATES)]
        sizes = [each for each in sizes if not (says(each.header, NEVER_TRAFFIC) or each.picker)]
    if quantity and not (sizes or roles.service or request.line) and request.rows != "circuits":
        sizes, quantity = [quantity], None
    if quantity:
        plain = [each for each in sizes if not _is_product(listing, each, [*sizes, roles.service], quantity)]
        if plain or not sizes or (roles.service and request.line):
            sizes = plain
        elif request.line:
            listing.doubt(f"{sizes[0].name} is a total over {quantity.name}; give each circuit's size")
        else:
            quantity.is_settled, quantity = True, None
    if not (sizes or quantity or roles.service):
        hinted = [each for each in rest if each.is_numeric and each.role != "amount" and _hints_at_rate(each)]
        sizes = list(filter(may_be_amounts, rest)) or hinted
        roles.id = None if roles.id in sizes else roles.id
        if len(sizes) == 1:
            listing.doubt(
                f"{sizes[0].name} is not a known header; if it is the traffic, pass "
                f"{roles.flag(amount=sizes[0])}, and if each row is one lightpath, {roles.flag()}"
            )
        sizes = sizes or [column for column in rest if column.role == "amount"][:1]
    roles.quantity = quantity
    roles.amount = _only(listing, roles, "amount", sizes)
    if roles.amount and quantity and not (request.rate or request.line or roles.amount.services):
        raise InputError(
            f"{listing.place}: the amount could be any of {roles.amount.name} and {quantity.name}; "
            f"to multiply them, {RATE_HINT}, or else {COLUMNS_HINT}"
        )


def _hints_at_rate(column: Column) -> bool:
    """As "Gbps to date" and "Ref traffic" do."""
    rated = names_unit(column.header) or says(column.header, RATES - {"demand"})
    return rated and not (column.is_serial or column.is_settled or names_money(column.header))


def _is_product(listing: Listing, total: Column, factors: list[Column | None], quantity: Column) -> bool:
    """Whether a column is another times the quantity, and so must not be multiplied again."""
    top = listing.body.cells[:SAMPLE_ROWS]

    def values(column: Column) -> np.ndarray:
        return values_of(listing.body, top[top[:, quantity.index] > 0, column.index], listing.request)

    scales = (1, 1000) if unit_in(total.header) is not None else (1,)  # services are sized in Gb/s
    sizes = [values(each) for each in factors if each and each is not total]
    products = (scale * size * values(quantity) for size in sizes for scale in scales)
    shown = (values(quantity) > 1).any() and values(total).any()
    return says(total.header, "total") or bool(
        shown and any(np.allclose(values(total), each, _PRODUCT_TOLERANCE) for each in products)
    )


def _in_turn(listing: Listing) -> Roles | None:
    """With no header: source, target and amount; from Python, also an id."""
    body, columns = listing.body, [column for column in listing.columns if column.sample]
    if len(columns) < 2:
        found = f"found one column: {body.filled(0)[0]!r:.60}"
        raise InputError(f"{listing.place}: expected a demand list or a matrix, but {found}")
    roles, rest = Roles(columns[0], columns[1]), [*columns[2:], None, None]
    if body.kind == "rows":
        roles.amount, roles.id = (
            (None, rest[0]) if rest[0] and rest[0].number == "4" and not rest[1] else rest[:2]
        )
        return roles if len(body.filled(0)) <= 4 else None
    blanks = body.separator in (" ", "\t") and listing.request.format != "list"
    rows = [body.filled(row) for row in range(1, min(body.height, _ROWS_COMPARED))]
    if blanks and rows and all(len(row) == 2 and all(map(is_number, row)) for row in rows):
        listing.doubt(
            'two numbers a line make an arc list, under a line "NODES ARCS"; for pairs, pass --format list'
        )
    elif len(columns) == 2 and columns[1].is_numeric and not (columns[0].is_numeric or columns[1].is_on_ring):
        listing.doubt(
            "if the numbers beside the names are amounts, each row needs a target; if not, pass --columns 1,2"
        )
    roles.amount = rest[0]
    return roles if len(body.filled(0)) <= 3 else None


def _guessed(listing: Listing) -> Roles:
    """Two neighbouring columns of the same names, and one of amounts, for the user to confirm."""
    columns = [column for column in listing.columns if column.sample]
    columns = columns[len(columns) > 3 and columns[0].is_serial :]
    pairs = [
        (one, other)
        for one, other in pairwise(columns)
        if one.keys & other.keys or (one.is_on_ring and other.is_on_ring)
    ]
    found = "no known header names the source and the target"
    if listing.header.texts:
        found += f" in {listing.table.filled(listing.header.start)!r:.200}"
    if not pairs:
        raise InputError(f"{listing.place}: {found}; {COLUMNS_HINT}")
    ends = max(pairs, key=lambda ends: (ends[0].is_on_ring, not ends[0].is_numeric))
    amounts = [each for each in columns if each.has_amounts and each.role != "other" and not each.is_years]
    roles = Roles(*ends, next((each for each in amounts if each not in ends), None))
    hint = ", or if this is a matrix, --format matrix" * roles.source.is_numeric
    listing.doubt(f"{found}; if these are the ends and the amount, pass {roles.flag()}{hint}")
    return roles
