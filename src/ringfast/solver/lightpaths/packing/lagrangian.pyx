"""The packing LP on a set of columns, by coordinate ascent on its augmented Lagrangian.

A row's *pressure* is price + penalty * (load - capacity), and it charges the positive part of that.
A sweep moves each column in turn to where its rows' charges would meet its value, then takes the
charges as the new prices. The sweeps circle the optimum, so their average is what is kept.

A row may have a minimum price. Then prices here are what lies above the minima, and a column is
worth its value less the minima of its rows.

Threads each sweep a *block* of the columns against their own copy of the pressures. After each sweep,
the changes to all copies are added up. A block cannot see the others move the same way, so it counts
its own moves several times over, or together they would overshoot.
"""

cimport cython
from libc.math cimport INFINITY, sqrt

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast.solver.engine.team cimport Job, Team
from ringfast._support.containers cimport Arena, memory_of
from ringfast._support.types cimport i32, i64
from ringfast._support.vectors cimport vectorised

from .columns cimport Columns

import numpy as np

cdef i32 LEAST_ENTRIES = 60_000  # in a block: with fewer, the threads would mostly wait for each other
cdef i32 MOST_BLOCKS = 4  # with more, each column moves too little in a sweep
cdef double ECHO = 0.8  # for each block: how many times over it feels its own moves

cdef enum Task:
    LOAD_COLUMNS
    LOAD_ROWS
    MOVE_COLUMNS
    MOVE_PRICES
    AVERAGE_PRICES
    AVERAGE_COLUMNS


def ascend(
    Columns columns not None, const double[::1] price not None, const double[::1] minimum not None,
    double penalty, i32 sweeps, Meter meter, Team team=None, most=None, double most_fall=INFINITY,
):
    """Improve the amounts in place, each up to any most. Return prices, and a value that the LP reaches."""
    prices, least = np.empty(columns.rows), np.empty(columns.rows)
    cdef double* above = <double*>memory_of(prices)
    cdef double* lowest = <double*>memory_of(least)
    cdef i32 block, row
    for row in range(columns.rows):
        lowest[row] = max(minimum[row], price[row] - most_fall)
        above[row] = price[row] - lowest[row]
    cdef Ascent ascent = Ascent(columns, prices, least, penalty, team, most)
    sweeps = <i32>(sweeps * sqrt(ascent.echo))  # to make up for shorter moves
    with nogil:
        ascent.run(LOAD_COLUMNS)
        ascent.run(LOAD_ROWS)
        while ascent.sweeps < sweeps:
            ascent.run(MOVE_COLUMNS)
            ascent.run(MOVE_PRICES)
            ascent.sweeps += 1
            if charge(meter, columns.first[columns.count] + columns.rows):
                break
        ascent.run(AVERAGE_PRICES)
        ascent.run(AVERAGE_COLUMNS)
    return prices, sum([ascent.reached[block] for block in range(ascent.blocks)])


def whole_prices(const double[::1] price not None, i32 scale, i32 dearest):
    """Rounded up, to between 1 and the dearest.

    NumPy would let go of the GIL five times for this, which holds up threads that dive side by side.
    """
    prices = np.empty(price.shape[0], np.int32)
    cdef i32* whole = <i32*>memory_of(prices)
    cdef double scaled
    cdef Py_ssize_t row
    for row in range(price.shape[0]):
        scaled = min(max(price[row] * scale, 1.0), <double>dearest)
        whole[row] = <i32>scaled + (<i32>scaled < scaled)
    return prices


