"""Amounts as exact shares of a wavelength, or of one of its slots."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Bytes, Int64s
from ringfast._support.limits import MAX_LIGHTPATHS
from ringfast.errors import InputError
from ringfast.formats.ledger import counted, listing
from ringfast.formats.request import Request
from ringfast.formats.words.numbers import UNITS
from ringfast.formats.words.protection import UNSTATED
from ringfast.model.circuits import Protection, size_fault

from .amounts import Amounts
from .rows import Traffic

RATE_HINT = "give the traffic that one wavelength carries, in the file's own unit, with --rate"
LINE_HINT = "to let circuits share wavelengths, give the line, as in --line OC-192"
_PAST_ANY_LIMIT = 2**31  # larger counts are cut to this, so that their sums stay within 64 bits


class Shares(NamedTuple):
    """Each row's amount, as ``whole + rest / one`` wavelengths, or with a line as so many slots."""

    whole: Int64s
    rest: NDArray[Any]
    one: int

    def rounded_up(self) -> Int64s:
        return np.asarray(self.whole + (self.rest > 0))

    def scaled(self, times: Int64s | None, factor: Fraction = Fraction(1)) -> "Shares":
        if times is None and factor == 1:
            return self
        times = np.ones(1, np.int64) if times is None else times
        one = self.one * factor.denominator
        largest = (
            (int(self.whole.max(initial=0)) + 1) * self.one * int(times.max(initial=1)) * factor.numerator
        )
        kind = _kind(max(largest, self.one * factor.numerator, one * (len(self.whole) + 1)))
        units: NDArray[Any] = (self.whole.astype(kind) * self.one + self.rest.astype(kind)) * times.astype(
            kind
        )
        return _divided(units * factor.numerator, one)

    def total(self) -> Fraction:
        return int(self.whole.sum()) + Fraction(int(self.rest.sum()), self.one)


def shares_of(traffic: Traffic, between_nodes: Bools, request: Request) -> Shares:
    """The share of one circuit of each row. A row from a node to itself has none."""
    amounts = _as_meant(traffic, request)
    per = (
        Fraction(1)
        if request.rate is None
        else Fraction(request.rate) / (request.line.slots if request.line else 1)
    )
    units, one = _common_scale(amounts, per, len(traffic.pairs))
    whole, rest, _ = _divided(units, one)
    whole[amounts.blank] = 1
    whole[list(amounts.slots)] = list(amounts.slots.values())
    rows = amounts.of_row
    shares = Shares(whole.take(rows), rest.take(rows) if rest.any() else np.zeros(len(rows), rest.dtype), one)
    if not between_nodes.all():
        loops = np.flatnonzero(~between_nodes & (shares.rounded_up() > 0))
        places = list(map(traffic.place, loops[:3]))
        request.ledger.leave_out("traffic from a node to itself", places, count=len(loops), warn=True)
        shares.whole[loops] = shares.rest[loops] = 0
    if request.rate is None and shares.rest.any():
        raise InputError(
            f"{traffic.place(int((shares.rest > 0).argmax()))}: expected a whole number of "
            f"{'slots' if request.line else 'lightpaths'}; if the amounts are traffic, {RATE_HINT}"
        )
    refuse_too_many(shares, traffic)
    _state_total(traffic, amounts, shares, per, request)
    return shares


def refuse_too_many(shares: Shares, traffic: Traffic) -> None:
    if shares.whole.max(initial=0) > MAX_LIGHTPATHS:
        place = traffic.place(int(shares.whole.argmax()))
        raise InputError(
            f"{place}: this amount is past the limit of {MAX_LIGHTPATHS:,} lightpaths; {RATE_HINT}"
        )


