"""The linear program over site sets, by column generation.

A column is one wavelength: its site set, and the slots that it carries of each commodity. The first rows
ask for each commodity to be carried, and the further *counts* bound how many wavelengths match a pattern
of sites. Any row may be broken at a high cost, so there is always a solution.
"""

cimport cython
from libc.math cimport INFINITY, ceil, fabs, floor

from ringfast._engine.budget cimport Meter, charge
from ringfast._support.containers cimport Arena
from ringfast._support.dice cimport chance
from ringfast._support.types cimport i32, i64, u8, u64

from .knapsack cimport BLSR_BIT, MOST_SITES, Knapsack
from .simplex cimport Column, Simplex, reduced_cost

import numpy as np

# The cost of falling short in a row by 1. It caps the duals, which settle far sooner under a low cap, so it
# rises only while it binds.
cdef double FIRST_BREACH = 1, BREACH_GROWTH = 3, LAST_BREACH = 5000
cdef double LEAST_GAIN = 1e-6  # of a column worth a pivot
cdef double LEAST_PROFIT = 1e-4  # in ADMs, of a new column
cdef double ROUGH_PROFIT = 0.03
cdef double DECISIVE = 0.02  # a bound this far above a whole number is safely above it
cdef double WARM_MARGIN = 0.08  # a set that came this near to paying is priced in every sweep
cdef double JITTER = 1e-7  # on the right-hand sides, against cycling
cdef i32 NEW_COLUMNS = 80  # in one sweep
cdef i32 LOOKS_PER_LIST = 12
cdef i32 PIVOTS_PER_INVERSION = 1500
cdef i32 NO_SET = 0  # the site set of a column that splits a commodity into legs, and so is no wavelength


cdef struct Count:
    i32 care, want  # a set matches if its bits in `care` are those of `want`
    i32 sign  # 1 for at least, -1 for at most
    i32 limit


