"""The columns for fixed directions without splitting, which each fit one lap of the ring.

View r holds those that start at node r, and place p lies p links clockwise of it. The rows are the edges.
A column is a valid chain, worth its arcs, less one if it is open. Or else, under a limit, it is a whole
wavelength: it may stand idle between arcs at a cost, and takes one more row if it is idle on the last link.
"""

cimport cython

from ringfast._lightpaths.packing.pricing cimport HOME, NO_ROW, Paths, Step, add_ending, step_to
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64

from .graph cimport Edge, Graph

import numpy as np

cdef i64 FAR = <i64>1 << 60


@cython.final
cdef class Laps(Paths):
    cdef Graph graph
    cdef i64 arc_toll, gap_toll
    cdef bint whole  # wavelengths, and not chains
    cdef i32 root
    cdef i64[::1] by_arc, by_any  # the least cost to each place: ending in an arc, and ending idle too

    def __init__(self, Graph graph not None, bint whole=False, i32 arc_worth=1, i32 gap_cost=1):
        self.graph, self.price, self.whole = graph, graph.price, whole
        self.places, self.scale, self.most_visits = graph.nodes + 1, graph.scale, 1
        self.arc_toll, self.gap_toll = -<i64>arc_worth * self.scale, <i64>gap_cost * self.scale
        self.widest = graph.entering.widest + whole * graph.nodes
        self.by_arc, self.by_any = np.empty((2, self.places), np.int64)
        self.unsteered = graph.edges if whole else NO_ROW
        self.allow_endings(graph.edges)

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        cdef i32 nodes = self.graph.nodes, place, last
        self.root, self.ending_count = view, 0
        self.sweep()
        for place in range(1, nodes + 1):
            last = self.price[self.graph.edges] if self.is_spare(place) else 0
            self.end_at(place, self.gap_toll if place < nodes else 0, last, dearest)

    cdef void sweep(self) noexcept nogil:
        """A wavelength is found from its lowest origin, so no arc of it starts past the top node."""
        cdef const Edge* edges = self.graph.leaving.edges
        cdef i64* by_arc = &self.by_arc[0]
        cdef i32 nodes = self.graph.nodes, place, node, k, ahead
        cdef i64 idle = FAR, here
        self.by_arc[:] = FAR
        self.by_any[:] = FAR
        for place in range(nodes - self.root if self.whole else nodes):
            here = self.by_any[place] = min(by_arc[place], idle) if place else 0
            if self.whole:
                idle = min(idle, by_arc[place] + self.gap_toll)
            if here == FAR:
                continue
            node, here = self.node_at(place), here + self.arc_toll
            for k in range(self.graph.leaving.first[node], self.graph.leaving.first[node + 1]):
                ahead = place + span(node, edges[k].node, nodes)
                if ahead > nodes:
                    break
                by_arc[ahead] = min(by_arc[ahead], here + edges[k].price)
                self.work += 1
        self.work += 6 * nodes

    cdef inline void end_at(self, i32 place, i64 toll, i64 last, i64 dearest) noexcept nogil:
        """List the endings whose last arc leads here. A closed chain is found from its lowest node."""
        if self.by_arc[place] + toll + last > dearest:
            return
        cdef Step* endings = &self.endings[self.ending_count]
        cdef Step step
        cdef i32 count = self.arcs_into(place, dearest - toll - last, endings), k
        for k in range(count):
            step = endings[k]
            if place < self.graph.nodes or self.root + step.place < self.graph.nodes:
                add_ending(self, step_to(step.place, step.row, step.toll + toll, step.rest + last))

    cdef i32 unfold(self, Step* ending, i32* rows) noexcept nogil:
        cdef i32 end = span(self.root, self.graph.head[ending.row], self.graph.nodes)
        rows[0], ending.rest = self.graph.edges, 0 if ending.place == HOME else self.by_any[ending.place]
        return self.is_spare(end or self.graph.nodes)

    cdef inline bint is_spare(self, i32 end) noexcept nogil:
        """Whether a wavelength whose last arc ends at this place is idle on the last link."""
        return self.whole and self.root + end < self.graph.nodes

    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil:
        cdef i32 count = self.arcs_into(place, spare, steps) if self.by_arc[place] <= spare else 0, earlier
        if self.whole and row != NO_ROW:
            for earlier in range(1, place):
                if self.by_arc[earlier] + self.gap_toll <= spare:
                    steps[count] = step_to(earlier, NO_ROW, self.gap_toll, self.by_arc[earlier])
                    count += 1
            self.work += place // 2
        return count

    cdef inline i32 arcs_into(self, i32 place, i64 spare, Step* steps) noexcept nogil:
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 node = self.node_at(place), count = 0, k, before
        for k in range(self.graph.entering.first[node], self.graph.entering.first[node + 1]):
            before = place - span(edges[k].node, node, self.graph.nodes)
            if before < 0:
                break
            if self.by_any[before] + edges[k].price + self.arc_toll <= spare:
                steps[count] = step_to(before or HOME, edges[k].row, self.arc_toll, self.by_any[before])
                count += 1
            self.work += 1
        self.work += 8
        return count

    cdef inline i32 node_at(self, i32 place) noexcept nogil:
        place += self.root
        return place if place < self.graph.nodes else place - self.graph.nodes
