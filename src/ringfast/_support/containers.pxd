# Kernels get their memory as Python objects, so that running out is a MemoryError and nothing leaks.
# Each array has one spare element: &array[0] is always valid, and a loop may write ahead of its count.

cimport cython

from .types cimport i32, u64


cdef i32[::1] ints(Py_ssize_t count)
cdef i32[:, ::1] int_rows(Py_ssize_t rows, Py_ssize_t count)
cdef i32[::1] zeros(Py_ssize_t count)
cdef i32[::1] filled(Py_ssize_t count, i32 value)
cdef i32[::1] shuffled(i32 count, u64* dice)
cdef u64[::1] words(Py_ssize_t count)
cdef object copied(const i32[::1] values, Py_ssize_t count)
cdef void* memory_of(array) except NULL


@cython.final
cdef class Arena:
    # Arrays of any type, such as structs, that live as long as the arena.
    # They take a tenth of a memoryview's time to make, but only the sanitizer checks their bounds.
    cdef list blocks

    cdef void* take(self, Py_ssize_t count, size_t size) except NULL
    cdef void* zeroed(self, Py_ssize_t count, size_t size) except NULL
    cdef i32* ints(self, Py_ssize_t count) except NULL
    cdef i32* filled(self, Py_ssize_t count, i32 value) except NULL


# Sets of the numbers below a fixed size.

@cython.final
cdef class OrderedSet:
    # Rows of bits: the members, then for each row the non-zero words of the one below, up to one word.
    cdef Arena arena
    cdef u64* bits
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
