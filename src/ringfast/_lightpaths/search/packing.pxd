# Some columns, indexed by row: row r is in the *choices* choice[first[r]:first[r + 1]].
# Choice k stands for column[k]. A column may be several choices.

from ringfast._support.types cimport i32


cdef class Incidence:
    cdef i32 count, size, longest  # choices, entries, and the most choices in one row
    cdef const i32[::1] column
    cdef i32[::1] first, choice
