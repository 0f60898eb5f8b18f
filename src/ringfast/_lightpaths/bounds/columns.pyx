"""Building the graph of a packing problem. See graph.pxd for its layout."""

cimport cython
from libc.string cimport memcpy

from ringfast._lightpaths.trails.pool cimport ArcPool, Trails
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport copied, ints, words
from ringfast._support.dice cimport scramble

import numpy as np


@cython.final
cdef class Graph:
    def __init__(self, Trails trails not None, bint split):
        cdef ArcPool pool = trails.pool
        cdef i32[::1] live = np.flatnonzero(trails.remaining()).astype(np.int32)
        cdef i32 row, node
        self.nodes, self.edges, self.split = pool.nodes, live.shape[0], split
        self.rows = self.edges + (self.nodes if split else 0)
        # Distances must stay within 2**29, and an unsplit one can move by scale at each of 2n places.
        self.scale = 1 << 27 if split else (1 << 28) // (self.nodes + 1)
        self.first_in, self.surplus = ints(self.nodes + 2), copied(trails.surplus, self.nodes)
        self.origin, self.termination, self.room = ints(self.edges), ints(self.edges), ints(self.rows)
        cdef i32[::1] key = ints(self.rows)
        if self.edges:
            group_by(&pool.termination[0], &live[0], self.edges, self.nodes, &self.first_in[0], &key[0])
        else:
            self.first_in[:] = 0
        for row in range(self.edges):
            self.origin[row], self.termination[row] = pool.origin[key[row]], pool.termination[key[row]]
            self.room[row] = trails.left[key[row]]
        for row in range(self.edges, self.rows):
            node = row - self.edges
            key[row], self.room[row] = pool.edges + node, abs(self.surplus[node])
        self.capacity, self.key = copied(self.room, self.rows), copied(key, self.rows)

    def ends(self):
        """Each edge's origin and termination."""
        return copied(self.origin, self.edges), copied(self.termination, self.edges)

    def surpluses(self):
        return copied(self.surplus, self.nodes)


cdef i32 ENTRIES_PER_COLUMN = 12


@cython.final
cdef class Columns:
    def __init__(self, Graph graph not None, i32 most):
        self.graph, self.most_columns = graph, most
        self.most_entries = ENTRIES_PER_COLUMN * most + graph.nodes + 2
        self.entries, self.first, self.value = ints(self.most_entries), ints(most), ints(most)
        self.amount = np.empty(most + 1)
        self.mask = (2 << int(most).bit_length()) - 1
        self.known = words(self.mask)
        self.first[0] = 0

    @property
    def size(self):
        """The entries of all columns."""
        return self.first[self.count]

    def arrays(self):
        """The entries, first and value arrays."""
        entries = copied(self.entries, self.size)
        return entries, copied(self.first, self.count + 1), copied(self.value, self.count)

    def amounts(self):
        return np.array(self.amount[:self.count])

    def reduced_costs(self, const double[::1] price not None):
        """For each column, the price of its rows less its value."""
        costs = np.empty(self.count)
        cdef double[::1] cost = costs
        cdef i32 column, k
        with nogil:
            for column in range(self.count):
                cost[column] = -self.value[column]
                for k in range(self.first[column], self.first[column + 1]):
                    cost[column] += price[self.entries[k]]
        return costs

    cdef i32 add(self, const i32* rows, i32 size, i32 value, double amount) noexcept nogil:
        """Return the column's number, adding it if it is new, or -1 if there is no room for it."""
        cdef u64 digest = 0, slot
        cdef i32 k, start = self.first[self.count]
        for k in range(size):
            digest += scramble(rows[k] + 1)
        slot = digest & self.mask
        while self.known[slot]:
            if self.known[slot] >> 32 == digest >> 32 and self.same(<i32>self.known[slot] - 1, rows, size):
                return <i32>self.known[slot] - 1
            slot = (slot + 1) & self.mask
        if self.count == self.most_columns or start + size > self.most_entries:
            self.full = True
            return -1
        memcpy(&self.entries[start], rows, size * sizeof(i32))
        self.value[self.count], self.amount[self.count] = value, amount
        self.count += 1
        self.first[self.count], self.known[slot] = start + size, digest >> 32 << 32 | self.count
        return self.count - 1

    cdef bint same(self, i32 column, const i32* rows, i32 size) noexcept nogil:
        """Hashes alone will not do: a proof of optimality rests on losing no column."""
        cdef i32 matches = 0, k, entry
        for entry in range(self.first[column], self.first[column + 1]):
            for k in range(size):
                matches += self.entries[entry] == rows[k]
        return matches == size == self.first[column + 1] - self.first[column]
