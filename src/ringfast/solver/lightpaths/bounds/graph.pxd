# The edges of a packing problem, listed by each of their ends, with their current prices.
# Each is a clockwise arc and stands for a row. The threads of a search share one graph and only read it.

from ringfast.solver.engine.team cimport Job
from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32


cdef enum:
    MOST_PARTS = 32


cdef struct Edge:
    i32 node  # at its other end
    i32 row
    i32 price


cdef class Adjacency:
    # The edges at node v are edges[first[v]:first[v + 1]]: the shortest first, or the cheapest.
    cdef Arena arena
    cdef i32[::1] first
    cdef Edge* edges
    cdef i32 nodes, widest

    cdef Adjacency copy(self)
    cdef void keep(self, const i32* room) noexcept nogil


cdef class Graph(Job):
    cdef readonly i32 nodes, edges, scale
    cdef bint cheapest_first
    cdef Adjacency leaving, entering
    cdef const i32[::1] head  # the termination of each edge
    cdef i32[::1] price  # of each row
    cdef const i32[::1] position  # if not None, each edge costs its row's price and its span by these, less 1
    cdef i32 cheapest  # no edge costs less
    cdef i32 parts  # in which prices are being set
    cdef i32[MOST_PARTS] cheapest_in

    cdef i32 price_edges(self, Adjacency adjacency, i32 low, i32 high, i32 way) noexcept nogil
