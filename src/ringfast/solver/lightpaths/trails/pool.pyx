"""Pooling arcs, taking trails from the pool, and turning duplex lightpaths. See pool.pxd for the layout."""

cimport cython
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy, memset

from ringfast._support.bits cimport bit, lowest_bit
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport Arena, copied, int_rows, ints
from ringfast._support.ring cimport passes_over, span
from ringfast._support.types cimport i32, i64, u64

import numpy as np


cdef enum:  # when the pool keeps an n x n table
    CELLS_PER_ARC = 32  # clearing so many cells costs about as much as sorting an arc
    FREE_CELLS = 64 * 64  # so few cost less than the allocations for sorting
    MOST_CELLS = 1 << 24  # 64 MB


@cython.final
cdef class ArcPool:
    """The distinct arcs among valid clockwise arcs. dense=False forbids the table, for tests."""

    def __init__(self, i32 nodes, const i32[:, ::1] arcs not None, bint dense=True):
        self.nodes, self.arcs, self.lightpaths = nodes, arcs, arcs.shape[0]
        cdef i32 node
        cdef i64 cells = <i64>nodes * nodes, most_edges = min(cells, self.lightpaths)
        self.dense = dense and cells <= min(MOST_CELLS, FREE_CELLS + <i64>CELLS_PER_ARC * self.lightpaths)
        cdef i32[:, ::1] by_edge = int_rows(3, most_edges), by_node = int_rows(3, nodes)
        self.origin, self.termination, self.capacity = by_edge[0], by_edge[1], by_edge[2]
        self.first, self.first_red, self.surplus = by_node[0], by_node[1], by_node[2]
        memset(&self.surplus[0], 0, nodes * sizeof(i32))
        self.arena = Arena()
        if self.dense:
            self.index_by_table()
        else:
            self.index_by_sorting()
        for node in range(nodes):
            self.deficiency += max(0, self.surplus[node])

    def edge_arrays(self):
        """Each edge's origin, termination and capacity."""
        cdef i32 count = self.edges
        return copied(self.origin, count), copied(self.termination, count), copied(self.capacity, count)

    cdef void index_by_table(self) except *:
        """Count the arcs in the table. Rows of bits spare a scan of its mostly empty cells."""
        cdef Py_ssize_t nodes = self.nodes, words = (nodes + 63) // 64, o, t, k
        cdef i32* table = <i32*>self.arena.zeroed(nodes * nodes, sizeof(i32))
        cdef u64* present = <u64*>self.arena.zeroed(nodes * words, sizeof(u64))
        cdef const Arc* arcs = arcs_of(self)
        self.table, self.first[0] = table, 0
        with nogil:
            for k in range(self.lightpaths):
                o, t = arcs[k].origin, arcs[k].termination
                table[o * nodes + t] += 1
                present[o * words + (t >> 6)] |= bit(t)
            for o in range(nodes):
                self.index_row(o, &table[o * nodes], &present[o * words], words)
        self.edges = self.first[nodes]

    cdef void index_row(self, i32 node, i32* cells, const u64* present, i32 words) noexcept nogil:
        """Make edges of a node's row of the table, and put them in place of its counts."""
        cdef Py_ssize_t edge = self.first[node], word, t
        cdef i32 blue = 0, departures = 0, copies
        cdef u64 ends
        for word in range(words):
            ends = present[word]
            while ends:
                t = 64 * word + lowest_bit(ends)
                ends &= ends - 1
                copies, cells[t] = cells[t], edge + 1
                self.origin[edge], self.termination[edge], self.capacity[edge] = node, t, copies
                self.surplus[t] += copies
                departures += copies
                blue += t < node
                edge += 1
        self.first_red[node], self.first[node + 1] = self.first[node] + blue, edge
        self.surplus[node] -= departures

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
            self.index_nodes()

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


def find_edges(ArcPool pool not None, const i32[::1] origin, const i32[::1] termination):
    """The edge for each pair of nodes, or -1."""
    found = np.empty(origin.shape[0], np.int32)
    cdef i32[::1] edge = found
    cdef Py_ssize_t k
    with nogil:
        for k in range(origin.shape[0]):
            edge[k] = find_edge(pool, origin[k], termination[k])
    return found


