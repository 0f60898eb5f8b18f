# Routes for waiting circuits: over the ADMs that are open, or with the fewest new ones.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64, u64

from .layout cimport Layout, Leg


cdef struct Reach:  # from an ADM along its wavelength, towards a site
    i32 adm  # the ADM at that site, or NONE
    i32 copies  # that fit on the way


cdef struct Visit:  # to a site, in the search for a route with splits
    i64 search
    Leg leg  # that reached it
    i32 copies  # that fit all the way there


@cython.final
cdef class Router:
    cdef Layout layout
    cdef Arena arena
    cdef u64 dice
    cdef bint splits
    cdef double noise
    cdef Leg* route
    cdef Visit* visits
    cdef i32* queue
    cdef i64* ridden  # for each wavelength, the search that last rode it, ...
    cdef i32* ridden_to  # ... and how far
    cdef i64 search

    cdef Reach reach(self, i32 kind, i32 adm, i32 site, bint eastward) noexcept nogil
    cdef void place(self, i32 kind) noexcept nogil
    cdef bint place_whole(self, i32 kind) noexcept nogil
    cdef bint place_split(self, i32 kind, i32 origin, i32 termination) noexcept nogil
    cdef bint can_arrive(self, i32 kind, i32 termination) noexcept nogil
    cdef i32 ride(self, i32 kind, i32 adm, i32 origin, i32 termination, i32 queued) noexcept nogil
    cdef bint provide(self, i32 kind) noexcept nogil
    cdef bint connect(self, i32 wavelength, i32 one, i32 other) noexcept nogil
    cdef void force(self, i32 kind, i32 wavelength) noexcept nogil
    cdef i32 obstacle(self, i32 kind, Leg leg, i32* excess) noexcept nogil
    cdef void put(self, i32 kind, i32 copies, i32 origin, i32 termination) noexcept nogil
