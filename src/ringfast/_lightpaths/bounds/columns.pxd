# The packing problem on the arcs that a set of trails has left. Its *rows* are what columns compete for.
#
# Split: a column is a cycle or a descending tight path, worth 1. The rows are the edges, then one for each
#   node, with |surplus| tokens for the paths that start or end there.
# Unsplit: a column is a valid chain, worth its arcs less one if it is open. The rows are the edges.
#
# Edges are sorted by termination, then origin: those into node v are first_in[v]:first_in[v + 1].

from ringfast._support.types cimport i32, u64


cdef class Graph:
    cdef readonly i32 nodes, edges, rows
    cdef readonly bint split
    cdef readonly i32 scale  # the integer price that stands for 1
    cdef i32[::1] first_in, origin, termination, room, surplus
    cdef readonly object capacity  # of each row
    cdef readonly object key  # of each row: its edge in the pool, or the pool's edges + its node


# A set of distinct columns of one graph, with room for a fixed number.
#
# Column j is the rows entries[first[j]:first[j + 1]]: any tokens, then its edges from last to first.
# It is worth value[j], and the linear program takes amount[j] of it.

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
