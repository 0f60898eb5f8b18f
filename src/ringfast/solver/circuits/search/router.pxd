# Routes for waiting circuits, over the ADMs that are open and the slots that are free.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.dice cimport below
from ringfast._support.types cimport i32, i64, u64
from ringfast.solver.circuits.layout.layout cimport Layout
from ringfast.solver.circuits.layout.records cimport Kind, Leg, Site
from ringfast.solver.circuits.layout.slotter cimport Slotter

cdef enum:
    WINDOW = 192  # of a busy site's ADMs, only so many are tried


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
    cdef Slotter slotter  # or None
    cdef Arena arena
    cdef u64 dice
    cdef bint splits
    cdef i32 most_hops
    cdef bint hops_suffice  # a circuit that the index of hops has no route for is left waiting
    cdef double noise
    cdef Leg* route
    cdef Visit* visits
    cdef i32* queue
    cdef i64* ridden  # for each wavelength, the search that last rode it, ...
    cdef i32* ridden_to  # ... and how far
    cdef i64 search

    cdef Reach reach(self, i32 kind, i32 adm, i32 site, bint eastward) noexcept nogil
    cdef i32 slotted(
        self, const Kind* kind, i32 wavelength, i32 origin, i32 termination, i32 copies
    ) noexcept nogil
    cdef i32 slotted_route(self, const Kind* kind, const Leg* route, i32 legs, i32 copies) noexcept nogil
    cdef void place(self, i32 kind) noexcept nogil
    cdef bint goes_by_hops(self, const Kind* kind) noexcept nogil
    cdef void place_over_hops(self, i32 kind, i32 most_hops) noexcept nogil
    cdef bint find_stops(self, i32* stops, i32 hops, i32 level) noexcept nogil
    cdef bint take(self, i32 kind, const i32* stops, i32 hops) noexcept nogil
    cdef i32 fullest_fit(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil
    cdef i32 room_on(self, i32 hop, const Kind* kind) noexcept nogil
    cdef bint place_whole(self, i32 kind) noexcept nogil
    cdef bint place_split(self, i32 kind, i32 origin, i32 termination) noexcept nogil
    cdef bint can_arrive(self, i32 kind, i32 termination) noexcept nogil
    cdef i32 ride(self, i32 kind, i32 adm, i32 origin, i32 termination, i32 queued) noexcept nogil


cdef inline i32 window_start(Router router, const Site* site) noexcept nogil:
    """Half the time it takes in the newest ADMs, which are the likeliest to have room."""
    if site.adm_count <= WINDOW:
        return 0
    return min(below(&router.dice, 2 * site.adm_count), site.adm_count - WINDOW)
