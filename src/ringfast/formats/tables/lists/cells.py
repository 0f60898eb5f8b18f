"""The cells of a list's demands as Traffic, once each column has its role."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast._support.limits import MAX_LIGHTPATHS
from ringfast.errors import InputError
from ringfast.formats.cells.scan import number_cells
from ringfast.formats.cells.table import CellTable, Texts
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import (
    Amounts,
    no_amounts,
    parse_amounts,
    service_in,
    table_amounts,
)
from ringfast.formats.traffic.rows import Labels, Nodes, Traffic
from ringfast.formats.words.headers import is_slots_header
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import NO_RESULT, is_number, unit_in, unit_of
from ringfast.formats.words.protection import SOMEHOW, UNSTATED, protection_named
from ringfast.model.circuits import PROTECTIONS

from .columns import COLUMNS_HINT, Column, Roles, names_signal


def list_traffic(body: CellTable, roles: Roles, request: Request) -> Traffic:
    """The traffic in rows that are all demands."""
    if roles.tallies:
        return _tallied(body, roles, request)
    nodes, pairs = _ends(body, [roles.source.index, roles.target.index])
    unit = unit_in(roles.amount.header) if roles.amount else None
    if roles.amount and roles.unit:
        body, unit = _with_units(body, roles.amount, roles.unit, unit, request)
    amounts, place = _amounts(body, roles, unit, request)
    return Traffic(
        nodes,
        pairs,
        amounts,
        place,
        _ids(body, roles.id.index) if roles.id else None,
        listed=True,
        unit=unit,
        quantity=_quantities(body, roles.quantity.index, request) if roles.quantity else None,
        services=_services(body, roles.service.index, request) if roles.service else None,
        protection=_protection(body, roles.protection.index, request) if roles.protection else None,
    )


def _tallied(body: CellTable, roles: Roles, request: Request) -> Traffic:
    """A row of traffic for each cell that counts some circuits of its column's service."""
    bare = list_traffic(
        body, Roles(roles.source, roles.target, id=roles.id, protection=roles.protection), request
    )
    counts = np.column_stack([_quantities(body, each.index, request, blank=0) for each in roles.tallies])
    rows, tallies = np.nonzero(counts)

    def place(cell: int) -> str:
        return body.place(rows[cell], roles.tallies[tallies[cell]].index)

    used, index = np.unique(tallies, return_inverse=True)
    services = Texts([roles.tallies[each].service or "" for each in used], index.astype(np.int32), place)
    return replace(
        bare,
        pairs=bare.pairs[rows],
        amounts=parse_amounts(services, request),
        place=place,
        ids=None if bare.ids is None else bare.ids[rows],
        quantity=counts[rows, tallies],
        protection=None if bare.protection is None else bare.protection[rows],
    )


def _ends(body: CellTable, ends: list[int]) -> tuple[Nodes, Int32s]:
    cells = body.pairs(*ends).ravel()
    first, index = number_cells(cells, len(body.texts))

    def place(node: int) -> str:
        row, end = divmod(int(first[node]), 2)
        return body.place(row, ends[end])

    return Nodes(body.texts[cells[first]].tolist(), place), index.reshape(-1, 2)


def size_columns(roles: Roles, request: Request) -> list[Column]:
    """Where a row's size comes from, and where if that cell is empty."""
    columns = list(filter(None, (roles.amount, roles.service)))
    explicit = (
        request.rate
        or request.columns.get("amount")
        or (roles.amount and is_slots_header(roles.amount.header))
    )
    return columns if explicit else columns[::-1]


def _amounts(
    body: CellTable, roles: Roles, unit: int | None, request: Request
) -> tuple[Amounts, Callable[[int], str]]:
    columns = [column.index for column in size_columns(roles, request)]
    if not columns:
        quantity = roles.quantity.index if roles.quantity else None
        return no_amounts(body.height, ones=quantity is not None), lambda row: body.place(row, quantity)
    codes = body.cells[:, columns[0]]
    if len(columns) > 1:
        codes = np.where(codes > 0, codes, body.cells[:, columns[1]])
    if not (roles.amount or request.rate or request.line):  # each is one lightpath, whatever it is called
        codes = np.where(body.where(codes, lambda text: names_signal(text, request)), codes, 0)

    def place(row: int) -> str:
        return body.place(row, next((column for column in columns if body.cells[row, column]), columns[0]))

    return table_amounts(body, codes, place, request, unit), place


