# Trails as circular lists of *visits*, for moves that re-link them.
#
# Trails that meet end to end are joined, so that every open one is tight. Each open one is then closed
# through a hub, node n. A node keeps the same visits for good; only the links between visits change.

from .cutting cimport Cost, Cutter
from .sets cimport Urn
from .types cimport i32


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
