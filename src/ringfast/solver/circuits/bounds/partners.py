"""The bound by partners, for unsplit circuits. See docs/proofs.md.

An ADM on a large wavelength meets many partners, but has a small part of the wavelength's capacity. With a
price on the capacity of each *class* of wavelengths, every site solves its own problem. The prices, and the
lengths of the links that load is measured by, then follow the subgradient.
"""

from __future__ import annotations

import numpy as np

from ringfast._support.arrays import Bools, Floats, Int64s
from ringfast.model.certificate import Bound, PartnersCertificate, Tariff
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter

from .grouping import group_chunks
from .hops import Fees, ranges, units, weighed

SCALE = 2**16  # the price of an ADM
LAP = 2**20  # the most that the lengths of the links add up to
FULL = 2**22  # the load of a full wavelength
# The fewest partners of an ADM in each class. Large wavelengths differ little, and so share a class.
CLASSES = np.unique(np.geomspace(1, 1000, 80).round().astype(np.int64))
ROUNDS = 80
PRICE_STEP, LENGTH_STEP = 0.08, 2.0  # in the first round. They shrink to nothing by the last.
STEPS_PER_CHUNK = 60


class Partners:
    def __init__(self, problem: Problem, tariff: Tariff | None = None) -> None:
        self.fees = Fees(problem, units(problem)[0], SCALE, tariff)
        self.free, protection = problem.free, problem.circuits().protection
        self.sites, ends = np.unique(problem.arcs.ravel(), return_inverse=True)
        count, upsr = len(self.sites), protection == Protection.UPSR
        weights, self.capacity = weighed(problem, units(problem)[0])
        arcs, arc = np.unique(ends.reshape(-1, 2) @ [count, 1], return_inverse=True)
        self.all_round, self.routed = (
            np.bincount(arc, weights * kind).astype(np.int64) for kind in (upsr, ~upsr)
        )
        self.origin, self.termination = np.divmod(arcs, count)
        chords = np.minimum(arcs, self.termination * count + self.origin)
        chords, self.pair = np.unique(chords, return_inverse=True)
        self.pair_sites = np.array(np.divmod(chords, count))
        largest = min(count, max(problem.site_rules().per_wavelength, 2))
        if (protection == Protection.BLSR).all():
            largest = min(largest, BLSR_ADMS)
        self.fewest = CLASSES[largest > CLASSES]
        self.most = np.r_[self.fewest[1:], largest] - 1

    def bound(self, meter: Meter) -> Bound:
        most = self.fees.most / SCALE
        prices, lengths = np.full(len(self.fewest), most / 2), np.ones(len(self.sites))
        best = Bound(0, PartnersCertificate())
        for left in np.linspace(1, 0, ROUNDS, endpoint=False):
            whole = (prices * SCALE).astype(np.int64), (lengths * (LAP / lengths.sum())).astype(np.int64)
            adms, overload, link_costs = self._relax(*whole, meter)
            if adms > best:
                best = Bound(adms, self._certificate(*whole))
            if meter.stopped:
                break
            prices = (prices + PRICE_STEP * left**2 * overload).clip(0, most)
            if link_costs.any():
                lengths *= np.exp(LENGTH_STEP * left * np.minimum(link_costs / link_costs.mean() - 1, 1))
        return best

    def _relax(self, prices: Int64s, lengths: Int64s, meter: Meter) -> tuple[int, Floats, Floats]:
        """The bound; each class's overload, from -1 to 1; and what the traffic on each link pays."""
        pair, loads, turned = self._chunks(lengths)
        site, loads = self.pair_sites[:, pair].ravel(), np.tile(loads, 2)
        order = np.argsort(site * (FULL + 1) - loads, kind="stable")
        first, sums = np.r_[0, np.bincount(site).cumsum()], np.r_[0, loads[order].cumsum()]
        fees, rates = self.fees(prices) * 2 * FULL, (self.fewest + 1) * prices
        costs, adms, sorted_classes = group_chunks(first, sums, self.most, fees, rates)
        meter.spend(len(site) * (STEPS_PER_CHUNK + len(prices)))

        classes = np.empty_like(sorted_classes)
        classes[order] = sorted_classes
        needed = np.bincount(classes, loads, len(prices)) * (self.fewest + 1) / (2 * FULL)
        is_last = np.diff(pair, append=-1) != 0  # more load on a pair would join this chunk
        pair_rates = rates[classes].reshape(2, -1).mean(axis=0)[is_last]
        bound = -(-sum(costs.tolist()) * self.fees.dearest // (2 * FULL * SCALE))
        room = adms * self.fees.holds[self.fees.by_line(prices).argmin(axis=1)] / self.fees.full
        overload = (needed - room) / (needed + room + 1)
        return bound, overload, self._on_links(self.routed * pair_rates[self.pair], turned)

    def _chunks(self, lengths: Int64s) -> tuple[Int64s, Int64s, Bools]:
        """Each chunk's pair and load; and for each arc, whether it is taken the other way round."""
        lap, place = max(int(lengths.sum()), 1), lengths.cumsum() - lengths
        span = place[self.termination] - place[self.origin] + lengths.sum() * (self.termination < self.origin)
        turned = self.free & (2 * span > lap)
        loads, holds = np.zeros(self.pair_sites.shape[1], np.int64), self.capacity * lap
        np.add.at(loads, self.pair, self.all_round * lap + self.routed * np.where(turned, lap - span, span))
        pair, earlier = ranges(np.maximum(-(-loads // holds), 1))
        return pair, np.minimum(loads[pair] - earlier * holds, holds) * FULL // holds, turned

    def _on_links(self, amounts: Floats, turned: Bools) -> Floats:
        """The sum on each link, of an amount for each arc."""
        start, stop = np.where(turned, [self.termination, self.origin], [self.origin, self.termination])
        changes = np.bincount(start, amounts, len(self.sites)) - np.bincount(stop, amounts, len(self.sites))
        return np.asarray(changes.cumsum() + amounts[stop < start].sum())

    def _certificate(self, prices: Int64s, lengths: Int64s) -> PartnersCertificate:
        return PartnersCertificate(
            scale=SCALE,
            class_prices=np.column_stack([self.fewest, prices]),
            link_prices=np.column_stack([self.sites, lengths])[lengths > 0],
        )
