# The cheapest way to carry a trail, given as its *stops*, in each variant of the problem.
#
# A trail may be broken at any stop into *pieces*. Beyond an ADM for each arc, an open piece costs one for
# each lap that it starts, and a closed one costs one less. Without splitting, no piece may start a second
# lap. With free direction, each piece may run either way round.

from .types cimport i32, i64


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
