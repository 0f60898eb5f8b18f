"""What the ADMs and optics that a plan adds must cost, on a choice of lines. See docs/proofs.md."""

from fractions import Fraction
from math import gcd

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.certificate import Tariff
from ringfast.model.problem import Problem

from .nodes import LARGE_SIZES, site_needs

FINEST = 128  # a cover is worked out in steps so coarse that no item has more, as the checker does


def covers(items: list[tuple[int, int]], loads: Int64s) -> list[int]:
    """For each load, the least price of items (amount, price) that add up to as much."""
    if not (largest := max(items)[0]):
        return [0] * len(loads)
    step = max(gcd(*(amount for amount, _ in items)), -(-largest // FINEST))
    items = [(-(-amount // step), price) for amount, price in items if amount]
    bulk, bulk_price = min(items, key=lambda item: Fraction(*item[::-1]))
    steps, periodic, least = -(-loads.clip(0) // step), bulk * max(items)[0], [0]
    while len(least) <= min(steps.max(initial=0), periodic):
        least.append(min(least[max(len(least) - amount, 0)] + price for amount, price in items))
    times = (-((periodic - steps) // bulk)).clip(0)
    return [least[left] + k * bulk_price for left, k in np.c_[steps - times * bulk, times].tolist()]


def measures(problem: Problem) -> set[int]:
    """The units that loads are counted in."""
    sizes = np.unique(problem.circuits().sizes).tolist()
    return {gcd(*sizes) or 1, *sizes[-LARGE_SIZES:]}


def end_loads(problem: Problem, ends: Int64s, groups: int, unit: int) -> Int64s:
    """The room that each group's circuits take on the two sides of its ADMs. A protected one takes double."""
    _, sizes, protection = problem.circuits()
    weights = sizes // unit * (1 + (protection > 0))
    return np.asarray(sum(np.bincount(side, weights, groups) for side in ends.T), np.int64)


class Lines:
    """The ``tariff`` of the lines that no other beats, and the bounds ``by_node`` and on ``optics`` alone."""

    def __init__(self, problem: Problem) -> None:
        assert problem.costs
        self.problem, costs, kept = problem, problem.costs, problem.kept
        self.sites, least = site_needs(problem)
        wavelength, node = kept.adms.T if kept else np.empty((2, 0), np.int32)
        line = costs.kept_lines[np.searchsorted(np.unique(wavelength), wavelength)]
        capacity = np.minimum(costs.capacity, problem.circuits().capacity)
        self.installed, self.installed_at = capacity[line], np.searchsorted(self.sites, node)
        self.new, usable = np.ones(len(problem.arcs), bool), costs.offered.copy()
        self.new[kept.segments[:, 0] if kept else []], usable[line] = False, True
        lines = np.column_stack([capacity, costs.adm, costs.optic])[usable].tolist()
        sides = 1 + bool(problem.circuits().protection[self.new].all())  # that any new ADM has lit

        self.tariff: Tariff = ()
        for slots, price in sorted((-slots, adm + sides * optic) for slots, adm, optic in lines):
            if not self.tariff or price < self.tariff[0][1]:
                self.tariff = ((-slots, price), *self.tariff)
        self.bare_adm: int = min(adm for _, adm, _ in lines)
        lit = costs.optics.reshape(-1, 2).astype(np.int64).sum(axis=1)
        self.optics = sum(self._by_site([(slots, 1, optic) for slots, _, optic in lines], lit))
        adms = [(slots, k, adm + k * optic) for slots, adm, optic in lines for k in range(sides, 3)]
        added = (least - np.bincount(self.installed_at, minlength=len(least))).tolist()
        self.by_node: int = sum(map(max, self._by_site(adms, 2), (k * self.tariff[0][1] for k in added)))

    def _by_site(self, parts: list[tuple[int, int, int]], installed_sides: Int64s | int) -> list[int]:
        """The cheapest parts (capacity, sides, price) that end what each site's installed sides cannot."""
        ends, count = np.searchsorted(self.sites, self.problem.arcs), len(self.sites)
        prices = [0] * count
        for unit in measures(self.problem):
            room = np.bincount(self.installed_at, self.installed // unit * installed_sides, count)
            loads = end_loads(self.problem, ends, count, unit) - room.astype(np.int64)
            items = [(sides * (slots // unit), price) for slots, sides, price in parts]
            prices = list(map(max, prices, covers(items, loads)))
        return prices

    def of_count(self, adms: int) -> int:
        """The cost that a bound on the number of ADMs proves."""
        added = max(adms - len(self.installed), 0)
        return max(added * self.tariff[0][1], added * self.bare_adm + self.optics)

    def of_price(self, price: int) -> int:
        """The cost that a bound on the price of all ADMs under the tariff proves."""
        capacities, prices = zip(*self.tariff, strict=True)
        paid = sum(prices[line] for line in np.searchsorted(capacities, self.installed).tolist())
        return int(price + -price % gcd(*prices) - paid)
