"""Phases 1 and 2: valid closed chains of two and three arcs. Each has exactly one blue arc."""

cimport cython

from .bits cimport bit, lowest_bit
from .buckets cimport group_by
from .memory cimport int_rows, ints, words
from .pool cimport ArcPool, find_edge
from .trails cimport Trails, add_chain
from .types cimport i32, i64, u64


def take_closed_pairs(Trails trails not None):
    """Phase 1: cancel opposite arcs."""
    cdef ArcPool pool = trails.pool
    cdef i32 node, blue, red, copies
    cdef i32[2] chain
    with nogil:
        for node in range(pool.nodes):
            for blue in range(pool.first[node], pool.first_red[node]):
                red = find_edge(pool, pool.termination[blue], node)
                if red >= 0:
                    chain[0], chain[1], copies = red, blue, min(trails.left[blue], trails.left[red])
                    if copies:
                        add_chain(trails, chain, 2, copies)


def take_closed_triples(Trails trails not None):
    """Phase 2. The longest blue arcs go first, as they have the fewest ways to close."""
    cdef Triples triples = Triples(trails)
    cdef i32 k
    with nogil:
        for k in range(triples.blue_count):
            if triples.row:
                triples.close_by_bits(triples.blue[k])
            else:
                triples.close_by_lists(triples.blue[k])


@cython.final
cdef class Triples:
    """The red edges that are left, indexed to find a node v with (t, v) and (v, o) for a blue (o, t)."""

    cdef Trails trails
    cdef ArcPool pool
    cdef i32[::1] blue
    cdef i32 blue_count, row
    cdef u64[::1] leaving, entering  # where they take O(m) memory: a row of bits for each node
    cdef i32[::1] first_in, edges_in  # otherwise: the edges into each node

    def __init__(self, Trails trails):
        self.trails, self.pool = trails, trails.pool
        self.list_blue()
        cdef i64 nodes = self.pool.nodes  # bits are cheaper than the pool's table, so they serve larger rings
        if self.pool.dense or 64 * 64 < nodes * nodes <= 256 * <i64>self.pool.edges:
            self.index_bits()
        else:
            self.first_in, self.edges_in = ints(self.pool.nodes + 2), ints(self.pool.edges)
            with nogil:
                group_by(
                    &self.pool.termination[0], NULL, self.pool.edges, self.pool.nodes,
                    &self.first_in[0], &self.edges_in[0],
                )

    cdef void list_blue(self) except *:
        cdef ArcPool pool = self.pool
        cdef i32[:, ::1] lists = int_rows(4, max(pool.edges, pool.nodes + 2))
        cdef i32[::1] found = lists[0], shortfall = lists[1], group = lists[2]
        cdef i32 node, edge, count = 0
        self.blue = lists[3]
        with nogil:
            for node in range(pool.nodes):
                for edge in range(pool.first[node], pool.first_red[node]):
                    found[count], shortfall[edge] = edge, node - pool.termination[edge]
                    count += self.trails.left[edge] > 0
            group_by(&shortfall[0], &found[0], count, pool.nodes, &group[0], &self.blue[0])
        self.blue_count = count

    cdef void index_bits(self) except *:
        cdef ArcPool pool = self.pool
        cdef i32 row = (pool.nodes + 63) // 64, o, t, edge
        cdef u64 live
        self.row, self.leaving, self.entering = row, words(pool.nodes * row), words(pool.nodes * row)
        with nogil:
            for o in range(pool.nodes):
                for edge in range(pool.first_red[o], pool.first[o + 1]):
                    t, live = pool.termination[edge], self.trails.left[edge] > 0
                    self.leaving[o * row + (t >> 6)] |= live << (t & 63)
                    self.entering[t * row + (o >> 6)] |= live << (o & 63)

    cdef inline void close_by_bits(self, i32 blue) noexcept nogil:
        cdef i32 o = self.pool.origin[blue], t = self.pool.termination[blue], v, first, second
        cdef u64* leaving = &self.leaving[t * self.row]
        cdef u64* entering = &self.entering[o * self.row]
        cdef i32 word = t >> 6, last = o >> 6
        while self.trails.left[blue]:
            word += (word < last) & (not leaving[word] & entering[word])  # the usual step, with no branch
            while not leaving[word] & entering[word]:
                if word == last:
                    return
                word += 1
            v = 64 * word + lowest_bit(leaving[word] & entering[word])
            first, second = find_edge(self.pool, t, v), find_edge(self.pool, v, o)
            self.take(first, second, blue)
            leaving[word] ^= bit(v) * (self.trails.left[first] == 0)
            entering[word] ^= bit(v) * (self.trails.left[second] == 0)

    cdef void close_by_lists(self, i32 blue) noexcept nogil:
        """Scan the shorter of the two lists, or a hub would make this quadratic."""
        cdef i32 o = self.pool.origin[blue], t = self.pool.termination[blue], k, v
        cdef i32 outs = self.pool.first[t + 1] - self.pool.first_red[t]
        cdef bint by_outs = outs <= self.first_in[o + 1] - self.first_in[o]
        for k in range(outs if by_outs else self.first_in[o + 1] - self.first_in[o]):
            if by_outs:
                v = self.pool.termination[self.pool.first_red[t] + k]
            else:
                v = self.pool.origin[self.edges_in[self.first_in[o] + k]]
            if v >= o or not self.trails.left[blue]:
                return
            if v > t:
                self.take(find_edge(self.pool, t, v), find_edge(self.pool, v, o), blue)

    cdef inline void take(self, i32 first, i32 second, i32 blue) noexcept nogil:
        if first < 0 or second < 0:
            return
        cdef i32[3] chain = [first, second, blue]
        cdef i32 copies = min(self.trails.left[first], self.trails.left[second], self.trails.left[blue])
        if copies:
            add_chain(self.trails, chain, 3, copies)
