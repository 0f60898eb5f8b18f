"""Phases 3 and 4: tight valid chains of one and two arcs, one of them blue."""

from .memory cimport ints
from .pool cimport ArcPool
from .trails cimport Trails, add_chain, add_ends
from .types cimport i32


def take_tight_singles(Trails trails not None):
    """Phase 3."""
    cdef ArcPool pool = trails.pool
    cdef i32 o, t, blue, copies
    with nogil:
        for o in range(pool.nodes):
            blue = pool.first_red[o]
            while trails.surplus[o] < 0 and blue > pool.first[o]:
                blue -= 1
                t = pool.termination[blue]
                copies = min(trails.left[blue], -trails.surplus[o], trails.surplus[t])
                if copies > 0:
                    add_chain(trails, &blue, 1, copies)
                    add_ends(trails, o, t, copies)


def take_tight_pairs(Trails trails not None):
    """Phase 4, in linear time.

    A valid pair with a blue arc ends below its origin, so the best second arc is the lowest-ending one
    of the other colour. An arc that once fails as a second arc fails for good, so each node keeps a
    cursor into its blue edges and one into its red.
    """
    cdef ArcPool pool = trails.pool
    cdef i32[::1] cursors = ints(2 * pool.nodes)
    cdef i32 node, edge
    with nogil:
        for node in range(pool.nodes):
            cursors[2 * node], cursors[2 * node + 1] = pool.first[node], pool.first_red[node]
        for node in range(pool.nodes):
            edge = pool.first[node]
            while trails.surplus[node] < 0 and edge < pool.first[node + 1]:
                if not (trails.left[edge] and take_pair(trails, edge, &cursors[0])):
                    edge += 1


cdef inline bint take_pair(Trails trails, i32 edge, i32* cursors) noexcept nogil:
    cdef i32 o = trails.pool.origin[edge], middle = trails.pool.termination[edge], t, copies
    cdef bint wants_red = middle < o
    cdef i32* cursor = &cursors[2 * middle + wants_red]
    cdef i32 stop = trails.pool.first[middle + 1] if wants_red else trails.pool.first_red[middle]
    cdef i32[2] chain
    while cursor[0] < stop and trails.pool.termination[cursor[0]] < o:
        t = trails.pool.termination[cursor[0]]
        copies = min(trails.left[edge], trails.left[cursor[0]], -trails.surplus[o], trails.surplus[t])
        if copies > 0:
            chain[0], chain[1] = edge, cursor[0]
            add_chain(trails, chain, 2, copies)
            add_ends(trails, o, t, copies)
            return True
        cursor[0] += 1
    return False
