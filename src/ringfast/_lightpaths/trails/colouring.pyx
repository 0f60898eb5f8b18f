"""Circular-arc colouring: open chains that do not overlap share a wavelength.

The ring is opened at its least loaded link. Each arc on that link takes a wavelength, which is then
free until the arc's origin: its deadline. A sweep gives every other arc the free wavelength with the
earliest deadline that is late enough.
"""

cimport cython

from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport OrderedSet, filled, int_rows, zeros
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32

import numpy as np


def colour_arcs(i32 nodes, const i32[:, ::1] arcs not None):
    """Return each arc's wavelength, how many were used, and the ADMs shared where two arcs touch."""
    colours = np.empty(arcs.shape[0], np.int32)
    cdef i32[::1] wavelength = colours
    cdef Sweep sweep = Sweep(nodes, arcs.shape[0])
    with nogil:
        sweep.open_ring(arcs, wavelength)
        sweep.run(wavelength)
    return colours, sweep.used, sweep.shared


@cython.final
cdef class Sweep:
    cdef i32 nodes, count, used, shared
    cdef i32[::1] start, end, first, order  # arcs, as places on the opened ring, grouped by start
    cdef i32[::1] deadline, busy_until  # of each wavelength
    cdef i32[::1] ending, free, below  # stacks of wavelengths, by busy_until and by deadline
    cdef OrderedSet stocked  # the deadlines with a free wavelength

    def __init__(self, i32 nodes, i32 count):
        self.nodes, self.count = nodes, count
        cdef i32[:, ::1] lists = int_rows(6, count)
        self.start, self.end, self.order = lists[0], lists[1], lists[2]
        self.deadline, self.busy_until, self.below = lists[3], lists[4], lists[5]
        self.first, self.ending, self.free = zeros(nodes + 3), filled(nodes, -1), filled(nodes + 1, -1)
        self.stocked = OrderedSet(nodes + 1)

    cdef void open_ring(self, const i32[:, ::1] arcs, i32[::1] wavelength) noexcept nogil:
        cdef i32 k, start, end, zero = self.after_least_load(arcs)
        for k in range(self.count):
            start, end = span(zero, arcs[k, 0], self.nodes), span(zero, arcs[k, 1], self.nodes)
            self.start[k], self.end[k] = (start if start < end else self.nodes), end
            if end < start:
                wavelength[k] = self.new_wavelength(start)
                self.occupy(wavelength[k], end)
        group_by(&self.start[0], NULL, self.count, self.nodes + 1, &self.first[0], &self.order[0])

    cdef i32 after_least_load(self, const i32[:, ::1] arcs) noexcept nogil:
        cdef i32 k, load = 0, least = 0, best = 0
        for k in range(self.count):
            self.first[arcs[k, 0]] += 1
            self.first[arcs[k, 1]] -= 1
        for k in range(self.nodes - 1):
            load += self.first[k]
            if load < least:
                least, best = load, k + 1
        return best

    cdef void run(self, i32[::1] wavelength) noexcept nogil:
        cdef i32 place, k, arc, colour
        for place in range(self.nodes):
            self.release(place)
            for k in range(self.first[place], self.first[place + 1]):
                arc = self.order[k]
                colour = wavelength[arc] = self.best_fit(self.end[arc])
                self.shared += (self.busy_until[colour] == place) + (self.deadline[colour] == self.end[arc])
                self.occupy(colour, self.end[arc])

    cdef inline i32 new_wavelength(self, i32 deadline) noexcept nogil:
        self.deadline[self.used], self.busy_until[self.used] = deadline, -1
        self.used += 1
        return self.used - 1

    cdef inline void occupy(self, i32 colour, i32 until) noexcept nogil:
        self.busy_until[colour], self.below[colour], self.ending[until] = until, self.ending[until], colour

    cdef inline void release(self, i32 place) noexcept nogil:
        cdef i32 colour, deadline
        while self.ending[place] >= 0:
            colour = self.ending[place]
            deadline, self.ending[place] = self.deadline[colour], self.below[colour]
            self.below[colour], self.free[deadline] = self.free[deadline], colour
            self.stocked.add(deadline)

    cdef inline i32 best_fit(self, i32 end) noexcept nogil:
        cdef i32 deadline = self.stocked.first_from(end), colour
        if deadline < 0:
            return self.new_wavelength(self.nodes)
        colour = self.free[deadline]
        self.free[deadline] = self.below[colour]
        if self.free[deadline] < 0:
            self.stocked.remove(deadline)
        return colour
