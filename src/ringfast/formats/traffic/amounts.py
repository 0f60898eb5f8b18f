"""A column of amounts: numbers, rates such as 10G, services such as OC-48, and so many times any of them."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import pairwise
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Int32s, Int64s
from ringfast.errors import InputError
from ringfast.formats.cells.scan import Spelling, plain_decimals
from ringfast.formats.cells.table import CellTable, NumberText, Texts
from ringfast.formats.request import Request
from ringfast.formats.words.numbers import (
    GIGA,
    UNITS,
    Number,
    is_number,
    parse_number,
    split_times,
    unit_in,
)
from ringfast.model.services import SERVICES, service_named

from .decimal_marks import grouped

FASTEST_WAVELENGTH = 2000  # Gb/s. A rate above it is in a smaller unit.

_SPACED_PRODUCT = re.compile(r"([0-9]{1,9})\s+(\S.*)")
_ETHERNET = re.compile(r"e$", re.IGNORECASE)


class Amounts(NamedTuple):
    """Distinct amounts, each ``digits / 10 ** places`` or blank, and which of them each row has."""

    digits: NDArray[Any]  # 64-bit, or Python's integers where those are too narrow
    places: Int64s  # negative for a multiple of ten
    blank: Bools
    of_row: Int32s
    unit: int | None = None  # the power of ten of their common unit, where the cells have units
    times: Int64s | None = None  # the 2 of "2 x OC-48"
    services: Mapping[int, str] = MappingProxyType({})  # of those that name one
    slots: Mapping[int, int] = MappingProxyType({})  # of those that the line sizes; their digits are 0

    def as_floats(self) -> NDArray[np.float64]:
        with np.errstate(all="ignore"):
            values = np.minimum(self.digits, 10**18).astype(float) * 10.0 ** -self.places.clip(-99, 99)
        return np.asarray((values if self.times is None else values * self.times)[self.of_row])


class _Worded(NamedTuple):
    number: Number
    times: int | None = None
    service: str | None = None
    slots: int | None = None


def no_amounts(rows: int, *, ones: bool = False) -> Amounts:
    """Rows that are all blank, or all 1."""
    return Amounts(np.array([int(ones)]), np.array([0]), np.array([not ones]), np.zeros(rows, np.int32))


def table_amounts(
    table: CellTable, codes: Int32s, place: Callable[[int], str], request: Request, unit: int | None = None
) -> Amounts:
    """The amounts in these cells, whose header may state a ``unit``."""
    separator = "," if table.kind == "rows" else table.separator
    return parse_amounts(Texts(*table.distinct(codes), place, separator), request, unit)


def parse_amounts(cells: Texts, request: Request, header_unit: int | None = None) -> Amounts:
    texts = cells.texts
    digits, places, spellings = plain_decimals(texts)
    blank = np.zeros(len(texts), bool)
    worded: dict[int, _Worded] = {}
    for text in np.flatnonzero(spellings == Spelling.OTHER).tolist():
        try:
            worded[text] = _worded(texts[text] or "0", request)
        except InputError as error:
            raise cells.fault(text, error) from None
        number = worded[text].number
        if number.digits >= 2**62 and digits.dtype != object:
            digits = digits.astype(object)
        digits[text], places[text], spellings[text], _ = number
        blank[text] = not texts[text]
    if NumberText in set(map(type, texts)):
        spellings[[type(text) is NumberText for text in texts]] = Spelling.WHOLE
    places[grouped(cells, spellings, request)] = 0
    times = None
    if products := {text: each.times for text, each in worded.items() if each.times is not None}:
        times = np.ones(len(texts), np.int64)
        times[list(products)] = list(products.values())
    return Amounts(
        digits,
        places,
        blank,
        cells.of_cell,
        _to_one_unit(cells, worded, digits, places, header_unit, request),
        times,
        {text: each.service for text, each in worded.items() if each.service},
        {text: each.slots for text, each in worded.items() if each.slots},
    )


def is_amount(text: str, request: Request) -> bool:
    return is_number(text) or is_number(split_times(text)[1]) or service_in(text, request) is not None


def is_plainly_amount(text: str, request: Request) -> bool:
    """The same, for a cell that may hold a name: E3, T3, FE and GE are as likely to be sites."""
    return is_amount(text, request) and (len(text) > 2 or is_number(text))


def service_in(text: str, request: Request) -> str | None:
    """The service that a cell such as "2 x OC-48" names."""
    named = request.line.service if request.line else service_named
    return named(text) or named(_product(text)[1])


def service_within(text: str, request: Request) -> str | None:
    """The service that a header or title such as "No. of OC-12s" speaks of."""
    parts = re.findall(r"[\w.\-]+", text[:200])
    phrases = [text, *map(" ".join, pairwise(parts)), *parts]
    plain = (phrase.removesuffix("s") for phrase in phrases if len(phrase) > 2 and unit_in(phrase) is None)
    named = request.line.service if request.line else service_named
    return next(filter(None, map(named, plain)), None)


def _product(text: str) -> tuple[int | None, str]:
    times, what = split_times(text)
    if times is None and not is_number(text) and (spaced := _SPACED_PRODUCT.fullmatch(text)):
        return (int(spaced[1]), spaced[2]) if not spaced[2][0].isdigit() else (None, text)
    return times, what


def _worded(text: str, request: Request) -> _Worded:
    line, named = request.line, request.line.service if request.line else service_named
    if line is None and is_number(text):
        return _Worded(parse_number(text))
    times, what = (None, text) if named(text) else _product(text)
    service, numeric = named(what), is_number(what)
    # With a rate, "1G" is so much traffic, while "1GE" is still the service.
    by_rate = request.rate is not None and numeric and not _ETHERNET.search(what)
    if line and service and not by_rate and (line.sizes(service) or request.rate is None):
        return _Worded(parse_number("0"), times, service, line.size(service))
    if service and not numeric:
        rate = parse_number(SERVICES[service].gbps)._replace(spelling=Spelling.WHOLE, power=GIGA)
        return _Worded(rate, times, service)
    if line and not numeric and not text.startswith("="):
        raise InputError(
            f"unknown service {text!r:.60}; write one such as DS3, OC-3 or GbE, "
            "or give its slots with --services"
        )
    number = parse_number(what if numeric else text)
    if line and request.rate is None and number.power is not None:
        raise InputError(
            f"{text!r:.60} is no known service; give what a wavelength carries with --rate, "
            "or its slots with --services"
        )
    return _Worded(number, times, service if line else None)


def _to_one_unit(
    cells: Texts,
    worded: dict[int, _Worded],
    digits: NDArray[Any],
    places: Int64s,
    header_unit: int | None,
    request: Request,
) -> int | None:
    """Shift ``places`` so that all amounts are in one unit, which is then that of the rate."""
    powers = {text: each.number.power for text, each in worded.items() if each.number.power is not None}
    powers = {text: power for text, power in powers.items() if digits[text]}
    if not powers:
        return None
    bare = np.setdiff1d(np.flatnonzero(digits), list(powers))
    if len(bare) and header_unit is None:
        first = next(iter(powers))
        raise cells.fault(
            first,
            f"expected all amounts in one unit, not {cells.texts[first]!r:.60} and "
            f"{cells.texts[bare[0]]!r:.60}; give each amount its unit, or put the unit in the header",
        )
    stated = set(powers.values())
    if (
        len(stated) == 1
        and not len(bare)
        and all(is_number(split_times(cells.texts[text])[1]) for text in powers)
    ):
        return stated.pop()
    unit = unit_of_rate(request.rate) if header_unit is None else header_unit
    for text, power in powers.items():
        places[text] += unit - power
    if request.rate is not None:
        request.ledger.state(f"amounts converted to {UNITS[unit]}, which is taken for the unit of the rate")
    return unit


def unit_of_rate(rate: Decimal | None) -> int:
    """Where a file has no one unit, a rate is in Gb/s, or in the largest unit that makes it a real one."""
    fitting = (power for power in (GIGA, 6, 3) if (rate or 0) <= FASTEST_WAVELENGTH * 10 ** (GIGA - power))
    return next(fitting, 0)
