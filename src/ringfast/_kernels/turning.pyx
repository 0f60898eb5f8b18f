"""Turning duplex lightpaths round, to run the other way."""

from .budget cimport Meter, charge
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


def balancing_arcs(ArcPool pool not None, i32[::1] spare, Meter meter not None):
    """Take the arcs whose turning would even out the surplus of their ends, the longest first.

    Turning an arc moves each end's surplus by two, so the trails start from half of it. If given, spare
    is the load that each link can still take, and is kept up to date.
    """
    cdef Trails trails = Trails(pool)
    cdef i32[::1] shortfall = ints(pool.edges), order = ints(pool.edges), group = ints(pool.nodes + 2)
    cdef i32 k, edge, o, t, copies
    cdef bint limited = spare is not None
    with nogil:
        for k in range(pool.nodes):
            trails.surplus[k] //= 2  # towards zero
        for edge in range(pool.edges):
            shortfall[edge] = span(pool.termination[edge], pool.origin[edge], pool.nodes)
        group_by(&shortfall[0], NULL, pool.edges, pool.nodes, &group[0], &order[0])
        for k in range(pool.edges):
            edge = order[k]
            o, t, copies = pool.origin[edge], pool.termination[edge], trails.most_copies(&edge, 1)
            if limited and copies > 0:
                if charge(meter, pool.nodes):
                    break
                copies = move_load(&spare[0], pool.nodes, o, t, copies)
            if copies > 0:
                add_chain(trails, &edge, 1, copies)
                add_ends(trails, o, t, copies)
    return trails


cdef i32 move_load(i32* spare, i32 nodes, i32 origin, i32 termination, i32 copies) noexcept nogil:
    """Move as many copies as fit from the arc's links to the others, and return how many."""
    cdef i32 links = span(origin, termination, nodes), link
    for link in range(nodes):
        if span(origin, link, nodes) >= links:
            copies = min(copies, spare[link])
    for link in range(nodes if copies > 0 else 0):
        spare[link] += copies if span(origin, link, nodes) < links else -copies
    return copies
