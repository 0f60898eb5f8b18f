"""Demand lists: the roles of the columns, the rows that count, their cells, and what else they might mean."""

import re
from dataclasses import replace
from decimal import Decimal
from shlex import quote
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast._support.limits import MAX_LIGHTPATHS
from ringfast.errors import InputError
from ringfast.formats.amounts import Texts, parse_amounts, service_in
from ringfast.formats.cells.scan import number_cells
from ringfast.formats.cells.table import CellTable, NumberText
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands, Nodes
from ringfast.formats.words.answers import SOMEHOW, protection_named
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import is_number, parse_number, unit_in, unit_of
from ringfast.model.circuits import PROTECTIONS
from ringfast.traffic.ledger import places
from ringfast.traffic.rows import UNSTATED, Amounts, Labels, Traffic

from .columns import COLUMNS_HINT, Column, Listing, Roles, names_signal
from .doubts import account_for_columns, doubt_spans, size_columns
from .layout import NO_TRAFFIC
from .limits import limits_in
from .margins import account_for_title
from .picks import picked_rows
from .roles import understand
from .rows import Rows

_WHOLE = re.compile("0|[1-9][0-9]{0,14}")  # which a spreadsheet shows as it is: not 007


def read_demand_list(table: CellTable, request: Request) -> Demands:
    listing, roles = understand(table, request)
    account_for_title(table, listing.header.start, request)
    rows = Rows(listing, roles)
    if not request.columns:
        _refuse_cells_past(listing, roles, rows)
        doubt_spans(listing, roles)
    kept = picked_rows(listing, roles, rows)
    rows.check(kept)
    body = listing.body if kept.all() else listing.body.rows(kept)
    account_for_columns(listing, roles, body)
    return list_demands(body, roles, request)._replace(picked=True)


