# A packing problem has *rows*, each with a capacity, and *columns*, each of which uses a unit of some rows
# and is worth a whole number. A packing takes copies of columns, for the most worth within the capacities.
#
# Columns is a set of distinct ones. Column j is the rows entries[first[j]:first[j + 1]], in the order in
# which a search met them, and may repeat a row. It is worth value[j], and the LP takes amount[j] of it.

from ringfast._support.types cimport i32, i64, u64


cdef class Columns:
    cdef readonly object capacity
    cdef readonly i32 rows, count
    cdef i32[::1] entries, first, value
    cdef double[::1] amount
    cdef u64[::1] known  # a hash table of 1 + column, tagged with the high half of its hash
    cdef u64 mask  # 0 until there is such a table

    cdef int make_room(self, i64 columns, i64 entries) except -1
    cdef void await_column(self, const i32* rows, i32 size) noexcept nogil
    cdef bint add(self, const i32* rows, i32 size, i32 value, double amount) noexcept nogil
    cdef void append(self, const i32* rows, i32 size, i32 value, double amount) noexcept nogil
    cdef u64 find(self, const i32* rows, i32 size, i32 value, u64 digest) noexcept nogil
    cdef bint same(self, i32 column, const i32* rows, i32 size, i32 value) noexcept nogil
    cdef void index(self) noexcept nogil


cdef inline i32 least_room(Columns columns, i32 column, const i32* room) noexcept nogil:
    cdef i32 k, least = room[columns.entries[columns.first[column]]]
    for k in range(columns.first[column] + 1, columns.first[column + 1]):
        least = min(least, room[columns.entries[k]])
    return least


cdef inline void use_room(Columns columns, i32 column, i32 copies, i32* room) noexcept nogil:
    cdef i32 k
    for k in range(columns.first[column], columns.first[column + 1]):
        room[columns.entries[k]] -= copies


cdef inline i32 take(Columns columns, i32 column, i32 wanted, i32* room) noexcept nogil:
    """Take up to so many copies out of the room, and return how many."""
    cdef i32 copies = min(wanted, least_room(columns, column, room))
    while copies > 0:
        use_room(columns, column, copies, room)
        if least_room(columns, column, room) >= 0:
            return copies
        use_room(columns, column, -copies, room)  # it repeats a row
        copies //= 2
    return 0
