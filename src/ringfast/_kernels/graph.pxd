# The packing problem on the arcs that a set of trails has left. Its *rows* are what columns compete for.
#
# Split: a column is a cycle or a descending tight path, worth 1. The rows are the edges, then one for each
#   node, with |surplus| tokens for the paths that start or end there.
# Unsplit: a column is a valid chain, worth its arcs less one if it is open. The rows are the edges.
#
# Edges are sorted by termination, then origin: those into node v are first_in[v]:first_in[v + 1].

from .types cimport i32


cdef class Graph:
    cdef readonly i32 nodes, edges, rows
    cdef readonly bint split
    cdef readonly i32 scale  # the integer price that stands for 1
    cdef i32[::1] first_in, origin, termination, room, surplus
    cdef readonly object capacity  # of each row
    cdef readonly object key  # of each row: its edge in the pool, or the pool's edges + its node