@cython.final
cdef class Master:
    cdef Arena arena
    cdef Knapsack knapsack
    cdef Simplex simplex
    cdef i32 commodities, most_counts, count_total, pivots
    cdef const double[::1] demand, unit  # of each commodity's row: its slots, and the slots that count as 1
    cdef double breach, least_profit
    cdef Count* counts
    cdef double* wanted  # each row's right-hand side
    cdef double* prices  # of the rows, as the last sweep took them from the duals

    cdef Column* pool
    cdef i32* pool_sets
    cdef u8* basic
    cdef i32* listed
    cdef i32 listed_count, looks
    cdef i32 pool_size, pool_count, lasting, cursor

    cdef const i32[::1] sets
    cdef float* margins
    cdef float* tolls
    cdef i32 next_set
    cdef i32* priced  # the counts whose price is not 0
    cdef i32 priced_count

    cdef readonly double bound  # the best since the last start, ...
    cdef double[::1] best_prices  # ... and its prices, scaled so that no set weighs more than it costs
    cdef readonly bint converged

    def __init__(self, Knapsack knapsack not None, const double[::1] demand, const double[::1] unit,
                 const i32[::1] sets, const i32[:, ::1] splits, i32 most_counts):
        """``splits`` has a row for each commodity that may be split: itself, and its two rows of legs."""
        cdef i32 k, rows = len(demand) + most_counts
        self.arena, self.knapsack, self.simplex = Arena(), knapsack, Simplex(rows)
        self.demand, self.unit, self.sets = demand, unit, sets
        self.commodities, self.most_counts = len(demand), most_counts
        self.counts = <Count*>self.arena.take(most_counts, sizeof(Count))
        self.priced = self.arena.ints(most_counts)
        self.wanted = <double*>self.arena.take(rows, sizeof(double))
        self.prices = <double*>self.arena.take(rows, sizeof(double))
        self.best_prices = np.zeros(rows)
        self.margins = <float*>self.arena.zeroed(len(sets), sizeof(float))
        self.tolls = <float*>self.arena.zeroed(len(sets) * MOST_SITES, sizeof(float))
        self._make_pool(len(splits) + rows + 5 * NEW_COLUMNS, rows)
        for k in range(len(splits)):
            self.append(k, splits[k, 0], 1)
            self.append(k, splits[k, 1], -unit[splits[k, 0]] / unit[splits[k, 1]])
            self.append(k, splits[k, 2], -unit[splits[k, 0]] / unit[splits[k, 2]])
        self.pool_count = self.lasting = self.cursor = len(splits)

    def _make_pool(self, i32 size, i32 rows):
        cdef i32* indices = self.arena.ints(size * rows)
        cdef double* values = <double*>self.arena.take(size * rows, sizeof(double))
        cdef i32 k
        self.pool, self.pool_size = <Column*>self.arena.take(size, sizeof(Column)), size
        self.pool_sets, self.basic = self.arena.filled(size, NO_SET), <u8*>self.arena.zeroed(size, 1)
        self.listed = self.arena.ints(size)
        for k in range(size):
            self.pool[k] = Column(rows=&indices[k * rows], values=&values[k * rows], count=0, cost=0)

    def start(self, const i32[:, ::1] counts, basis=None):
        """Take these rows (care, want, sign, limit), and the basis of a solve with only the first of them."""
        cdef i32 k
        cdef u64 dice = 0
        if len(counts) > self.most_counts:
            raise ValueError("there is no room for so many counts")
        self.count_total, self.bound, self.converged = len(counts), 0, False
        self.breach = FIRST_BREACH
        for k in range(self.count_total):
            self.counts[k] = Count(
                care=counts[k, 0], want=counts[k, 1], sign=counts[k, 2], limit=counts[k, 3]
            )
            self.wanted[self.commodities + k] = counts[k, 3] - counts[k, 2] * JITTER * (1 + chance(&dice))
        for k in range(self.commodities):
            self.wanted[k] = self.demand[k] / self.unit[k] - JITTER * (1 + chance(&dice))
        self.simplex.rows = self.commodities + self.count_total
        for k in range(self.simplex.rows):
            self.simplex.names[k] = ~(2 * k)
        for k in range(self.pool_count):
            self.basic[k] = False
        if basis is not None:
            self._restore(*basis)
        for k in range(self.lasting, self.pool_count):
            self.match_counts(k)
        self.invert()

    def basis(self):
        """A copy that outlasts the pool."""
        cdef i32 place, k, filled = 0, rows = self.simplex.rows
        cdef Column* column
        cdef i32[:, ::1] heads = np.zeros((rows, 3), np.int32)
        cdef double[:, ::1] entries = np.empty((rows * self.commodities, 2))
        for place in range(rows):
            heads[place, 0] = self.simplex.names[place]
            if self.simplex.names[place] >= self.lasting:
                column = &self.pool[self.simplex.names[place]]
                for k in range(column.count):
                    if column.rows[k] < self.commodities:
                        entries[filled, 0], entries[filled, 1] = column.rows[k], column.values[k]
                        filled += 1
                heads[place, 1] = self.pool_sets[self.simplex.names[place]]
            heads[place, 2] = filled
        return np.array(heads), np.array(entries[:filled])

    def _restore(self, const i32[:, ::1] heads, const double[:, ::1] entries):
        cdef i32 place, name, k = 0
        for place in range(len(heads)):
            name = heads[place, 0] if heads[place, 0] < self.lasting else self.new_column(heads[place, 1])
            while k < heads[place, 2]:
                self.append(name, <i32>entries[k, 0], entries[k, 1])
                k += 1
            self.simplex.names[place] = name
            if name >= 0:
                self.basic[name] = True

    def solve(self, Meter meter not None, double high):
        """Converge, or stop once the bound is above ``high``."""
        with nogil:
            self.work(meter, -INFINITY, high)

    def decide(self, Meter meter not None, double adms):
        """Likewise, but be content with a rough solution once that has at most ``adms``."""
        with nogil:
            self.work(meter, adms, adms + DECISIVE)

    cdef int work(self, Meter meter, double low, double high) except -1 nogil:
        cdef bint rough
        while not (self.converged or self.bound > high) and self.optimise(meter):
            rough = self.simplex.objective() <= low
            self.least_profit = ROUGH_PROFIT if rough else LEAST_PROFIT
            self.read_prices()
            if not (self.sweep(WARM_MARGIN) or (not rough and self.sweep(INFINITY))):
                self.converged = not (self.bound > high or self.raise_breach())
        return self.pay(meter)

    @property
    def objective(self):
        return self.simplex.objective()

    def wavelengths(self):
        """The site sets in use, and how many wavelengths have each."""
        used = [
            (self.pool_sets[self.simplex.names[place]], self.simplex.amounts[place])
            for place in range(self.simplex.rows)
            if self.simplex.names[place] >= self.lasting
        ]
        sets, which = np.unique(np.array([each for each, _ in used], np.int32), return_inverse=True)
        return sets, np.bincount(which, [amount for _, amount in used], len(sets))

    def proof(self):
        """The prices behind the bound: of a slot of each commodity, and of each count."""
        prices = np.array(self.best_prices[:self.commodities + self.count_total])
        return prices[:self.commodities], prices[self.commodities:]

    def cover(self, const double[::1] prices, double scale, i32 most_rows, Meter meter not None):
        """For whole prices as ``proof`` orders them, find whole link prices under which no set is heavy.

        Return the scale, raised where it has to be, and the rows of link prices, the most useful first.
        The rows are None if there would be too many, or if the meter stopped.
        """
        cdef double[:, ::1] links = np.zeros((most_rows + 1, self.knapsack.sites + 1))
        cdef i64[::1] uses = np.zeros(len(links), np.int64)
        cdef i32[::1] order = np.zeros(len(links), np.int32)
        cdef i32 k, tried, row, size, known = 1
        cdef double worth
        for k in range(len(prices)):
            self.prices[k] = prices[k]
        self.pass_prices()
        with nogil:
            for k in range(self.sets.shape[0]):
                self.knapsack.take_set(self.sets[k])
                worth, tried, size = self.count_worth(self.sets[k]), 0, self.knapsack.size
                while tried < known and worth + self.under(&links[order[tried], 0]) > scale * size:
                    tried += 1
                if tried == known:
                    order[known], known = known, known + 1
                    self.spread_tolls(&links[tried, 0])
                    scale = max(scale, ceil((worth + self.under(&links[tried, 0])) / size))
                row = order[tried]
                while tried:  # the next set is much like this one, so it tries these prices first
                    order[tried], tried = order[tried - 1], tried - 1
                order[0], uses[row] = row, uses[row] + 1
                if self.pay(meter) or known > most_rows:
                    break
        if meter.stopped or known > most_rows:
            return 0, None
        by_use = np.argsort(-np.array(uses[:known]), kind="stable")
        return int(scale), np.diff(links[:known]).astype(np.int64)[by_use]

    cdef double under(self, const double* links) noexcept nogil:
        """The most that the set in hand carries, by prices summed over the links from site 0."""
        cdef double[MOST_SITES + 1] tolls
        cdef i32 place
        for place in range(self.knapsack.size):
            tolls[place] = links[self.knapsack.members[place]]
        tolls[self.knapsack.size] = tolls[0] + links[self.knapsack.sites]
        return self.knapsack.most(tolls)

    cdef void spread_tolls(self, double* links) noexcept nogil:
        """Share each hop's best price evenly among its links, so that it may serve other sets too."""
        cdef i32 place, link, start, stop, sites = self.knapsack.sites, size = self.knapsack.size
        self.knapsack.solve(-INFINITY)
        for place in range(size):
            start = self.knapsack.members[place]
            stop = self.knapsack.members[place + 1] if place + 1 < size else self.knapsack.members[0] + sites
            for link in range(start, stop):
                links[link % sites + 1] = floor(
                    (self.knapsack.tolls[place + 1] - self.knapsack.tolls[place]) / (stop - start) + 0.5
                )
        for link in range(sites):
            links[link + 1] += links[link]

    # The simplex over the pool

    cdef int optimise(self, Meter meter) except -1 nogil:
        """Return whether the pool's optimum was reached."""
        cdef i32 name, place, row
        cdef double value
        cdef Column unit = Column(rows=&row, values=&value, count=1, cost=0)
        cdef Column* column
        while not self.pay(meter):
            name = self.entering()
            if name == self.pool_size:
                return True
            column = &self.pool[name] if name >= 0 else &unit
            if name < 0:
                row, value, unit.cost = ~name >> 1, 1 - 2 * (~name & 1), self.unit_cost(name)
            self.simplex.aim(column)
            place = self.simplex.leaving()
            if place >= 0:
                self.swap(place, name, column.cost)
            self.pivots += 1
            if place < 0 or self.pivots > PIVOTS_PER_INVERSION:
                self.invert()
        return False

    cdef i32 entering(self) noexcept nogil:
        """A column that gains, or the pool's size if none does. Most pivots look only at a short list."""
        cdef i32 best = self.best_listed()
        self.looks += 1
        if best == self.pool_size or self.looks > LOOKS_PER_LIST:
            self.listed_count, self.looks = self.pool_count, 0
            for best in range(self.pool_count):
                self.listed[best] = best
            best = self.best_listed()
        return best

    cdef i32 best_listed(self) noexcept nogil:
        """The unit column or listed column that gains most. Those that do not gain leave the list."""
        cdef i32 k, name, best = self.pool_size, kept = 0
        cdef double cost, least = -LEAST_GAIN
        cdef const double* duals = self.simplex.duals
        for k in range(self.simplex.rows):
            name = ~(2 * k + (duals[k] < 0))
            cost = self.unit_cost(name) - fabs(duals[k])
            if cost < least:
                best, least = name, cost
        for k in range(self.listed_count):
            name = self.listed[k]
            if self.basic[name]:
                continue
            cost = reduced_cost(&self.pool[name], duals) / (1 + self.pool[name].cost)
            self.simplex.steps += 2 + self.pool[name].count // 4
            self.listed[kept] = name
            kept += cost < 0
            if cost < least:
                best, least = name, cost
        self.listed_count = kept
        return best

    cdef inline double unit_cost(self, i32 name) noexcept nogil:
        """A unit column that takes up a surplus is free. The other breaks its row."""
        cdef i32 row = ~name >> 1
        cdef bint at_least = row < self.commodities or self.counts[row - self.commodities].sign > 0
        if at_least == (~name & 1):
            return 0
        return self.breach if row >= self.commodities else 2 + self.breach  # 2 ADMs carry any commodity

    cdef bint raise_breach(self) noexcept nogil:
        """Return whether some row is broken, and breaking it could be made dearer."""
        cdef i32 place
        cdef bint broken = False
        for place in range(self.simplex.rows):
            if self.simplex.names[place] < 0 and self.simplex.costs[place]:
                broken |= self.simplex.amounts[place] > 100 * JITTER
        if not broken or self.breach >= LAST_BREACH:
            return False
        self.breach *= BREACH_GROWTH
        self.invert()
        return True

    cdef void swap(self, i32 place, i32 name, double cost) noexcept nogil:
        if self.simplex.names[place] >= 0:
            self.basic[self.simplex.names[place]] = False
        if name >= 0:
            self.basic[name] = True
        self.simplex.pivot(place, name, cost)

    cdef void invert(self) noexcept nogil:
        """Build the basis's inverse afresh. A column that would make it singular is left out."""
        cdef i32 rows = self.simplex.rows, name, row, place
        cdef double* open_rows = self.prices  # 1 for a row whose unit column is to leave
        for row in range(rows):
            open_rows[row] = 1
        for place in range(rows):
            if self.simplex.names[place] < 0:
                open_rows[~self.simplex.names[place] >> 1] = 0
        self.simplex.start(rows)
        for row in range(rows):
            self.simplex.amounts[row] = self.wanted[row]
        for name in range(self.pool_count):
            if self.basic[name]:
                self.simplex.aim(&self.pool[name])
                place = 0
                for row in range(rows):
                    if open_rows[row] * fabs(self.simplex.direction[row]) > (
                        open_rows[place] * fabs(self.simplex.direction[place])
                    ):
                        place = row
                self.basic[name] = open_rows[place] * fabs(self.simplex.direction[place]) > 1e-9
                if self.basic[name]:
                    self.simplex.pivot(place, name, self.pool[name].cost)
                    open_rows[place] = 0
        for place in range(rows):
            if self.simplex.names[place] < 0:
                if self.simplex.amounts[place] < 0:
                    self.simplex.negate(place)
                self.simplex.costs[place] = self.unit_cost(self.simplex.names[place])
            self.simplex.amounts[place] = max(self.simplex.amounts[place], 0)
        self.simplex.find_duals()
        self.pivots = 0

    # Pricing the sets

    cdef void read_prices(self) noexcept nogil:
        """The duals, with the signs that a bound needs."""
        cdef i32 k, sign
        for k in range(self.commodities):
            self.prices[k] = max(self.simplex.duals[k], 0) / self.unit[k]
        for k in range(self.lasting):
            self.prices[self.pool[k].rows[0]] = min(
                self.prices[self.pool[k].rows[0]],
                self.prices[self.pool[k].rows[1]] + self.prices[self.pool[k].rows[2]],
            )
        for k in range(self.commodities, self.simplex.rows):
            sign = self.counts[k - self.commodities].sign
            self.prices[k] = sign * max(sign * self.simplex.duals[k], 0)
        self.pass_prices()

    cdef void pass_prices(self) noexcept nogil:
        cdef i32 k
        for k in range(self.commodities):
            self.knapsack.commodities[k].price = self.prices[k]
        self.priced_count = 0
        for k in range(self.count_total):
            self.priced[self.priced_count] = k
            self.priced_count += self.prices[self.commodities + k] != 0

    cdef i32 sweep(self, double margin) noexcept nogil:
        """Add columns for sets that were within this margin of paying, and return their number.

        A sweep that gets through every set also gives a bound: prices scaled down to fit the heaviest.
        """
        cdef i32 _, k = self.next_set if margin < INFINITY else 0, found = 0
        cdef double heaviest = 1
        for _ in range(self.sets.shape[0]):
            if self.margins[k] <= margin:
                found += self.price_set(k)
                heaviest = max(heaviest, 1 - self.margins[k] / <double>self.knapsack.size)
            k = k + 1 if k + 1 < self.sets.shape[0] else 0
            if found == NEW_COLUMNS:
                self.next_set = k
                return found
        self.simplex.steps += self.sets.shape[0] // 4
        if margin == INFINITY:
            self.note_bound(heaviest)
        return found

    cdef bint price_set(self, i32 k) noexcept nogil:
        """Note the set's margin, and return whether it gave a column."""
        cdef float* kept = &self.tolls[k * MOST_SITES]
        cdef double[MOST_SITES + 1] tolls
        cdef i32 place, name
        self.knapsack.take_set(self.sets[k])
        cdef double enough = self.knapsack.size - self.count_worth(self.sets[k])
        tolls[0] = 0
        for place in range(self.knapsack.size):
            tolls[place + 1] = kept[place]
        self.margins[k] = enough - self.knapsack.most(tolls)
        if self.margins[k] >= 0:
            return False
        self.knapsack.solve(enough)
        self.margins[k] = enough - self.knapsack.upper
        for place in range(self.knapsack.size):
            kept[place] = self.knapsack.tolls[place + 1]
        if self.knapsack.lower < enough + self.least_profit:
            return False
        name = self.new_column(self.sets[k])
        for place in range(self.knapsack.item_count):
            k = self.knapsack.items[place].commodity
            self.append(name, k, self.knapsack.carried(place) / self.unit[k])
        self.match_counts(name)
        return True

    cdef double count_worth(self, i32 members) noexcept nogil:
        cdef double worth = 0
        cdef i32 k
        cdef Count* count
        for k in range(self.priced_count):
            count = &self.counts[self.priced[k]]
            worth += self.prices[self.commodities + self.priced[k]] * (members & count.care == count.want)
        self.simplex.steps += self.priced_count // 3
        return worth

    cdef void note_bound(self, double heaviest) noexcept nogil:
        cdef double total = 0
        cdef i32 k
        for k in range(self.commodities):
            total += self.prices[k] * self.demand[k]
        for k in range(self.count_total):
            total += self.prices[self.commodities + k] * self.counts[k].limit
        if total / heaviest > self.bound:
            self.bound = total / heaviest
            for k in range(self.simplex.rows):
                self.best_prices[k] = self.prices[k] / heaviest

    # The pool

    cdef i32 new_column(self, i32 members) noexcept nogil:
        """An empty column, in place of the oldest that is not basic."""
        cdef i32 name = self.cursor
        while self.basic[name]:
            name = name + 1 if name + 1 < self.pool_size else self.lasting
        self.cursor = name + 1 if name + 1 < self.pool_size else self.lasting
        self.pool_count = max(self.pool_count, name + 1)
        self.pool_sets[name], self.pool[name].count, self.pool[name].cost = members, 0, 0
        members &= BLSR_BIT - 1
        while members:
            self.pool[name].cost, members = self.pool[name].cost + 1, members & (members - 1)
        return name

    cdef inline void append(self, i32 name, i32 row, double value) noexcept nogil:
        cdef Column* column = &self.pool[name]
        if fabs(value) > 1e-9:
            column.rows[column.count], column.values[column.count] = row, value
            column.count += 1

    cdef void match_counts(self, i32 name) noexcept nogil:
        cdef Column* column = &self.pool[name]
        cdef i32 k
        while column.count and column.rows[column.count - 1] >= self.commodities:
            column.count -= 1
        for k in range(self.count_total):
            if self.pool_sets[name] & self.counts[k].care == self.counts[k].want:
                self.append(name, self.commodities + k, 1)

    cdef int pay(self, Meter meter) except -1 nogil:
        cdef i64 steps = self.simplex.steps + self.knapsack.steps
        self.simplex.steps = self.knapsack.steps = 0
        return charge(meter, steps + 1)
