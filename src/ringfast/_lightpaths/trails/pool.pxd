# The arc pool, and the trails that are taken out of it.

from ringfast._support.types cimport i32, i64


# Equal arcs become one *edge* with a capacity, so that work grows with the distinct arcs.
#
# Edges are sorted by origin, then termination. The edges out of node v are first[v]:first[v + 1];
# its blue ones (termination < origin) come first, and its red ones start at first_red[v].
# A pool never changes once built, so threads may share it.

cdef class ArcPool:
    cdef readonly i32 nodes, lightpaths, edges, deficiency
    cdef const i32[:, ::1] arcs
    cdef i32[::1] origin, termination, capacity, first, first_red, surplus

    # One of these finds a lightpath's edge: an n x n table where that is O(m), else a list.
    cdef readonly bint dense
    cdef i32[::1] table  # 1 + the edge at origin * nodes + termination, or 0
    cdef i32[::1] listed

    cdef void index_by_table(self) except *
    cdef void index_by_sorting(self) except *
    cdef void index_nodes(self) noexcept nogil


cdef inline i32 edge_of(ArcPool pool, i32 lightpath) noexcept nogil:
    if pool.dense:
        return pool.table[pool.arcs[lightpath, 0] * pool.nodes + pool.arcs[lightpath, 1]] - 1
    return pool.listed[lightpath]


cdef inline i32 find_edge(ArcPool pool, i32 origin, i32 termination) noexcept nogil:
    """The edge between two nodes, or -1."""
    if pool.dense:
        return pool.table[origin * pool.nodes + termination] - 1
    cdef i32 low = pool.first[origin], high = pool.first[origin + 1], middle
    while low < high:
        middle = (low + high) >> 1
        if pool.termination[middle] < termination:
            low = middle + 1
        else:
            high = middle
    return low if low < pool.first[origin + 1] and pool.termination[low] == termination else -1


# Trails taken out of an arc pool so far, and what is left of it. Every splitting method fills one of these.
#
# Trail k is the edges steps[first[k]:first[k + 1]], taken copies[k] times. Its *root* is its origin:
# rounding cuts it wherever it passes over the root. A valid chain is a trail that needs no cut.

cdef class Trails:
    cdef readonly ArcPool pool
    cdef i32[::1] left, surplus  # of the arcs not yet taken
    cdef i32[::1] steps, first, copies
    cdef readonly i32 count
    cdef readonly i64 arcs, splits, open_trails  # totals over all copies
    cdef bint no_valid_closed  # known to be left, which spares Phase 4.3 the search that Phase 4.1 has made

    cdef void add(self, const i32* edges, i32 length, i32 copies) noexcept nogil
    cdef i32 most_copies(self, const i32* edges, i32 length) noexcept nogil


cdef inline void add_chain(Trails trails, const i32* edges, i32 length, i32 copies) noexcept nogil:
    """Take a valid chain, without adjusting the surplus of its ends."""
    cdef i32 count = trails.count, start = trails.first[count], k, edge
    for k in range(length):
        edge = trails.steps[start + k] = edges[k]
        trails.left[edge] -= copies
    trails.copies[count], trails.first[count + 1], trails.count = copies, start + length, count + 1
    trails.arcs += <i64>length * copies


cdef inline void add_ends(Trails trails, i32 origin, i32 termination, i32 copies) noexcept nogil:
    """Account for the ends of an open trail just taken."""
    trails.surplus[origin] += copies
    trails.surplus[termination] -= copies
    trails.open_trails += copies
