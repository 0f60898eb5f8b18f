"""Shortest paths from many roots at once. See distances.pxd for the terms."""

cimport cython

from .budget cimport charge
from .memory cimport filled, ints
from .ring cimport span

import numpy as np


cdef extern from "relax.h" nogil:
    enum: LANES
    bint relax(i32* row, const i32* back, const i32* length, i32 edges)

cdef i32 UNREACHED = 1 << 30
cdef object ENDING = np.dtype(
    [("place", "i4"), ("base", "i4"), ("size", "i4"), ("rows", "i4", 2), ("lowest", "i4")]
)


@cython.final
cdef class Distances:
    """Prices must lie from 1 to twice the graph's scale. Being positive, they keep paths free of loops."""

    def __init__(self, Graph graph not None, const i32[::1] price not None):
        cdef i32 nodes = graph.nodes, places = nodes if graph.split else 2 * nodes + 1, k, o, t
        self.graph, self.length, self.back = graph, ints(graph.rows), ints(graph.edges)
        self.block = ints((places + LANES) * LANES)
        self.distance, self.node = filled(places, UNREACHED), ints(places)
        self.endings = np.empty(2 * nodes, ENDING)
        for k in range(graph.rows):
            self.length[k] = price[k] if graph.split else price[k] - graph.scale
        for k in range(graph.edges):
            o, t = graph.origin[k], graph.termination[k]
            self.back[k] = t - o if graph.split else span(o, t, nodes)

    cdef int move_to(self, i32 root, Meter meter) except -1 nogil:
        """Take the next root, counting from 0. Return whether the meter has stopped the search instead."""
        cdef i32 nodes = self.graph.nodes, lane = root % LANES, place
        if lane == 0:
            if self.fill_split(root, meter) if self.graph.split else self.fill_unsplit(root, meter):
                return True
        self.root, self.root_place = root, root if self.graph.split else nodes
        if self.graph.split:
            for place in range(nodes):
                self.distance[place], self.node[place] = self.block[place * LANES + lane], place
        else:
            for place in range(nodes, 2 * nodes + 1):
                self.distance[place] = self.block[(place + lane) * LANES + lane]
                self.node[place] = root + place - (nodes if root + place < 2 * nodes else 2 * nodes)
        self.list_endings()
        return charge(meter, 2 * nodes)

    cdef int fill_split(self, i32 low, Meter meter) except -1 nogil:
        """Arcs run clockwise, so each sweep round the ring settles the paths of one more lap."""
        cdef i32 nodes = self.graph.nodes, node = low, quiet = 0, k, edges
        for k in range(nodes * LANES):
            self.block[k] = UNREACHED
        for k in range(min(LANES, nodes - low)):
            self.block[(low + k) * LANES + k] = 0
        while quiet < nodes:
            k = self.graph.first_in[node]
            edges = self.graph.first_in[node + 1] - k
            quiet += 1
            if relax(&self.block[node * LANES], &self.back[k], &self.length[k], edges):
                quiet = 0
            node = node + 1 if node + 1 < nodes else 0
            if charge(meter, edges + 4):
                return True
        return False

    cdef int fill_unsplit(self, i32 low, Meter meter) except -1 nogil:
        """On the unrolled ring there are no cycles, and one sweep is enough."""
        cdef i32 nodes = self.graph.nodes, node, place, k, edges
        for k in range((2 * nodes + LANES) * LANES):
            self.block[k] = UNREACHED
        for k in range(LANES):
            self.block[(nodes + k) * LANES + k] = 0
        for place in range(nodes, 2 * nodes + min(LANES, nodes - low)):
            node = (low + place) % nodes
            k = self.graph.first_in[node]
            edges = self.graph.first_in[node + 1] - k
            relax(&self.block[place * LANES], &self.back[k], &self.length[k], edges)
            if charge(meter, edges + 4):
                return True
        return False

    cdef void list_endings(self) noexcept nogil:
        cdef i32 root = self.root, nodes = self.graph.nodes, scale = self.graph.scale, k, t
        cdef i32 tokens = self.graph.edges, lap = root if self.graph.split else 2 * nodes
        self.ending_count = 0
        for k in range(self.graph.first_in[root], self.graph.first_in[root + 1]):
            if self.graph.origin[k] > root:
                self.add_ending(lap - self.back[k], -scale if self.graph.split else 0, 1, k, 0, root)
        if not self.graph.split:
            for k in range(1, nodes):
                self.add_ending(nodes + k, scale, 0, 0, 0, 0)
        elif self.graph.surplus[root] < 0:
            for t in range(root):
                if self.graph.surplus[t] > 0:
                    self.add_ending(t, -scale, 2, tokens + root, tokens + t, 0)

    cdef void add_ending(self, i32 place, i32 base, i32 size, i32 row, i32 other, i32 lowest) noexcept nogil:
        cdef Ending* ending = &self.endings[self.ending_count]
        ending.place, ending.base, ending.size, ending.lowest = place, base, size, lowest
        ending.rows[0], ending.rows[1] = row, other
        self.ending_count += self.distance[place] < UNREACHED // 2

    cdef i32 value(self, const Ending* ending, i32 size) noexcept nogil:
        """The worth of a column of so many rows."""
        return 1 if self.graph.split else size - (ending.size == 0)
