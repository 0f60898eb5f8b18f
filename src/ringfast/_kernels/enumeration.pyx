"""Listing the columns of small reduced cost, by depth-first search under exact distances."""

cimport cython

from .budget cimport Meter, charge
from .columns cimport Columns
from .dice cimport below
from .distances cimport Distances, Ending
from .graph cimport Graph
from .memory cimport ints, zeros
from .types cimport i32, i64, u64

import numpy as np

cdef i64 STEPS_PER_COLUMN = 600  # a search that finds nothing for so long is lost among cheap loops


def list_columns(Columns columns, const i32[::1] price, i64 dearest, i32 quota, u64 seed, Meter meter):
    """Add the columns of reduced cost up to dearest. Return whether none was missed.

    With a quota, each ending gives a random sample of at most so many.
    """
    cdef Search search = Search(columns, price, dearest, quota, seed, meter)
    cdef i32 root, k
    with nogil:
        for root in range(columns.graph.nodes):
            if search.paths.move_to(root, meter) or columns.full:
                break
            for k in range(search.paths.ending_count):
                search.explore(&search.paths.endings[k])
    return not (search.cut_short or columns.full or meter.stopped)


@cython.final
cdef class Search:
    cdef Graph graph
    cdef Columns columns
    cdef Distances paths
    cdef Meter meter
    cdef i64 dearest
    cdef i32 quota
    cdef u64 dice
    cdef bint cut_short
    cdef i32[::1] on_path  # for each place
    cdef i32[::1] rows, places, untried, next_edge  # for each depth
    cdef i64[::1] costs

    def __init__(self, Columns columns, const i32[::1] price, i64 dearest, i32 quota, u64 seed, Meter meter):
        self.graph, self.columns, self.meter = columns.graph, columns, meter
        self.paths, self.dearest, self.quota, self.dice = Distances(self.graph, price), dearest, quota, seed
        cdef i32 depths = self.graph.nodes + 3
        self.rows, self.places = ints(depths), ints(depths)
        self.untried, self.next_edge = ints(depths), ints(depths)
        self.on_path, self.costs = zeros(2 * self.graph.nodes + 1), np.empty(depths, np.int64)

    cdef int explore(self, const Ending* ending) except -1 nogil:
        """Walk back from the ending to the root in every way that is cheap enough."""
        cdef i32 depth = ending.size, found = 0, k, place
        cdef i64 cost = ending.base, began = self.meter.steps
        for k in range(ending.size):
            self.rows[k] = ending.rows[k]
            cost += self.paths.length[ending.rows[k]]
        if cost + self.paths.distance[ending.place] > self.dearest:
            return 0
        self.enter(depth, ending.place, cost)
        while depth >= ending.size:
            if self.must_stop(found, self.meter.steps - began):
                self.cut_short, self.untried[depth] = True, 0
            k = self.rows[depth] = self.next_step(depth, ending.lowest)
            if k < 0:
                self.on_path[self.places[depth]] = False
                depth -= 1
                continue
            place = self.places[depth] - self.paths.back[k]
            if place == self.paths.root_place:
                self.columns.add(&self.rows[0], depth + 1, self.paths.value(ending, depth + 1), 0)
                found += 1
            else:
                self.enter(depth + 1, place, self.costs[depth] + self.paths.length[k])
                depth += 1
        return 0

    cdef inline int must_stop(self, i32 found, i64 steps) except -1 nogil:
        if self.quota and (found >= self.quota or steps > STEPS_PER_COLUMN * self.quota):
            return True
        return charge(self.meter, 8) or self.columns.full

    cdef inline void enter(self, i32 depth, i32 place, i64 cost) noexcept nogil:
        cdef i32 node = self.paths.node[place], begin = self.graph.first_in[node]
        cdef i32 edges = self.graph.first_in[node + 1] - begin
        self.places[depth], self.costs[depth], self.on_path[place] = place, cost, True
        self.untried[depth], self.next_edge[depth] = edges, begin + below(&self.dice, edges)
        self.meter.steps += edges

    cdef inline i32 next_step(self, i32 depth, i32 lowest) noexcept nogil:
        """The next edge into this depth's place that can still lead to a column, or -1."""
        cdef i32 place = self.places[depth], node = self.paths.node[place], k = self.next_edge[depth], before
        cdef i32 begin = self.graph.first_in[node], end = self.graph.first_in[node + 1]
        cdef i32 untried = self.untried[depth]
        cdef i64 spare = self.dearest - self.costs[depth]
        while untried:
            untried, k = untried - 1, k + 1 if k + 1 < end else begin
            before = place - self.paths.back[k]
            if self.paths.distance[before] + self.paths.length[k] <= spare and self.is_new(before, lowest):
                self.untried[depth], self.next_edge[depth] = untried, k
                return k
        return -1

    cdef inline bint is_new(self, i32 place, i32 lowest) noexcept nogil:
        if not self.graph.split and place < self.paths.root_place:
            return False
        return not self.on_path[place] and self.paths.node[place] >= lowest
