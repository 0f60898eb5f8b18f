# A push puts a circuit on a route of one or two legs, full or not, and evicts what is in its way. It opens
# no ADM. Pushes pass the waiting on until it meets a free slot, and shorten routes, which frees slots.

cimport cython

from ringfast._support.types cimport i32, u64
from ringfast.solver.circuits.layout.layout cimport Layout
from ringfast.solver.circuits.layout.records cimport Kind, Leg

from .provider cimport Provider
from .router cimport Router


@cython.final
cdef class Pushes:
    cdef Layout layout
    cdef Router router
    cdef Provider provider
    cdef u64 dice
    cdef Leg[2] route

    cdef i32 push_waiting(self, i32 kind) noexcept nogil
    cdef i32 push_routed(self) noexcept nogil
    cdef i32 choose_route(self, const Kind* kind) noexcept nogil
    cdef i32 choose_hops(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil
    cdef Leg some_hop(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil
    cdef i32 choose_legs(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil
    cdef bint join(self, Leg* leg, i32 origin, i32 termination) noexcept nogil
    cdef bint push(self, i32 kind, i32 legs) noexcept nogil
    cdef bint clear(self, i32 kind, Leg leg) noexcept nogil
    cdef bint evict(self, i32 kind, i32 hop, i32 excess) noexcept nogil
    cdef i32 next_rider(self, i32 hop, bint all_round) noexcept nogil
