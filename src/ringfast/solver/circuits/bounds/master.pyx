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
from ringfast._support.types cimport i32, i64, u64

from .knapsack cimport Knapsack
from .pool cimport ColumnPool
from .set_pricer cimport Count, SetPricer
from .simplex cimport Column, Simplex, is_logical, is_negated, logical, reduced_cost, row_of

import numpy as np

# The cost of falling short in a row by 1. It caps the duals, which settle far sooner under a low cap, so it
# rises only while it binds.
cdef double FIRST_PENALTY = 1, PENALTY_GROWTH = 3, LAST_PENALTY = 5000
cdef double LEAST_GAIN = 1e-6  # of a column worth a pivot
cdef double LEAST_PROFIT = 1e-4  # in ADMs, of a new column
cdef double ROUGH_PROFIT = 0.03
cdef double DECISIVE = 1e-4  # a bound this much above a whole number is safely above it
cdef double WARM_MARGIN = 0.08  # a set that came this near to paying is priced in every sweep
cdef double LEAST_PIVOT = 1e-9  # in a reinversion
cdef double PERTURBATION = 1e-7  # on the right-hand sides, against cycling
cdef i32 NEW_COLUMNS = 80  # in one sweep
cdef i32 PIVOTS_PER_LIST = 12
cdef i32 PIVOTS_PER_INVERSION = 1500
cdef i32 NO_COLUMN = 2**31 - 1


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
    cdef double penalty, least_profit
    cdef Count* counts
    cdef double* rhs  # each row's right-hand side
    cdef double* prices  # of the rows, as the last sweep took them from the duals

    cdef ColumnPool pool  # its permanent columns each split a commodity into legs
    cdef i32* candidates  # for partial pricing: the columns that gained when they were last priced
    cdef i32 candidate_count, list_age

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
        self.rhs = <double*>self.arena.take(rows, sizeof(double))
        self.prices = <double*>self.arena.take(rows, sizeof(double))
        self.best_prices = np.zeros(rows)
        self.pool = ColumnPool(len(splits) + rows + 5 * NEW_COLUMNS, rows, len(splits))
        self.candidates = self.arena.ints(self.pool.size)
        for k in range(len(splits)):
            self.pool.append(k, splits[k, 0], 1)
            self.pool.append(k, splits[k, 1], -unit[splits[k, 0]] / unit[splits[k, 1]])
            self.pool.append(k, splits[k, 2], -unit[splits[k, 0]] / unit[splits[k, 2]])

    def start(self, const i32[:, ::1] counts, basis=None):
        """Take these rows (care, want, sign, limit, weight), and the basis of a solve with the first few."""
        cdef i32 k
        cdef u64 dice = 0
        if len(counts) > self.most_counts:
            raise ValueError("there is no room for so many counts")
        self.count_total, self.bound, self.converged = len(counts), 0, False
        self.penalty, self.sweep.left = FIRST_PENALTY, 0
        for k in range(self.count_total):
            self.counts[k] = Count(counts[k, 0], counts[k, 1], counts[k, 2], counts[k, 3], counts[k, 4], 0)
            self.rhs[self.commodities + k] = counts[k, 3] - counts[k, 2] * PERTURBATION * (1 + chance(&dice))
        for k in range(self.commodities):
            self.rhs[k] = self.demand[k] / self.unit[k] - PERTURBATION * (1 + chance(&dice))
        self.simplex.rows = self.commodities + self.count_total
        for k in range(self.simplex.rows):
            self.simplex.basis[k] = logical(k, False)
        for k in range(self.pool.count):
            self.pool.basic[k] = False
        if basis is not None:
            self._restore(*basis)
        for k in range(self.pool.permanent, self.pool.count):
            self.match_counts(k)
        self.reinvert()

    def basis(self):
        """A copy that outlasts the pool.

        Each column has a head (name, site set, where its entries end), and entries (row, value).
        """
        cdef i32 place, k, filled = 0, rows = self.simplex.rows
        cdef Column* column
        cdef i32[:, ::1] heads = np.zeros((rows, 3), np.int32)
        cdef double[:, ::1] entries = np.empty((rows * self.commodities, 2))
        for place in range(rows):
            heads[place, 0] = self.simplex.basis[place]
            if self.simplex.basis[place] >= self.pool.permanent:
                column = &self.pool.columns[self.simplex.basis[place]]
                for k in range(column.count):
                    if column.rows[k] < self.commodities:
                        entries[filled, 0], entries[filled, 1] = column.rows[k], column.values[k]
                        filled += 1
                heads[place, 1] = self.pool.sets[self.simplex.basis[place]]
            heads[place, 2] = filled
        return np.array(heads), np.array(entries[:filled])

    def _restore(self, const i32[:, ::1] heads, const double[:, ::1] entries):
        cdef i32 place, name, k = 0
        for place in range(len(heads)):
            name = heads[place, 0]
            if name >= self.pool.permanent:
                name = self.pool.new_column(heads[place, 1], self.pricer.adm_price(heads[place, 1]))
            while k < heads[place, 2]:
                self.pool.append(name, <i32>entries[k, 0], entries[k, 1])
                k += 1
            self.simplex.basis[place] = name
            if not is_logical(name):
                self.pool.basic[name] = True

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
            if not self.continue_sweep(meter):
                break
            if self.sweep.found or self.bound > high:
                continue
            if self.sweep.whole or self.least_profit == ROUGH_PROFIT:
                self.converged = not self.raise_penalty()
            else:
                self.begin_sweep(True)
        return self.charge_steps(meter)

    @property
    def objective(self):
        return self.simplex.objective()

    def wavelengths(self):
        """The site sets in use, and how many wavelengths have each."""
        used = [
            (self.pool.sets[self.simplex.basis[place]], self.simplex.amounts[place])
            for place in range(self.simplex.rows)
            if self.simplex.basis[place] >= self.pool.permanent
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
        cdef double sign
        cdef Column logical_column = Column(rows=&row, values=&sign, count=1, cost=0)
        cdef Column* column
        while not self.charge_steps(meter):
            name = self.entering()
            if name == NO_COLUMN:
                return True
            if is_logical(name):
                row, sign = row_of(name), -1 if is_negated(name) else 1
                logical_column.cost = self.logical_cost(name)
                column = &logical_column
            else:
                column = &self.pool.columns[name]
            self.simplex.find_direction(column)
            place = self.simplex.ratio_test()
            if place >= 0:
                self.exchange(place, name, column.cost)
            self.pivots += 1
            if place < 0 or self.pivots > PIVOTS_PER_INVERSION:
                self.reinvert()
        return False

    cdef i32 entering(self) noexcept nogil:
        """A column that gains, or NO_COLUMN. Most pivots price only the candidates."""
        cdef i32 name, best = self.best_candidate()
        self.list_age += 1
        if best == NO_COLUMN or self.list_age > PIVOTS_PER_LIST:
            self.candidate_count, self.list_age = self.pool.count, 0
            for name in range(self.pool.count):
                self.candidates[name] = name
            best = self.best_candidate()
        return best

    cdef i32 best_candidate(self) noexcept nogil:
        """The logical column or candidate that gains most. Candidates that do not gain are dropped."""
        cdef i32 k, name, best = NO_COLUMN, kept = 0
        cdef double cost, least = -LEAST_GAIN
        cdef const double* duals = self.simplex.duals
        for k in range(self.simplex.rows):
            name = logical(k, duals[k] < 0)
            cost = self.logical_cost(name) - fabs(duals[k])
            if cost < least:
                best, least = name, cost
        for k in range(self.candidate_count):
            name = self.candidates[k]
            if self.pool.basic[name]:
                continue
            cost = reduced_cost(&self.pool.columns[name], duals) / (1 + self.pool.columns[name].cost)
            self.simplex.steps += 2 + self.pool.columns[name].count // 4
            self.candidates[kept] = name
            kept += cost < 0
            if cost < least:
                best, least = name, cost
        self.candidate_count = kept
        return best

    cdef inline double logical_cost(self, i32 name) noexcept nogil:
        """A slack is free. The row's other logical column is an artificial, and pays the penalty."""
        cdef i32 row = row_of(name)
        cdef bint at_least = row < self.commodities or self.counts[row - self.commodities].sign > 0
        if at_least == is_negated(name):
            return 0
        return self.penalty if row >= self.commodities else 2 + self.penalty  # 2 ADMs carry any commodity

    cdef bint raise_penalty(self) noexcept nogil:
        """Return whether some row is broken, and breaking it could be made dearer."""
        cdef i32 place
        cdef bint broken = False
        for place in range(self.simplex.rows):
            if is_logical(self.simplex.basis[place]) and self.simplex.costs[place]:
                broken |= self.simplex.amounts[place] > 100 * PERTURBATION
        if not broken or self.penalty >= LAST_PENALTY:
            return False
        self.penalty *= PENALTY_GROWTH
        self.reinvert()
        return True

    cdef void exchange(self, i32 place, i32 name, double cost) noexcept nogil:
        if not is_logical(self.simplex.basis[place]):
            self.pool.basic[self.simplex.basis[place]] = False
        if not is_logical(name):
            self.pool.basic[name] = True
        self.simplex.pivot(place, name, cost)

    cdef void reinvert(self) noexcept nogil:
        """Build the basis's inverse afresh. A column that would make it singular is left out."""
        cdef i32 rows = self.simplex.rows, name, row, place
        cdef double* open_rows = self.prices  # 1 for a row whose logical column is to leave
        for row in range(rows):
            open_rows[row] = 1
        for place in range(rows):
            if is_logical(self.simplex.basis[place]):
                open_rows[row_of(self.simplex.basis[place])] = 0
        self.simplex.start(rows)
        for row in range(rows):
            self.simplex.amounts[row] = self.rhs[row]
        for name in range(self.pool.count):
            if self.pool.basic[name]:
                self.simplex.find_direction(&self.pool.columns[name])
                place = largest_pivot(self.simplex.direction, open_rows, rows)
                self.pool.basic[name] = place >= 0
                if self.pool.basic[name]:
                    self.simplex.pivot(place, name, self.pool.columns[name].cost)
                    open_rows[place] = 0
        for place in range(rows):
            if is_logical(self.simplex.basis[place]):
                if self.simplex.amounts[place] < 0:
                    self.simplex.negate(place)
                self.simplex.costs[place] = self.logical_cost(self.simplex.basis[place])
            self.simplex.amounts[place] = max(self.simplex.amounts[place], 0)
        self.simplex.find_duals()
        self.pivots = 0

    # Pricing the sets

    cdef void read_prices(self) noexcept nogil:
        """The duals, with the signs that a bound needs."""
        cdef i32 k, sign
        for k in range(self.commodities):
            self.prices[k] = max(self.simplex.duals[k], 0) / self.unit[k]
        for k in range(self.pool.permanent):
            self.prices[self.pool.columns[k].rows[0]] = min(
                self.prices[self.pool.columns[k].rows[0]],
                self.prices[self.pool.columns[k].rows[1]] + self.prices[self.pool.columns[k].rows[2]],
            )
        for k in range(self.commodities, self.simplex.rows):
            sign = self.counts[k - self.commodities].sign
            self.prices[k] = sign * max(sign * self.simplex.duals[k], 0)
        self.pricer.take_prices(self.prices, self.counts, self.count_total)

    cdef void begin_sweep(self, bint whole) noexcept nogil:
        """Most sweeps look only at the sets that were nearly heavy, and go on from where the last ended."""
        self.sweep = Sweep(whole=whole, left=self.pricer.sets.shape[0], found=0, heaviest=1)
        if whole:
            self.next_set = 0

    cdef int continue_sweep(self, Meter meter) except -1 nogil:
        """Add columns for heavy sets. Return whether the sweep has ended, and was not just paused."""
        cdef Sweep* sweep = &self.sweep
        cdef const float* margins = self.pricer.margins
        cdef i32 k, count = self.pricer.sets.shape[0]
        cdef double cost
        while sweep.left and sweep.found < NEW_COLUMNS:
            k, sweep.left = self.next_set, sweep.left - 1
            self.next_set = k + 1 if k + 1 < count else 0
            if sweep.whole or margins[k] <= WARM_MARGIN:
                if self.pricer.excess(k) >= self.least_profit:
                    self.add_column(self.pricer.sets[k])
                    sweep.found += 1
                cost = self.knapsack.size * self.pricer.adm_price(self.pricer.sets[k])
                sweep.heaviest = max(sweep.heaviest, 1 - margins[k] / cost)
                if self.charge_steps(meter) and sweep.left:
                    return False
        if sweep.whole and not sweep.left:
            self.note_bound(sweep.heaviest)
        self.simplex.steps += (count - sweep.left) // 4
        sweep.left = 0
        return True

    cdef void add_column(self, i32 members) noexcept nogil:
        """For the knapsack's solution."""
        cdef i32 item, row, name = self.pool.new_column(members, self.pricer.adm_price(members))
        for item in range(self.knapsack.item_count):
            row = self.knapsack.items[item].commodity
            self.pool.append(name, row, self.knapsack.carried(item) / self.unit[row])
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

    cdef void match_counts(self, i32 name) noexcept nogil:
        """Write the column's entries in the rows of the counts afresh."""
        cdef Column* column = &self.pool.columns[name]
        cdef i32 k, members = self.pool.sets[name]
        while column.count and column.rows[column.count - 1] >= self.commodities:
            column.count -= 1
        for k in range(self.count_total):
            self.pool.append(name, self.commodities + k, self.pricer.counts_for(&self.counts[k], members))

    cdef int charge_steps(self, Meter meter) except -1 nogil:
        cdef i64 steps = self.simplex.steps + self.knapsack.steps * 5 // 4  # its steps are the slower
        self.simplex.steps = self.knapsack.steps = 0
        return charge(meter, steps + 1)


cdef inline i32 largest_pivot(const double* direction, const double* open_rows, i32 rows) noexcept nogil:
    """Among the open rows, or -1 if all are too small."""
    cdef i32 row, best = -1
    cdef double largest = LEAST_PIVOT
    for row in range(rows):
        if open_rows[row] and fabs(direction[row]) > largest:
            best, largest = row, fabs(direction[row])
    return best
