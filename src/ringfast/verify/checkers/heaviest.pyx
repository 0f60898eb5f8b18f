"""Longest paths on the ring, unrolled from each root in turn.

The judge shares no code with a solver, so this imports none of the other kernels.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

import numpy as np

cdef int64_t UNREACHED = -(<int64_t>1 << 60)


cdef struct Arc:
    int64_t span
    int64_t price


def heaviest_laps(const int64_t[::1] first, const int64_t[:, ::1] arcs, gap):
    """The greatest weight with which to get once round the ring, and with which to get less far.

    The arcs out of node v are arcs[first[v]:first[v + 1]], as rows of span and price, the shortest first.
    The way is along those and, unless gap is None, over idle stretches at that cost. It ends in an arc, which
    loses no wavelength, as each is also met from the end of one of its arcs.
    """
    cdef Py_ssize_t nodes = first.shape[0] - 1, root
    cdef int64_t[::1] weight = np.empty(nodes + 1, np.int64)
    cdef int64_t closed = UNREACHED, opened = UNREACHED, idling = -UNREACHED if gap is None else gap
    for root in range(nodes):
        with nogil:
            opened = max(opened, weigh(&first[0], <const Arc*>&arcs[0, 0], nodes, root, idling, &weight[0]))
        closed = max(closed, weight[nodes])
        PyErr_CheckSignals()
    return closed, opened


cdef int64_t weigh(
    const int64_t* first, const Arc* arcs, Py_ssize_t nodes, Py_ssize_t root, int64_t gap, int64_t* weight
) noexcept nogil:
    """Find the weight at each place from 0 to n links past the root. Return the greatest short of n."""
    cdef Py_ssize_t place, node, k
    cdef int64_t heaviest = 0, here
    for place in range(nodes + 1):
        weight[place] = UNREACHED if place else 0
    for place in range(nodes):
        here = max(weight[place], heaviest - gap)
        if here < UNREACHED // 2:
            continue
        heaviest, node = max(heaviest, here), (root + place) % nodes
        for k in range(first[node], first[node + 1]):
            if place + arcs[k].span > nodes:
                break
            weight[place + arcs[k].span] = max(weight[place + arcs[k].span], here + arcs[k].price)
    return heaviest