def _with_units(
    body: CellTable, amount: Column, units: Column, unit: int | None, request: Request
) -> tuple[CellTable, int | None]:
    """Where a column of units has several, write each amount's own after it, or "x" and its service."""
    texts, _ = body.distinct(body.cells[:, units.index])
    powers = {text: unit_of(f"1 {text}") for text in texts if text}
    sizes = {key(text) if power is None else power for text, power in powers.items()}
    if len(sizes) < 2 and not (request.line and any(service_in(text, request) for text in powers)):
        return body, next((power for power in powers.values() if power is not None), unit)
    for text in (text for text, power in powers.items() if power is None and not service_in(text, request)):
        row = int(body.where(body.cells[:, units.index], text.__eq__).argmax())
        raise body.fault(
            row,
            units.index,
            f"expected all amounts in one unit, or in units such as Gbps and OC-48, not {text!r:.60}; "
            f"convert them, or if this column is not their unit, {COLUMNS_HINT}",
        )
    pairs, index = np.unique(body.cells[:, [amount.index, units.index]], axis=0, return_inverse=True)
    joined = [
        type(number)(f"{number} {'x ' * (powers[text] is None)}{text}")
        if text and is_number(number)
        else number
        for number, text in body.texts[pairs].tolist()
    ]
    cells = body.cells.copy()
    cells[:, amount.index] = np.where(cells[:, amount.index] > 0, len(body.texts) + index.ravel(), 0)
    return replace(body, cells=cells, texts=np.r_[body.texts, np.fromiter(joined, object, len(joined))]), unit


def _ids(body: CellTable, column: int) -> Labels | None:
    codes = body.cells[:, column]
    missing = body.where(codes, {"", "NaN"}.__contains__) if body.kind == "rows" else codes == 0
    if missing.all():
        return None
    ids = body.texts[codes]
    for row in np.flatnonzero(missing).tolist():
        ids[row] = body.place(row)
    return ids


def _quantities(body: CellTable, column: int, request: Request, *, blank: int = 1) -> Int64s:
    """Whole numbers, perhaps written as "2x". An empty cell counts as ``blank``."""
    texts, index = body.distinct(body.cells[:, column])
    texts = ["0" if text in ("-", "\u2013") and not blank else text for text in texts]
    bare = [text if is_number(text) else text.strip("xX\u00d7 ") or text for text in texts]
    cells = Texts(bare, index, lambda row: body.place(row, column), body.separator or ",")
    counts = []
    for text in [text for text, each in enumerate(bare) if each and (not is_number(each) or unit_of(each))][
        :1
    ]:
        hint = f", {NO_RESULT}" * (bare[text][0] == "=")
        raise cells.fault(text, f"expected a quantity, not {texts[text]!r:.60}{hint}")
    amounts = parse_amounts(cells, Request(decimal=request.decimal, ledger=request.ledger))
    for text, (digits, places) in enumerate(
        zip(amounts.digits.tolist(), amounts.places.tolist(), strict=True)
    ):
        count, over = divmod(digits * 10 ** max(0, -places), 10 ** max(0, places))
        if over or count > MAX_LIGHTPATHS:
            fault = "a whole quantity" if over else f"a quantity within the limit of {MAX_LIGHTPATHS:,}"
            raise cells.fault(text, f"expected {fault}, not {texts[text]!r:.60}")
        counts.append(count if bare[text] else blank)
    if blank and "" in texts and len(texts) > 1:
        request.ledger.doubt(
            f"{cells.where(texts.index(''))}: an empty quantity was read as 1; for none, write 0"
        )
    return np.array(counts, np.int64)[index]


def _services(body: CellTable, column: int, request: Request) -> Labels:
    texts, index = body.distinct(body.cells[:, column])
    return np.array([service_in(text, request) or str(text) for text in texts], object)[index]


def _protection(body: CellTable, column: int, request: Request) -> NDArray[np.int8]:
    texts, index = body.distinct(body.cells[:, column])
    cells = Texts(texts, index, lambda row: body.place(row, column))
    codes = list(map(protection_named, texts))
    if None in codes:
        text = codes.index(None)
        raise cells.fault(
            text, f"unknown protection {texts[text]!r:.60}; write {', '.join(PROTECTIONS)} or SNCP"
        )
    if SOMEHOW in codes and not request.protection:
        text = codes.index(SOMEHOW)
        raise InputError(
            f"{cells.where(text)}: {texts[text]!r:.60} does not say how the circuit is protected; "
            "write upsr or blsr, or pass one of them as --protection"
        )
    return np.array([UNSTATED if code == SOMEHOW else code for code in codes], np.int8)[index]
