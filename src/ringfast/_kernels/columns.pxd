# A set of distinct columns of one graph, with room for a fixed number.
#
# Column j is the rows entries[first[j]:first[j + 1]]: any tokens, then its edges from last to first.
# It is worth value[j], and the linear program takes amount[j] of it.

from .graph cimport Graph
from .types cimport i32, u64


cdef class Columns:
    cdef readonly Graph graph
    cdef readonly i32 count
    cdef readonly bint full  # whether a column was turned away
    cdef i32 most_columns, most_entries
    cdef i32[::1] entries, first, value
    cdef double[::1] amount
    cdef u64[::1] known  # a hash table of 1 + column, tagged with the high half of its hash
    cdef u64 mask

    cdef i32 add(self, const i32* rows, i32 size, i32 value, double amount) noexcept nogil
    cdef bint same(self, i32 column, const i32* rows, i32 size) noexcept nogil
