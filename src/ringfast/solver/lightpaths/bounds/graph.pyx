"""Building and pricing a graph. See graph.pxd for its layout."""

cimport cython
from libc.stdlib cimport qsort

from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport Arena, ints, zeros
from ringfast._support.ring cimport span

import numpy as np

cdef i32 MOST_INSERTED = 256  # prices move little, so insertion sorts a list quickest, but not a hub's


@cython.final
cdef class Graph:
    """Edge k is row k % edge_rows, so that both ways round a chord can share one."""

    def __init__(
        self, i32 nodes, const i32[::1] origin, const i32[::1] termination,
        i32 edge_rows, i32 rows, i32 scale, bint cheapest_first=False,
    ):
        self.nodes, self.edges = nodes, origin.shape[0]
        self.scale, self.cheapest_first = scale, cheapest_first
        self.head, self.price = termination, zeros(rows)
        cdef i32[::1] length = ints(self.edges), by_length = ints(self.edges), group = ints(nodes + 2)
        cdef i32 k
        for k in range(self.edges):
            length[k] = span(origin[k], termination[k], nodes)
        group_by(&length[0], NULL, self.edges, nodes, &group[0], &by_length[0])
        self.leaving = Adjacency(nodes, origin, termination, by_length, edge_rows)
        self.entering = Adjacency(nodes, termination, origin, by_length, edge_rows)

    def set_prices(self, price):
        """No search may be running."""
        np.asarray(self.price)[:len(price)] = price
        cdef i32 k
        with nogil:
            self.leaving.set_prices(&self.price[0], self.cheapest_first)
            self.entering.set_prices(&self.price[0], self.cheapest_first)
            self.cheapest = self.scale
            for k in range(self.edges):
                self.cheapest = min(self.cheapest, self.leaving.edges[k].price)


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

    cdef void set_prices(self, const i32* price, bint cheapest_first) noexcept nogil:
        cdef i32 node, k, count
        for node in range(self.nodes):
            count = self.first[node + 1] - self.first[node]
            for k in range(self.first[node], self.first[node + 1]):
                self.edges[k].price = price[self.edges[k].row]
            if cheapest_first and count > MOST_INSERTED:
                qsort(&self.edges[self.first[node]], count, sizeof(Edge), compare)
            elif cheapest_first:
                sort_by_insertion(&self.edges[self.first[node]], count)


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
