"""Building the graph of a packing problem. See graph.pxd for its layout."""

cimport cython

from .buckets cimport group_by
from .memory cimport copied, ints
from .pool cimport ArcPool
from .trails cimport Trails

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
