# A ball is the nodes within some distance of its seeds, by Bellman-Ford with a queue. The rest are FAR.
# Each node's edges must be sorted by price. If any price is negative, some nodes may be missed.

cimport cython

from ringfast._support.prefetch cimport preload
from ringfast._support.types cimport i32, i64

from .graph cimport Adjacency, Graph


cdef enum:
    FAR = 1 << 30  # prices are at most 2**27, so sums of a few stay within 32 bits
    AHEAD = 6  # nodes: about as long as a cache miss takes


@cython.final
cdef class Ball:
    cdef Graph graph
    cdef Adjacency adjacency
    cdef i32[::1] distance, via  # for each node; via is the row by which it was reached
    cdef i32[::1] reached, queue, is_queued
    cdef i32 count, nodes, queued
    cdef i64 work
    cdef bint circled  # a search was cut short on a negative cycle

    cdef void clear(self) noexcept nogil
    cdef void search_from(self, i32 root, i32 radius) noexcept nogil
    cdef void seed(self, i32 node, i32 distance) noexcept nogil
    cdef inline i32 lower(self, i32 node, i32 distance, i32 back, bint onward) noexcept nogil
    cdef void spread(self, i32 lowest, i32 radius) noexcept nogil


cdef inline void fetch_edges(Adjacency adjacency, i32 node) noexcept nogil:
    """On a wide ring, each node's edges are a cache miss or two."""
    cdef const char* edges = <const char*>&adjacency.edges[adjacency.first[node]]
    preload(edges)
    preload(edges + 64)
