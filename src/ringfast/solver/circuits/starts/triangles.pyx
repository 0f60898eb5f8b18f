"""A first design for heavy traffic: wavelengths of three ADMs, whose hops join the busiest pairs."""

cimport cython

from ringfast._support.dice cimport chance
from ringfast._support.ring cimport passes_over
from ringfast._support.types cimport i32, i64, u64
from ringfast.solver.engine.budget cimport Meter, charge

import numpy as np

cdef enum:
    PARTNERS = 8  # of the neediest site, that are tried as the second corner

cdef double SURFEIT = 0.02  # the worth lost for each slot that a corner has beyond its own traffic
cdef double NOISE = 1e-3


@cython.final
cdef class Triangles:
    """``traffic`` has the slots from each site clockwise to each other. With ``free`` it is symmetric."""

    cdef i64[:, ::1] left  # that no hop carries directly
    cdef i64[::1] short_of  # each site's own slots, less those of its ADMs
    cdef i64 capacity, needed
    cdef i32 nodes
    cdef bint free
    cdef u64 dice

    def __init__(self, traffic, i64 capacity, bint free, u64 seed):
        self.left, self.capacity, self.free, self.dice = traffic.copy(), capacity, free, seed
        ways = traffic.sum(axis=0), traffic.sum(axis=1)
        self.nodes, self.short_of = len(traffic), ways[0] if free else 2 * np.maximum(*ways)
        self.needed = traffic.sum() * (1 if free else 2)

    def design(self, double fill, Meter meter not None):
        """The corners of so many that what no hop carries directly could take two, with all so full."""
        cdef i32[:, ::1] corners = np.empty((int(self.needed / (3 * fill * self.capacity)) + 1, 3), np.int32)
        cdef i32 count = 0
        with nogil:
            while self.needed > 3 * fill * self.capacity * count and count < corners.shape[0]:
                self.choose(&corners[count, 0])
                self.add(&corners[count, 0])
                count += 1
                if charge(meter, self.nodes * PARTNERS):
                    break
        return np.array(corners[:count])

    cdef void choose(self, i32* corners) noexcept nogil:
        """In clockwise order from the neediest site."""
        cdef i32[PARTNERS] partners
        cdef i32 k, second, third, first = 0
        cdef double worth, most = -1e300
        for k in range(self.nodes):
            first = k if self.short_of[k] > self.short_of[first] else first
        for k in range(self.busiest(first, partners)):
            for third in range(self.nodes):
                second = partners[k]
                if third == first or third == second:
                    continue
                worth = self.surfeit(second) + self.surfeit(third) + NOISE * chance(&self.dice)
                if passes_over(first, third, second):
                    worth += self.gain(first, second) + self.gain(second, third) + self.gain(third, first)
                else:
                    worth += self.gain(first, third) + self.gain(third, second) + self.gain(second, first)
                if worth > most:
                    most, corners[0], corners[1], corners[2] = worth, first, second, third
        if not passes_over(first, corners[2], corners[1]):
            corners[1], corners[2] = corners[2], corners[1]

    cdef i32 busiest(self, i32 site, i32* partners) noexcept nogil:
        cdef double[PARTNERS] worths
        cdef double worth
        cdef i32 other, place, count = 0
        for other in range(self.nodes):
            worth = max(self.gain(site, other), self.gain(other, site)) + self.surfeit(other)
            worth += NOISE * chance(&self.dice)
            if other == site or (count == PARTNERS and worth <= worths[count - 1]):
                continue
            count = min(count + 1, <i32>PARTNERS)
            place = count - 1
            while place and worths[place - 1] < worth:
                worths[place], partners[place], place = worths[place - 1], partners[place - 1], place - 1
            worths[place], partners[place] = worth, other
        return count

    cdef void add(self, const i32* corners) noexcept nogil:
        cdef i32 k, origin, termination
        cdef i64 carried
        for k in range(3):
            origin, termination = corners[k], corners[(k + 1) % 3]
            carried = self.gain(origin, termination)
            self.left[origin, termination] -= carried
            self.left[termination, origin] -= carried * self.free
            self.needed -= carried
            self.short_of[origin] -= 2 * self.capacity

    cdef inline i64 gain(self, i32 origin, i32 termination) noexcept nogil:
        return min(self.left[origin, termination], self.capacity)

    cdef inline double surfeit(self, i32 site) noexcept nogil:
        return SURFEIT * min(self.short_of[site], 0)
