"""The bound by hops: the hops that traffic needs must fit those that the ADMs give. See docs/proofs.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.certificate import Bound, HopsCertificate, Tariff
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter

from .nodes import LARGE_SIZES

SCALE = 2**28  # the price of an ADM
FARTHEST = 2**12  # no more hops are counted for one chunk, as the checker takes a pass for each
HUB_SHARES = range(32, 0, -1)  # the price of a hand-over, in 64ths. The bound is flat near its best one.
STEPS_PER_CHUNK = 20


def units(problem: Problem) -> list[int]:
    """The sizes' common factor; and then a size that fills hops faster, if rounding down to one does."""
    capacity, sizes, protection = problem.circuits()
    line = capacity // 2 if (protection == Protection.BLSR).all() else capacity
    counts = np.bincount(sizes)
    distinct = np.flatnonzero(counts)
    choices = [int(np.gcd.reduce(distinct)), *distinct[-LARGE_SIZES:].tolist()]
    best = max(choices, key=lambda unit: int(distinct // unit @ counts[distinct]) / (line // unit))
    return sorted({choices[0], best})


def weighed(problem: Problem, unit: int) -> tuple[Int64s, int]:
    """Each circuit's weight, and the most weight on a link of any wavelength."""
    capacity, sizes, protection = problem.circuits()
    blsr = protection == Protection.BLSR
    return sizes // unit * (1 + blsr), 2 * (capacity // 2 // unit) if blsr.all() else capacity // unit


class Fees:
    """The least that is left of an ADM's price on any line, once its hop has earned its part."""

    def __init__(self, problem: Problem, unit: int, scale: int, tariff: Tariff | None) -> None:
        capacity, _, protection = problem.circuits()
        lines, prices = zip(*tariff or [(capacity, 1)], strict=True)
        halves = 1 + (protection == Protection.BLSR).all()
        *holds, self.full = (slots // halves // unit for slots in (*lines, capacity))
        self.dearest: int = prices[-1]
        self.holds, self.prices = np.array(holds), np.array([price * scale // prices[-1] for price in prices])
        self.most = int(np.min(self.prices * self.full // self.holds.clip(1), initial=scale))  # that leaves 0

    def by_line(self, hop_prices: Int64s | int) -> Int64s:
        return np.asarray(self.prices + np.multiply.outer(-hop_prices, self.holds) // self.full)

    def __call__(self, hop_prices: Int64s | int) -> Int64s:
        return np.asarray(self.by_line(hop_prices).min(axis=-1))


def ranges(lengths: Int64s) -> tuple[Int64s, Int64s]:
    """Each (i, j) with j below ``lengths[i]``, in order."""
    owner = np.arange(len(lengths)).repeat(lengths)
    return owner, np.arange(len(owner)) - (lengths.cumsum() - lengths)[owner]


class Tails(NamedTuple):
    """Each is the chunks ``start:stop`` of a queue that are beyond some number of hops, under an option."""

    option: Int64s
    start: Int64s
    stop: Int64s


class Hops:
    """The traffic in chunks, and each site's *options*: the numbers of ADMs that it may have.

    A chunk is traffic of one pair that fills a hop, or else the pair's remainder. It stands in a queue at
    either end, the heaviest first. Site v has the queue 2v, and with fixed directions 2v + 1 for arrivals.
    """

    def __init__(
        self, problem: Problem, sites: Int64s, least: Int64s, unit: int, tariff: Tariff | None = None
    ) -> None:
        self.problem, self.sites, self.unit = problem, sites, unit
        self.fees = Fees(problem, unit, SCALE, tariff)
        self.ends = np.searchsorted(sites, problem.arcs)
        self._queue_chunks()
        if not problem.split:
            least = np.maximum(least, self._to_meet_partners())
        self.ways = 1 + problem.free
        all_direct = -(-self.lengths.max(axis=1) // self.ways)
        self.site, extra = ranges((all_direct - least).clip(0) + 1)
        self.adms, self.first_option = least[self.site] + extra, np.flatnonzero(extra == 0)
        self.detours = self._tails(1, 2 if problem.split else FARTHEST)

    def _queue_chunks(self) -> None:
        weights, self.capacity = weighed(self.problem, self.unit)
        upsr, count = self.problem.circuits().protection == Protection.UPSR, len(self.sites)
        one, other = np.r_[self.ends, self.ends[upsr, ::-1]].T  # a upsr circuit is sent both ways
        keys = one * count + other
        if self.problem.free:
            chords = np.minimum(keys, other * count + one)
            turning = np.isin(chords, chords[: len(upsr)][~upsr]) if upsr.any() else True
            keys = np.where(turning, chords, keys)
        keys, pair = np.unique(keys, return_inverse=True)
        traffic = np.bincount(pair, np.r_[weights, weights[upsr]]).astype(np.int64)
        pair, earlier = ranges(-(-traffic // self.capacity))
        spare = ((earlier + 1) * self.capacity - traffic[pair]).clip(0)
        queues = np.r_[keys[pair] // count * 2, keys[pair] % count * 2 + (not self.problem.free)]
        self.queue, spare = np.divmod(np.sort(queues * self.capacity + np.tile(spare, 2)), self.capacity)
        self.weights = self.capacity - spare
        self.lengths = np.bincount(queues, minlength=2 * count).reshape(count, 2)

    def _to_meet_partners(self) -> Int64s:
        """Without splits, an ADM serves only the other sites of its wavelength."""
        count, most = len(self.sites), max(self.problem.site_rules().per_wavelength, 2)
        blsr, least = self.problem.circuits().protection == Protection.BLSR, np.zeros(count, np.int64)
        for ends, adms in ((self.ends, most), (self.ends[blsr], BLSR_ADMS)):
            if adms < count:
                chords = np.unique(np.sort(ends, axis=1) @ [count, 1])
                partners = np.bincount(np.r_[np.divmod(chords, count)], minlength=count)
                least = np.maximum(least, -(-partners // (adms - 1)))
        return least

    def _tails(self, nearest: int, farthest: int) -> Tails:
        """Those beyond each number of hops in ``range(nearest, farthest)``."""
        width = self.ways * self.adms
        counts = np.minimum(-(-self.lengths[self.site] // width[:, None]), farthest) - nearest
        option_side, further = ranges(counts.clip(0).ravel())
        option, side = np.divmod(option_side, 2)
        queue = 2 * self.site[option] + side
        stop = self.lengths.cumsum()[queue]
        return Tails(option, stop - self.lengths.ravel()[queue] + (nearest + further) * width[option], stop)

    def _halves(self, price: int) -> Int64s:
        """What either end of each chunk pays, where a full hop has this price."""
        return np.asarray(price * self.weights // self.capacity // 2)

    def _paid(self, tails: Tails, price: int) -> Int64s:
        """What the chunks in each option's tails pay."""
        sums, paid = np.r_[0, self._halves(price).cumsum()], np.zeros(len(self.adms), np.int64)
        np.add.at(paid, tails.option, sums[tails.stop] - sums[tails.start])
        return paid

    def _bound(self, hop_price: int, hand_over_price: int = 0, hub_terms: Int64s | int = 0) -> Bound:
        options = self.fees(hop_price) * self.adms + self._paid(self.detours, hop_price) + hub_terms
        cheapest = np.minimum.reduceat(options, self.first_option)
        total = int(self._halves(hop_price).sum()) + sum(cheapest.tolist())
        prices = HopsCertificate(
            scale=SCALE, unit=self.unit, hop_price=hop_price, hand_over_price=hand_over_price
        )
        return Bound(-(-total * self.fees.dearest // SCALE), prices)

    def bound(self) -> Bound:
        """Add the ADMs that save most, until the hops suffice. The last one sets the price of a hop."""
        detours = self._paid(self.detours, SCALE) / SCALE
        short = self.weights.sum() / (2 * self.capacity) + (detours - self.adms)[self.first_option].sum()
        savings = np.sort(-np.diff(detours)[np.diff(self.site) == 0])[::-1]
        last = np.append(savings, 0)[np.searchsorted((1 + savings).cumsum(), short).clip(max=len(savings))]
        return self._bound(int(SCALE / (1 + last)) if short > 0 else 0)

    def bound_by_line(self, meter: Meter) -> Bound:
        """The bound is concave in the price of a hop, so a search by thirds finds the best."""
        low, high, best = 0, self.fees.most, self._bound(self.fees.most)
        while high - low > SCALE >> 12 and not meter.spend(2 * STEPS_PER_CHUNK * len(self.weights)):
            third = (high - low) // 3
            lower, higher = self._bound(low + third), self._bound(high - third)
            low, high = (low + third, high) if lower < higher else (low, high - third)
            best = max(best, lower, higher)
        return best

    def hub_bound(self, meter: Meter) -> Bound:
        """Where few sites hand over, their ADMs are scarce: price them so that one earns all its cost."""
        hubs, far, bounds = self.problem.site_rules().hand_over[self.sites], self._tails(2, 3), []
        for share in HUB_SHARES:
            price = self.fees.most * share // 64
            hop_price = self.fees.most - price
            own = np.zeros(len(self.sites), np.int64)
            np.add.at(own, self.queue // 2, self._halves(price))
            earned = hubs[self.site] * (
                (self.fees(hop_price) - self.fees(self.fees.most)) * self.adms - own[self.site]
            )
            bounds.append(self._bound(hop_price, price, self._paid(far, price) - earned))
            if meter.spend(STEPS_PER_CHUNK * len(self.weights)) or bounds[-1] < max(bounds):
                break
        return max(bounds)
