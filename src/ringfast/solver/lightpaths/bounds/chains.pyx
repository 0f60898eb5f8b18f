"""The columns for fixed directions without splitting, which each fit one lap of the ring.

View r holds those that start at node r, and place p lies p links clockwise of it. The rows are the edges.
A column is a valid chain, worth its arcs, less one if it is open. Or else, under a limit, it is a whole
wavelength: it may stand idle between arcs at a cost, and takes one more row if it is idle on the last link.

One sweep labels the places for several neighbouring roots, each in a *lane*. They share its mispredicted
branches and its cache misses. Labels are doubles, whose minimum is quickest. They hold these sums exactly.
"""

cimport cython
from libc.math cimport INFINITY

from ringfast.solver.lightpaths.packing.pricing cimport HOME, NO_ROW, Paths, Step, add_ending, step_to
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64

from .graph cimport Edge, Graph


cdef enum:
    LANES = 8  # a cache line


cdef struct Costs:
    double lane[LANES]


@cython.final
cdef class Laps(Paths):
    cdef Graph graph
    cdef i64 arc_toll, gap_toll
    cdef bint whole  # wavelengths, and not chains
    cdef i32 root, lane  # of the view
    cdef Costs* by_arc  # the least cost to each place past the first lane's root, ending in an arc
    cdef Costs* by_any  # and ending idle too
    cdef i32* cheap  # the places at which an open column may end, in some lane
    cdef i32 cheap_count

    def __init__(self, Graph graph not None, bint whole=False, i32 arc_worth=1, i32 gap_cost=1):
        self.graph, self.price, self.whole = graph, graph.price, whole
        self.places, self.scale, self.most_visits = graph.nodes + 1, graph.scale, 1
        self.arc_toll, self.gap_toll = -<i64>arc_worth * self.scale, <i64>gap_cost * self.scale
        self.widest = graph.entering.widest + whole * graph.nodes
        self.by_arc = <Costs*>self.arena.take(graph.nodes + LANES, sizeof(Costs))
        self.by_any = <Costs*>self.arena.take(graph.nodes + LANES, sizeof(Costs)) if whole else self.by_arc
        self.cheap = self.arena.ints(graph.nodes + LANES)
        self.unsteered = graph.edges if whole else NO_ROW
        self.allow_endings(graph.edges)

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        cdef i32 nodes = self.graph.nodes, place, k
        self.root, self.lane, self.ending_count = view, 0 if first else (self.lane + 1) % LANES, 0
        if not self.lane:
            self.sweep(dearest - self.gap_toll)
        for k in range(self.cheap_count):
            place = self.cheap[k] - self.lane
            if 0 < place < nodes:
                self.end_at(place, self.gap_toll, dearest)
        self.end_at(nodes, 0, dearest)
        self.work += self.cheap_count

    cdef void sweep(self, double cheap) noexcept nogil:
        cdef i32 places = self.graph.nodes + LANES, place
        cdef Costs idle = unreached()
        cdef double lowest
        for place in range(places):
            self.by_arc[place] = self.by_any[place] = idle
        for place in range(LANES):
            self.by_any[place].lane[place] = 0
        self.cheap_count = 0
        for place in range(places):
            self.cheap[self.cheap_count], lowest = place, least(&self.by_arc[place])
            self.cheap_count += lowest <= cheap
            if not self.whole:
                if lowest < INFINITY:
                    self.go_on_from(place)
            elif self.root + place < self.graph.nodes:  # a wavelength is found from its lowest origin
                relax(&self.by_any[place], idle, 0)
                relax(&self.by_any[place], self.by_arc[place], 0)
                relax(&idle, self.by_arc[place], self.gap_toll)
                self.go_on_from(place)
        self.work += 4 * places

    cdef inline void go_on_from(self, i32 place) noexcept nogil:
        cdef const Edge* edges = self.graph.leaving.edges
        cdef i32 nodes = self.graph.nodes, node = (self.root + place) % nodes, ahead
        cdef i32 begin = self.graph.leaving.first[node], end = self.graph.leaving.first[node + 1], k = begin
        cdef Costs here = self.by_any[place]
        cdef Costs* by_arc = self.by_arc
        cdef i64 toll = self.arc_toll
        while k < end:
            ahead = place + span(node, edges[k].node, nodes)
            if ahead >= nodes + LANES:
                break
            relax(&by_arc[ahead], here, edges[k].price + toll)
            k += 1
        self.work += 2 * (k - begin) + 4

    cdef inline double cost(self, const Costs* costs, i32 place) noexcept nogil:
        """At a place of the view."""
        return costs[place + self.lane].lane[self.lane]

    cdef inline void end_at(self, i32 place, i64 toll, i64 dearest) noexcept nogil:
        """List the endings whose last arc leads here. A closed chain is found from its lowest node."""
        cdef i64 last = self.price[self.graph.edges] if self.is_spare(place) else 0
        if self.cost(self.by_arc, place) > dearest - toll - last:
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
        rows[0] = self.graph.edges
        ending.rest = 0 if ending.place == HOME else <i64>self.cost(self.by_any, ending.place)
        return self.is_spare(end or self.graph.nodes)

    cdef inline bint is_spare(self, i32 end) noexcept nogil:
        """Whether a wavelength whose last arc ends at this place is idle on the last link."""
        return self.whole and self.root + end < self.graph.nodes

    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil:
        cdef i32 count = 0, earlier
        cdef double rest
        if self.cost(self.by_arc, place) <= spare:
            count = self.arcs_into(place, spare, steps)
        if self.whole and row != NO_ROW:
            for earlier in range(1, place):
                rest = self.cost(self.by_arc, earlier)
                if rest <= spare - self.gap_toll:
                    steps[count], count = step_to(earlier, NO_ROW, self.gap_toll, <i64>rest), count + 1
            self.work += place // 2
        return count

    cdef inline i32 arcs_into(self, i32 place, i64 spare, Step* steps) noexcept nogil:
        cdef const Edge* edges = self.graph.entering.edges
        cdef i32 node = (self.root + place) % self.graph.nodes, count = 0, k, before
        cdef double rest
        for k in range(self.graph.entering.first[node], self.graph.entering.first[node + 1]):
            before = place - span(edges[k].node, node, self.graph.nodes)
            if before < 0:
                break
            rest = self.cost(self.by_any, before)
            if rest <= spare - edges[k].price - self.arc_toll:
                steps[count] = step_to(before or HOME, edges[k].row, self.arc_toll, <i64>rest)
                count += 1
            self.work += 1
        self.work += 8
        return count


cdef inline Costs unreached() noexcept nogil:
    cdef Costs costs
    cdef i32 k
    for k in range(LANES):
        costs.lane[k] = INFINITY
    return costs


cdef inline void relax(Costs* costs, Costs other, double more) noexcept nogil:
    cdef i32 k
    for k in range(LANES):
        costs.lane[k] = min(costs.lane[k], other.lane[k] + more)


cdef inline double least(const Costs* costs) noexcept nogil:
    cdef double even = costs.lane[0], odd = costs.lane[1]
    cdef i32 k
    for k in range(2, LANES, 2):
        even, odd = min(even, costs.lane[k]), min(odd, costs.lane[k + 1])
    return min(even, odd)
