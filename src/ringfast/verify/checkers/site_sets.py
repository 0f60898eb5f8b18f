"""The bound by site sets: no wavelength can carry more price than its ADMs cost.

A *commodity* is all the slots between two nodes under one protection. The *legs* of a node are the
segments by which its split circuits leave or reach it.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import Infeasible, InvalidPlan
from ringfast.model.certificate import SiteSetsCertificate, Tariff
from ringfast.model.circuits import Protection
from ringfast.model.problem import Problem, Rule

from .checker import EVERY_RULE, Checker
from .nodes import covered, needs, node_needs

MOST_SITES = 16
LARGEST = 2**36  # of a wavelength's worth of any price, so that all sums are exact even as floats
WEIGHTS = range(-16, -1)  # in place of a count's protection: the most that a wavelength counts for, negated
Prices = dict[tuple[int, ...], int]


class Traffic(NamedTuple):
    """The nodes that can have an ADM, and the slots of each commodity in units that divide all sizes."""

    sites: list[int]
    unit: int
    slots: Counter[tuple[int, ...]]

    @classmethod
    def of(cls, problem: Problem) -> "Traffic":
        circuits, arcs = problem.circuits(), problem.arcs
        installed = problem.kept.adms[:, 1] if problem.kept else arcs[:0, 0]
        sites = np.unique(np.r_[arcs.ravel(), installed, np.flatnonzero(problem.site_rules().hand_over)])
        if len(sites) > MOST_SITES:
            raise InvalidPlan(f"a site-sets certificate is for at most {MOST_SITES} sites, not {len(sites)}")
        unordered = problem.free | (circuits.protection == Protection.UPSR)
        ends = np.where(unordered[:, None], np.sort(arcs, axis=1), arcs)
        shape, unit = (problem.nodes, problem.nodes, 3), int(np.gcd.reduce(circuits.sizes)) or 1
        keys, which = np.unique(
            np.ravel_multi_index((*ends.T, circuits.protection), shape), return_inverse=True
        )
        commodities = map(tuple, np.column_stack(np.unravel_index(keys, shape)).tolist())
        slots = map(int, np.bincount(which, circuits.sizes // unit))
        return cls(sites.tolist(), unit, Counter(dict(zip(commodities, slots, strict=True))))


def _prices(table: NDArray[Any], columns: int, most: int) -> Prices:
    if table.dtype.kind != "i" or table.shape[1:] != (columns,):
        raise InvalidPlan("the certificate's prices are not rows of whole numbers")
    prices = {tuple(key): price for *key, price in table.tolist()}
    if len(prices) < len(table):
        raise InvalidPlan("the certificate prices the same thing twice")
    if not all(0 <= price <= most for price in prices.values()):
        raise InvalidPlan(f"the certificate has a price outside 0 to {most}")
    return prices


class _Check:
    def __init__(self, problem: Problem, certificate: SiteSetsCertificate, tariff: Tariff) -> None:
        self.problem, self.traffic, self.rules = problem, Traffic.of(problem), problem.site_rules()
        self.capacity = problem.circuits().capacity
        self.tariff = tariff or ((self.capacity, 1),)
        self.scale, self.wavelength = certificate.scale, certificate.wavelength_price
        if not all(isinstance(each, int) and 0 <= each <= LARGEST for each in (self.scale, self.wavelength)):
            raise InvalidPlan(f"the certificate's scale and wavelength price must be from 0 to {LARGEST}")
        per_slot = LARGEST // self.capacity
        self.slot = _prices(certificate.slot_prices, 4, per_slot)
        self.leg = _prices(certificate.leg_prices, 3, per_slot)
        self.link = _prices(certificate.link_prices, 3, per_slot)
        self.count = _prices(certificate.count_prices, 4, LARGEST)
        self.room = _prices(certificate.node_prices, 2, LARGEST)
        self.index = {node: site for site, node in enumerate(self.traffic.sites)}
        nodes = {key[0] for key in (*self.leg, *self.room, *self.count)} | {
            key[1] for key in (*self.count, *self.link)
        }
        if not (self.slot.keys() <= self.traffic.slots.keys() and nodes <= self.index.keys()):
            raise InvalidPlan("the certificate prices traffic or a site that the instance lacks")
        sorts = {key[-1] for key in self.leg} | {key[-1] for key in self.count if key[-1] not in WEIGHTS}
        if not sorts <= set(Protection):
            raise InvalidPlan("the certificate prices an unknown protection")

    def total(self) -> int:
        """What all the wavelengths of any plan weigh at least."""
        if self.wavelength and self.problem.max_wavelengths is None:
            raise InvalidPlan("the certificate prices wavelengths, but there is no limit on them")
        total = sum(price * self.traffic.slots[key] for key, price in self.slot.items())
        total += sum(price * least for price, least in zip(self.count.values(), self._least(), strict=True))
        total -= sum(price * int(self.rules.room[node]) for (node,), price in self.room.items())
        return total - self.wavelength * (self.problem.max_wavelengths or 0)

    def _least(self) -> Iterator[int]:
        """For each priced count, the fewest wavelengths that have ADMs at both its nodes."""
        problem, count = self.problem, len(self.index)
        origin, termination = np.searchsorted(self.traffic.sites, problem.arcs).T
        by_node = node_needs(problem)
        by_pair = needs(problem, origin * count + termination, termination * count + origin, count**2)
        for one, other, protection in self.count:
            if one != other and problem.split:
                yield 0
            elif protection in WEIGHTS:
                ours = (problem.arcs == one).any(axis=1) & (problem.arcs == other).any(axis=1)
                lines = [(slots, 2, self._counts_for(slots, protection)) for slots, _ in self.tariff]
                yield int(covered(problem.circuits(), np.where(ours, 0, 1)[:, None], 2, lines)[0])
            elif one == other:
                yield int(by_node[protection][one])
            else:
                yield int(by_pair[protection][self.index[one] * count + self.index[other]])

    def _counts_for(self, capacity: int, sort: int) -> int:
        return min(-sort, -(-capacity // self.tariff[0][0])) if sort in WEIGHTS else 1

    def check_legs(self) -> None:
        """A circuit that can be split must weigh no more than its first and last segments do."""
        hubs, nodes = np.flatnonzero(self.rules.hand_over).tolist(), self.problem.nodes
        for (one, other, protection), price in self.slot.items():
            either_way = self.problem.free or protection == Protection.UPSR
            reach = nodes if either_way else (other - one) % nodes
            legs = self.leg.get((one, protection), 0) + self.leg.get((other, protection), 0)
            if price > legs and any(0 < (hub - one) % nodes < reach and hub != other for hub in hubs):
                raise InvalidPlan(f"the certificate prices the slots from {one} to {other} above their legs")

    def check_sets(self, capacity: int, price: int, barred: Protection) -> None:
        """Try the wavelengths that carry no ``barred`` circuit. A set passes if any link prices pass it."""
        count = len(self.index)
        sets = (np.arange(1, 2**count)[:, None] >> np.arange(count) & 1).astype(float)
        sets = sets[sets.sum(axis=1) <= self.rules.per_wavelength]
        slots = (capacity // 2 if barred == Protection.UPSR else capacity) // self.traffic.unit
        spare = self.scale * price // self.tariff[-1][1] * sets.sum(axis=1) + self.wavelength
        spare -= _within(sets, self._count_worth(capacity, barred))
        carriage = _Carriage(self, barred, slots)
        for links in self._link_prices():
            heavy = carriage.most(sets, links) > spare
            sets, spare = sets[heavy], spare[heavy]
            if not len(sets):
                return
        nodes = ", ".join(str(self.traffic.sites[site]) for site in np.flatnonzero(sets[0]))
        raise InvalidPlan(
            f"under the certificate, a wavelength with ADMs at {nodes} weighs more than it costs"
        )

    def _count_worth(self, capacity: int, barred: Protection) -> NDArray[Any]:
        worth = np.zeros((len(self.index),) * 2)
        for (one, other, protection), price in self.count.items():
            worth[self.index[one], self.index[other]] += (
                price * (protection != barred) * self._counts_for(capacity, protection)
            )
        for (node,), price in self.room.items():
            worth[self.index[node], self.index[node]] -= price
        return worth

    def _link_prices(self) -> Iterator[NDArray[Any]]:
        rows: dict[int, NDArray[Any]] = {}
        for (row, node), price in self.link.items():
            rows.setdefault(row, np.zeros(len(self.index)))[self.index[node]] = price
        yield np.zeros(len(self.index))
        yield from rows.values()


class _Carriage:
    """The priced traffic that may share one sort of wavelength, and the most of each that fits one."""

    def __init__(self, check: _Check, barred: Protection, slots: int) -> None:
        self.slots, self.free, count = slots, check.problem.free, len(check.index)
        self.hubs = check.rules.hand_over[check.traffic.sites]
        self.price, self.amount = np.zeros((2, 3, count, count))
        self.leg_price, self.leg_amount = np.zeros((2, 3, count))
        for (one, other, protection), amount in check.traffic.slots.items():
            if protection != barred:
                ends = [check.index[one], check.index[other]]
                self.price[protection, *ends] = check.slot.get((one, other, protection), 0)
                self.amount[protection, *ends] = amount
                self.leg_amount[protection, ends] += amount
        for (node, protection), price in check.leg.items():
            self.leg_price[protection, check.index[node]] = price
        routed = np.array([1, 0, 1])
        self.amount = np.minimum(self.amount, slots * (1 + routed * self.free)[:, None, None])
        self.leg_amount = np.minimum(self.leg_amount, slots * (1 + routed)[:, None])

    def most(self, sets: NDArray[Any], links: NDArray[Any]) -> NDArray[Any]:
        """For each set, a bound on what it carries: all the links' worth, and whatever pays its way."""
        lap, at = links.sum(), links.cumsum() - links
        clockwise = at[None, :] - at[:, None] + lap * np.tri(len(links), k=-1)
        shorter, all_round = np.minimum(clockwise, clockwise.T), np.full_like(clockwise, lap)
        route = shorter if self.free else clockwise
        profit = (self.amount * (self.price - [route, all_round, route]).clip(0)).sum(axis=0)
        most = self.slots * lap + _within(sets, profit)
        if self.leg_price.any():
            gains = (self.leg_price[:, :, None] - [shorter, all_round, shorter]).clip(0)
            gain = (self.leg_amount[:, :, None] * gains).sum(axis=0) * self.hubs * (1 - np.eye(len(links)))
            most += sum(sets[:, site] * (sets * gain[site]).max(axis=1) for site in range(len(links)))
        return np.asarray(most)


def _within(sets: NDArray[Any], worth: NDArray[Any]) -> NDArray[Any]:
    """For each set, the sum of the entries whose row and column are both in it."""
    return np.asarray(np.einsum("ij,ij->i", sets @ worth, sets))


def _bound(problem: Problem, certificate: SiteSetsCertificate, tariff: Tariff = ()) -> int:
    check = _Check(problem, certificate, tariff)
    check.check_legs()
    for line in check.tariff:
        check.check_sets(*line, barred=Protection.BLSR)
        if any(protection == Protection.BLSR for *_, protection in check.traffic.slots):
            check.check_sets(*line, barred=Protection.UPSR)
    total = check.total()
    if not tariff and total > check.scale * problem.most_adms:
        raise Infeasible("the traffic outweighs all that the wavelengths and sites can carry")
    return max(0, -(-total * check.tariff[-1][1] // check.scale)) if check.scale else 0


CHECKER = Checker("site-sets", _bound, needs=Rule(0), allows=EVERY_RULE, sees=EVERY_RULE, by_line=True)
