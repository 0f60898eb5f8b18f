"""The bound by site sets: the rows of its linear program, and its certificate. See docs/proofs.md."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.model.certificate import Bound, SiteSetsCertificate, Tariff
from ringfast.model.circuits import Protection
from ringfast.model.problem import UNLIMITED, Problem
from ringfast.solver.engine.budget import Meter

from .knapsack import Knapsack
from .lines import covers, end_loads, measures
from .master import Master
from .nodes import ANY, least_adms, least_wavelengths
from .set_pricer import SetPricer

MOST_SITES = 16
BLSR_BIT = 1 << MOST_SITES  # of the site set of a wavelength that is a blsr
LINE_SHIFT = MOST_SITES + 1  # the bits of a site set from here up are its line
MOST_COUNTS = 260
MOST_WEIGHT = 16  # of a wavelength in a count
MOST_GRAINS = 2**12  # in the price of an ADM. The bound is a whole number of them.
MOST_LINK_PRICES = 1000  # rows of a certificate, each of which the checker tries on many sets
LARGEST_PRICE = 2**35  # of a wavelength's worth of slots, or of a count
ROUNDING = 1e-6  # of a bound: far more than the errors of floating point in it
COMFORT = 0.5  # a bound this far under a whole number proves it, with slack that keeps its certificate small
AT_LEAST, AT_MOST = 1, -1
_BY_PROTECTION: dict[int, tuple[int, int]] = {
    ANY: (0, 0),
    Protection.UPSR: (BLSR_BIT, 0),
    Protection.BLSR: (BLSR_BIT, BLSR_BIT),
}


class Count(NamedTuple):
    """A bound on the wavelengths whose site set has just the bits ``want`` among those of ``care``.

    Each counts for as many wavelengths of the first line as it holds, up to ``weight``.
    """

    care: int
    want: int
    sign: int
    limit: int
    weight: int = 1


def sites_of(problem: Problem) -> Int64s:
    """The nodes that can have an ADM."""
    used = problem.site_rules().hand_over.copy()
    used[problem.arcs] = True
    if problem.kept:
        used[problem.kept.adms[:, 1]] = True
    return np.flatnonzero(used)


def whole(bound: float) -> int:
    """The ADMs that a bound in floating point proves."""
    return math.ceil(bound * (1 - ROUNDING))


class SiteSets:
    """The linear program for a problem of at most MOST_SITES sites, which it numbers from 0.

    With a tariff it bounds the price of the ADMs, and the program counts the dearest as 1.
    """

    def __init__(self, problem: Problem, tariff: Tariff | None = None) -> None:
        self.problem, self.sites, self.rules = problem, sites_of(problem), problem.site_rules()
        self.ends = np.searchsorted(self.sites, problem.arcs)
        capacity, sizes, protection = problem.circuits()
        unit = int(np.gcd.reduce(sizes))
        self.lines, self.prices = zip(*tariff or [(capacity, 1)], strict=True)
        self.multiples = -(-np.array(self.lines, np.int32) // self.lines[0])
        self.slots = (np.array(self.lines)[:, None] // [unit, 2 * unit]).ravel().astype(float)
        self.table, self.demand, splits = self._commodities(sizes // unit)
        self.has_blsr = bool((protection == Protection.BLSR).any())
        self.master = self._master(splits)
        self.counts, self.spare_counts = self._counts()
        self.master.start(as_rows(self.counts))

    def solve(self, meter: Meter, enough: int) -> bool:
        """Work until the bound proves ``enough`` ADMs or can rise no more. Return whether it got there."""
        master = self.master
        while True:
            master.solve(meter, enough * (1 + ROUNDING) - COMFORT)
            if not master.converged:
                return whole(master.bound) >= enough
            if not (broken := self.broken_counts(self.counts)):
                return True
            self.counts += broken
            master.start(as_rows(self.counts), master.basis())

    def broken_counts(self, counts: list[Count]) -> list[Count]:
        """Counts that hold for every plan, but not for the solution in hand. They join the rows as needed."""
        sets, amounts = self.master.wavelengths()
        care, want, _, least, weight = as_rows(self.spare_counts).T
        weights = np.minimum(weight[:, None], self.multiples[sets >> LINE_SHIFT])
        short = (least - ((sets & care[:, None] == want[:, None]) * weights) @ amounts) / weight
        worst = np.argsort(-short, kind="stable")[: np.count_nonzero(short > 0.01)]
        new = [self.spare_counts[k] for k in worst if self.spare_counts[k] not in counts]
        return new[: max(0, MOST_COUNTS // 2 - len(counts))]

    def bound(self, to_beat: int, meter: Meter) -> Bound | None:
        """The master's bound with its certificate, if it beats that one. The master must be at these counts.

        The loosest scale that still proves a number leaves the sets slack, and so needs few link prices. If
        it needs too many, the next number down is tried.
        """
        dearest = self.prices[-1]
        grains = min(dearest // math.gcd(*self.prices), MOST_GRAINS)
        most = min(whole(self.master.bound * grains), (self.problem.most_adms + 1) * grains)
        to_beat, stride = to_beat * grains // dearest, -(-grains // 4)
        if most <= to_beat:
            return None
        slot_prices, count_prices = self._whole_prices(*self.master.proof())
        prices = np.r_[slot_prices, count_prices]
        amounts = [*self.demand.tolist(), *(count.limit for count in self.counts)]
        total = sum(map(int.__mul__, prices.tolist(), amounts))
        for aim in range(most, to_beat, -stride)[:2]:
            loosest = min(max((total * grains - 1) // max(aim - 1, 1), 1), LARGEST_PRICE)
            scale, links = self.pricer.cover(
                prices.astype(float), as_rows(self.counts), loosest, MOST_LINK_PRICES, meter
            )
            if links is not None and scale <= 2 * LARGEST_PRICE:
                return Bound(
                    -(-total * dearest // scale), self._certificate(scale, slot_prices, count_prices, links)
                )
        return None

    def _commodities(self, sizes: Int32s) -> tuple[Int32s, Int64s, Int32s]:
        """Rows (one, other, protection) with their slots; and for each that can be split, its legs' rows.

        The legs of a site are a commodity from it to itself, which has no slots until others are split.
        """
        problem, count = self.problem, len(self.sites)
        protection = problem.circuits().protection
        either_way = problem.free | (protection == Protection.UPSR)
        one, other = np.where(either_way[:, None], np.sort(self.ends, axis=1), self.ends).T
        slots = np.bincount((one * count + other) * 3 + protection, sizes, 3 * count**2).astype(np.int64)
        slots = slots.reshape(count, count, 3)
        whole_ones = [tuple(key) for key in np.argwhere(slots).tolist()]
        split = [key for key in whole_ones if self._passes_hub(*key)]
        legs = {(site, site, protection) for *ends, protection in split for site in ends}
        keys = sorted([*whole_ones, *legs], key=lambda key: (sorted(key[:2]), key))
        row = {key: index for index, key in enumerate(keys)}
        splits = [
            [row[one, other, kind], row[one, one, kind], row[other, other, kind]]
            for one, other, kind in split
        ]
        table = np.array(keys, np.int32)
        return table, slots[*table.T], np.array(splits, np.int32).reshape(-1, 3)

    def _passes_hub(self, one: int, other: int, protection: int) -> bool:
        count, hubs = len(self.sites), np.flatnonzero(self.rules.hand_over[self.sites]).tolist()
        way = count if self.problem.free or protection == Protection.UPSR else (other - one) % count
        return any(0 < (hub - one) % count < way for hub in hubs if hub != other)

    def _master(self, splits: Int32s) -> Master:
        self.splits = splits
        one, other, protection = self.table.T
        at_site = np.zeros((len(self.sites), 3), np.int64)
        for end in (one, other):
            np.add.at(at_site, (end, protection), self.demand)
        legs, all_round = one == other, protection == Protection.UPSR
        either_way = (legs | self.problem.free) & ~all_round
        slots = np.where(legs, at_site[one, protection], self.demand)
        most = np.minimum(slots[:, None], (1 + either_way[:, None]) * self.slots)
        most[protection == Protection.BLSR, ::2] = most[all_round, 1::2] = 0
        hubs = int(self.rules.hand_over[self.sites] @ (1 << np.arange(len(self.sites))))
        table = np.column_stack([one, other, all_round, either_way]).astype(np.int32)
        knapsack = Knapsack(len(self.sites), hubs, table, most, self.slots)
        # Those below 1 are rounded down, so that what passes here passes in whole numbers too.
        prices = np.array([price / self.prices[-1] * (1 - 1e-12) for price in self.prices[:-1]] + [1.0])
        self.pricer = SetPricer(knapsack, self._sets(), MOST_COUNTS, prices, self.multiples)
        return Master(self.pricer, self.demand.astype(float), most.max(axis=1), splits, MOST_COUNTS)

    def _sets(self) -> Int32s:
        """Every site set that a wavelength may have, the smallest first."""
        sets = np.arange(1, 2 ** len(self.sites), dtype=np.int32)
        if self.has_blsr:
            sets = np.r_[sets, sets | BLSR_BIT]
        sets = np.concatenate([sets | line << LINE_SHIFT for line in range(len(self.lines))])
        sizes = sum(sets >> site & 1 for site in range(len(self.sites)))
        return np.asarray(
            sets[np.argsort(sizes, kind="stable")][: np.sum(sizes <= self.rules.per_wavelength)]
        )

    def _counts(self) -> tuple[list[Count], list[Count]]:
        """Those of the nodes and the rules, which are always rows; and the others, seldom needed."""
        problem, count = self.problem, len(self.sites)
        least = np.zeros((3, count, count), np.int64)
        if not problem.split:
            one, other = self.ends.T
            least = least_wavelengths(problem, one * count + other, other * count + one, count**2).reshape(
                least.shape
            )
        least[:, range(count), range(count)] = least_adms(problem)[:, self.sites]
        counts: list[Count] = []
        spare: list[Count] = []
        for protection, one, other in np.argwhere(np.triu(least[: 3 if self.has_blsr else 1])).tolist():
            (care, want), pair = _BY_PROTECTION[protection], 1 << one | 1 << other
            row = Count(care | pair, want | pair, AT_LEAST, int(least[protection, one, other]))
            (counts if one == other and protection == ANY else spare).append(row)
        for site, room in enumerate(self.rules.room[self.sites].tolist()):
            counts += [Count(1 << site, 1 << site, AT_MOST, room)] * (room < UNLIMITED)
        if problem.max_wavelengths is not None:
            counts.append(Count(0, 0, AT_MOST, min(problem.max_wavelengths, UNLIMITED)))
        return counts, spare + self._weighted_counts()

    def _weighted_counts(self) -> list[Count]:
        """With several lines, the wavelengths at a site must hold its traffic; unsplit, those at two too."""
        problem, count, rows = self.problem, len(self.sites), []
        groups = [(self.ends, 1 << np.arange(count))]
        if not problem.split:
            pairs, pair = np.unique((1 << self.ends).sum(axis=1), return_inverse=True)
            groups.append((pair[:, None], pairs))
        for weight in range(2, min(self.multiples[-1], MOST_WEIGHT) + 1):
            weights = self.multiples.clip(max=weight).tolist()
            for ends, members in groups:
                least = np.zeros(len(members), np.int64)
                for unit in measures(problem):
                    items = [
                        (2 * (slots // unit), each) for slots, each in zip(self.lines, weights, strict=True)
                    ]
                    least = np.maximum(least, covers(items, end_loads(problem, ends, len(members), unit)))
                rows += [Count(bits, bits, AT_LEAST, k, weight) for bits, k in np.c_[members, least].tolist()]
        return [row for row in rows if row.limit < UNLIMITED]

    def _whole_prices(self, slot_prices: Floats, count_prices: Floats) -> tuple[Int64s, Int64s]:
        dearest = max(1, slot_prices.max() * self.problem.circuits().capacity, np.abs(count_prices).max())
        factor = LARGEST_PRICE / dearest / MOST_SITES
        slots, counts = (np.floor(prices * factor).astype(np.int64) for prices in (slot_prices, count_prices))
        commodity, one, other = self.splits.T
        slots[commodity] = np.minimum(slots[commodity], slots[one] + slots[other])
        return slots, counts

    def _certificate(self, scale: int, slots: Int64s, counts: Int64s, links: Int64s) -> SiteSetsCertificate:
        prices = np.column_stack([self.sites[self.table[:, :2]], self.table[:, 2], slots])[slots > 0]
        legs = prices[:, 0] == prices[:, 1]
        least, rooms, wavelength = [], [], 0
        for (care, want, sign, _, weight), price in zip(self.counts, counts.tolist(), strict=True):
            nodes = self.nodes_in(want)
            if price and sign == AT_LEAST:
                protection = list(_BY_PROTECTION.values()).index((care & BLSR_BIT, want & BLSR_BIT))
                least.append([nodes[0], nodes[-1], protection if weight == 1 else -weight, price])
            elif price and nodes:
                rooms.append([nodes[0], -price])
            elif price:
                wavelength = -price
        row, site = np.nonzero(links)
        return SiteSetsCertificate(
            scale=scale,
            node_prices=np.array(rooms, np.int64).reshape(-1, 2),
            wavelength_price=wavelength,
            slot_prices=prices[~legs],
            leg_prices=prices[legs, 1:],
            count_prices=np.array(least, np.int64).reshape(-1, 4),
            link_prices=np.column_stack([row, self.sites[site], links[row, site]]),
            as_lightpaths=int(not self.problem.grooming),
        )

    def nodes_in(self, members: int) -> list[int]:
        return [node for site, node in enumerate(self.sites.tolist()) if members >> site & 1]


def as_rows(counts: list[Count]) -> Int32s:
    return np.array(counts, np.int32).reshape(-1, 5)
