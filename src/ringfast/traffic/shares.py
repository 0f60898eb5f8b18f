"""Amounts as exact shares of a wavelength, or of one of its slots."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int64s
from ringfast._support.limits import MAX_LIGHTPATHS
from ringfast.errors import InputError
from ringfast.model.services import PER_STS1, SONET
from ringfast.model.time_slots import BLOCKS

from .ledger import counted, places
from .rows import UNITS, Amounts, Terms, Traffic

RATE_HINT = "give the traffic that one wavelength carries, in the file's own unit, with --rate"
LINE_HINT = "to let circuits share wavelengths, give the line, as in --line OC-192"
PAST_ANY_LIMIT = 2**31  # larger counts are cut to this, so that their sums stay within 64 bits
_STS1_MBPS, _PAYLOAD_MBPS = Fraction("51.84"), Fraction("48.384")
_AS_WRITTEN = 0.01  # how far a signal's rate may be from what people write: 2.5 for 2.488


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
        one, most = self.one * factor.denominator, int(self.whole.max(initial=0)) + 1
        largest = most * self.one * int(times.max(initial=1)) * factor.numerator
        kind = _kind(max(largest, one * (len(self.whole) + 1)))
        units: NDArray[Any] = self.whole.astype(kind) * self.one + self.rest.astype(kind)
        return _divided(units * times.astype(kind) * factor.numerator, one)


def shares_of(traffic: Traffic, terms: Terms) -> Shares:
    """The share of one circuit of each row. A row from a node to itself has none."""
    amounts = traffic.amounts if terms.rate else _as_counts(traffic, terms)
    per = Fraction(terms.rate) / (terms.line.slots if terms.line else 1) if terms.rate else Fraction(1)
    whole, rest, one = _on_one_scale(amounts, per, len(traffic.pairs))
    whole[amounts.blank] = 1
    whole[list(amounts.slots)] = list(amounts.slots.values())
    rows = amounts.of_row
    shares = Shares(whole.take(rows), rest.take(rows) if rest.any() else np.zeros(len(rows), rest.dtype), one)
    if (loops := traffic.pairs[:, 0] == traffic.pairs[:, 1]).any():
        loops &= shares.rounded_up() > 0
        terms.ledger.leave_out("traffic from a node to itself", places(loops, traffic.place))
        shares.whole[loops] = shares.rest[loops] = 0
    noun = "slots" if terms.line else "lightpaths"
    if terms.rate is None and shares.rest.any():
        place = traffic.place(int((shares.rest > 0).argmax()))
        raise InputError(
            f"{place}: expected a whole number of {noun}; if the amounts are traffic, {RATE_HINT}"
        )
    refuse_too_much(shares, traffic)

    everything = shares.scaled(traffic.copies())
    total = int(everything.whole.sum()) + Fraction(int(everything.rest.sum()), everything.one)
    name = f" {noun[: -1 if total == 1 else None]}"
    if terms.rate and not (amounts.slots or amounts.blank.all()):
        unit = traffic.unit if amounts.unit is None else amounts.unit
        total, name = total * per, "" if unit is None else f" {UNITS[unit]}"
    demands = counted(int(np.count_nonzero(everything.rounded_up())), "demand")
    terms.ledger.state(f"{demands}, {float(min(total, Fraction(10**300))):.15g}{name} in all")
    return _by_payload(shares, traffic, terms)


def in_bundles(shares: Shares, traffic: Traffic, terms: Terms) -> Shares:
    """Where traffic adds up, a DS1 or an E1 is its share of one slot."""
    amounts, per_slot = traffic.amounts, np.ones(len(traffic.amounts.digits), np.int64)
    for amount, service in amounts.services.items():
        if service in PER_STS1 and amount in amounts.slots and terms.line and not terms.line.has_own(service):
            per_slot[amount] = PER_STS1[service]
    if (parts := int(np.lcm.reduce(per_slot, initial=1))) == 1:
        return shares
    return shares.scaled(parts // per_slot[amounts.of_row], Fraction(1, parts))


def _by_payload(shares: Shares, traffic: Traffic, terms: Terms) -> Shares:
    """A rate that is a SONET line's own counts its overhead, which carries no traffic.

    An amount that is itself the rate of a SONET signal, such as 622, takes that signal's slots.
    """
    line, amounts = terms.line, traffic.amounts
    if not (terms.rate and line and line.name and line.family == SONET):
        return shares
    per_slot = Fraction(terms.rate) * line.fibre_pairs / line.slots
    units = (Fraction(1000) ** power for power in range(-2, 3))
    mbps = next(
        (unit for unit in units if _PAYLOAD_MBPS < per_slot * unit <= _STS1_MBPS * (1 + _AS_WRITTEN)), None
    )
    if mbps is None:
        return shares
    whole, rest, one = _on_one_scale(amounts, _PAYLOAD_MBPS / mbps, len(traffic.pairs))
    sts1s = (whole + (rest / one).astype(float)) * float(_PAYLOAD_MBPS / _STS1_MBPS)
    for block in BLOCKS:
        signal = np.isclose(sts1s, block, rtol=_AS_WRITTEN, atol=0)
        whole[signal], rest[signal] = block, 0
    whole[amounts.blank], whole[list(amounts.slots)] = 1, list(amounts.slots.values())
    if rest.any():
        terms.ledger.state(f"a slot carries {float(_PAYLOAD_MBPS)} Mb/s, the payload of an STS-1")
    counts = shares.rounded_up() > 0
    return Shares(whole[amounts.of_row] * counts, rest[amounts.of_row] * counts, one)


def refuse_too_much(shares: Shares, traffic: Traffic) -> None:
    if shares.whole.max(initial=0) > MAX_LIGHTPATHS:
        place = traffic.place(int(shares.whole.argmax()))
        raise InputError(f"{place}: this is past the limit of {MAX_LIGHTPATHS:,} lightpaths; {RATE_HINT}")


def _as_counts(traffic: Traffic, terms: Terms) -> Amounts:
    """The amounts where nothing says what a wavelength carries. One that names a circuit counts as 1."""
    amounts = traffic.amounts
    named = amounts.services or "services" in traffic.details or traffic.copies() is not None
    if traffic.needs_rate or (amounts.unit is not None and not named):
        noun = "slots" if terms.line else "lightpaths"
        raise InputError(f"the amounts are traffic, not counts of {noun}; {RATE_HINT}")
    if terms.line and traffic.unit is not None and amounts.digits.any():
        terms.ledger.doubt(
            f"{traffic.place(0)}: the header says {UNITS[traffic.unit]}, not slots; {RATE_HINT}"
        )
    if amounts.unit is None:
        return amounts
    if terms.rows != "circuits":
        terms.ledger.doubt(
            f"{traffic.place(0)}: the rows name services, and nothing says what a wavelength carries; "
            f"{LINE_HINT}; or {RATE_HINT}; or give each circuit a lightpath with --rows circuits"
        )
    return amounts._replace(digits=(amounts.digits > 0) * 1, places=0 * amounts.places, unit=None)


def _on_one_scale(amounts: Amounts, per: Fraction, rows: int) -> Shares:
    """The distinct amounts over ``per``, in whole multiples of one unit: in 64 bits where sums fit."""
    most, least = int(amounts.places.max(initial=0)), int(amounts.places.min(initial=0))
    one = per.numerator * 10**most
    factors = [per.denominator * 10**shift for shift in range(most - least + 1)]
    kind = _kind(max(int(amounts.digits.max(initial=1)) * factors[-1], one * (rows + 1)))
    return _divided(amounts.digits.astype(kind) * np.array(factors, kind)[most - amounts.places], one)


def _kind(largest: int) -> type:
    return np.int64 if largest < 2**62 else object


def _divided(units: NDArray[Any], one: int) -> Shares:
    return Shares(np.minimum(units // one, PAST_ANY_LIMIT).astype(np.int64), units % one, one)