def refuse_misfits(traffic: Traffic, sizes: Int64s, protection: Bytes | None, request: Request) -> None:
    """Each row's circuits, of so many slots, must fit a wavelength under their protection."""
    capacity = request.line.slots if request.line else 1
    room = (
        capacity if protection is None else np.where(protection == Protection.BLSR, capacity // 2, capacity)
    )
    for row in np.flatnonzero(sizes > room)[:1].tolist():
        fault = size_fault(int(sizes[row]), 0 if protection is None else protection[row], capacity)
        if request.line is None:
            fault = "a blsr fills only half a wavelength, and so needs --line; or protect lightpaths by upsr"
        elif sizes[row] > capacity and int(traffic.amounts.of_row[row]) not in traffic.amounts.slots:
            fault = f"{fault} with --rows traffic" + f"; if the amounts are not slots, {RATE_HINT}" * (
                not request.rate
            )
        raise InputError(f"{traffic.place(row)}: {fault}")


def protection_of(traffic: Traffic, request: Request) -> Bytes | None:
    """Each row's protection: its own, or else that of --protection."""
    if traffic.protection is None:
        return np.full(len(traffic.pairs), request.protection, np.uint8) if request.protection else None
    unstated = traffic.protection == UNSTATED
    if request.protection is not None and not unstated.any():
        request.ledger.state("every row states its protection, so --protection changes none")
    return np.where(unstated, request.protection or 0, traffic.protection).astype(np.uint8)


def _as_meant(traffic: Traffic, request: Request) -> Amounts:
    """The amounts, or 1 for each where they name circuits and nothing says what a wavelength carries."""
    amounts, ledger = traffic.amounts, request.ledger
    if request.rate is not None:
        if amounts.services and request.line is None:
            text = next(iter(amounts.services))
            ledger.doubt(
                f"{traffic.place(int((amounts.of_row == text).argmax()))}: each service was read as its bit "
                f"rate, and each pair of sites gets lightpaths of its own; {LINE_HINT}"
            )
        return amounts
    named = amounts.services or traffic.services is not None or traffic.copies() is not None
    if traffic.needs_rate or (amounts.unit is not None and not named):
        raise InputError(
            f"the amounts are traffic, not counts of {'slots' if request.line else 'lightpaths'}; {RATE_HINT}"
        )
    if request.line and traffic.unit is not None and amounts.digits.any():
        ledger.doubt(
            f"the amounts were read as slots, though their header says {UNITS[traffic.unit]}; {RATE_HINT}"
        )
    if amounts.unit is None:
        return amounts
    ledger.doubt(f"each circuit was read as one lightpath, whatever its service; {LINE_HINT}, or {RATE_HINT}")
    return amounts._replace(
        digits=(amounts.digits > 0).astype(np.int64), places=0 * amounts.places, unit=None
    )


def _common_scale(amounts: Amounts, per: Fraction, rows: int) -> tuple[NDArray[Any], int]:
    """The distinct amounts and ``per`` as whole multiples of one unit: in 64 bits where sums fit."""
    digits, places = amounts.digits, amounts.places
    most, least = int(places.max(initial=0)), int(places.min(initial=0))
    one = per.numerator * 10**most
    factors = [per.denominator * 10**shift for shift in range(most - least + 1)]
    kind = _kind(max(int(digits.max(initial=1)) * factors[-1], factors[-1], one * (rows + 1)))
    return digits.astype(kind) * np.array(factors, kind)[most - places], one


def _kind(largest: int) -> type:
    return np.int64 if largest < 2**62 else object


def _divided(units: NDArray[Any], one: int) -> Shares:
    return Shares(np.minimum(units // one, _PAST_ANY_LIMIT).astype(np.int64), units % one, one)


def _state_total(traffic: Traffic, amounts: Amounts, shares: Shares, per: Fraction, request: Request) -> None:
    everything = shares.scaled(traffic.copies())
    demands = counted(int(np.count_nonzero((everything.whole > 0) | (everything.rest > 0))), "demand")
    total, unit = everything.total(), traffic.unit if amounts.unit is None else amounts.unit
    mixed = amounts.blank.any() and not amounts.blank.all()
    blank = np.flatnonzero(mixed and amounts.blank[amounts.of_row] & (everything.whole > 0))
    counts = "slots" if request.line else "lightpaths"
    if request.rate is None or amounts.slots or amounts.blank.all():
        request.ledger.state(f"{demands}, {_shown(total)} {counts[: -1 if total == 1 else None]} in all")
    else:
        total = (total - int(everything.whole[blank].sum())) * per
        request.ledger.state(
            f"{demands}, {_shown(total)}{f' {UNITS[unit]}' if unit is not None else ''} in all"
        )
    if len(blank):
        places = listing(list(map(traffic.place, blank[:3])), len(blank))
        request.ledger.doubt(
            f"rows with no amount were read as one {counts[:-1]} each ({places}); for none, write 0"
        )


def _shown(total: Fraction) -> str:
    if total.denominator == 1 or total > 10**15:
        return str(round(total)) if total < 10**30 else "over 1e30"
    return f"{float(total):.15g}"
