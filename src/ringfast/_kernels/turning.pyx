"""Turning duplex lightpaths round, to run the other way."""

from .buckets cimport group_by
from .memory cimport copied, ints
from .pool cimport ArcPool, edge_of
from .ring cimport span
from .trails cimport Trails, add_chain, add_ends
from .types cimport i32

import numpy as np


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
