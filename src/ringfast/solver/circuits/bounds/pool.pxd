# The columns that the master keeps at hand. A column's name is its place here.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, u8

from .simplex cimport Column


@cython.final
cdef class ColumnPool:
    cdef Arena arena
    cdef Column* columns
    cdef i32* sets  # each column's site set
    cdef u8* basic
    cdef i32 size, count
    cdef i32 permanent  # so many come first, are no wavelengths, and are never replaced
    cdef i32 oldest

    cdef i32 new_column(self, i32 members, double adm_price) noexcept nogil
    cdef void append(self, i32 name, i32 row, double value) noexcept nogil
