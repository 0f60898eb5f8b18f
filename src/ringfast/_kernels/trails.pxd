# Trails taken out of an arc pool so far, and what is left of it. Every splitting method fills one of these.
#
# Trail k is the edges steps[first[k]:first[k + 1]], taken copies[k] times. Its *root* is its origin:
# rounding cuts it wherever it passes over the root. A valid chain is a trail that needs no cut.

from .pool cimport ArcPool
from .types cimport i32, i64


cdef class Trails:
    cdef readonly ArcPool pool
    cdef i32[::1] left, surplus  # of the arcs not yet taken
    cdef i32[::1] steps, first, copies
    cdef readonly i32 count
    cdef readonly i64 arcs, splits, open_trails  # totals over all copies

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
