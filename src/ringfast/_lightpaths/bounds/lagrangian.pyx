"""The packing LP on a set of columns, by coordinate ascent on its augmented Lagrangian.

A row's *pressure* is price + stiffness * (load - capacity), and it charges the positive part of that.
A sweep moves each column in turn to where its rows' charges would meet its value, then takes the
charges as the new prices. The sweeps circle the optimum, so their average is what is kept.
"""

cimport cython

from ringfast._engine.budget cimport Meter, charge
from ringfast._support.buckets cimport group_by
from .columns cimport Columns
from ringfast._support.dice cimport below
from ringfast._support.containers cimport ints
from ringfast._support.types cimport i32, u64

import numpy as np

cdef i32 LONGEST_CLASS = 16


def ascend(Columns columns not None, double[::1] price not None, double stiffness, i32 sweeps, Meter meter):
    """Improve the prices and the columns' amounts in place."""
    cdef Ascent ascent = Ascent(columns, price, stiffness)
    cdef i32 done = 0
    with nogil:
        while done < sweeps:
            ascent.move_columns()
            ascent.move_prices()
            done += 1
            if charge(meter, columns.first[columns.count] + columns.graph.rows):
                break
        ascent.average(done)


def feasible_value(Columns columns not None):
    """The value of the amounts once they are shrunk to fit: the LP's optimum is no lower."""
    cdef double[::1] load = loads(columns)
    cdef double total = 0, share
    cdef i32 row, column, k
    with nogil:
        for row in range(columns.graph.rows):
            load[row] = columns.graph.room[row] / load[row] if load[row] > columns.graph.room[row] else 1
        for column in range(columns.count):
            share = 1
            for k in range(columns.first[column], columns.first[column + 1]):
                share = min(share, load[columns.entries[k]])
            total += share * columns.amount[column] * columns.value[column]
    return total


def without_idle(Columns columns not None, const double[::1] price, double dearest, i32 room, u64 seed):
    """A new set, with room for more, of the columns in use or of reduced cost up to dearest.

    They are shuffled, which steadies the sweeps, within classes of one size, which spares mispredictions.
    """
    cdef const double[::1] cost = columns.reduced_costs(price)
    cdef i32[::1] kept = ints(columns.count), order = ints(columns.count), size = ints(columns.count)
    cdef i32[::1] group = ints(LONGEST_CLASS + 3)
    cdef i32 column, count = 0, k, start
    for column in range(columns.count):
        if columns.amount[column] > 1e-4 or cost[column] <= dearest:
            size[column] = min(LONGEST_CLASS, columns.first[column + 1] - columns.first[column])
            k = below(&seed, count + 1)
            kept[count] = column
            kept[count], kept[k] = kept[k], column
            count += 1
    cdef Columns fresh = Columns(columns.graph, max(count + room, columns.size // 8))
    with nogil:
        group_by(&size[0], &kept[0], count, LONGEST_CLASS + 1, &group[0], &order[0])
        for k in range(count):
            column, start = order[k], columns.first[order[k]]
            fresh.add(
                &columns.entries[start], columns.first[column + 1] - start,
                columns.value[column], columns.amount[column],
            )
    return fresh


cdef double[::1] loads(Columns columns):
    cdef double[::1] load = np.zeros(columns.graph.rows + 1)
    cdef i32 column, k
    with nogil:
        for column in range(columns.count):
            for k in range(columns.first[column], columns.first[column + 1]):
                load[columns.entries[k]] += columns.amount[column]
    return load


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + abs(value))  # compilers make a branch of max(0, value), and it mispredicts


@cython.final
cdef class Ascent:
    cdef Columns columns
    cdef double stiffness
    cdef double[::1] price, pressure, price_sum  # for each row
    cdef double[::1] push, push_sum, share  # for each column: stiffness * amount, and 1 / its size

    def __init__(self, Columns columns, double[::1] price, double stiffness):
        self.columns, self.price, self.stiffness = columns, price, stiffness
        self.pressure, self.price_sum = loads(columns), np.zeros(columns.graph.rows + 1)
        self.push, self.push_sum, self.share = np.zeros((3, columns.count + 1))
        cdef i32 k
        for k in range(columns.graph.rows):
            self.pressure[k] = price[k] + stiffness * (self.pressure[k] - columns.graph.room[k])
        for k in range(columns.count):
            self.push[k] = stiffness * columns.amount[k]
            self.share[k] = 1.0 / (columns.first[k + 1] - columns.first[k])

    cdef void move_columns(self) noexcept nogil:
        cdef const i32* rows = &self.columns.entries[0]
        cdef const i32* first = &self.columns.first[0]
        cdef double* pressure = &self.pressure[0]
        cdef double profit, push
        cdef i32 column, k
        for column in range(self.columns.count):
            profit = self.columns.value[column]
            for k in range(first[column], first[column + 1]):
                profit -= positive(pressure[rows[k]])
            push = positive(self.push[column] + profit * self.share[column])
            for k in range(first[column], first[column + 1]):
                pressure[rows[k]] += push - self.push[column]
            self.push[column] = push
            self.push_sum[column] += push

    cdef void move_prices(self) noexcept nogil:
        cdef i32 row
        cdef double price
        for row in range(self.columns.graph.rows):
            price = positive(self.pressure[row])
            self.pressure[row] += price - self.price[row]
            self.price[row] = price
            self.price_sum[row] += price

    cdef void average(self, i32 sweeps) noexcept nogil:
        cdef i32 k
        for k in range(self.columns.graph.rows):
            self.price[k] = self.price_sum[k] / sweeps
        for k in range(self.columns.count):
            self.columns.amount[k] = self.push_sum[k] / (sweeps * self.stiffness)
