# The state of trail exchange: trails as loops, and what each costs.

cimport cython

from ringfast._support.containers cimport Urn
from ringfast._support.types cimport i32, i64


# The cheapest way to carry a trail, given as its *stops*, in each variant of the problem.
#
# A trail may be broken at any stop into *pieces*. Beyond an ADM for each arc, an open piece costs one for
# each lap that it starts, and a closed one costs one less. Without splitting, no piece may start a second
# lap. With free direction, each piece may run either way round.

cdef struct Cost:
    i32 adms  # beyond one for each arc
    i64 links  # the length of all routes: the fewer, the fewer wavelengths


cdef struct Piece:  # the best that ends at a stop
    Cost cost  # of the trail up to there
    i32 begin
    i32 room  # the links left in its last lap
    bint backward


@cython.final
cdef class Cutter:
    cdef i32 nodes
    cdef bint split, free
    cdef Piece[::1] pieces  # after a call, the piece that ends at each stop: follow them back from the last

    cdef Cost cut_open(self, const i32* stops, i32 arcs) noexcept nogil
    cdef Cost cut_closed(self, const i32* stops, i32 arcs, i32* turn) noexcept nogil
    cdef Piece one_way(self, const i32* stops, i32 arcs) noexcept nogil


cdef inline bint cheaper(Cost one, Cost other) noexcept nogil:
    return one.adms < other.adms or (one.adms == other.adms and one.links < other.links)


cdef inline Cost plus(Cost one, Cost other) noexcept nogil:
    return Cost(adms=one.adms + other.adms, links=one.links + other.links)


cdef inline Cost minus(Cost one, Cost other) noexcept nogil:
    return Cost(adms=one.adms - other.adms, links=one.links - other.links)


cdef inline Cost no_cost() noexcept nogil:
    return Cost(adms=0, links=0)


# Trails as *loops*: circular lists of *visits*, for moves that re-link them.
#
# Trails that meet end to end are joined, so that every open one is tight. Each open one is then closed
# through a hub, node n. A node keeps the same visits for good; only the links between visits change.

@cython.final
cdef class Loops:
    cdef i32 hub, visits
    cdef Cutter cutter
    cdef i32[::1] node, after  # for each visit
    cdef i32[::1] head  # for each visit, its loop's first: the hub's, if the trail is open
    cdef Cost[::1] cost  # at each head
    cdef Cost total
    cdef Urn costly  # the visits of loops that might cost less

    # A proposal: the loops drafts[first[k]:first[k + 1]], as lists of visits.
    cdef i32[::1] drafts, first
    cdef Cost[::1] draft_cost
    cdef i32 draft_count
    cdef i32[::1] stack, stacked_at, stops  # scratch

    cdef void start_with(self, i32 begin, i32 end) noexcept nogil
    cdef i32 follow(self, i32 visit, i32* visits) noexcept nogil
    cdef void draft(self, const i32* visits, i32 size, bint simple) noexcept nogil
    cdef void draft_one(self, const i32* visits, i32 size) noexcept nogil
    cdef Cost evaluate(self, const i32* visits, i32 size, i32* turn) noexcept nogil
    cdef Cost drafted(self) noexcept nogil
    cdef void adopt(self) noexcept nogil
    cdef Cost recount(self, i32 head) noexcept nogil
