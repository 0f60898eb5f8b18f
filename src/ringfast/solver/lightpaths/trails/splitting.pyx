"""From trails to segments: each trail is split at its origin o(P), and each closed chain gets a wavelength.

The trails say what becomes of each *copy* of an edge. One pass in input order then hands the copies to
lightpaths, so the segments come out sorted, and memory is read and written nearly in sequence.
"""

cimport cython

from ringfast._support.containers cimport Arena, memory_of
from ringfast._support.ring cimport passes_over
from ringfast._support.types cimport i32

from .pool cimport Arc, ArcPool, Trails, arcs_of, table_edge

import numpy as np


cdef enum:
    BATCH = 256  # lightpaths looked up together: enough to overlap their cache misses, and still in the cache


cdef struct Segment:  # a row of the plan
    i32 lightpath
    Arc arc
    i32 wavelength


cdef struct HandOver:  # where the lightpath that is split at the end of a wavelength goes on
    i32 node
    i32 wavelength


def open_chains(Trails trails not None):
    """The (origin, termination) of the one open chain that rounding leaves of each open trail."""
    chains = np.empty((trails.open_trails, 2), np.int32)
    cdef Arc* ends = <Arc*>memory_of(chains)
    cdef i32 trail, root, end, count = 0, _
    with nogil:
        for trail in range(trails.count):
            if trails.is_lap[trail]:
                continue
            root = trails.pool.origin[trails.steps[trails.first[trail]]]
            end = trails.pool.termination[trails.steps[trails.first[trail + 1] - 1]]
            if root != end:
                for _ in range(trails.copies[trail]):
                    ends[count] = Arc(origin=root, termination=end)
                    count += 1
    return chains


def split_trails(Trails trails not None, const i32[::1] colours not None, i32 used):
    """Return the segments and the number of wavelengths. The trails must hold every arc.

    colours gives the open chains their wavelengths, all below used.
    """
    if trails.arcs != trails.pool.lightpaths or colours.shape[0] != trails.open_trails:
        raise ValueError("the trails must hold every arc, and each open one needs a wavelength")
    rows = np.empty((trails.arcs + trails.splits, 4), np.int32)
    cdef Segment* segments = <Segment*>memory_of(rows)
    cdef Splitter splitter = Splitter(trails, used)
    with nogil:
        splitter.place_copies()
        splitter.follow_trails(colours)
        splitter.write(segments)
    return rows, splitter.used


