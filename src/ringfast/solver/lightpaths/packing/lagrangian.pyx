"""The packing LP on a set of columns, by coordinate ascent on its augmented Lagrangian.

A row's *pressure* is price + penalty * (load - capacity), and it charges the positive part of that.
A sweep moves each column in turn to where its rows' charges would meet its value, then takes the
charges as the new prices. The sweeps circle the optimum, so their average is what is kept.

A row may have a minimum price. Then prices here are what lies above the minima, and a column is
worth its value less the minima of its rows.
"""

cimport cython

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.types cimport i32

from .columns cimport Columns

import numpy as np


def ascend(Columns columns not None, price, minimum, double penalty, i32 sweeps, Meter meter, most=None):
    """Improve the amounts in place, each up to any most. Return prices, and a value that the LP reaches."""
    cdef Ascent ascent = Ascent(columns, price, minimum, penalty, most)
    cdef i32 done = 0
    cdef double reached
    with nogil:
        while done < sweeps:
            ascent.move_columns()
            ascent.move_prices()
            done += 1
            if charge(meter, columns.first[columns.count] + columns.rows):
                break
        ascent.average(done)
        reached = ascent.feasible_value()
    return ascent.price.base + minimum, reached + (columns.capacity * minimum).sum()


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + abs(value))  # compilers make a branch of max(0, value), and it mispredicts


cdef inline double pushed(
    double* pressure, const i32* rows, i32 size, double worth, double push, double most
) noexcept nogil:
    """Move one column, and return its new push: penalty times amount."""
    cdef double charges = 0, new
    cdef i32 k
    for k in range(size):
        charges += pressure[rows[k]] + abs(pressure[rows[k]])
    new = min(most, positive(push + (worth - 0.5 * charges) * (1.0 / size)))
    for k in range(size):
        pressure[rows[k]] += new - push
    return new


@cython.final
cdef class Ascent:
    cdef Columns columns
    cdef double penalty
    cdef const i32[::1] capacity
    cdef double[::1] price, pressure, price_sum  # for each row
    cdef double[::1] worth, push, push_sum, most_push  # for each column

    def __init__(self, Columns columns, price, minimum, double penalty, most):
        self.columns, self.capacity, self.penalty = columns, columns.capacity, penalty
        self.price, self.worth = price - minimum, -columns.reduced_costs(minimum)
        self.pressure, self.price_sum = np.zeros((2, columns.rows + 1))
        self.push, self.push_sum = np.zeros((2, columns.count + 1))
        self.most_push = np.full(columns.count + 1, np.inf) if most is None else penalty * np.r_[most, 0]
        cdef i32 k
        with nogil:
            self.add_loads(&self.pressure[0])
            for k in range(columns.rows):
                self.pressure[k] = self.price[k] + penalty * (self.pressure[k] - self.capacity[k])
            for k in range(columns.count):
                self.push[k] = penalty * columns.amount[k]

    cdef void add_loads(self, double* load) noexcept nogil:
        cdef i32 column, k
        for column in range(self.columns.count):
            for k in range(self.columns.first[column], self.columns.first[column + 1]):
                load[self.columns.entries[k]] += self.columns.amount[column]

    cdef void move_columns(self) noexcept nogil:
        if not self.columns.count:
            return
        cdef const i32* first = &self.columns.first[0]
        cdef const i32* rows = &self.columns.entries[0]
        cdef double* pressure = &self.pressure[0]
        cdef double* push = &self.push[0]
        cdef const double* worth = &self.worth[0]
        cdef const double* most = &self.most_push[0]
        cdef i32 column, size
        for column in range(self.columns.count):
            size = first[column + 1] - first[column]
            # A constant size lets the compiler unroll the loops, and most columns are this short.
            if size == 3:
                push[column] = pushed(pressure, rows, 3, worth[column], push[column], most[column])
            elif size == 4:
                push[column] = pushed(pressure, rows, 4, worth[column], push[column], most[column])
            else:
                push[column] = pushed(pressure, rows, size, worth[column], push[column], most[column])
            self.push_sum[column] += push[column]
            rows += size

    cdef void move_prices(self) noexcept nogil:
        cdef double* pressure = &self.pressure[0]
        cdef double* price = &self.price[0]
        cdef double* total = &self.price_sum[0]
        cdef double charged
        cdef i32 row
        for row in range(self.columns.rows):
            charged = positive(pressure[row])
            pressure[row] += charged - price[row]
            price[row] = charged
            total[row] += charged

    cdef void average(self, i32 sweeps) noexcept nogil:
        cdef i32 k
        for k in range(self.columns.rows):
            self.price[k] = self.price_sum[k] / sweeps
        for k in range(self.columns.count):
            self.columns.amount[k] = self.push_sum[k] / (sweeps * self.penalty)

    cdef double feasible_value(self) noexcept nogil:
        """The worth of the amounts once they are shrunk to fit. This uses up the pressures."""
        cdef double* fits = &self.pressure[0]
        cdef double total = 0, share
        cdef i32 row, column, k
        self.pressure[:] = 0
        self.add_loads(fits)
        for row in range(self.columns.rows):
            fits[row] = self.capacity[row] / fits[row] if fits[row] > self.capacity[row] else 1
        for column in range(self.columns.count):
            share = 1
            for k in range(self.columns.first[column], self.columns.first[column + 1]):
                share = min(share, fits[self.columns.entries[k]])
            total += share * self.columns.amount[column] * self.worth[column]
        return total
