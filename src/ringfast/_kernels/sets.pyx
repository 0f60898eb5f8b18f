"""Sets of small numbers. See sets.pxd for their layout."""

cimport cython

from .bits cimport bit, bits_from, highest_bit, lowest_bit
from .memory cimport filled, ints, words


@cython.final
cdef class OrderedSet:
    def __init__(self, i32 size):
        cdef i32 row = size
        self.row_start[0] = 0
        while not self.levels or row:
            row >>= 6
            self.row_start[self.levels + 1] = self.row_start[self.levels] + row + 2
            self.levels += 1
        self.bits = words(self.row_start[self.levels])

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
        cdef i32 level, below
        cdef u64 found
        for level in range(self.levels):
            found = self.bits[self.row_start[level] + (least >> 6)] & bits_from(least)
            if found:
                least = (least & ~63) + lowest_bit(found)
                for below in range(level - 1, -1, -1):
                    least = 64 * least + lowest_bit(self.bits[self.row_start[below] + least])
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
