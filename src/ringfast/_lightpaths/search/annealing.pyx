"""Price-guided annealing of a packing of cycles and descending paths.

A move packs a column through a row with room to spare, and evicts the columns in its way. An even swap
moves the spare room about, and is steered towards low reduced costs, which leaves the room on dear rows,
where it is likeliest to add up to one more column.
"""

cimport cython
from libc.math cimport exp
from libc.string cimport memcpy

from ringfast._engine.budget cimport Meter, charge
from ringfast._lightpaths.bounds.columns cimport Columns
from ringfast._support.dice cimport below, chance
from .packing cimport Incidence
from ringfast._support.containers cimport copied, ints, zeros
from ringfast._support.containers cimport Urn
from ringfast._support.types cimport i32, i64, u64

import numpy as np

cdef i32 REFILL_TRIES = 32  # columns tried for each row that an eviction frees


def anneal(
    Columns columns not None, const i32[::1] copies not None, const double[::1] price not None,
    double sharpness, double loss_chance, i64 target, u64 seed, Meter meter not None,
):
    """Return the best packing met, from this one until the target size or the meter stops.

    A swap that adds d to the reduced cost is taken with chance exp(-sharpness * d), and one that
    evicts two columns with loss_chance.
    """
    cdef Annealing state = Annealing(columns, price, sharpness, loss_chance, seed)
    cdef i32 column
    with nogil:
        for column in range(columns.count):
            if copies[column]:
                state.pack(column, copies[column])
        while state.size < target and state.spare.size and not charge(meter, state.steps):
            state.steps = 10
            state.move()
    return copied(state.best if state.best_size > state.size else state.copies, columns.count)


@cython.final
cdef class Annealing:
    cdef Columns columns
    cdef Incidence through
    cdef const double[::1] cost
    cdef double sharpness, loss_chance
    cdef u64 dice
    cdef i64 size, best_size, steps
    cdef i32[::1] copies, best, room
    cdef i32[::1] holders, holder_count  # the packed columns in each row, laid out as in through
    cdef Urn spare  # the rows with room that some column could use

    def __init__(self, Columns columns, price, double sharpness, double loss_chance, u64 seed):
        cdef i32 rows = columns.graph.rows, row
        self.columns, self.sharpness, self.loss_chance, self.dice = columns, sharpness, loss_chance, seed
        self.through = Incidence(columns, np.arange(columns.count, dtype=np.int32))
        self.cost, self.room = columns.reduced_costs(price), copied(columns.graph.room, rows + 1)
        self.copies, self.best = zeros(columns.count), ints(columns.count)
        self.holders, self.holder_count = ints(self.through.size), zeros(rows)
        self.spare = Urn(rows)
        for row in range(rows):
            self.spare.put(row, self.room[row] and self.through.first[row] < self.through.first[row + 1])

    cdef void move(self) noexcept nogil:
        cdef i32 row = self.spare.members[below(&self.dice, self.spare.size)]
        cdef i32 begin = self.through.first[row], k
        cdef i32 column = self.through.choice[begin + below(&self.dice, self.through.first[row + 1] - begin)]
        cdef i32[2] victims
        cdef i32 allowed = 2 if chance(&self.dice) < self.loss_chance else 1
        cdef i32 count = self.find_victims(column, victims, allowed)
        if count > allowed or (count == 1 and not self.takes_swap(victims[0], column)):
            return
        if count == 2 and self.size > self.best_size:
            memcpy(&self.best[0], &self.copies[0], self.columns.count * sizeof(i32))
            self.best_size = self.size
        for k in range(count):
            self.evict(victims[k])
        self.pack(column, 1)
        for k in range(count):
            self.refill(victims[k])

    cdef inline i32 find_victims(self, i32 column, i32* victims, i32 allowed) noexcept nogil:
        """Pick a holder of each full row. Return how many, or more than allowed."""
        cdef i32 count = 0, k, row
        for k in range(self.columns.first[column], self.columns.first[column + 1]):
            row = self.columns.entries[k]
            if self.room[row]:
                continue
            if count and (self.holds(victims[0], row) or (count == 2 and self.holds(victims[1], row))):
                continue
            if count == allowed:
                return count + 1
            victims[count] = self.holders[self.through.first[row] + below(&self.dice, self.holder_count[row])]
            count += 1
        return count

    cdef inline bint takes_swap(self, i32 old, i32 new) noexcept nogil:
        cdef double rise = self.cost[new] - self.cost[old]
        return old != new and (rise <= 0 or chance(&self.dice) < exp(-self.sharpness * rise))

    cdef inline bint holds(self, i32 column, i32 row) noexcept nogil:
        cdef i32 k
        cdef bint found = False
        for k in range(self.columns.first[column], self.columns.first[column + 1]):
            found |= self.columns.entries[k] == row
        return found

    cdef inline bint fits(self, i32 column) noexcept nogil:
        cdef i32 k
        cdef bint fits = True
        for k in range(self.columns.first[column], self.columns.first[column + 1]):
            fits &= self.room[self.columns.entries[k]] > 0
        return fits

    cdef void refill(self, i32 evicted) noexcept nogil:
        cdef i32 k, row, begin, size, tries, entry
        for k in range(self.columns.first[evicted], self.columns.first[evicted + 1]):
            row = self.columns.entries[k]
            begin = self.through.first[row]
            size = self.through.first[row + 1] - begin
            tries = min(size, REFILL_TRIES)
            begin += below(&self.dice, size - tries + 1)
            for entry in range(begin, begin + tries):
                if not self.room[row]:
                    break
                self.steps += 2
                if self.fits(self.through.choice[entry]):
                    self.pack(self.through.choice[entry], 1)

    cdef void pack(self, i32 column, i32 copies) noexcept nogil:
        cdef i32 k, row
        for k in range(self.columns.first[column], self.columns.first[column + 1]):
            row = self.columns.entries[k]
            if not self.copies[column]:
                self.holders[self.through.first[row] + self.holder_count[row]] = column
                self.holder_count[row] += 1
            self.room[row] -= copies
            if not self.room[row]:
                self.spare.put(row, False)
        self.copies[column] += copies
        self.size += copies
        self.steps += 20

    cdef void evict(self, i32 column) noexcept nogil:
        cdef i32 k, row
        cdef i32* holder
        self.copies[column] -= 1
        self.size -= 1
        for k in range(self.columns.first[column], self.columns.first[column + 1]):
            row = self.columns.entries[k]
            if not self.copies[column]:
                holder = &self.holders[self.through.first[row]]
                while holder[0] != column:
                    holder += 1
                self.holder_count[row] -= 1
                holder[0] = self.holders[self.through.first[row] + self.holder_count[row]]
            self.room[row] += 1
            if self.room[row] == 1:
                self.spare.put(row, True)
        self.steps += 20
