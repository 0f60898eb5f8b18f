"""Searches for a cycle or descending path that is too light, by Bellman-Ford in rounds from a frontier.

The judge shares no code with a solver, so this imports none of the other kernels.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t

import numpy as np


@cython.final
cdef class Digraph:
    """The arcs out of node v are first[v]:first[v + 1], the cheapest first. Prices are from 0 to 2**28."""

    cdef int32_t nodes
    cdef const int32_t[::1] first, head, price

    def __init__(self, int32_t nodes, tail, head, price):
        order = np.argsort((tail.astype(np.int64) << 32) + price)
        self.nodes = nodes
        self.first = np.searchsorted(tail[order], np.arange(nodes + 1)).astype(np.int32)
        self.head, self.price = head[order].astype(np.int32), price[order].astype(np.int32)


def light_cycle(Digraph forward not None, Digraph backward not None, int32_t scale, bint three_arcs=False):
    """The weight of some closed walk that is under the scale, or else the scale.

    A cycle is sought from its lowest node. A light one has an arc with under half the scale before it and
    under half after it, so it is enough to search half way out and half way back.

    With ``three_arcs``, cycles of two are left out. Any other has such an arc that keeps off the root, or
    else its second arc or its last but one will do.
    """
    cdef int32_t root, weight = scale, half = (scale + 1) // 2
    cdef Distances out = Distances(forward, scale, half), back = Distances(backward, scale, half)
    for root in range(forward.nodes):
        with nogil:
            out.start_afresh(root)
            back.start_afresh(root)
            if three_arcs:
                out.step_off(root)
                back.step_off(root)
            weight = lightest_crossing(out, back)
        if weight < scale:
            break
        PyErr_CheckSignals()
    return weight


def light_descending_path(
    Digraph forward not None, const int64_t[::1] surplus, const int64_t[::1] end_price, int32_t scale
):
    """The weight of some descending tight path that is under the scale, or else the scale.

    Going down the ring, each origin joins the search in turn. So at each termination, the labels are
    the distances from all the origins above it.
    """
    cdef Distances labels = Distances(forward, scale, scale)
    cdef int32_t node
    for node in range(forward.nodes - 1, -1, -1):
        if surplus[node] > 0 and labels.distance[node] + end_price[node] < scale:
            return labels.distance[node] + end_price[node]
        if surplus[node] < 0:
            with nogil:
                labels.spread(node, <int32_t>end_price[node], 0)
            PyErr_CheckSignals()
    return scale


def has_light_path(
    Digraph forward not None, Digraph backward not None, const int64_t[::1] position, end_price, int32_t scale
):
    """Whether some walk weighs less than its ends' prices, less the way on from its end to its origin.

    That way is measured by the positions, of which a lap has the scale. Going down the ring, each origin
    comes a lap nearer once it is above the end.
    """
    cdef const int64_t[::1] price = end_price
    cdef int32_t node, arc, dearest = end_price.max()
    cdef Distances labels = Distances(forward, 1 << 30, scale + dearest)
    for node in range(forward.nodes):
        labels.spread(node, <int32_t>(scale + position[node] - price[node]), 0)
    for node in range(forward.nodes - 1, -1, -1):
        for arc in range(backward.first[node], backward.first[node + 1]):
            if labels.distance[backward.head[arc]] + backward.price[arc] < position[node] + price[node]:
                return True
        labels.radius = <int32_t>position[node] + dearest
        with nogil:
            labels.spread(node, <int32_t>(position[node] - price[node]), 0)
        PyErr_CheckSignals()
    return False


cdef int32_t lightest_crossing(Distances out, Distances back) noexcept nogil:
    cdef int32_t k, arc, node, weight, lightest = out.unreached
    for k in range(out.reached_count):
        node = out.reached[k]
        for arc in range(out.graph.first[node], out.graph.first[node + 1]):
            weight = out.distance[node] + out.graph.price[arc]
            if weight >= lightest:
                break
            lightest = min(lightest, weight + back.distance[out.graph.head[arc]])
    return lightest


@cython.final
cdef class Distances:
    """A node's distance is the weight of the lightest walk to it, if that is under the radius."""

    cdef Digraph graph
    cdef int32_t unreached, radius, reached_count
    cdef int32_t[::1] distance, reached, frontier, upcoming, is_waiting

    def __init__(self, Digraph graph, int32_t unreached, int32_t radius):
        self.graph, self.unreached, self.radius = graph, unreached, radius
        self.distance = np.full(graph.nodes, unreached, np.int32)
        self.reached, self.frontier, self.upcoming, self.is_waiting = np.zeros((4, graph.nodes + 1), np.int32)

    cdef void start_afresh(self, int32_t root) noexcept nogil:
        cdef int32_t k
        for k in range(self.reached_count):
            self.distance[self.reached[k]] = self.unreached
        self.reached_count = 0
        self.spread(root, 0, root)

    cdef void step_off(self, int32_t root) noexcept nogil:
        """Take in the root's neighbours above it, however far they are, and leave the root out."""
        cdef int32_t arc, head
        for arc in range(self.graph.first[root], self.graph.first[root + 1]):
            head = self.graph.head[arc]
            if head > root and self.lower(head, self.graph.price[arc], 0):
                self.is_waiting[head] = False
        self.distance[root] = self.unreached

    cdef void spread(self, int32_t start, int32_t weight, int32_t lowest) noexcept nogil:
        """Add the walks that begin at the start with this weight, and keep to nodes from the lowest up."""
        cdef int32_t size = self.lower(start, weight, 0) if weight < self.radius else 0, count, k
        while size:
            for k in range(size):
                self.frontier[k] = self.upcoming[k]
            count, size = size, 0
            for k in range(count):
                self.is_waiting[self.frontier[k]] = False
                size = self.follow_arcs(self.frontier[k], lowest, size)

    cdef inline int32_t follow_arcs(self, int32_t node, int32_t lowest, int32_t size) noexcept nogil:
        cdef int32_t arc, weight
        for arc in range(self.graph.first[node], self.graph.first[node + 1]):
            weight = self.distance[node] + self.graph.price[arc]
            if weight >= self.radius:
                break
            if self.graph.head[arc] >= lowest:
                size = self.lower(self.graph.head[arc], weight, size)
        return size

    cdef inline int32_t lower(self, int32_t node, int32_t weight, int32_t size) noexcept nogil:
        """Lower a label if this weight is less, and queue the node. Return the queue's new size."""
        if weight >= self.distance[node]:
            return size
        if self.distance[node] == self.unreached:
            self.reached[self.reached_count] = node
            self.reached_count += 1
        self.distance[node] = weight
        if self.is_waiting[node]:
            return size
        self.is_waiting[node], self.upcoming[size] = True, node
        return size + 1