@cython.final
cdef class Trails:
    def __init__(self, ArcPool pool not None):
        self.pool = pool
        cdef i32[::1] counts = ints(pool.edges + 1 + pool.nodes)
        self.left, self.surplus = counts[:pool.edges + 1], counts[pool.edges + 1:]
        memcpy(&self.left[0], &pool.capacity[0], pool.edges * sizeof(i32))
        memcpy(&self.surplus[0], &pool.surplus[0], pool.nodes * sizeof(i32))
        cdef i32[:, ::1] lists = int_rows(4, pool.lightpaths)
        self.steps, self.first, self.copies, self.is_lap = lists[0], lists[1], lists[2], lists[3]
        self.first[0] = 0

    @property
    def adms(self):
        """What the trails cost once rounded, if no two open chains come to share an ADM."""
        return self.arcs + self.splits + self.open_trails

    def remaining(self):
        """The copies left of each edge."""
        return copied(self.left, self.pool.edges)

    def arrays(self):
        """The steps, first and copies arrays."""
        steps = copied(self.steps, self.first[self.count])
        return steps, copied(self.first, self.count + 1), copied(self.copies, self.count)

    def extend(self, const i32[::1] steps, const i32[::1] first, const i32[::1] copies):
        """Take trails given in the form of arrays(). Their edges must join up, and be left."""
        cdef Py_ssize_t k
        with nogil:
            for k in range(copies.shape[0]):
                if copies[k] and first[k] < first[k + 1]:
                    self.add(&steps[first[k]], first[k + 1] - first[k], copies[k])

    cdef void add(self, const i32* edges, i32 length, i32 copies) noexcept nogil:
        """Take any trail, open or closed."""
        cdef i32 root = self.pool.origin[edges[0]], here = root, onward, cuts = 0, blue = 0
        cdef Py_ssize_t start = self.first[self.count], k, edge
        for k in range(length):
            edge = self.steps[start + k] = edges[k]
            self.left[edge] -= copies
            onward = self.pool.termination[edge]
            cuts += passes_over(here, onward, root)
            blue += onward < here
            here = onward
        self.splits += <i64>cuts * copies
        end_trail(self, length, copies, (here == root) & (blue == 1))
        if here != root:
            add_ends(self, root, here, copies)

    cdef i32 most_copies(self, const i32* edges, i32 length) noexcept nogil:
        """How often a trail of distinct edges can be taken while it stays closed or tight."""
        cdef i32 root = self.pool.origin[edges[0]], end = self.pool.termination[edges[length - 1]], k
        cdef i32 most = INT32_MAX if root == end else min(-self.surplus[root], self.surplus[end])
        for k in range(length):
            most = min(most, self.left[edges[k]])
        return most


def turn_arcs(ArcPool pool not None, const i32[::1] turns not None):
    """The pool's arcs, with so many copies of each edge reversed."""
    turned = np.empty((pool.lightpaths, 2), np.int32)
    cdef i32[:, ::1] arcs = turned
    cdef i32[::1] left = copied(turns, pool.edges)
    cdef i32 lightpath, edge, turn
    with nogil:
        for lightpath in range(pool.lightpaths):
            edge = edge_of(pool, lightpath)
            turn = left[edge] > 0
            left[edge] -= turn
            arcs[lightpath, 0] = pool.arcs[lightpath, turn]
            arcs[lightpath, 1] = pool.arcs[lightpath, 1 - turn]
    return turned


def balancing_arcs(ArcPool pool not None):
    """Take the arcs whose turning would even out the surplus of their ends, the longest first.

    Turning an arc moves each end's surplus by two, so the trails start from half of it.
    """
    cdef Trails trails = Trails(pool)
    cdef i32[::1] shortfall = ints(pool.edges), order = ints(pool.edges), group = ints(pool.nodes + 2)
    cdef i32 k, edge, o, t, copies
    with nogil:
        for k in range(pool.nodes):
            trails.surplus[k] //= 2  # towards zero
        for edge in range(pool.edges):
            shortfall[edge] = span(pool.termination[edge], pool.origin[edge], pool.nodes)
        group_by(&shortfall[0], NULL, pool.edges, pool.nodes, &group[0], &order[0])
        for k in range(pool.edges):
            edge = order[k]
            o, t, copies = pool.origin[edge], pool.termination[edge], trails.most_copies(&edge, 1)
            if copies > 0:
                add_chain(trails, &edge, 1, copies)
                add_ends(trails, o, t, copies)
    return trails
