"""Indexing columns by row. See incidence.pxd for the layout."""

cimport cython

from ringfast._lightpaths.bounds.columns cimport Columns
from ringfast._lightpaths.trails.pool cimport ArcPool
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport copied, filled, ints, zeros
from ringfast._support.dice cimport below
from ringfast._support.types cimport i32, u64

import numpy as np


@cython.final
cdef class Incidence:
    def __init__(self, Columns columns not None, const i32[::1] choices not None):
        cdef i32 rows = columns.graph.rows, size = 0, k, entry
        self.column, self.count = choices, choices.shape[0]
        for k in range(self.count):
            self.size += columns.first[choices[k] + 1] - columns.first[choices[k]]
        cdef i32[::1] row = ints(self.size), owner = ints(self.size)
        self.first, self.choice = ints(rows + 2), ints(self.size)
        with nogil:
            for k in range(self.count):
                for entry in range(columns.first[choices[k]], columns.first[choices[k] + 1]):
                    row[size], owner[size] = columns.entries[entry], k
                    size += 1
            group_by(&row[0], NULL, size, rows, &self.first[0], &self.choice[0])
            for k in range(size):
                self.choice[k] = owner[self.choice[k]]
            for k in range(rows):
                self.longest = max(self.longest, self.first[k + 1] - self.first[k])


# A packing is a number of copies of each column. These build one, loosen one, and convert it.

def pack(Columns columns not None, const i32[::1] order, const i32[::1] wanted, i32[::1] room):
    """Take up to wanted[k] copies of each column order[k] out of the room. Return the copies of each."""
    cdef i32[::1] taken = zeros(columns.count)
    cdef i32 turn, column, copies
    with nogil:
        for turn in range(order.shape[0]):
            column = order[turn]
            copies = min(wanted[turn], least(columns, column, &room[0]))
            if copies:
                add_to_rows(columns, column, -copies, &room[0])
                taken[column] += copies
    return copied(taken, columns.count)


def fitting(Columns columns not None, const i32[::1] room not None):
    """How many copies of each column would fit in the room, were it alone."""
    cdef i32[::1] copies = ints(columns.count)
    cdef i32 column
    with nogil:
        for column in range(columns.count):
            copies[column] = least(columns, column, &room[0])
    return copied(copies, columns.count)


def loosen(Columns columns not None, const i32[::1] copies not None, i32 widest, u64 seed):
    """Give up random copies while no row gets more room than widest. Return the packing kept and the room."""
    cdef i32[::1] kept = np.array(copies), room = columns.graph.capacity.copy(), ceiling
    cdef i32[::1] tickets = np.repeat(np.arange(columns.count, dtype=np.int32), np.minimum(copies, widest))
    cdef i32 left = tickets.shape[0], drawn, column
    for column in range(columns.count):
        add_to_rows(columns, column, -copies[column], &room[0])
    ceiling = widest - np.asarray(room)
    with nogil:
        while left:
            drawn, left = below(&seed, left), left - 1
            column, tickets[drawn] = tickets[drawn], tickets[left]
            if least(columns, column, &ceiling[0]) > 0:
                add_to_rows(columns, column, -1, &ceiling[0])
                kept[column] -= 1
    return np.asarray(kept), widest - np.asarray(ceiling)


def as_trails(Columns columns not None, const i32[::1] copies not None):
    """The packing in the form that Trails.extend takes."""
    cdef const i32[::1] key = columns.graph.key
    cdef i32[::1] steps = ints(columns.size), first = ints(columns.count), kept = ints(columns.count)
    cdef i32 column, k, count = 0, size = 0
    with nogil:
        for column in range(copies.shape[0]):
            if copies[column]:
                first[count], kept[count] = size, copies[column]
                count += 1
                for k in range(columns.first[column + 1] - 1, columns.first[column] - 1, -1):
                    steps[size] = key[columns.entries[k]]
                    size += columns.entries[k] < columns.graph.edges
        first[count] = size
    return copied(steps, size), copied(first, count + 1), copied(kept, count)


def from_trails(
    Columns columns not None, ArcPool pool not None,
    const i32[::1] steps, const i32[::1] first, const i32[::1] copies,
):
    """The packing of those trails that are columns, which are added as needed."""
    cdef i32 edges = columns.graph.edges, trail, size, origin, end, k, value, column
    cdef i32[::1] row_of = ints(pool.edges), rows = ints(pool.nodes + 2), seen = filled(pool.nodes, -1)
    cdef i32[::1] packed = zeros(columns.count + copies.shape[0])
    np.asarray(row_of)[columns.graph.key[:edges]] = np.arange(edges)
    with nogil:
        for trail in range(copies.shape[0]):
            origin, end = pool.origin[steps[first[trail]]], pool.termination[steps[first[trail + 1] - 1]]
            size = 2 * (columns.graph.split and origin != end)
            rows[0], rows[1] = edges + origin, edges + end
            k = first[trail + 1] - 1
            while k >= first[trail] and seen[pool.origin[steps[k]]] != trail:
                rows[size], seen[pool.origin[steps[k]]] = row_of[steps[k]], trail
                size, k = size + 1, k - 1
            value = (end <= origin) if columns.graph.split else size - (origin != end)
            column = columns.add(&rows[0], size, value, 0) if value and k < first[trail] else -1
            if column >= 0:
                packed[column] += copies[trail]
    return copied(packed, columns.count)


cdef inline i32 least(Columns columns, i32 column, const i32* values) noexcept nogil:
    cdef i32 k, found = values[columns.entries[columns.first[column]]]
    for k in range(columns.first[column] + 1, columns.first[column + 1]):
        found = min(found, values[columns.entries[k]])
    return found


cdef inline void add_to_rows(Columns columns, i32 column, i32 amount, i32* values) noexcept nogil:
    cdef i32 k
    for k in range(columns.first[column], columns.first[column + 1]):
        values[columns.entries[k]] += amount
