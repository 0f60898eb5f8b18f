"""From trails to segments: each trail is split at its origin o(P), and each closed chain gets a wavelength.

The trails say what becomes of each *copy* of an edge. One pass in input order then hands the copies to
lightpaths, so the segments come out sorted, and memory is read and written nearly in sequence.
"""

cimport cython

from .memory cimport ints
from .pool cimport ArcPool, edge_of
from .ring cimport passes_over
from .trails cimport Trails
from .types cimport i32

import numpy as np


def open_chains(Trails trails not None):
    """The (origin, termination) of the one open chain that rounding leaves of each open trail."""
    chains = np.empty((trails.open_trails, 2), np.int32)
    cdef i32[:, ::1] ends = chains
    cdef i32 trail, root, end, count = 0, _
    with nogil:
        for trail in range(trails.count):
            root = trails.pool.origin[trails.steps[trails.first[trail]]]
            end = trails.pool.termination[trails.steps[trails.first[trail + 1] - 1]]
            if root != end:
                for _ in range(trails.copies[trail]):
                    ends[count, 0], ends[count, 1] = root, end
                    count += 1
    return chains


def split_trails(Trails trails not None, const i32[::1] colours not None, i32 used):
    """Return the segments and the number of wavelengths. The trails must hold every arc.

    colours gives the open chains their wavelengths, all below used.
    """
    if trails.arcs != trails.pool.lightpaths or colours.shape[0] != trails.open_trails:
        raise ValueError("the trails must hold every arc, and each open one needs a wavelength")
    rows = np.empty((trails.arcs + trails.splits + 1, 4), np.int32)
    cdef i32[:, ::1] segments = rows
    cdef Splitter splitter = Splitter(trails, used)
    with nogil:
        splitter.follow_trails(colours)
        splitter.write(segments)
    return rows[:trails.arcs + trails.splits], splitter.used


@cython.final
cdef class Splitter:
    cdef Trails trails
    cdef ArcPool pool
    cdef i32 used
    cdef i32[::1] fate  # of each copy: twice the wavelength that it starts on, plus one if it is split
    cdef i32[::1] cursor  # for each edge, into its copies: up as they are filled, then down
    # At 2 * (w + 1), for a wavelength w that ends in a split: the node, then the next wavelength.
    # The pair at 0 takes the reads and writes of arcs that are not split.
    cdef i32[::1] hand_over

    def __init__(self, Trails trails, i32 used):
        self.trails, self.pool, self.used = trails, trails.pool, used
        self.fate, self.cursor = ints(trails.arcs), ints(self.pool.edges)
        self.hand_over = ints(2 * (used + trails.arcs + 2))

    cdef void follow_trails(self, const i32[::1] colours) noexcept nogil:
        cdef i32 edge, trail, root, begin, end, opened = 0, filled = 0, _
        for edge in range(self.pool.edges):
            self.cursor[edge] = filled
            filled += self.pool.capacity[edge]
        self.hand_over[0] = self.hand_over[1] = 0
        for trail in range(self.trails.count):
            begin, end = self.trails.first[trail], self.trails.first[trail + 1]
            root = self.pool.origin[self.trails.steps[begin]]
            if root == self.pool.termination[self.trails.steps[end - 1]]:
                for _ in range(self.trails.copies[trail]):
                    self.follow(begin, end, root, 0)
            else:
                for _ in range(self.trails.copies[trail]):
                    self.follow(begin, end, root, colours[opened])
                    opened += 1

    cdef inline void follow(self, i32 begin, i32 end, i32 root, i32 wavelength) noexcept nogil:
        """Walk backwards from the last chain, starting a new wavelength on each return to the root."""
        cdef i32 step, edge, t, split, closes, entry, used = self.used
        for step in range(end - 1, begin - 1, -1):
            edge = self.trails.steps[step]
            t = self.pool.termination[edge]
            split = passes_over(self.pool.origin[edge], t, root)
            closes = split | (t == root)
            entry = 2 * (used + 1) * split
            self.hand_over[entry], self.hand_over[entry + 1] = root, wavelength
            wavelength += closes * (used - wavelength)
            used += closes
            self.fate[self.cursor[edge]] = 2 * wavelength + split
            self.cursor[edge] += 1
        self.used = used

    cdef void write(self, i32[:, ::1] segments) noexcept nogil:
        """A second row is always written, and kept only after a split: a branch here would mispredict."""
        cdef i32 lightpath, edge, fate, split, t, cut
        cdef const i32* hand_over
        cdef i32* row = &segments[0, 0]
        for lightpath in range(self.pool.lightpaths):
            edge = edge_of(self.pool, lightpath)
            self.cursor[edge] -= 1
            fate = self.fate[self.cursor[edge]]
            split, t = fate & 1, self.pool.arcs[lightpath, 1]
            hand_over = &self.hand_over[(fate + 1) * split]
            cut = t + split * (hand_over[0] - t)
            row[0], row[1], row[2], row[3] = lightpath, self.pool.arcs[lightpath, 0], cut, fate >> 1
            row[4], row[5], row[6], row[7] = lightpath, cut, t, hand_over[1]
            row += 4 + 4 * split
