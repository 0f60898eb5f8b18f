# The cheapest way to carry a trail, given as its *stops*, in each variant of the problem.
#
# A trail may be broken at any stop into *pieces*. Beyond an ADM for each arc, an open piece costs one for
# each lap that it starts, and a closed one costs one less. Without splitting, no piece may start a second
# lap. With free direction, each piece may run either way round.

from ringfast._support.containers cimport Urn
from ringfast._support.types cimport i32, i64


cdef struct Cost:
    i32 adms  # beyond one for each arc
    i64 links  # the length of all routes: the fewer, the fewer wavelengths


cdef struct Piece:  # the best that ends at a stop
    Cost cost  # of the trail up to there
    i32 begin
    i32 room  # the links left in its last lap
    bint backward


cdef class Cutter:
    cdef i32 nodes
    cdef bint split, free
    cdef Piece[::1] pieces  # after a call, the piece that ends at each stop: follow them back from the last

    cdef Cost cut_open(self, const i32* stops, i32 arcs) noexcept nogil
    cdef Cost cut_closed(self, const i32* stops, i32 arcs, i32* turn) noexcept nogil
    cdef Piece one_way(self, const i32* stops, i32 arcs) noexcept nogil


cdef inline bint cheaper(Cost one, Cost other) noexcept nogil:
    return one.adms < other.adms or (one.adms == other.adms and one.links < other.links)


# Trails as circular lists of *visits*, for moves that re-link them.
#
# Trails that meet end to end are joined, so that every open one is tight. Each open one is then closed
# through a hub, node n. A node keeps the same visits for good; only the links between visits change.

cdef class Circuits:
    cdef i32 hub, visits
    cdef Cutter cutter
    cdef i32[::1] node, after  # for each visit
    cdef i32[::1] head  # for each visit, its circuit's first: the hub's, if the trail is open
    cdef Cost[::1] cost  # at each head
    cdef Cost total
    cdef Urn costly  # the visits of circuits that might cost less

    # A proposal: the circuits drafts[first[k]:first[k + 1]], as lists of visits.
    cdef i32[::1] drafts, first
    cdef Cost[::1] draft_cost
    cdef i32 draft_count
    cdef i32[::1] stack, stacked_at, stops  # scratch

    cdef i32 follow(self, i32 visit, i32* visits) noexcept nogil
    cdef void draft(self, const i32* visits, i32 size, bint simple) noexcept nogil
    cdef void draft_one(self, const i32* visits, i32 size) noexcept nogil
    cdef Cost evaluate(self, const i32* visits, i32 size, i32* turn) noexcept nogil
    cdef Cost drafted(self) noexcept nogil
    cdef void adopt(self) noexcept nogil
    cdef void start_with(self, i32 begin, i32 end) noexcept nogil
