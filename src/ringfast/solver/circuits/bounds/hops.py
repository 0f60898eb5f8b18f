"""The bound by hops: the hops that traffic needs must fit those that the ADMs give. See docs/proofs.md."""

from __future__ import annotations

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.certificate import Bound, HopsCertificate
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Problem

from .nodes import LARGE_SIZES

SCALE = 2**28  # the price of an ADM
FARTHEST = 2**12  # no more hops are counted for one chunk, so that sums fit 64 bits


def units(problem: Problem) -> list[int]:
    """The sizes' common factor; and a size that fills hops faster, if rounding down to one does."""
    capacity, sizes, protection = problem.circuits()
    line = capacity // 2 if (protection == Protection.BLSR).all() else capacity
    counts = np.bincount(sizes)
    distinct = np.flatnonzero(counts)
    choices = [int(np.gcd.reduce(distinct)), *distinct[-LARGE_SIZES:].tolist()]
    best = max(choices, key=lambda unit: int(distinct // unit @ counts[distinct]) / (line // unit))
    return sorted({choices[0], best})


class Hops:
    """The traffic in chunks, and each site's *options*: the numbers of ADMs that it may have.

    A chunk is traffic of one pair that fills a hop, or else the pair's remainder. It has an *end* in a
    *queue* at either site. A site has a queue for each side, or one for both if directions are free.
    """

    def __init__(self, problem: Problem, sites: Int64s, least: Int64s, unit: int) -> None:
        self.problem, self.sites, self.unit = problem, sites, unit
        self.ends = np.searchsorted(sites, problem.arcs)
        self._cut_chunks()
        one, other = self.pairs.T
        self.queue = np.r_[2 * one, 2 * other + (not problem.free)]
        self.queue_stop = np.bincount(self.queue, minlength=2 * len(sites)).cumsum()
        self._list_options(least if problem.split else np.maximum(least, self._to_meet_partners()))

    def _cut_chunks(self) -> None:
        (capacity, sizes, protection), count = self.problem.circuits(), len(self.sites)
        blsr, upsr = protection == Protection.BLSR, protection == Protection.UPSR
        self.capacity = 2 * (capacity // 2 // self.unit) if blsr.all() else capacity // self.unit
        weights = sizes // self.unit * (1 + blsr)
        one, other = np.r_[self.ends, self.ends[upsr, ::-1]].T  # a upsr circuit is sent both ways
        keys = one * count + other
        if self.problem.free:
            chords = np.minimum(keys, other * count + one)
            turning = np.isin(chords, chords[: len(upsr)][~upsr]) if upsr.any() else True
            keys = np.where(turning, chords, keys)
        keys, pair = np.unique(keys, return_inverse=True)
        full, rest = np.divmod(
            np.bincount(pair, np.r_[weights, weights[upsr]]).astype(np.int64), self.capacity
        )
        self.remainders = int(np.count_nonzero(rest))  # these chunks come first
        self.pairs = np.column_stack(np.divmod(np.r_[keys[rest > 0], keys.repeat(full)], count))
        self.weights = np.r_[rest[rest > 0], np.full(full.sum(), self.capacity)]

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

    def _list_options(self, least: Int64s) -> None:
        """A site's last option puts every chunk one hop away.

        A *tail* is the part of a queue that lies beyond some number of hops, under some option.
        """
        ways, lengths = 1 + self.problem.free, np.diff(self.queue_stop, prepend=0).reshape(-1, 2)
        most = np.maximum(least, -(-lengths.max(axis=1) // ways))
        self.site, extra = _ranges(most - least + 1)
        self.adms, self.first_option = least[self.site] + extra, np.flatnonzero(extra == 0)
        width = ways * self.adms
        levels = ((lengths[self.site] - 1) // width[:, None]).clip(
            0, 1 if self.problem.split else FARTHEST - 1
        )
        option_side, level = _ranges(levels.ravel())
        self.tail_option, side = np.divmod(option_side, 2)
        queue = 2 * self.site[self.tail_option] + side
        self.tail_stop = self.queue_stop[queue]
        self.tail_start = self.tail_stop - lengths.ravel()[queue] + (level + 1) * width[self.tail_option]

    def detours(self, costs: Int64s) -> Int64s:
        """For each option, the least cost of hops after the first, given what each end pays for a hop."""
        queued = SCALE - np.sort(self.queue * (2 * SCALE) + SCALE - costs) % (2 * SCALE)
        sums, detours = np.r_[0, queued.cumsum()], np.zeros(len(self.adms), np.int64)
        np.add.at(detours, self.tail_option, sums[self.tail_stop] - sums[self.tail_start])
        return detours

    def costs(self, hop_price: int) -> Int64s:
        """What each end pays for a hop."""
        return np.tile(hop_price * self.weights // self.capacity // 2, 2)

    def even_bound(self) -> Bound:
        """Add the ADMs that save most, until the hops suffice. The last one sets the price of a hop."""
        detours = self.detours(self.costs(SCALE)) / SCALE
        first = self.first_option
        short = self.weights.sum() / self.capacity + (detours - self.adms)[first].sum()
        savings = np.sort(-np.diff(detours)[np.diff(self.site) == 0])[::-1]
        last = np.append(savings, 0)[np.searchsorted((1 + savings).cumsum(), short)]
        return self.bound(int(SCALE / (1 + last)) if short > 0 else 0)

    def bound(self, hop_price: int) -> Bound:
        costs = self.costs(hop_price)
        options = (SCALE - hop_price) * self.adms + self.detours(costs)
        total = int(costs.sum()) + sum(np.minimum.reduceat(options, self.first_option).tolist())
        return Bound(-(-total // SCALE), HopsCertificate(scale=SCALE, unit=self.unit, hop_price=hop_price))


def _ranges(lengths: Int64s) -> tuple[Int64s, Int64s]:
    """Each (i, j) with j below ``lengths[i]``, in order."""
    owner = np.arange(len(lengths)).repeat(lengths)
    return owner, np.arange(len(owner)) - (lengths.cumsum() - lengths)[owner]
