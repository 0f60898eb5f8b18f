"""Arrays and sets of numbers for kernels. See containers.pxd for their contracts."""

cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memset

from .bits cimport bit, bits_from, highest_bit, lowest_bit
from .dice cimport below

import numpy as np


cdef size_t LARGE_BYTES = 1 << 22  # from here NumPy asks for huge pages; below, a bytes object comes sooner
cdef object EMPTY = np.empty, ZEROS = np.zeros
cdef object BYTE = np.dtype(np.uint8), INT32 = np.dtype(np.int32), UINT64 = np.dtype(np.uint64)


cdef i32[::1] ints(Py_ssize_t count):
    """Not initialised. The system backs only the pages that get used, so a loose count is cheap."""
    return EMPTY(count + 1, INT32)


cdef i32[:, ::1] int_rows(Py_ssize_t rows, Py_ssize_t count):
    """Several such arrays at once. An allocation takes a microsecond, which the quick phases notice."""
    return EMPTY((rows, count + 1), INT32)


cdef i32[::1] zeros(Py_ssize_t count):
    return ZEROS(count + 1, INT32)


cdef i32[::1] filled(Py_ssize_t count, i32 value):
    cdef i32[::1] values = ints(count)
    values[:] = value
    return values


cdef i32[::1] shuffled(i32 count, u64* dice):
    """0 to count - 1, in random order."""
    cdef i32[::1] values = ints(count)
    cdef i32 k, other
    for k in range(count):
        other, values[k] = below(dice, k + 1), k
        values[k], values[other] = values[other], k
    return values


cdef u64[::1] words(Py_ssize_t count):
    return ZEROS(count + 1, UINT64)


cdef object copied(const i32[::1] values, Py_ssize_t count):
    """The first values, as a NumPy array of their own."""
    return np.array(values[:count])


cdef void* memory_of(array) except NULL:
    """The start of a contiguous array that the caller keeps alive. Far quicker than a memoryview of it."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_WRITABLE)
    cdef void* memory = view.buf
    PyBuffer_Release(&view)
    return memory


@cython.final
cdef class Arena:
    def __cinit__(self):
        self.blocks = []

    cdef void* take(self, Py_ssize_t count, size_t size) except NULL:
        cdef size_t total = (count + 1) * size
        if total < LARGE_BYTES:
            block = PyBytes_FromStringAndSize(NULL, total)
            self.blocks.append(block)
            return PyBytes_AS_STRING(block)
        block = EMPTY(total, BYTE)
        self.blocks.append(block)
        return memory_of(block)

    cdef void* zeroed(self, Py_ssize_t count, size_t size) except NULL:
        return memset(self.take(count, size), 0, (count + 1) * size)

    cdef i32* ints(self, Py_ssize_t count) except NULL:
        return <i32*>self.take(count, sizeof(i32))

    cdef i32* filled(self, Py_ssize_t count, i32 value) except NULL:
        cdef i32* values = self.ints(count)
        cdef Py_ssize_t k
        for k in range(count + 1):
            values[k] = value
        return values


@cython.final
cdef class OrderedSet:
    def __init__(self, i32 size):
        cdef i32 row = size  # each level gets two words more, for the remainder and for first_from(size)
        self.row_start[0] = 0
        while not self.levels or row:
            row >>= 6
            self.row_start[self.levels + 1] = self.row_start[self.levels] + row + 2
            self.levels += 1
        self.arena = Arena()
        self.bits = <u64*>self.arena.zeroed(self.row_start[self.levels], sizeof(u64))

    cdef void add(self, i32 number) noexcept nogil:
        cdef i32 level
        for level in range(self.levels):
            self.bits[self.row_start[level] + (number >> 6)] |= bit(number)
            number >>= 6

    cdef void remove(self, i32 number) noexcept nogil:
        cdef i32 level, word
        for level in range(self.levels):
            word = self.row_start[level] + (number >> 6)
            self.bits[word] &= ~bit(number)
            if self.bits[word]:
                return
            number >>= 6

    cdef i32 first_from(self, i32 least) noexcept nogil:
        """The least member that is not below least, or -1. least may be as large as the size."""
        cdef i32 level, lower
        cdef u64 found
        for level in range(self.levels):
            found = self.bits[self.row_start[level] + (least >> 6)] & bits_from(least)
            if found:
                least = (least & ~63) + lowest_bit(found)
                for lower in range(level - 1, -1, -1):
                    least = 64 * least + lowest_bit(self.bits[self.row_start[lower] + least])
                return least
            least = (least >> 6) + 1
        return -1

    cdef i32 last(self) noexcept nogil:
        """The greatest member, or -1."""
        cdef i32 level, number = 0
        if not self.bits[self.row_start[self.levels - 1]]:
            return -1
        for level in range(self.levels - 1, -1, -1):
            number = 64 * number + highest_bit(self.bits[self.row_start[level] + number])
        return number


@cython.final
cdef class Urn:
    def __init__(self, i32 size):
        self.members, self.place = ints(size), filled(size, -1)

    cdef void put(self, i32 number, bint inside) noexcept nogil:
        """Put the number in or out, wherever it was."""
        cdef i32 place = self.place[number]
        if inside and place < 0:
            self.members[self.size], self.place[number] = number, self.size
            self.size += 1
        elif not inside and place >= 0:
            self.size -= 1
            self.members[place] = self.members[self.size]
            self.place[self.members[place]] = place
            self.place[number] = -1
