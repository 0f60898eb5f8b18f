"""A column of amounts: numbers, rates such as 10G, services such as OC-48, and so many times any of them."""

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Bytes, Floats, Int32s
from ringfast.errors import InputError
from ringfast.model.services import SERVICES, service_named
from ringfast.traffic.rows import UNITS, Amounts

from .cells.scan import Spelling, plain_decimals
from .cells.table import CellTable, NumberText
from .request import Request
from .words import numbers
from .words.numbers import GIGA, Number, is_number, parse_number, split_times

FASTEST_WAVELENGTH = 2000  # Gb/s. A rate above it is in a smaller unit.
ROUNDED = 0.01  # how far a total may be from the sum of amounts that are shown rounded
_SPACED_PRODUCT = re.compile(r"([0-9]{1,9})\s+(\D.*)")


class Texts(NamedTuple):
    """The distinct texts of some cells, each cell's index among them, and where the k-th cell stands."""

    texts: list[str]
    of_cell: Int32s
    place: Callable[[int], str]
    pointed: bool = True  # their file has commas between cells, or is a program's: 1.234 has a decimal point

    @classmethod
    def of(cls, table: CellTable, codes: Int32s, place: Callable[[int], str]) -> "Texts":
        return cls(*table.distinct(codes), place, table.kind == "rows" or table.separator == ",")

    @classmethod
    def under(cls, table: CellTable, column: int) -> "Texts":
        return cls.of(table, table.cells[:, column], lambda row: table.place(row, column))

    def at(self, text: int, message: object) -> str:
        return f"{self.place(int((self.of_cell == text).argmax()))}: {message}"

    def each(self, parse: Callable[[str], Any]) -> list[Any]:
        """The value of each distinct text. A fault gets the place of its first cell."""
        values = []
        for index, text in enumerate(self.texts):
            try:
                values.append(parse(text))
            except InputError as error:
                raise InputError(self.at(index, error)) from None
        return values

    def parsed(self, parse: Callable[[str], Any], kind: type = object) -> NDArray[Any]:
        """The value of each cell."""
        return np.asarray(np.array(self.each(parse), kind)[self.of_cell])


class _Worded(NamedTuple):
    number: Number
    times: int | None = None
    service: str | None = None
    slots: int | None = None


def parse_amounts(cells: Texts, request: Request, header_unit: int | None = None) -> Amounts:
    texts = cells.texts
    digits, places, spellings = plain_decimals(texts)
    if digits.max(initial=0) >= 10**15:
        digits, places = numbers.without_noise(digits, places)
    blank, times, worded = np.zeros(len(texts), bool), np.ones(len(texts), np.int64), {}
    for text in np.flatnonzero(spellings == Spelling.OTHER).tolist():
        try:
            each = worded[text] = _worded(texts[text] or "0", request)
        except InputError as error:
            raise InputError(cells.at(text, error)) from None
        if each.number.digits >= 2**62:
            digits = digits.astype(object, copy=False)
        digits[text], places[text], spellings[text], _ = each.number
        blank[text], times[text] = not texts[text], 1 if each.times is None else each.times
    if NumberText in set(map(type, texts)):
        spellings[[type(text) is NumberText for text in texts]] = Spelling.WHOLE
    places[_grouped(cells, spellings, request)] = 0
    amounts = Amounts(
        *(digits, places, blank, cells.of_cell),
        times=times if any(each.times is not None for each in worded.values()) else None,
        services={text: each.service for text, each in worded.items() if each.service},
        slots={text: each.slots for text, each in worded.items() if each.slots},
    )
    powers = {text: each.number.power for text, each in worded.items() if digits[text]}
    stated = {text: power for text, power in powers.items() if power is not None}
    return _in_one_unit(amounts, cells, stated, header_unit, request) if stated else amounts


def values_of(table: CellTable, codes: Int32s, request: Request) -> Floats:
    """The cells as floats, with 0 for a word. All are 0 if one is faulty: reading in earnest will name it."""
    plain, cells = Request(decimal=request.decimal), Texts.of(table, codes, str)
    texts = [text if is_amount(text, plain) else "" for text in cells.texts]
    try:
        found = parse_amounts(cells._replace(texts=texts), plain, GIGA)
    except InputError:
        return np.zeros(codes.shape)
    values = np.minimum(found.digits, 10**18).astype(float) * 10.0 ** -found.places.clip(-99, 99)
    return np.asarray((values if found.times is None else values * found.times)[cells.of_cell])


def adds_up(total: Floats | float, sums: Floats | float, *, rounded: bool = False) -> bool:
    """Whether the totals are those sums, and are not all 0."""
    return bool(np.any(total)) and bool(np.allclose(sums, total, rtol=ROUNDED if rounded else 1e-6, atol=0))


def is_amount(text: str, request: Request) -> bool:
    return is_number(text) or is_number(split_times(text)[1]) or service_in(text, request) is not None


def is_value(text: str, request: Request | None = None) -> bool:
    """The same, or a formula, for a cell that may hold a name: E3, T3 and GE are as likely to be sites."""
    return is_number(text) or text[:1] == "=" or (len(text) > 2 and is_amount(text, request or _NO_FLAGS))


