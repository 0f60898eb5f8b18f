"""Shortest paths from many roots at once. See distances.pxd for the terms."""

cimport cython
from libc.stdint cimport INT32_MAX

from ringfast._engine.budget cimport Meter, charge
from ringfast._support.containers cimport copied, filled, ints, zeros
from ringfast._support.dice cimport below
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64, u64
from .columns cimport Columns, Graph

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


# Pricing: how far a set of prices is from a certificate, and new columns where it falls short.

def price_columns(Columns columns not None, const i32[::1] price, double stiffness, i32 limit, Meter meter):
    """Add columns of reduced cost under the limit. Return each row's shortfall, or None if stopped.

    Every column has a row whose shortfall covers its own, so price + shortfall is a certificate.
    Stiffness is the rise in a row's price for each unit of load put on it.
    """
    cdef Pricing pricing = Pricing(columns, price, stiffness, limit)
    cdef i32 root
    cdef bint stopped = False
    with nogil:
        for root in range(columns.graph.nodes):
            stopped = pricing.paths.move_to(root, meter) or charge(meter, pricing.price_root())
            if stopped:
                break
    return None if stopped else copied(pricing.shortfall, columns.graph.rows)


@cython.final
cdef class Pricing:
    """Shortest paths crowd onto the same few cheap edges, and such columns teach the LP little.

    So each new column is loaded at once, which raises the *current* lengths of its rows, and later
    paths are traced by those.
    """

    cdef Graph graph
    cdef Columns columns
    cdef Distances paths
    cdef double stiffness
    cdef i32 limit
    cdef i32[::1] current, shortfall, rows
    cdef i64 steps

    def __init__(self, Columns columns, const i32[::1] price, double stiffness, i32 limit):
        self.graph, self.columns, self.stiffness, self.limit = columns.graph, columns, stiffness, limit
        self.paths = Distances(self.graph, price)
        self.current = copied(self.paths.length, self.graph.rows + 1)
        self.shortfall, self.rows = zeros(self.graph.rows), ints(self.graph.nodes + 2)

    cdef i64 price_root(self) noexcept nogil:
        cdef const Ending* ending
        cdef i32 k, entry, cost
        self.steps = 2 * self.paths.ending_count
        for k in range(self.paths.ending_count):
            ending = &self.paths.endings[k]
            cost = ending.base + self.paths.distance[ending.place]
            for entry in range(ending.size):
                cost += self.paths.length[ending.rows[entry]]
            if cost < 0:
                self.note_shortfall(ending, -cost)
            if cost < self.limit:
                self.trace(ending)
        return self.steps

    cdef void note_shortfall(self, const Ending* ending, i32 missing) noexcept nogil:
        """Charge it to the ending's first row or, where it has none, to each last edge."""
        cdef i32 node = self.paths.node[ending.place], k, before
        if ending.size:
            self.shortfall[ending.rows[0]] = max(self.shortfall[ending.rows[0]], missing)
            return
        for k in range(self.graph.first_in[node], self.graph.first_in[node + 1]):
            before = self.paths.distance[ending.place - self.paths.back[k]]
            self.shortfall[k] = max(self.shortfall[k], -(ending.base + before + self.paths.length[k]))
        self.steps += self.graph.first_in[node + 1] - self.graph.first_in[node]

    cdef void trace(self, const Ending* ending) noexcept nogil:
        cdef i32 size = ending.size, place = ending.place, k
        cdef i64 cost = ending.base
        for k in range(size):
            self.rows[k] = ending.rows[k]
            cost += self.current[self.rows[k]]
        while cost + self.paths.distance[place] < self.limit:
            if place == self.paths.root_place:
                self.load(size, self.paths.value(ending, size), self.limit - cost)
                return
            k = self.rows[size] = self.best_edge_into(place)
            size, cost, place = size + 1, cost + self.current[k], place - self.paths.back[k]

    cdef i32 best_edge_into(self, i32 place) noexcept nogil:
        cdef i32 node = self.paths.node[place], k, before, cost
        cdef i32 begin = self.graph.first_in[node], end = self.graph.first_in[node + 1]
        cdef const i32* distance = &self.paths.distance[place]
        cdef i32 ceiling = distance[0] if self.graph.split else INT32_MAX  # only get nearer: no loops
        cdef i64 best = <i64>1 << 62  # the cost in the high half and the edge in the low: no branch
        for k in range(begin, end):
            before = distance[-self.paths.back[k]]
            cost = before + self.current[k] if before < ceiling else INT32_MAX
            best = min(best, cost * (<i64>1 << 32) + k)
        self.steps += end - begin + 4
        return <i32>(best & INT32_MAX)

    cdef void load(self, i32 size, i32 value, i64 profit) noexcept nogil:
        """Add the column in the amount that would use up its profit."""
        cdef i32 rise = <i32>min(profit // size, self.graph.scale), known = self.columns.count, k
        self.steps += 8 * size
        self.columns.add(&self.rows[0], size, value, rise / (self.stiffness * self.graph.scale))
        if self.columns.count > known:
            for k in range(size):
                self.current[self.rows[k]] = min(self.current[self.rows[k]] + rise, 4 * self.graph.scale)


# Listing the columns of small reduced cost, by depth-first search under exact distances.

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
