"""Building and pricing a graph. See graph.pxd for its layout."""

cimport cython
from libc.stdint cimport INT32_MAX
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from ringfast.solver.engine.team cimport Job, Team
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport Arena, copied, ints, zeros
from ringfast._support.ring cimport span
from ringfast._support.types cimport i64

import numpy as np

cdef i32 EDGES_PER_PART = 2000
cdef i32 MOST_INSERTED = 256  # prices move little, so insertion sorts a list quickest, but not a hub's


@cython.final
cdef class Graph(Job):
    """Edge k is row k % edge_rows, so that both ways round a chord can share one."""

    def __init__(
        self, i32 nodes, const i32[::1] origin, const i32[::1] termination,
        i32 edge_rows, i32 rows, i32 scale, bint cheapest_first=False, position=None,
    ):
        self.nodes, self.edges = nodes, origin.shape[0]
        self.scale, self.cheapest_first, self.position = scale, cheapest_first, position
        self.head, self.price = termination, zeros(rows)
        cdef i32[::1] length = ints(self.edges), by_length = ints(self.edges), group = ints(nodes + 2)
        cdef i32 k
        for k in range(self.edges):
            length[k] = span(origin[k], termination[k], nodes)
        group_by(&length[0], NULL, self.edges, nodes, &group[0], &by_length[0])
        self.leaving = Adjacency(nodes, origin, termination, by_length, edge_rows)
        self.entering = Adjacency(nodes, termination, origin, by_length, edge_rows)

    def copy(self):
        cdef Graph copy = Graph.__new__(Graph)
        copy.nodes, copy.edges, copy.scale, copy.head = self.nodes, self.edges, self.scale, self.head
        copy.leaving, copy.entering = self.leaving.copy(), self.entering.copy()
        copy.cheapest_first, copy.position = self.cheapest_first, self.position
        copy.price = np.array(self.price)
        return copy

    def set_prices(self, const i32[::1] price not None, Team team not None):
        """No search may be running."""
        memcpy(&self.price[0], &price[0], price.shape[0] * sizeof(i32))
        self.parts = min(<i32>MOST_PARTS, 1 + self.leaving.first[self.nodes] // EDGES_PER_PART)
        if self.parts == 1:  # too brief to let go of the GIL for
            self.do(0, 0)
        else:
            team.share(self, self.parts, None)
        self.cheapest = self.scale
        cdef i32 part
        for part in range(self.parts):
            self.cheapest = min(self.cheapest, self.cheapest_in[part])

    cdef void do(self, i32 part, i32 worker) noexcept nogil:
        cdef i32 low = <i64>self.nodes * part // self.parts, high = <i64>self.nodes * (part + 1) // self.parts
        self.price_edges(self.leaving, low, high, 1)
        self.cheapest_in[part] = self.price_edges(self.entering, low, high, -1)

    cdef i32 price_edges(self, Adjacency adjacency, i32 low, i32 high, i32 way) noexcept nogil:
        """Price the edges at the nodes low:high, which lead clockwise if way is 1. Return the least price."""
        cdef i32 node, k, count, least = INT32_MAX, far
        cdef bint spanning = self.position is not None
        cdef Edge* edges
        for node in range(low, high):
            edges = &adjacency.edges[adjacency.first[node]]
            count = adjacency.first[node + 1] - adjacency.first[node]
            for k in range(count):
                edges[k].price, far = self.price[edges[k].row], edges[k].node
                if spanning:
                    edges[k].price += way * (self.position[far] - self.position[node])
                    edges[k].price -= self.scale if way * (far - node) > 0 else 0
                least = min(least, edges[k].price)
            if self.cheapest_first and count > MOST_INSERTED:
                qsort(edges, count, sizeof(Edge), compare)
            elif self.cheapest_first:
                sort_by_insertion(edges, count)
        return least

    def keep(self, const i32[::1] room not None):
        """Drop the edges whose rows have no room. Those that stay keep their numbers."""
        self.leaving.keep(&room[0])
        self.entering.keep(&room[0])


@cython.final
cdef class Adjacency:
    def __init__(self, i32 nodes, const i32[::1] near, const i32[::1] far, const i32[::1] order, i32 rows):
        cdef i32 count = near.shape[0], k
        cdef i32[::1] listed = ints(count)
        self.first, self.arena, self.nodes = zeros(nodes + 2), Arena(), nodes
        self.edges = <Edge*>self.arena.take(count, sizeof(Edge))
        if count:
            group_by(&near[0], &order[0], count, nodes, &self.first[0], &listed[0])
        for k in range(count):
            self.edges[k] = Edge(node=far[listed[k]], row=listed[k] % rows, price=0)
        for k in range(nodes):
            self.widest = max(self.widest, self.first[k + 1] - self.first[k])

    cdef void keep(self, const i32* room) noexcept nogil:
        cdef i32 node, k, begin = 0, kept = 0
        for node in range(self.nodes):
            for k in range(begin, self.first[node + 1]):
                self.edges[kept] = self.edges[k]
                kept += room[self.edges[k].row] > 0
            begin, self.first[node + 1] = self.first[node + 1], kept

    cdef Adjacency copy(self):
        cdef Adjacency copy = Adjacency.__new__(Adjacency)
        copy.nodes, copy.widest, copy.arena = self.nodes, self.widest, Arena()
        copy.first = copied(self.first, self.nodes + 1)
        copy.edges = <Edge*>copy.arena.take(self.first[self.nodes], sizeof(Edge))
        memcpy(copy.edges, self.edges, self.first[self.nodes] * sizeof(Edge))
        return copy


cdef int compare(const void* one, const void* other) noexcept nogil:
    """Rows break ties, since qsort may order equals differently from one C library to the next."""
    cdef const Edge* first = <const Edge*>one
    cdef const Edge* second = <const Edge*>other
    return first.price - second.price if first.price != second.price else first.row - second.row


cdef inline void sort_by_insertion(Edge* edges, i32 count) noexcept nogil:
    cdef Edge edge
    cdef i32 k, place
    for k in range(1, count):
        edge, place = edges[k], k
        while place and edges[place - 1].price > edge.price:
            edges[place], place = edges[place - 1], place - 1
        edges[place] = edge
