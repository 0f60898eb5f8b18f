"""Building the arc pool. See pool.pxd for its layout."""

cimport cython

from .bits cimport bit, lowest_bit
from .buckets cimport group_by
from .memory cimport copied, int_rows, ints, words, zeros
from .types cimport i64, u64

import numpy as np

cdef i64 CELLS_PER_ARC = 32, MOST_CELLS = 1 << 24


@cython.final
cdef class ArcPool:
    """The distinct arcs among valid clockwise arcs. dense=False forbids the table, for tests."""

    def __init__(self, i32 nodes, const i32[:, ::1] arcs not None, bint dense=True):
        self.nodes, self.arcs, self.lightpaths = nodes, arcs, arcs.shape[0]
        cdef i64 cells = <i64>nodes * nodes, most_edges = min(cells, self.lightpaths)
        self.dense = dense and cells <= min(MOST_CELLS, CELLS_PER_ARC * (self.lightpaths + 128))
        cdef i32[:, ::1] by_edge = int_rows(3, most_edges), by_node = int_rows(3, nodes)
        self.origin, self.termination, self.capacity = by_edge[0], by_edge[1], by_edge[2]
        self.first, self.first_red, self.surplus = by_node[0], by_node[1], by_node[2]
        self.surplus[:] = 0
        if self.dense:
            self.index_by_table()
        else:
            self.index_by_sorting()
        with nogil:
            self.index_nodes()

    def edge_arrays(self):
        """Each edge's origin, termination and capacity."""
        cdef i32 count = self.edges
        return copied(self.origin, count), copied(self.termination, count), copied(self.capacity, count)

    cdef void index_by_table(self) except *:
        cdef i32 nodes = self.nodes, row = (nodes + 63) // 64, edges = 0, lightpath, o, t, word
        cdef i32[::1] table = zeros(nodes * nodes)
        cdef u64[::1] present = words(nodes * row)  # spares a scan of the mostly empty table
        cdef u64 ends
        with nogil:
            for lightpath in range(self.lightpaths):
                o, t = self.arcs[lightpath, 0], self.arcs[lightpath, 1]
                table[o * nodes + t] += 1
                present[o * row + (t >> 6)] |= bit(t)
            for o in range(nodes):
                self.first[o] = edges
                for word in range(row):
                    ends = present[o * row + word]
                    while ends:
                        t = 64 * word + lowest_bit(ends)
                        ends &= ends - 1
                        self.origin[edges], self.termination[edges] = o, t
                        self.capacity[edges] = table[o * nodes + t]
                        edges += 1
                        table[o * nodes + t] = edges
        self.table, self.edges, self.first[nodes] = table, edges, edges

    cdef void index_by_sorting(self) except *:
        cdef i32 count = self.lightpaths, edge = -1, node, k, t, previous
        cdef i32[::1] key = ints(count), by_end = ints(count), order = ints(count)
        cdef i32[::1] group = ints(self.nodes + 2)
        self.listed = by_end  # free again once the order is known
        with nogil:
            for k in range(count):
                key[k] = self.arcs[k, 1]
            group_by(&key[0], NULL, count, self.nodes, &group[0], &by_end[0])
            for k in range(count):
                key[k] = self.arcs[k, 0]
            group_by(&key[0], &by_end[0], count, self.nodes, &group[0], &order[0])
            for node in range(self.nodes):
                self.first[node], previous = edge + 1, -1
                for k in range(group[node], group[node + 1]):
                    t = self.arcs[order[k], 1]
                    if t != previous:
                        edge, previous = edge + 1, t
                        self.origin[edge], self.termination[edge], self.capacity[edge] = node, t, 0
                    self.capacity[edge] += 1
                    self.listed[order[k]] = edge
        self.edges = self.first[self.nodes] = edge + 1

    cdef void index_nodes(self) noexcept nogil:
        cdef i32 node, edge, blue, departures
        for node in range(self.nodes):
            blue = departures = 0
            for edge in range(self.first[node], self.first[node + 1]):
                blue += self.termination[edge] < node
                departures += self.capacity[edge]
                self.surplus[self.termination[edge]] += self.capacity[edge]
            self.first_red[node] = self.first[node] + blue
            self.surplus[node] -= departures
        for node in range(self.nodes):
            self.deficiency += max(0, self.surplus[node])


def find_edges(ArcPool pool not None, const i32[::1] origin, const i32[::1] termination):
    """The edge for each pair of nodes, or -1."""
    found = np.empty(origin.shape[0], np.int32)
    cdef i32[::1] edge = found
    cdef Py_ssize_t k
    with nogil:
        for k in range(origin.shape[0]):
            edge[k] = find_edge(pool, origin[k], termination[k])
    return found