@cython.final
cdef class Splitter:
    cdef Trails trails
    cdef ArcPool pool
    cdef Arena arena
    cdef i32 used
    cdef i32* fate  # of each copy: twice the wavelength that it starts on, plus one if it is split
    cdef i32* cursor  # for each edge, into its copies: up as they are filled, then down
    cdef HandOver* hand_over  # of each wavelength that ends in a split

    def __init__(self, Trails trails, i32 used):
        self.trails, self.pool, self.used, self.arena = trails, trails.pool, used, Arena()
        self.fate, self.cursor = self.arena.ints(trails.arcs + 1), self.arena.ints(self.pool.edges)
        self.hand_over = <HandOver*>self.arena.take(used + trails.arcs, sizeof(HandOver))

    cdef void place_copies(self) noexcept nogil:
        cdef i32 edge, filled = 0
        for edge in range(self.pool.edges):
            self.cursor[edge] = filled
            filled += self.pool.capacity[edge]

    cdef void follow_trails(self, const i32[::1] colours) noexcept nogil:
        cdef i32 trail = self.fill_single_laps(0), length, root, copies, opened = 0, _
        cdef const i32* edges
        cdef bint is_open
        while trail < self.trails.count:
            edges, copies = &self.trails.steps[self.trails.first[trail]], self.trails.copies[trail]
            length = self.trails.first[trail + 1] - self.trails.first[trail]
            if self.trails.is_lap[trail]:
                self.fill(edges, length, copies)
            else:
                root = self.pool.origin[edges[0]]
                is_open = root != self.pool.termination[edges[length - 1]]
                for _ in range(copies):
                    self.follow(edges, length, root, colours[opened] if is_open else 0)
                    opened += is_open
            trail = self.fill_single_laps(trail + 1)

    cdef inline i32 fill_single_laps(self, Py_ssize_t trail) noexcept nogil:
        """Most trails are valid closed chains with one copy. Deal with a run of them, and return its end."""
        cdef Py_ssize_t step = self.trails.first[trail], count = self.trails.count, end, edge, place
        cdef i32 used = self.used
        while trail < count and self.trails.is_lap[trail] and self.trails.copies[trail] == 1:
            trail += 1
            end = self.trails.first[trail]
            while step < end:
                edge = self.trails.steps[step]
                place = self.cursor[edge]
                self.cursor[edge], self.fate[place] = place + 1, 2 * used
                step += 1
            used += 1
        self.used = used
        return trail

    cdef inline void fill(self, const i32* edges, i32 length, i32 copies) noexcept nogil:
        """A valid closed chain's copies fill a run of wavelengths, with no split."""
        cdef i32 k, place, copy, used = self.used
        for k in range(length):
            place = self.cursor[edges[k]]
            self.cursor[edges[k]] = place + copies
            for copy in range(copies):
                self.fate[place + copy] = 2 * (used + copy)
        self.used = used + copies

    cdef inline void follow(self, const i32* edges, i32 length, i32 root, i32 wavelength) noexcept nogil:
        """Walk backwards from the last chain, starting a new wavelength on each return to the root."""
        cdef Py_ssize_t k, edge, place, used = self.used
        cdef i32 o, t = self.pool.termination[edges[length - 1]], split, closes
        for k in range(length - 1, -1, -1):
            edge = edges[k]
            o, place = self.pool.origin[edge], self.cursor[edge]
            split = passes_over(o, t, root)
            closes = split | (t == root)
            self.hand_over[used] = HandOver(node=root, wavelength=wavelength)
            wavelength += closes * (<i32>used - wavelength)
            used += closes
            self.fate[place], self.cursor[edge], t = 2 * wavelength + split, place + 1, o
        self.used = used

    cdef void write(self, Segment* row) noexcept nogil:
        """A whole batch is looked up before any is written, so that the cache misses overlap."""
        cdef i32[BATCH] fate
        cdef i32 begin = 0, size
        while begin < self.pool.lightpaths:
            size = min(BATCH, self.pool.lightpaths - begin)
            self.draw_fates(begin, size, fate)
            row = self.write_batch(row, begin, fate, size)
            begin += size

    cdef inline void draw_fates(self, i32 begin, i32 size, i32* fate) noexcept nogil:
        cdef const Arc* arcs = arcs_of(self.pool) + begin
        cdef const i32* table = self.pool.table
        cdef Py_ssize_t nodes = self.pool.nodes, k
        if table:
            for k in range(size):
                fate[k] = self.draw_fate(table_edge(table, nodes, arcs[k].origin, arcs[k].termination))
        else:
            for k in range(size):
                fate[k] = self.draw_fate(self.pool.listed[begin + k])

    cdef inline i32 draw_fate(self, Py_ssize_t edge) noexcept nogil:
        cdef Py_ssize_t place = <Py_ssize_t>self.cursor[edge] - 1
        self.cursor[edge] = place
        return self.fate[place]

    cdef inline Segment* write_batch(self, Segment* row, i32 begin, const i32* fate, i32 size) noexcept nogil:
        """Write each lightpath whole, then go back to the split ones: a branch for them would mispredict."""
        cdef Segment* split[BATCH]
        cdef const Arc* arcs = arcs_of(self.pool) + begin
        cdef Py_ssize_t count = 0, k, is_split
        for k in range(size):
            is_split, row.wavelength, row.lightpath = fate[k] & 1, fate[k] >> 1, begin + k
            row.arc = arcs[k]
            split[count] = row
            count += is_split
            row += 1 + is_split
        for k in range(count):
            cut_in_two(split[k], split[k] + 1, self.hand_over[split[k].wavelength])
        return row


cdef inline void cut_in_two(Segment* first, Segment* second, HandOver hand_over) noexcept nogil:
    second.lightpath, second.arc.termination = first.lightpath, first.arc.termination
    first.arc.termination = second.arc.origin = hand_over.node
    second.wavelength = hand_over.wavelength
