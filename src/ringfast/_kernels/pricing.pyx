"""Pricing: how far a set of prices is from a certificate, and new columns where it falls short."""

cimport cython
from libc.stdint cimport INT32_MAX

from .budget cimport Meter, charge
from .columns cimport Columns
from .distances cimport Distances, Ending
from .graph cimport Graph
from .memory cimport copied, ints, zeros
from .types cimport i32, i64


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
