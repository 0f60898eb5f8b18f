# The arc pool: equal arcs become one *edge* with a capacity, so that work grows with the distinct arcs.
#
# Edges are sorted by origin, then termination. The edges out of node v are first[v]:first[v + 1];
# its blue ones (termination < origin) come first, and its red ones start at first_red[v].
# A pool never changes once built, so threads may share it.

from .types cimport i32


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
