# Time slots for the segments of one wavelength. A segment keeps its slots on all its hops, so this is a
# colouring of circular arcs by aligned blocks. First fit, largest blocks first, nearly always finds one.
#
# The outcome depends only on the wavelength's ADMs and segments, and not on the order in which they are
# given. So a plan that the search has found to fit is given its slots without fail.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64, u64

cdef enum:
    THOROUGH = 1000  # attempts, before a wavelength is given up
    NO_MISFIT = -1


cdef struct Arc:  # all blocks of one size that run over the same hops
    i64 key  # sorts the largest blocks first, and tells the size and the hops
    i32 blocks
    i32 owner  # the caller's number for one of its segments
    i32 next_start  # its next place in `starts`


@cython.final
cdef class Colouring:
    cdef Arena arena
    cdef const i32[:, ::1] kept  # rows (origin, termination, protection, block), wavelength by wavelength
    cdef const i64[::1] kept_rows  # where each wavelength in service starts in them
    cdef const i64[::1] kept_first
    cdef const i32[::1] kept_starts

    cdef i32 wavelength, usable, words, hops, arc_count
    cdef i32* sites  # of the ADMs, in rising order. Hop k leaves the kth.
    cdef u64* barred  # for each hop, the slots that kept segments have, or that may not be used
    cdef u64* taken
    cdef Arc* arcs
    cdef i32* order
    cdef i32* starts
    cdef i64 steps

    cdef bint has_slots(self, i32 wavelength) noexcept nogil
    cdef void begin(self, i32 wavelength, i32 usable) noexcept nogil
    cdef void add_adm(self, i32 site) noexcept nogil
    cdef void add(
        self, i32 origin, i32 termination, bint all_round, i32 block, i32 blocks, i32 owner
    ) noexcept nogil
    cdef i32 misfit(self, i32 attempts) noexcept nogil
    cdef const i32* deal(
        self, i32 origin, i32 termination, bint all_round, i32 block, i32 blocks
    ) noexcept nogil

    cdef i64 key_for(self, i32 origin, i32 termination, bint all_round, i32 block) noexcept nogil
    cdef i32 hop_at(self, i32 node) noexcept nogil
    cdef void merge_arcs(self) noexcept nogil
    cdef bint bar_kept(self) noexcept nogil
    cdef i32 first_fit(self) noexcept nogil
    cdef bint fit(self, Arc* arc) noexcept nogil
    cdef u64 in_use(self, i64 key, i32 first_word) noexcept nogil
    cdef void take(self, u64* masks, i64 key, i32 start) noexcept nogil
