# The arc pool, and the trails that are taken out of it.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64, u64


cdef struct Arc:
    i32 origin
    i32 termination


# Equal arcs become one *edge* with a capacity, so that work grows with the distinct arcs.
#
# Edges are sorted by origin, then termination. The edges out of node v are first[v]:first[v + 1];
# its blue ones (termination < origin) come first, and its red ones start at first_red[v].
# A pool never changes once built, so threads may share it.

@cython.final
cdef class ArcPool:
    cdef readonly i32 nodes, lightpaths, edges, deficiency
    cdef const i32[:, ::1] arcs
    cdef i32[::1] origin, termination, capacity, first, first_red, surplus

    # One of these finds a lightpath's edge: an n x n table where that is O(m), else a list.
    cdef readonly bint dense
    cdef Arena arena
    cdef i32* table  # 1 + the edge at origin * nodes + termination, or 0; NULL unless dense
    cdef i32[::1] listed

    cdef void index_by_table(self) except *
    cdef void index_row(self, i32 node, i32* cells, const u64* present, i32 words) noexcept nogil
    cdef void index_by_sorting(self) except *
    cdef void index_nodes(self) noexcept nogil


cdef inline const Arc* arcs_of(ArcPool pool) noexcept nogil:
    return <const Arc*>&pool.arcs[0, 0] if pool.lightpaths else NULL


cdef inline i64 table_edge(const i32* table, size_t nodes, size_t origin, size_t termination) noexcept nogil:
    return <i64>table[origin * nodes + termination] - 1


cdef inline i32 edge_of(ArcPool pool, i32 lightpath) noexcept nogil:
    if pool.dense:
        return table_edge(pool.table, pool.nodes, pool.arcs[lightpath, 0], pool.arcs[lightpath, 1])
    return pool.listed[lightpath]


cdef inline i32 first_from(ArcPool pool, i32 low, i32 high, i32 node) noexcept nogil:
    """The first of a node's edges low:high that does not end below this node."""
    cdef i32 middle
    while low < high:
        middle = (low + high) >> 1
        if pool.termination[middle] < node:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline i32 find_edge(ArcPool pool, i32 origin, i32 termination) noexcept nogil:
    """The edge between two nodes, or -1."""
    if pool.dense:
        return table_edge(pool.table, pool.nodes, origin, termination)
    cdef i32 end = pool.first[origin + 1], edge = first_from(pool, pool.first[origin], end, termination)
    return edge if edge < end and pool.termination[edge] == termination else -1


# Trails taken out of an arc pool so far, and what is left of it. Every splitting method fills one of these.
#
# Trail k is the edges steps[first[k]:first[k + 1]], taken copies[k] times. Its *root* is its origin:
# rounding cuts it wherever it passes over the root. A valid chain is a trail that needs no cut.

@cython.final
cdef class Trails:
    cdef readonly ArcPool pool
    cdef i32[::1] left, surplus  # of the arcs not yet taken
    cdef i32[::1] steps, first, copies
    cdef i32[::1] is_lap  # whether the trail is known to be a valid closed chain, and so fills a wavelength
    cdef readonly i32 count
    cdef readonly i64 arcs, splits, open_trails  # totals over all copies
    cdef bint no_valid_closed  # known to be left, which spares Phase 4.3 the search that Phase 4.1 has made

    cdef void add(self, const i32* edges, i32 length, i32 copies) noexcept nogil
    cdef i32 most_copies(self, const i32* edges, i32 length) noexcept nogil


cdef inline void add_steps(Trails trails, const i32* edges, i32 length, i32 copies) noexcept nogil:
    cdef Py_ssize_t start = trails.first[trails.count], k, edge
    for k in range(length):
        edge = trails.steps[start + k] = edges[k]
        trails.left[edge] -= copies


cdef inline void end_trail(Trails trails, i32 length, i32 copies, bint is_lap) noexcept nogil:
    """Make a trail of the steps just written past the last one."""
    cdef i32 count = trails.count
    trails.copies[count], trails.first[count + 1] = copies, trails.first[count] + length
    trails.is_lap[count], trails.count = is_lap, count + 1
    trails.arcs += <i64>length * copies


cdef inline void add_chain(Trails trails, const i32* edges, i32 length, i32 copies) noexcept nogil:
    """Take a valid open chain, without adjusting the surplus of its ends."""
    add_steps(trails, edges, length, copies)
    end_trail(trails, length, copies, False)


cdef inline void add_lap(Trails trails, const i32* edges, i32 length, i32 copies) noexcept nogil:
    """Take a valid closed chain."""
    add_steps(trails, edges, length, copies)
    end_trail(trails, length, copies, True)


cdef inline void add_ends(Trails trails, i32 origin, i32 termination, i32 copies) noexcept nogil:
    """Account for the ends of an open trail just taken."""
    trails.surplus[origin] += copies
    trails.surplus[termination] -= copies
    trails.open_trails += copies
