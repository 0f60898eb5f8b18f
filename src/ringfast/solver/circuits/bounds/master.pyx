"""The linear program over site sets, by column generation.

A column is one wavelength: its site set, and the slots that it carries of each commodity. The first rows
ask for each commodity to be carried, and the further *counts* bound how many wavelengths match a pattern
of sites. Any row may be broken at a high cost, so there is always a solution.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.containers cimport Arena
from ringfast._support.dice cimport chance
from ringfast._support.types cimport i32, i64, u8, u64

from .knapsack cimport BLSR_BIT, Knapsack
from .set_pricer cimport Count, SetPricer, matches
from .simplex cimport Column, Simplex, reduced_cost

import numpy as np

# The cost of falling short in a row by 1. It caps the duals, which settle far sooner under a low cap, so it
# rises only while it binds.
cdef double FIRST_BREACH = 1, BREACH_GROWTH = 3, LAST_BREACH = 5000
cdef double LEAST_GAIN = 1e-6  # of a column worth a pivot
cdef double LEAST_PROFIT = 1e-4  # in ADMs, of a new column
cdef double ROUGH_PROFIT = 0.03
cdef double DECISIVE = 1e-4  # a bound this much above a whole number is safely above it
cdef double WARM_MARGIN = 0.08  # a set that came this near to paying is priced in every sweep
cdef double JITTER = 1e-7  # on the right-hand sides, against cycling
cdef i32 NEW_COLUMNS = 80  # in one sweep
cdef i32 LOOKS_PER_LIST = 12
cdef i32 PIVOTS_PER_INVERSION = 1500
cdef i32 NO_SET = 0  # the site set of a column that splits a commodity into legs, and so is no wavelength


cdef struct Sweep:  # through the sets, at one set of prices
    bint whole
    i32 left, found
    double heaviest  # of the sets so far, in weight for each ADM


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

    cdef SetPricer pricer
    cdef Sweep sweep
    cdef i32 next_set

    cdef readonly double bound  # the best since the last start, ...
    cdef double[::1] best_prices  # ... and its prices, scaled so that no set weighs more than it costs
    cdef readonly bint converged

    def __init__(self, SetPricer pricer not None, const double[::1] demand, const double[::1] unit,
                 const i32[:, ::1] splits, i32 most_counts):
        """``splits`` has a row for each commodity that may be split: itself, and its two rows of legs."""
        cdef i32 k, rows = len(demand) + most_counts
        self.arena, self.knapsack, self.simplex = Arena(), pricer.knapsack, Simplex(rows)
        self.demand, self.unit, self.pricer = demand, unit, pricer
        self.commodities, self.most_counts = len(demand), most_counts
        self.counts = <Count*>self.arena.take(most_counts, sizeof(Count))
        self.wanted = <double*>self.arena.take(rows, sizeof(double))
        self.prices = <double*>self.arena.take(rows, sizeof(double))
        self.best_prices = np.zeros(rows)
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
        self.breach, self.sweep.left = FIRST_BREACH, 0
        for k in range(self.count_total):
            self.counts[k] = Count(
                care=counts[k, 0], want=counts[k, 1], sign=counts[k, 2], limit=counts[k, 3], price=0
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
            self.work(meter, adms, adms * (1 + DECISIVE) + 100 * DECISIVE)

    cdef int work(self, Meter meter, double low, double high) except -1 nogil:
        while not (self.converged or self.bound > high):
            if not self.sweep.left:
                if not self.optimise(meter):
                    break
                self.least_profit = ROUGH_PROFIT if self.simplex.objective() <= low else LEAST_PROFIT
                self.read_prices()
                self.begin_sweep(False)
            if not self.sweep_on(meter):
                break
            if self.sweep.found or self.bound > high:
                continue
            if self.sweep.whole or self.least_profit == ROUGH_PROFIT:
                self.converged = not self.raise_breach()
            else:
                self.begin_sweep(True)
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
        self.pricer.take_prices(self.prices, self.counts, self.count_total)

    cdef void begin_sweep(self, bint whole) noexcept nogil:
        """Most sweeps look only at the sets that were nearly heavy, and go on from where the last ended."""
        self.sweep = Sweep(whole=whole, left=self.pricer.sets.shape[0], found=0, heaviest=1)
        self.next_set *= not whole

    cdef int sweep_on(self, Meter meter) except -1 nogil:
        """Add columns for heavy sets. Return whether the sweep has ended, and was not just paused."""
        cdef Sweep* sweep = &self.sweep
        cdef const float* margins = self.pricer.margins
        cdef i32 k, count = self.pricer.sets.shape[0]
        while sweep.left and sweep.found < NEW_COLUMNS:
            k, sweep.left = self.next_set, sweep.left - 1
            self.next_set = k + 1 if k + 1 < count else 0
            if sweep.whole or margins[k] <= WARM_MARGIN:
                if self.pricer.excess(k) >= self.least_profit:
                    self.add_column(self.pricer.sets[k])
                    sweep.found += 1
                sweep.heaviest = max(sweep.heaviest, 1 - margins[k] / <double>self.knapsack.size)
                if self.pay(meter) and sweep.left:
                    return False
        if sweep.whole and not sweep.left:
            self.note_bound(sweep.heaviest)
        self.simplex.steps += (count - sweep.left) // 4
        sweep.left = 0
        return True

    cdef void add_column(self, i32 members) noexcept nogil:
        """For the knapsack's solution."""
        cdef i32 item, row, name = self.new_column(members)
        for item in range(self.knapsack.item_count):
            row = self.knapsack.items[item].commodity
            self.append(name, row, self.knapsack.carried(item) / self.unit[row])
        self.match_counts(name)

    cdef void note_bound(self, double heaviest) noexcept nogil:
        """Once every set is priced: the prices give a bound, if scaled down to fit the heaviest."""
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
            if matches(&self.counts[k], self.pool_sets[name]):
                self.append(name, self.commodities + k, 1)

    cdef int pay(self, Meter meter) except -1 nogil:
        cdef i64 steps = self.simplex.steps + self.knapsack.steps * 5 // 4  # its steps are the slower
        self.simplex.steps = self.knapsack.steps = 0
        return charge(meter, steps + 1)
