# The edges that a search for long chains may still use.

cimport cython

from ringfast.solver.lightpaths.trails.pool cimport Trails
from ringfast._support.types cimport i32, i64


cdef enum:
    NONE = -1

cdef enum Colour:
    RED
    BLUE


cdef struct Slots:
    i32 begin
    i32 end


cdef struct Fan:  # a node's edges in one direction
    Slots[2] by_colour


@cython.final
cdef class EdgeLists:
    cdef Fan* fans
    cdef i32[::1] far_end, edge  # in each slot
    cdef i32[::1] slot  # of each edge, or NONE
    cdef const i32[::1] near, far  # the ends of each edge

    cdef bint is_bare(self, i32 node) noexcept nogil
    cdef void append(self, i32 edge, Colour colour) noexcept nogil
    cdef void remove(self, i32 edge, Colour colour) noexcept nogil

    cdef inline Slots slots(self, i32 node, Colour colour) noexcept nogil:
        return self.fans[node].by_colour[<i32>colour]

    cdef inline i32 degree(self, i32 node, Colour colour) noexcept nogil:
        return self.slots(node, colour).end - self.slots(node, colour).begin


@cython.final
cdef class Remainder:
    cdef Trails trails
    cdef EdgeLists out, into
    cdef bint tight  # chains may start at a negative surplus and end at a positive one
    cdef i32[::1] is_dead, dying  # of each node; and a stack of the dead that still have edges
    cdef i32 dying_count
    cdef i64 steps

    cdef void drop_spent(self, i32 since) noexcept nogil
    cdef void drop(self, i32 edge) noexcept nogil
    cdef void examine(self, i32 node) noexcept nogil
    cdef void prune(self) noexcept nogil
    cdef void drop_all(self, EdgeLists lists, const Slots* slots) noexcept nogil
