"""Colour intervals of a line from left to right, as Cut-First and Assign-First both do."""

cimport cython

from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport copied, filled, ints
from ringfast._support.types cimport i32, i64

import numpy as np


def colour_line(i32 points, const i32[::1] start not None, const i32[::1] end not None):
    """Colour intervals with 0 <= start < end < points, in as many wavelengths as their heaviest load.

    Each takes the wavelength that was freed last, so it shares an ADM whenever one ends at its start.
    Return each interval's wavelength, each wavelength's (first start, last end), and the ADMs.
    """
    cdef Line line = Line(points, start, end)
    with nogil:
        line.sweep()
    extents = np.column_stack([line.first_start[:line.used], line.last_end[:line.used]])
    return copied(line.wavelength, start.shape[0]), extents, line.adms


@cython.final
cdef class Line:
    cdef i32 points, used, free  # free is the top of the stack of free wavelengths
    cdef i64 adms
    cdef const i32[::1] start, end
    cdef i32[::1] first, order, wavelength  # of the intervals, grouped by start
    cdef i32[::1] first_start, last_end  # of each wavelength
    cdef i32[::1] ending, below  # a stack of busy wavelengths for each point, and the links of all stacks

    def __init__(self, i32 points, const i32[::1] start, const i32[::1] end):
        cdef Py_ssize_t count = start.shape[0]
        self.points, self.start, self.end, self.free = points, start, end, -1
        self.first, self.order, self.wavelength = ints(points + 2), ints(count), ints(count)
        self.first_start, self.last_end = ints(count), ints(count)
        self.ending, self.below = filled(points, -1), ints(count)

    cdef void sweep(self) noexcept nogil:
        cdef i32 point, k, count = self.start.shape[0]
        if not count:
            return
        group_by(&self.start[0], NULL, count, self.points, &self.first[0], &self.order[0])
        for point in range(self.points):
            self.adms += max(self.release(point), self.first[point + 1] - self.first[point])
            for k in range(self.first[point], self.first[point + 1]):
                self.place(self.order[k])

    cdef inline i32 release(self, i32 point) noexcept nogil:
        """Free the wavelengths that end here, and count them."""
        cdef i32 colour, count = 0
        while self.ending[point] >= 0:
            colour = self.ending[point]
            self.ending[point], self.below[colour], self.free = self.below[colour], self.free, colour
            count += 1
        return count

    cdef inline void place(self, i32 interval) noexcept nogil:
        cdef i32 colour = self.free, end = self.end[interval]
        if colour < 0:
            colour = self.used
            self.first_start[colour] = self.start[interval]
            self.used += 1
        else:
            self.free = self.below[colour]
        self.wavelength[interval], self.last_end[colour] = colour, end
        self.below[colour], self.ending[end] = self.ending[end], colour