@cython.final
cdef class Ascent(Job):
    """The prices are moved in place."""

    cdef Columns columns
    cdef Team team
    cdef Arena arena
    cdef Task task
    cdef i32 blocks, sweeps
    cdef double penalty, echo
    cdef const i32[::1] capacity
    cdef const double[::1] minimum
    cdef double* reached  # for each block
    cdef i32* first_column
    cdef double* copies  # for each block and row
    cdef double* pressure  # for each row, between sweeps
    cdef double* price
    cdef double* price_sum
    cdef double* excess_sum  # of penalty * (load - capacity)
    cdef double* worth  # for each column
    cdef double* push  # penalty * amount
    cdef double* push_sum
    cdef const double[::1] most
    cdef bint capped

    def __init__(self, Columns columns, price, minimum, double penalty, Team team, most):
        cdef i64 rows = columns.rows, count = columns.count, entries = columns.first[count]
        self.columns, self.capacity, self.minimum = columns, columns.capacity, minimum
        self.penalty, self.team, self.arena, self.capped = penalty, team, Arena(), most is not None
        if self.capped:
            self.most = np.append(penalty * most, 0)
        self.blocks = 1 if team is None else max(1, min(team.size, MOST_BLOCKS, entries // LEAST_ENTRIES))
        self.echo = max(1.0, ECHO * self.blocks)
        self.price, self.copies = <double*>memory_of(price), self.doubles(self.blocks * rows)
        self.pressure = self.doubles(rows) if self.blocks > 1 else self.copies
        self.price_sum, self.excess_sum = self.doubles(rows), self.doubles(rows)
        self.worth, self.push, self.push_sum = self.doubles(count), self.doubles(count), self.doubles(count)
        self.reached, self.first_column = self.doubles(self.blocks), self.arena.ints(self.blocks)
        cdef i32 block, column = 0
        for block in range(self.blocks):
            while columns.first[column] < entries * block // self.blocks:
                column += 1
            self.first_column[block] = column
        self.first_column[self.blocks] = count

    cdef double* doubles(self, i64 count) except NULL:
        return <double*>self.arena.take(count, sizeof(double))

    cdef int run(self, Task task) except -1 nogil:
        self.task = task
        if self.blocks == 1:
            self.do(0, 0)
            return 0
        with gil:
            return self.team.share(self, self.blocks, None)

    cdef void do(self, i32 block, i32 worker) noexcept nogil:
        cdef i64 rows = self.columns.rows
        cdef i32 low = rows * block // self.blocks, high = rows * (block + 1) // self.blocks
        if self.task == LOAD_COLUMNS:
            self.load_columns(block, &self.copies[block * rows])
        elif self.task == LOAD_ROWS:
            self.load_rows(low, high)
        elif self.task == MOVE_COLUMNS:
            self.move_columns(block, &self.copies[block * rows])
        elif self.task == MOVE_PRICES:
            move_prices(self, low, high)
        elif self.task == AVERAGE_PRICES:
            self.average_prices(block, low, high)
        else:
            self.average_columns(block)

    cdef void load_columns(self, i32 block, double* load) noexcept nogil:
        cdef const i32* first = &self.columns.first[0]
        cdef const i32* rows = &self.columns.entries[0]
        cdef i32 column, k
        cdef double push, worth
        for k in range(self.columns.rows):
            load[k] = 0
        for column in range(self.first_column[block], self.first_column[block + 1]):
            push, worth = self.penalty * self.columns.amount[column], self.columns.value[column]
            for k in range(first[column], first[column + 1]):
                load[rows[k]] += push
                worth -= self.minimum[rows[k]]
            self.worth[column], self.push[column], self.push_sum[column] = worth, push, 0

    cdef void load_rows(self, i32 low, i32 high) noexcept nogil:
        cdef i64 rows = self.columns.rows, block, row
        cdef double pressure
        for row in range(low, high):
            pressure = self.price[row] - self.penalty * self.capacity[row]
            for block in range(self.blocks):
                pressure += self.copies[block * rows + row]
            for block in range(self.blocks):
                self.copies[block * rows + row] = pressure
            self.pressure[row], self.price_sum[row], self.excess_sum[row] = pressure, 0, 0

    cdef void move_columns(self, i32 block, double* pressure) noexcept nogil:
        cdef const i32* first = &self.columns.first[0]
        cdef const i32* rows = &self.columns.entries[0] + first[self.first_column[block]]
        cdef const double* most = &self.most[0] if self.capped else NULL
        cdef double* push = self.push
        cdef const double* worth = self.worth
        cdef i32 column, size
        cdef double cap, echo = self.echo
        for column in range(self.first_column[block], self.first_column[block + 1]):
            size, cap = first[column + 1] - first[column], most[column] if most else INFINITY
            # A constant size lets the compiler unroll the loops, and most columns are this short.
            if size == 3:
                push[column] = pushed(pressure, rows, 3, worth[column], push[column], cap, echo)
            elif size == 4:
                push[column] = pushed(pressure, rows, 4, worth[column], push[column], cap, echo)
            elif size == 5:
                push[column] = pushed(pressure, rows, 5, worth[column], push[column], cap, echo)
            else:
                push[column] = pushed(pressure, rows, size, worth[column], push[column], cap, echo)
            self.push_sum[column] += push[column]
            rows += size

    cdef void average_prices(self, i32 block, i32 low, i32 high) noexcept nogil:
        """Each row's pressure gives way to the share of its mean load that fits."""
        cdef double total = 0, load, each = 1.0 / self.sweeps
        cdef i32 row
        for row in range(low, high):
            self.price[row] = self.price_sum[row] * each + self.minimum[row]
            load = self.capacity[row] + positive(self.excess_sum[row]) * (each / self.penalty)
            self.pressure[row] = self.capacity[row] / load if load else 1
            total += self.capacity[row] * self.minimum[row]
        self.reached[block] = total

    cdef void average_columns(self, i32 block) noexcept nogil:
        """The value reached is that of each column cut down to fit its fullest row."""
        cdef const i32* first = &self.columns.first[0]
        cdef const i32* rows = &self.columns.entries[0]
        cdef double total = 0, share, each = 1 / (self.sweeps * self.penalty)
        cdef i32 column, k
        for column in range(self.first_column[block], self.first_column[block + 1]):
            share, self.columns.amount[column] = 1, self.push_sum[column] * each
            for k in range(first[column], first[column + 1]):
                share = min(share, self.pressure[rows[k]])
            total += share * self.columns.amount[column] * self.worth[column]
        self.reached[block] += total


cdef vectorised move_prices(Ascent ascent, i32 low, i32 high) noexcept nogil:
    cdef double* pressure = ascent.pressure
    cdef double* price = ascent.price
    cdef double* price_sum = ascent.price_sum
    cdef double* excess_sum = ascent.excess_sum
    cdef double* first = ascent.copies
    cdef double* other
    cdef i64 rows = ascent.columns.rows, begin, end = low, block, row
    cdef double charged, share = 1 / ascent.echo
    while end < high:  # in stretches that stay in the cache
        begin, end = end, min(end + 512, high)
        for block in range(1, ascent.blocks):
            other = first + block * rows
            for row in range(begin, end):
                first[row] += other[row] - pressure[row]
        if ascent.blocks > 1:
            for row in range(begin, end):
                first[row] = pressure[row] + (first[row] - pressure[row]) * share
        for row in range(begin, end):
            excess_sum[row] += first[row] - price[row]
        for row in range(begin, end):
            charged = positive(first[row])
            first[row] += charged - price[row]
            price[row] = charged
            price_sum[row] += charged
        for block in range(1, ascent.blocks):
            other = first + block * rows
            for row in range(begin, end):
                other[row] = pressure[row] = first[row]


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + abs(value))  # compilers make a branch of max(0, value), and it mispredicts


cdef inline double pushed(
    double* pressure, const i32* rows, i32 size, double worth, double push, double most, double echo
) noexcept nogil:
    """Move one column, and return its new push."""
    cdef double charges = 0, new
    cdef i32 k
    for k in range(size):
        charges += pressure[rows[k]] + abs(pressure[rows[k]])
    new = min(most, positive(push + (worth - 0.5 * charges) * (1 / (echo * size))))
    for k in range(size):
        pressure[rows[k]] += echo * (new - push)
    return new
