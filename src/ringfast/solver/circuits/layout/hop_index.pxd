# Which sites a hop leads to, and with how much room. Where sites hand over, a circuit may leave one hop for
# any other, so a route of two hops from a to b is an AND of three sets: out of a, into b, and between them.
#
# Room is graded in *levels*. A hop of level k has room for a circuit of the kth size, and one of level 0 for
# none. The sets of level k hold the sites that a hop of that level or more leads to, or comes from.
# A hop is known by the number of the ADM that it leaves.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, u8, u64

cdef enum:
    MOST_HOPS = 4  # of a route that is found here
    MOST_WORDS = 32  # of a set of sites


cdef struct Hop:
    i32 origin, termination, level
    i32 next, previous  # round the hops between the same two sites, which has those with room first


cdef struct Pair:
    i32 hop  # the first, or -1
    i32 level  # the highest, or -1


@cython.final
cdef class HopIndex:
    cdef Arena arena
    cdef i32 nodes, words
    cdef u8* level_of  # by free slots
    cdef Hop* hops
    cdef Pair* pairs
    cdef u64* out_of
    cdef u64* into
    cdef u64* before  # for each site, the sites of lower number that hand over

    cdef void add(self, i32 hop, i32 origin, i32 termination, i32 room) noexcept nogil
    cdef void remove(self, i32 hop) noexcept nogil
    cdef void regrade(self, i32 hop, i32 level) noexcept nogil
    cdef void enlist(self, i32 hop) noexcept nogil
    cdef void delist(self, i32 hop) noexcept nogil
    cdef void grade_pair(self, i32 origin, i32 termination, i32 level) noexcept nogil
    cdef i32 highest_level(self, i32 first) noexcept nogil

    cdef i32 middle(
        self, i32 origin, i32 termination, i32 first_level, i32 last_level, u64* dice
    ) noexcept nogil
    cdef i32 long_route(
        self, i32* stops, i32 origin, i32 termination, i32 level, i32 hops, u64* dice
    ) noexcept nogil
    cdef bint hubs_between(self, u64* found, const u64* sites, i32 origin, i32 termination) noexcept nogil


cdef inline Pair* pair_of(HopIndex index, i32 origin, i32 termination) noexcept nogil:
    return &index.pairs[origin * index.nodes + termination]


cdef inline void set_room(HopIndex index, i32 hop, i32 room) noexcept nogil:
    if index.level_of[room] != index.hops[hop].level:
        index.regrade(hop, index.level_of[room])
