# Sets of the numbers below a fixed size.

cimport cython

from .types cimport i32, u64


@cython.final
cdef class OrderedSet:
    # Rows of bits: the members, then for each row the non-zero words of the one below, up to one word.
    cdef u64[::1] bits
    cdef i32 levels
    cdef i32[8] row_start

    cdef void add(self, i32 number) noexcept nogil
    cdef void remove(self, i32 number) noexcept nogil
    cdef i32 first_from(self, i32 least) noexcept nogil
    cdef i32 last(self) noexcept nogil


@cython.final
cdef class Urn:
    # The members in no order, members[:size], so that one can be drawn at random.
    cdef i32[::1] members, place
    cdef i32 size

    cdef void put(self, i32 number, bint inside) noexcept nogil
