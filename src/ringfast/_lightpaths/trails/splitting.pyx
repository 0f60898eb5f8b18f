"""From trails to segments: each trail is split at its origin o(P), and each closed chain gets a wavelength.

The trails say what becomes of each *copy* of an edge. One pass in input order then hands the copies to
lightpaths, so the segments come out sorted, and memory is read and written nearly in sequence.
"""

cimport cython

from ringfast._support.containers cimport ints
from ringfast._support.ring cimport passes_over
from ringfast._support.types cimport i32

from .pool cimport ArcPool, Trails, edge_of

import numpy as np


cdef enum:
    BATCH = 256  # lightpaths looked up together: enough to overlap their cache misses, and still in the cache


cdef struct Segment:  # a row of the plan
    i32 lightpath
    i32 origin
    i32 termination
    i32 wavelength


cdef struct HandOver:  # where the lightpath that is split at the end of a wavelength goes on
    i32 node
    i32 wavelength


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
    rows = np.empty((trails.arcs + trails.splits, 4), np.int32)
    cdef i32[:, ::1] segments = rows
    cdef Splitter splitter = Splitter(trails, used)
    with nogil:
        splitter.follow_trails(colours)
        splitter.write(<Segment*>&segments[0, 0] if segments.shape[0] else NULL)
    return rows, splitter.used


@cython.final
cdef class Splitter:
    cdef Trails trails
    cdef ArcPool pool
    cdef i32 used
    cdef i32[::1] fate  # of each copy: twice the wavelength that it starts on, plus one if it is split
    cdef i32[::1] cursor  # for each edge, into its copies: up as they are filled, then down
    cdef i32[::1] hand_over_memory
    cdef HandOver* hand_over  # of each wavelength that ends in a split

    def __init__(self, Trails trails, i32 used):
        self.trails, self.pool, self.used = trails, trails.pool, used
        self.fate, self.cursor = ints(trails.arcs), ints(self.pool.edges)
        self.hand_over_memory = ints((used + trails.arcs + 1) * (sizeof(HandOver) // sizeof(i32)))
        self.hand_over = <HandOver*>&self.hand_over_memory[0]

    cdef void follow_trails(self, const i32[::1] colours) noexcept nogil:
        cdef i32 edge, trail, root, begin, end, copies, opened = 0, filled = 0, _
        for edge in range(self.pool.edges):
            self.cursor[edge] = filled
            filled += self.pool.capacity[edge]
        for trail in range(self.trails.count):
            begin, end = self.trails.first[trail], self.trails.first[trail + 1]
            root, copies = self.pool.origin[self.trails.steps[begin]], self.trails.copies[trail]
            if root != self.pool.termination[self.trails.steps[end - 1]]:
                for _ in range(copies):
                    self.follow(begin, end, root, colours[opened])
                    opened += 1
            elif self.is_short_and_valid(begin, end):
                self.fill(begin, end, copies)
            else:
                for _ in range(copies):
                    self.follow(begin, end, root, 0)

    cdef inline bint is_short_and_valid(self, i32 begin, i32 end) noexcept nogil:
        """Of a closed trail: whether it is a pair, or a triple that turns clockwise. Most trails are."""
        if end - begin != 3:
            return end - begin == 2
        cdef i32 middle = self.trails.steps[begin + 1], root = self.pool.origin[self.trails.steps[begin]]
        return not passes_over(self.pool.origin[middle], self.pool.termination[middle], root)

    cdef inline void fill(self, i32 begin, i32 end, i32 copies) noexcept nogil:
        """A valid closed chain's copies fill a run of wavelengths, with no split."""
        cdef i32 step, edge, place, copy, used = self.used
        for step in range(begin, end):
            edge = self.trails.steps[step]
            place = self.cursor[edge]
            self.cursor[edge] = place + copies
            self.fate[place] = 2 * used
            for copy in range(1, copies):
                self.fate[place + copy] = 2 * (used + copy)
        self.used = used + copies

    cdef inline void follow(self, i32 begin, i32 end, i32 root, i32 wavelength) noexcept nogil:
        """Walk backwards from the last chain, starting a new wavelength on each return to the root."""
        cdef i32 step, edge, place, t, split, closes, used = self.used
        for step in range(end - 1, begin - 1, -1):
            edge = self.trails.steps[step]
            t, place = self.pool.termination[edge], self.cursor[edge]
            split = passes_over(self.pool.origin[edge], t, root)
            closes = split | (t == root)
            self.hand_over[used] = HandOver(node=root, wavelength=wavelength)
            wavelength += closes * (used - wavelength)
            used += closes
            self.fate[place], self.cursor[edge] = 2 * wavelength + split, place + 1
        self.used = used

    cdef void write(self, Segment* row) noexcept nogil:
        """Each look-up is made for a whole batch before the next, so that their cache misses overlap."""
        cdef i32[BATCH] fate
        cdef i32 begin = 0, size, k
        while begin < self.pool.lightpaths:
            size = min(BATCH, self.pool.lightpaths - begin)
            for k in range(size):
                fate[k] = edge_of(self.pool, begin + k)
            for k in range(size):
                self.cursor[fate[k]] -= 1
                fate[k] = self.cursor[fate[k]]
            for k in range(size):
                fate[k] = self.fate[fate[k]]
            row = self.write_batch(row, begin, fate, size)
            begin += size

    cdef inline Segment* write_batch(self, Segment* row, i32 begin, const i32* fate, i32 size) noexcept nogil:
        """Write each lightpath whole, then go back to the split ones: a branch for them would mispredict."""
        cdef Segment* split[BATCH]
        cdef i32 count = 0, k
        for k in range(size):
            row.lightpath, row.wavelength = begin + k, fate[k] >> 1
            row.origin, row.termination = self.pool.arcs[begin + k, 0], self.pool.arcs[begin + k, 1]
            split[count] = row
            count += fate[k] & 1
            row += 1 + (fate[k] & 1)
        for k in range(count):
            cut_in_two(split[k], split[k] + 1, self.hand_over[split[k].wavelength])
        return row


cdef inline void cut_in_two(Segment* first, Segment* second, HandOver hand_over) noexcept nogil:
    second.lightpath, second.termination = first.lightpath, first.termination
    first.termination = second.origin = hand_over.node
    second.wavelength = hand_over.wavelength
