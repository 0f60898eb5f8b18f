"""See set_pricer.pxd."""

cimport cython
from libc.math cimport INFINITY, ceil, floor

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.types cimport i64

import numpy as np


@cython.final
cdef class SetPricer:
    def __init__(self, Knapsack knapsack not None, const i32[::1] sets, i32 most_counts,
                 const double[::1] adm_prices, const i32[::1] multiples):
        self.adm_prices, self.multiples = adm_prices, multiples
        self.arena, self.knapsack, self.sets = Arena(), knapsack, sets
        self.priced = <Count*>self.arena.take(most_counts, sizeof(Count))
        self.margins = <float*>self.arena.zeroed(len(sets), sizeof(float))
        self.tolls = <float*>self.arena.zeroed(len(sets) * MOST_SITES, sizeof(float))

    cdef void take_prices(self, const double* prices, const Count* counts, i32 count) noexcept nogil:
        """``prices`` are those of a slot of each commodity, and then those of the counts."""
        cdef i32 k, commodities = self.knapsack.commodity_count
        for k in range(commodities):
            self.knapsack.commodities[k].price = prices[k]
        self.priced_count = 0
        for k in range(count):
            self.priced[self.priced_count] = counts[k]
            self.priced[self.priced_count].price = prices[commodities + k]
            self.priced_count += prices[commodities + k] != 0

    cdef double excess(self, i32 index) noexcept nogil:
        """Note the set's margin. Return by how much the knapsack's solution outweighs its ADMs, or 0."""
        cdef float* kept = &self.tolls[index * MOST_SITES]
        cdef double[MOST_SITES + 1] tolls
        cdef i32 place, tried = 0
        self.knapsack.take_set(self.sets[index])
        cdef double cost = self.knapsack.size * self.adm_price(self.sets[index])
        cdef double enough = cost - self.count_worth(self.sets[index]), excess = 0
        tolls[0] = 0
        for place in range(self.knapsack.size):
            tolls[place + 1] = kept[place]
        cdef double most = self.knapsack.upper_bound(tolls)
        while most > enough and tried < RECENT and self.margins[index] >= 0:
            most = self.bound_by(self.recent[(self.newest + RECENT - tried) % RECENT], tolls)
            tried += 1
        if most > enough:
            self.knapsack.solve(enough)
            most, excess, tolls = self.knapsack.upper, self.knapsack.lower - enough, self.knapsack.tolls
            self.newest = (self.newest + 1) % RECENT
            self.spread_tolls(self.recent[self.newest], False)
        for place in range(self.knapsack.size):
            kept[place] = tolls[place + 1] - tolls[0]
        self.margins[index] = enough - most
        return excess

    def cover(self, const double[::1] prices, const i32[:, ::1] counts, double scale, i32 most_rows,
              Meter meter not None):
        """For whole prices, find whole link prices under which no set is heavy.

        Return the scale, raised where it has to be, and the rows of link prices, the most useful first.
        The rows are None if there would be too many, or if the meter stopped.
        """
        cdef double[:, ::1] links = np.zeros((most_rows + 1, self.knapsack.sites + 1))
        cdef i64[::1] uses = np.zeros(len(links), np.int64)
        cdef i32[::1] order = np.zeros(len(links), np.int32)
        cdef double[MOST_SITES + 1] tolls
        cdef i32 k, tried, row, size, known = 1
        cdef double worth, price, cost
        for k in range(len(counts)):
            self.priced[k].care, self.priced[k].want = counts[k, 0], counts[k, 1]
            self.priced[k].weight = counts[k, 4]
        self.take_prices(&prices[0], self.priced, len(counts))
        with nogil:
            for k in range(self.sets.shape[0]):
                self.knapsack.take_set(self.sets[k])
                worth, tried, size = self.count_worth(self.sets[k]), 0, self.knapsack.size
                price = self.adm_price(self.sets[k])
                cost = floor(scale * price) * size
                while tried < known and worth + self.bound_by(&links[order[tried], 0], tolls) > cost:
                    tried += 1
                if tried == known:
                    order[known], known = known, known + 1
                    self.knapsack.solve(-INFINITY)
                    self.spread_tolls(&links[tried, 0], True)
                    cost = ceil((worth + self.bound_by(&links[tried, 0], tolls)) / size)
                    scale = max(scale, ceil(cost / price))
                row = order[tried]
                while tried:  # the next set is much like this one, so it tries these prices first
                    order[tried], tried = order[tried - 1], tried - 1
                order[0], uses[row] = row, uses[row] + 1
                if charge(meter, self.knapsack.steps) or known > most_rows:
                    break
                self.knapsack.steps = 0
        if meter.stopped or known > most_rows:
            return 0, None
        by_use = np.argsort(-np.array(uses[:known]), kind="stable")
        return int(scale), np.diff(links[:known]).astype(np.int64)[by_use]

    cdef double count_worth(self, i32 members) noexcept nogil:
        cdef double worth = 0
        cdef i32 k
        for k in range(self.priced_count):
            worth += self.priced[k].price * self.counts_for(&self.priced[k], members)
        self.knapsack.steps += self.priced_count // 3
        return worth

    cdef double bound_by(self, const double* links, double* tolls) noexcept nogil:
        """The most that the set in hand carries, by prices summed over the links from site 0."""
        cdef i32 place
        for place in range(self.knapsack.size):
            tolls[place] = links[self.knapsack.members[place]]
        tolls[self.knapsack.size] = tolls[0] + links[self.knapsack.sites]
        return self.knapsack.upper_bound(tolls)

    cdef void spread_tolls(self, double* links, bint whole) noexcept nogil:
        """Share each hop's best price evenly among its links, so that it may serve other sets too."""
        cdef i32 place, link, start, stop, sites = self.knapsack.sites, size = self.knapsack.size
        cdef double price
        for place in range(size):
            start = self.knapsack.members[place]
            stop = self.knapsack.members[place + 1] if place + 1 < size else self.knapsack.members[0] + sites
            price = (self.knapsack.tolls[place + 1] - self.knapsack.tolls[place]) / (stop - start)
            for link in range(start, stop):
                links[link % sites + 1] = floor(price + 0.5) if whole else price
        for link in range(sites):
            links[link + 1] += links[link]
