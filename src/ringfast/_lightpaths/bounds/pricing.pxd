# Shortest paths under integer prices, a root at a time, and the ways in which a column can end.
#
# A column's reduced cost is the base of its ending plus the lengths of its rows. A path is traced back from
# its ending's *place* to the root's: edge k leads from place p back to place p - back[k].
#
# Split: a place is a node, and a row's length is its price.
# Unsplit: place n + d lies d links clockwise of the root, so no path laps it. A length is the price less 1.

from ringfast._engine.budget cimport Meter
from .columns cimport Graph
from ringfast._support.types cimport i32


cdef struct Ending:
    i32 place
    i32 base
    i32 size  # of rows
    i32 rows[2]  # the edge that closes a cycle, or a path's two tokens
    i32 lowest  # a closed column is found from its lowest node alone


cdef class Distances:
    cdef Graph graph
    cdef i32[::1] length, back
    cdef i32[::1] block  # for each place, its distance from each of LANES consecutive roots
    cdef i32 root, root_place
    cdef i32[::1] distance, node  # for each place, from the current root
    cdef Ending[::1] endings
    cdef i32 ending_count

    cdef int move_to(self, i32 root, Meter meter) except -1 nogil
    cdef int fill_split(self, i32 low, Meter meter) except -1 nogil
    cdef int fill_unsplit(self, i32 low, Meter meter) except -1 nogil
    cdef void list_endings(self) noexcept nogil
    cdef void add_ending(self, i32 place, i32 base, i32 size, i32 row, i32 other, i32 lowest) noexcept nogil
    cdef i32 value(self, const Ending* ending, i32 size) noexcept nogil