def list_demands(body: CellTable, roles: Roles, request: Request) -> Demands:
    """The traffic in rows that are all demands."""
    ends = [roles.source.index, roles.target.index]
    codes = body.cells[:, ends].ravel()
    first, pairs = number_cells(codes, len(body.texts))
    nodes = Nodes(
        body.texts[codes[first]].tolist(), lambda node: body.place(first[node] // 2, ends[first[node] % 2])
    )
    unit = unit_in(roles.amount.header) if roles.amount else None
    if roles.amount and roles.unit:
        body, unit = _with_units(body, roles.amount, roles.unit, unit, request)
    columns = size_columns(roles, request) or list(filter(None, [roles.quantity]))

    def place(row: int) -> str:
        filled = [each for each in columns if body.cells[row, each.index]] or columns
        return body.place(row, filled[0].index if filled else None)

    traffic = Traffic(
        pairs.reshape(-1, 2),
        _amounts(Texts.of(body, _size_codes(body, roles, request), place), roles, unit, request),
        place,
        _ids(body, roles.id.index) if roles.id else None,
        listed=True,
        unit=unit,
        quantity=_quantities(body, roles.quantity, request) if roles.quantity else None,
        protection=_protection(body, roles.protection, request) if roles.protection else None,
        details=_details(body, roles, request),
    )
    return Demands(nodes, _tallied(traffic, body, roles, request) if roles.tallies else traffic)


def _details(body: CellTable, roles: Roles, request: Request) -> dict[str, NDArray[Any]]:
    """The columns that each circuit takes over from its row, by the keyword of Instance."""
    details = limits_in(body, roles, request)
    if roles.service:
        cells = Texts.under(body, roles.service.index)
        details["services"] = cells.parsed(lambda text: service_in(text, request) or str(text))
    return details


def _size_codes(body: CellTable, roles: Roles, request: Request) -> Int32s:
    codes = np.zeros(body.height, np.int32)
    for column in size_columns(roles, request):
        codes = np.where(codes > 0, codes, body.cells[:, column.index])
    if roles.service and not (roles.amount or request.rate or request.line):  # each row is one lightpath
        known = body.where(codes, lambda text: names_signal(text, request))
        codes = np.where(known | (codes == 0), codes, codes[known][:1] if known.any() else 0)
    return codes


def _amounts(cells: Texts, roles: Roles, unit: int | None, request: Request) -> Amounts:
    if roles.quantity and not (roles.amount or roles.service):
        cells = cells._replace(texts=["1"])
    amounts, column = parse_amounts(cells, request, unit), roles.amount or roles.service
    if column and amounts.blank.any() and not amounts.blank.all():
        request.ledger.doubt(
            f"{places(amounts.blank[amounts.of_row], cells.place)}: expected a service or an amount, "
            f"but the cell is empty; fill it in, or pass --where {quote(f'{column.flag}!=')}"
        )
    return amounts


def _tallied(bare: Traffic, body: CellTable, roles: Roles, request: Request) -> Traffic:
    """A row of traffic for each cell that counts some circuits of its column's service."""
    counts = np.column_stack([_quantities(body, each, request, tally=True) for each in roles.tallies])
    rows, tallies = np.nonzero(counts)
    used, index = np.unique(tallies, return_inverse=True)

    def place(cell: int) -> str:
        return body.place(rows[cell], roles.tallies[tallies[cell]].index)

    services = Texts([roles.tallies[each].service or "" for each in used], index.astype(np.int32), place)
    return replace(
        bare,
        pairs=bare.pairs[rows],
        amounts=parse_amounts(services, request),
        place=place,
        ids=None if bare.ids is None else bare.ids[rows],
        quantity=counts[rows, tallies],
        protection=None if bare.protection is None else bare.protection[rows],
        details={name: column[rows] for name, column in bare.details.items()},
    )


def _with_units(
    body: CellTable, amount: Column, units: Column, unit: int | None, request: Request
) -> tuple[CellTable, int | None]:
    """Where a column of units has several, write each amount's own after it, or "x" and its service."""
    cells = Texts.under(body, units.index)
    powers = {text: unit_of(f"1 {text}") for text in cells.texts if text}
    sizes = {key(text) if power is None else power for text, power in powers.items()}
    if len(sizes) < 2 and not (request.line and any(service_in(text, request) for text in powers)):
        return body, next((power for power in powers.values() if power is not None), unit)
    for text in (text for text, power in powers.items() if power is None and not service_in(text, request)):
        found = f"expected all amounts in one unit, or in units such as Gbps and OC-48, not {text!r:.60}"
        hint = f"convert them, or if this column is not their unit, pass --ignore {quote(units.flag)}"
        raise InputError(cells.at(cells.texts.index(text), f"{found}; {hint}"))
    pairs, index = np.unique(body.cells[:, [amount.index, units.index]], axis=0, return_inverse=True)
    joined = [
        type(number)(f"{number} {'x ' * (powers[text] is None)}{text}")
        if text and is_number(number)
        else number
        for number, text in body.texts[pairs].tolist()
    ]
    codes = body.cells.copy()
    codes[:, amount.index] = np.where(codes[:, amount.index] > 0, len(body.texts) + index.ravel(), 0)
    return replace(body, cells=codes, texts=np.r_[body.texts, np.fromiter(joined, object, len(joined))]), unit


def _ids(body: CellTable, column: int) -> Labels | None:
    """Whole numbers stay so, in a file if the column has nothing else. A row with no id has its place."""
    texts, index = body.distinct(body.cells[:, column])
    missing = {"", "NaN"} if body.kind == "rows" else {""}
    if missing.issuperset(texts):
        return None
    labels: list[Any] = texts
    if body.kind == "rows":
        labels = [
            int(text) if type(text) is NumberText and text.isdigit() and len(text) < 40 else str(text)
            for text in texts
        ]
    elif all(map(_WHOLE.fullmatch, filter(None, texts))):
        labels = [text and int(text) for text in texts]
    elif body.kind == "sheet":
        labels = list(map(str, texts))
    ids = np.array(labels, object)[index]
    absent = [texts.index(text) for text in missing if text in texts]
    for row in np.flatnonzero(np.isin(index, absent)).tolist():
        ids[row] = body.place(row)
    return ids


def _quantities(body: CellTable, column: Column, request: Request, *, tally: bool = False) -> Int64s:
    """Whole numbers, perhaps written as "2x". In a ``tally``, an empty cell or a dash is 0."""
    cells = Texts.under(body, column.index)

    def figure(text: str) -> str:
        if not text or (tally and text in NO_TRAFFIC):
            return "0" if tally else "1"
        bare = text if is_number(text) else text.strip("xX\u00d7 ") or text
        if parse_number(bare, "a quantity").power is not None:
            raise InputError(f"expected a quantity, not {text!r:.60}")
        return bare

    figures = cells._replace(texts=cells.each(figure))
    found = parse_amounts(figures, Request(decimal=request.decimal, ledger=request.ledger))
    counts = list(map(Decimal.scaleb, map(Decimal, found.digits.tolist()), (-found.places).tolist()))
    for index, count in enumerate(counts):
        if count > MAX_LIGHTPATHS or count % 1:
            fault = f"a whole quantity within the limit of {MAX_LIGHTPATHS:,}"
            raise InputError(cells.at(index, f"expected {fault}, not {cells.texts[index]!r:.60}"))
    if "" in cells.texts and len(cells.texts) > 1 and not tally:
        hint = f"write 1 or 0, or leave such rows out with --where {quote(f'{column.flag}!=')}"
        doubt = f"an empty quantity may be one circuit or none; {hint}"
        request.ledger.doubt(cells.at(cells.texts.index(""), doubt))
    return np.array(list(map(int, counts)), np.int64)[cells.of_cell]


def _protection(body: CellTable, column: Column, request: Request) -> NDArray[np.int8]:
    def code(text: str) -> int:
        if (named := protection_named(text)) is None:
            raise InputError(f"unknown protection {text!r:.60}; write {', '.join(PROTECTIONS)} or SNCP")
        return named

    codes = Texts.under(body, column.index).parsed(code, np.int8)
    if (vague := codes == SOMEHOW).any() and not request.protection:
        row, hint = int(vague.argmax()), "pass --protection upsr or --protection blsr"
        found = f"{body.text(row, column.index)!r:.60} does not say how the circuit is protected"
        request.ledger.doubt(f"{body.place(row, column.index)}: {found}; {hint}")
    codes[vague] = UNSTATED
    return codes


def _refuse_cells_past(listing: Listing, roles: Roles, rows: Rows) -> None:
    """A surplus cell means that a row has shifted, as with a comma in 2,5. Sheets do not shift."""
    body, headed = listing.body, [column.index for column in listing.columns if column.header]
    if body.kind == "sheet" or not rows.demands.any():
        return
    first = np.flatnonzero(body.cells[rows.demands.argmax()]).tolist()
    width = 1 + max(*(headed or first), *(column.index for column in roles.taken().values()))
    for row, column in np.argwhere(body.cells[:, width:] * rows.demands[:, None])[:1].tolist():
        found = f"expected {width} cells, but {body.text(row, width + column)!r:.60} follows them"
        raise body.fault(
            row, None, f"{found}; put quotes round a cell that holds the separator, or {COLUMNS_HINT}"
        )