def service_in(text: str, request: Request) -> str | None:
    """The service that a cell such as "2 x OC-48" names."""
    named = request.line.service if request.line else service_named
    return named(text) or named(_product(text)[1])


def service_within(text: str, request: Request) -> str | None:
    """The service that a header or title such as "No. of OC-12s" speaks of."""
    parts = re.findall(r"[\w.\-]+", text[:200])
    phrases = [each for each in (text, *map(" ".join, pairwise(parts)), *parts) if len(each) > 2]
    named = request.line.service if request.line else service_named
    found = (named(each.removesuffix("s")) for each in phrases if numbers.unit_in(each) is None)
    return next(filter(None, found), None)


def unit_of_rate(rate: Decimal | None) -> int:
    """Where a file has no one unit, a rate is in Gb/s, or in the largest unit that makes it a real one."""
    return next(
        (power for power in (GIGA, 6, 3) if (rate or 0) <= FASTEST_WAVELENGTH * 10 ** (GIGA - power)), 0
    )


def _product(text: str) -> tuple[int | None, str]:
    times, what = split_times(text)
    if times is None and not is_number(text) and (spaced := _SPACED_PRODUCT.fullmatch(text)):
        return int(spaced[1]), spaced[2]
    return times, what


def _worded(text: str, request: Request) -> _Worded:
    line, named = request.line, request.line.service if request.line else service_named
    if line is None and is_number(text):
        return _Worded(parse_number(text))
    times, what = (None, text) if named(text) else _product(text)
    service, numeric = named(what), is_number(what)
    # With a rate, "1G" is so much traffic, while "1GE" is still the service.
    by_rate = request.rate and numeric and what[-1] not in "eE"
    if line and service and not by_rate and (line.sizes(service) or not request.rate):
        return _Worded(parse_number("0"), times, service, line.size(service))
    if service and not numeric:
        rate = parse_number(SERVICES[service].gbps)._replace(spelling=Spelling.WHOLE, power=GIGA)
        return _Worded(rate, times, service)
    hint = "or give its slots with --services"
    if line and not numeric and not text.startswith("="):
        raise InputError(f"unknown service {text!r:.60}; write one such as DS3, OC-3 or GbE, {hint}")
    number = parse_number(what if numeric else text)
    if line and not request.rate and number.power is not None:
        raise InputError(
            f"{text!r:.60} is no known service; say what a wavelength carries with --rate, {hint}"
        )
    return _Worded(number, times, service if line else None)


def _grouped(cells: Texts, spellings: Bytes, request: Request) -> Bools:
    """Which texts use their one mark to set off thousands, judging by the flag or by the other texts."""
    kinds = set(np.unique(spellings).tolist())
    for other in {".", ","} - {request.decimal} if request.decimal else ():
        for text in np.flatnonzero(spellings == numbers.MARKS[other])[:1].tolist():
            found = f"expected {request.decimal!r} as the decimal mark, not {cells.texts[text]!r:.60}"
            raise InputError(cells.at(text, found))
    open_, whole = spellings >= Spelling.MAYBE_GROUPED, np.flatnonzero(spellings == Spelling.WHOLE)[:100]
    # No number format writes 20.000 beside 500, if the point is a decimal point.
    padded = any(cells.texts[text].endswith("00") for text in np.flatnonzero(open_)[:100].tolist())
    pointed = cells.pointed and "," not in map(numbers.open_mark, kinds)
    usual = pointed and not (padded and any(cells.texts[text].strip("0") for text in whole.tolist()))
    mark = request.decimal or numbers.decimal_mark(kinds, "." if usual else None)
    if mark is None and open_.any():
        found = f"the mark in {cells.texts[open_.argmax()]!r:.60} may be a decimal mark or set off thousands"
        hint = "say which is the decimal mark with --decimal point or --decimal comma"
        request.ledger.doubt(cells.at(int(open_.argmax()), f"{found}; {hint}"))
    return np.asarray(open_ & (spellings != numbers.MARKS.get(mark or "", 0) + Spelling.MAYBE_GROUPED))


def _in_one_unit(
    amounts: Amounts, cells: Texts, powers: dict[int, int], header_unit: int | None, request: Request
) -> Amounts:
    """Shift the amounts that have units so that all are in one, which is then that of the rate."""
    bare, first = np.setdiff1d(np.flatnonzero(amounts.digits), list(powers)), next(iter(powers))
    if len(bare) and header_unit is None:
        found = f"expected all amounts in one unit, not {cells.texts[first]!r:.60} and bare numbers"
        raise InputError(
            cells.at(first, f"{found}; give each amount its unit, or put the unit in the header")
        )
    written = all(is_number(split_times(cells.texts[text])[1]) for text in powers)
    if len(set(powers.values())) == 1 and written and not len(bare):
        return amounts._replace(unit=powers[first])
    unit = unit_of_rate(request.rate) if header_unit is None else header_unit
    for text, power in powers.items():
        amounts.places[text] += unit - power
    if request.rate:
        request.ledger.state(f"amounts converted to {UNITS[unit]}, which is taken for the unit of the rate")
    return amounts._replace(unit=unit)


_NO_FLAGS = Request()
