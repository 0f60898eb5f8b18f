"""Circular-arc colouring: open chains that do not overlap share a wavelength.

The ring is opened at its least loaded link. Each arc on that link takes a wavelength, which is then
free until the arc's origin: its deadline. A sweep gives every other arc the free wavelength with the
earliest deadline that is late enough.
"""

cimport cython

from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport Arena, OrderedSet, memory_of
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32

import numpy as np


cdef struct Lane:  # a wavelength during the sweep
    i32 deadline
    i32 busy_until
    i32 below  # the next in its stack


def colour_arcs(i32 nodes, const i32[:, ::1] arcs not None):
    """Return each arc's wavelength, how many were used, and the ADMs shared where two arcs touch."""
    colours = np.empty(arcs.shape[0], np.int32)
    cdef i32* wavelength = <i32*>memory_of(colours)
    cdef Sweep sweep = Sweep(nodes, arcs.shape[0])
    with nogil:
        sweep.open_ring(arcs, wavelength)
        sweep.run(wavelength)
    return colours, sweep.used, sweep.shared


@cython.final
cdef class Sweep:
    cdef Arena arena
    cdef i32 nodes, count, used, shared
    cdef i32* start  # of each arc, as a place on the opened ring
    cdef i32* end
    cdef i32* listed  # the arcs on the line from the front, and those on the link from the back
    cdef i32* first  # the arcs that start at a place are order[first[place]:first[place + 1]]
    cdef i32* order
    cdef Lane* lanes
    cdef i32* ending  # for each place, a stack of the lanes that are busy until there
    cdef i32* free  # and one of the free lanes with that deadline
    cdef OrderedSet stocked  # the deadlines with a free lane

    def __init__(self, i32 nodes, i32 count):
        cdef Arena arena = Arena()
        self.arena, self.nodes, self.count = arena, nodes, count
        self.start, self.end, self.order = arena.ints(count), arena.ints(count), arena.ints(count)
        self.listed = arena.ints(count)
        self.first, self.lanes = arena.filled(nodes + 2, 0), <Lane*>arena.take(count, sizeof(Lane))
        self.ending, self.free = arena.filled(nodes, -1), arena.filled(nodes + 1, -1)
        self.stocked = OrderedSet(nodes + 1)

    cdef void open_ring(self, const i32[:, ::1] arcs, i32* wavelength) noexcept nogil:
        cdef i32 k, start, end, zero = self.after_least_load(arcs), on_line = 0, on_link = self.count
        for k in range(self.count):  # both ends of the list are written, as a branch would mispredict
            start, end = span(zero, arcs[k, 0], self.nodes), span(zero, arcs[k, 1], self.nodes)
            self.start[k], self.end[k] = start, end
            self.listed[on_line] = self.listed[on_link - 1] = k
            on_line += start < end
            on_link -= end < start
        for k in range(self.count - 1, on_link - 1, -1):
            wavelength[self.listed[k]] = self.new_wavelength(self.start[self.listed[k]])
            self.occupy(wavelength[self.listed[k]], self.end[self.listed[k]])
        group_by(self.start, self.listed, on_line, self.nodes, self.first, self.order)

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

    cdef void run(self, i32* wavelength) noexcept nogil:
        cdef i32 place, k, arc, colour
        for place in range(self.nodes):
            self.release(place)
            for k in range(self.first[place], self.first[place + 1]):
                arc = self.order[k]
                colour = wavelength[arc] = self.best_fit(self.end[arc])
                self.shared += self.lanes[colour].busy_until == place
                self.shared += self.lanes[colour].deadline == self.end[arc]
                self.occupy(colour, self.end[arc])

    cdef inline i32 new_wavelength(self, i32 deadline) noexcept nogil:
        self.lanes[self.used] = Lane(deadline=deadline, busy_until=-1, below=-1)
        self.used += 1
        return self.used - 1

    cdef inline void occupy(self, i32 colour, i32 until) noexcept nogil:
        self.lanes[colour].busy_until, self.lanes[colour].below = until, self.ending[until]
        self.ending[until] = colour

    cdef inline void release(self, i32 place) noexcept nogil:
        cdef i32 colour, deadline
        while self.ending[place] >= 0:
            colour = self.ending[place]
            deadline, self.ending[place] = self.lanes[colour].deadline, self.lanes[colour].below
            self.lanes[colour].below, self.free[deadline] = self.free[deadline], colour
            self.stocked.add(deadline)

    cdef inline i32 best_fit(self, i32 end) noexcept nogil:
        cdef i32 deadline = self.stocked.first_from(end), colour
        if deadline < 0:
            return self.new_wavelength(self.nodes)
        colour = self.free[deadline]
        self.free[deadline] = self.lanes[colour].below
        if self.free[deadline] < 0:
            self.stocked.remove(deadline)
        return colour
