"""The heaviest clockwise walks from each root in turn, over chords that may run either way.

The judge shares no code with a solver, so this imports none of the other kernels.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

import numpy as np

cdef int64_t UNREACHED = -(<int64_t>1 << 60)


cdef struct Arc:
    int64_t origin
    int64_t price


cdef struct Heaviest:  # of the walks to a node
    int64_t weight
    int64_t previous  # that one's last node but one
    int64_t otherwise  # the weight of the heaviest from any other


def heaviest_walks(
    const int64_t[::1] first, const int64_t[:, ::1] arcs, const int64_t[::1] end_price, toll, int most_sweeps
):
    """The greatest weight less tolls of a closed walk, and of an open one with its ends' prices.

    The arcs into node v are arcs[first[v]:first[v + 1]], as rows of origin and price. No walk turns straight
    back. A pass over its root costs the toll, or is barred if that is None. Return None if some walks still
    gain weight after so many sweeps.
    """
    cdef Py_ssize_t nodes = first.shape[0] - 1, root, node, k
    cdef int64_t[:, ::1] table = np.empty((nodes, 3), np.int64)
    cdef Heaviest* walks = <Heaviest*>&table[0, 0]
    cdef const Arc* arc = <const Arc*>&arcs[0, 0]
    cdef int64_t closed = 0, opened = 0, charge = -UNREACHED if toll is None else toll
    cdef int sweeps
    for root in range(nodes):
        with nogil:
            for node in range(nodes):
                walks[node] = Heaviest(weight=UNREACHED, previous=-1, otherwise=UNREACHED)
            walks[root].weight, sweeps = 0, 1
            while sweep(&first[0], arc, nodes, root, charge, walks) and charge < -UNREACHED:
                sweeps += 1
                if sweeps > most_sweeps:
                    with gil:
                        return None
            for k in range(first[root], first[root + 1]):
                if arc[k].origin > root:  # a cycle is checked from its lowest node
                    closed = max(closed, by_way_of(&arc[k], root, walks))
            for node in range(nodes):
                if node != root:
                    opened = max(opened, walks[node].weight + end_price[node] + end_price[root])
        PyErr_CheckSignals()
    return closed, opened


cdef inline int64_t by_way_of(const Arc* arc, int64_t node, const Heaviest* walks) noexcept nogil:
    cdef Heaviest before = walks[arc.origin]
    return arc.price + (before.otherwise if before.previous == node else before.weight)


cdef bint sweep(
    const int64_t* first, const Arc* arcs, int64_t nodes, int64_t root, int64_t toll, Heaviest* walks
) noexcept nogil:
    """Go once round from the root, and return whether any walk gained."""
    cdef int64_t step, node, k, weight, origin
    cdef Heaviest new
    cdef bint gained = False
    for step in range(1, nodes):
        node = (root + step) % nodes
        new = Heaviest(weight=UNREACHED, previous=-1, otherwise=UNREACHED)
        for k in range(first[node], first[node + 1]):
            origin = arcs[k].origin
            weight = by_way_of(&arcs[k], node, walks)
            weight -= toll * ((origin < root) + (root < node) + (node < origin) == 2)
            new.previous = origin if weight > new.weight else new.previous
            new.otherwise, new.weight = max(new.otherwise, min(new.weight, weight)), max(new.weight, weight)
        new.weight = new.weight if new.weight > UNREACHED // 2 else UNREACHED
        new.otherwise = new.otherwise if new.otherwise > UNREACHED // 2 else UNREACHED
        gained |= (new.weight > walks[node].weight) | (new.otherwise > walks[node].otherwise)
        walks[node] = new
    return gained
