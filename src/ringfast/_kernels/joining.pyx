"""Joining trails that meet end to end, until every open one is tight."""

cimport cython

from .memory cimport copied, filled, ints, zeros
from .pool cimport ArcPool
from .types cimport i32

import numpy as np


def join_trails(ArcPool pool not None, steps, first, copies, bint free):
    """Return the nodes that the joined trails visit, and where each starts. An open one starts at node n."""
    which = np.repeat(np.arange(copies.shape[0], dtype=np.int32), copies)
    cdef Joiner joiner = Joiner(pool, steps, first, which, np.diff(first)[which].sum())
    cdef i32 end
    with nogil:
        joiner.pair_ends(free)
        for end in range(joiner.ends):
            if joiner.partner[end] < 0 and (free or end % 2 == 0):
                joiner.walk(end)
        for end in range(0, joiner.ends, 2):
            joiner.walk(end)
    return copied(joiner.node, joiner.size), copied(joiner.bounds, joiner.count + 1)


@cython.final
cdef class Joiner:
    """Trail copy k has end 2k at its origin and end 2k + 1 at its termination."""

    cdef ArcPool pool
    cdef const i32[::1] steps, first, which
    cdef i32[::1] partner, walked, waiting, below, node, bounds
    cdef i32 ends, size, count

    def __init__(self, ArcPool pool, steps, first, which, i32 arcs):
        self.pool, self.steps, self.first, self.which = pool, steps, first, which
        self.ends = 2 * len(which)
        self.partner, self.below, self.walked = filled(self.ends, -1), ints(self.ends), zeros(len(which))
        self.waiting = filled(pool.nodes, -1)
        self.node, self.bounds = ints(arcs + self.ends), zeros(self.ends)

    cdef inline i32 node_at(self, i32 end) noexcept nogil:
        cdef i32 trail = self.which[end >> 1]
        if end & 1:
            return self.pool.termination[self.steps[self.first[trail + 1] - 1]]
        return self.pool.origin[self.steps[self.first[trail]]]

    cdef void pair_ends(self, bint free) noexcept nogil:
        cdef i32 end, node, other
        for end in range(self.ends):
            node = self.node_at(end)
            other = self.waiting[node]
            if node == self.node_at(end ^ 1):
                self.partner[end] = end ^ 1
            elif other >= 0 and (free or (other ^ end) & 1):
                self.partner[end], self.partner[other], self.waiting[node] = other, end, self.below[other]
            else:
                self.below[end], self.waiting[node] = other, end

    cdef void walk(self, i32 end) noexcept nogil:
        """Enter trail after trail, by the end that the last one's exit is paired with."""
        if self.walked[end >> 1]:
            return
        if self.partner[end] < 0:
            self.visit(self.pool.nodes)
        while end >= 0 and not self.walked[end >> 1]:
            self.cross(end)
            if self.partner[end ^ 1] < 0:
                self.visit(self.node_at(end ^ 1))
            end = self.partner[end ^ 1]
        self.count += 1
        self.bounds[self.count] = self.size

    cdef void cross(self, i32 end) noexcept nogil:
        cdef i32 trail = self.which[end >> 1], begin = self.first[trail], stop = self.first[trail + 1], k
        self.walked[end >> 1] = True
        for k in range(stop - begin):
            if end & 1:
                self.visit(self.pool.termination[self.steps[stop - 1 - k]])
            else:
                self.visit(self.pool.origin[self.steps[begin + k]])

    cdef inline void visit(self, i32 node) noexcept nogil:
        self.node[self.size] = node
        self.size += 1
