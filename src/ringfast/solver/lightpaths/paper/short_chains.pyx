"""Phases 1 to 4: valid closed chains of two and three arcs, then tight valid ones of one and two.

Each of these chains has exactly one blue arc.
"""

cimport cython

from ringfast.solver.lightpaths.trails.pool cimport (
    ArcPool, Trails, add_chain, add_ends, add_lap, find_edge, table_edge
)
from ringfast._support.bits cimport lowest_bit
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64, u64


cdef enum:  # when Phase 2 keeps rows of bits though the pool has no table
    BITS_PER_EDGE = 256  # 32 bytes, about what the pool takes for an edge
    FEWEST_NODES = 65  # a ring this small lacks a table only in tests, which want the lists

cdef enum:
    NONE = -1
    FIRST_LEAP = 8  # lists of like length seldom allow it, so the test is well predicted


cdef struct Pair:  # of opposite edges
    i32 red
    i32 blue


def take_closed_pairs(Trails trails not None):
    """Phase 1: cancel opposite arcs."""
    cdef Arena arena = Arena()
    cdef Pair* pairs = <Pair*>arena.take(trails.pool.edges, sizeof(Pair))
    cdef i32 k, copies
    cdef i32[2] chain
    with nogil:
        for k in range(list_pairs(trails.pool, pairs)):
            chain[0], chain[1] = pairs[k].red, pairs[k].blue
            copies = min(trails.left[chain[0]], trails.left[chain[1]])
            if copies:
                add_lap(trails, chain, 2, copies)


cdef i32 list_pairs(ArcPool pool, Pair* pairs) noexcept nogil:
    """Listing them before any is taken spares a branch that would mispredict."""
    cdef Py_ssize_t nodes = pool.nodes, node, blue, count = 0
    cdef const i32* table = pool.table
    cdef i32 t, red
    for node in range(nodes):
        for blue in range(pool.first[node], pool.first_red[node]):
            t = pool.termination[blue]
            red = table_edge(table, nodes, t, node) if table else find_edge(pool, t, node)
            pairs[count] = Pair(red=red, blue=blue)
            count += red >= 0
    return count


def take_closed_triples(Trails trails not None):
    """Phase 2. The longest blue arcs go first, as they have the fewest ways to close."""
    cdef Triples triples = Triples(trails)
    with nogil:
        triples.close_all()


@cython.final
cdef class Triples:
    """The red edges that are left, indexed to find a node v with (t, v) and (v, o) for a blue (o, t)."""

    cdef Trails trails
    cdef ArcPool pool
    cdef Arena arena
    cdef i32* first_blue  # the blue edges that are left, in a list for each number of links that they miss
    cdef i32* next_blue

    # Where they take O(m) memory: a row of so many words of bits for each node.
    cdef Py_ssize_t row
    cdef u64* leaving
    cdef u64* entering

    # Otherwise: the edges into each node, and their origins.
    cdef i32* first_in
    cdef i32* edges_in
    cdef i32* origins_in

    def __init__(self, Trails trails):
        self.trails, self.pool, self.arena = trails, trails.pool, Arena()
        self.list_blue()
        cdef i64 nodes = self.pool.nodes  # bits are cheaper than the pool's table, so they serve larger rings
        if self.pool.dense or FEWEST_NODES <= nodes <= <i64>BITS_PER_EDGE * self.pool.edges // nodes:
            self.index_bits()
        else:
            self.index_lists()

    cdef void list_blue(self) except *:
        cdef ArcPool pool = self.pool
        cdef i32* first = self.arena.filled(pool.nodes, NONE)
        cdef i32* following = self.arena.ints(pool.edges)
        cdef Py_ssize_t node, edge, missed
        cdef i32 head
        self.first_blue, self.next_blue = first, following
        with nogil:
            for node in range(pool.nodes - 1, -1, -1):
                for edge in range(pool.first_red[node] - 1, pool.first[node] - 1, -1):
                    missed = node - pool.termination[edge]
                    head = following[edge] = first[missed]
                    first[missed] = head + (<i32>edge - head) * (self.trails.left[edge] > 0)

    cdef void index_bits(self) except *:
        cdef ArcPool pool = self.pool
        cdef Py_ssize_t row = (pool.nodes + 63) // 64, o, t, edge
        cdef u64* leaving = <u64*>self.arena.zeroed(pool.nodes * row, sizeof(u64))
        cdef u64* entering = <u64*>self.arena.zeroed(pool.nodes * row, sizeof(u64))
        cdef u64 live
        self.row, self.leaving, self.entering = row, leaving, entering
        with nogil:
            for o in range(pool.nodes):
                for edge in range(pool.first_red[o], pool.first[o + 1]):
                    t, live = pool.termination[edge], self.trails.left[edge] > 0
                    leaving[o * row + (t >> 6)] |= live << (t & 63)
                    entering[t * row + (o >> 6)] |= live << (o & 63)

    cdef void index_lists(self) except *:
        cdef ArcPool pool = self.pool
        cdef i32 k
        self.first_in = self.arena.ints(pool.nodes + 2)
        self.edges_in, self.origins_in = self.arena.ints(pool.edges), self.arena.ints(pool.edges)
        with nogil:
            group_by(&pool.termination[0], NULL, pool.edges, pool.nodes, self.first_in, self.edges_in)
            for k in range(pool.edges):
                self.origins_in[k] = pool.origin[self.edges_in[k]]

    cdef void close_all(self) noexcept nogil:
        cdef Py_ssize_t missed, blue
        for missed in range(2, self.pool.nodes):  # two red arcs need two links
            blue = self.first_blue[missed]
            while blue != NONE:
                if self.row:
                    self.close_by_bits(blue, self.pool.origin[blue], self.pool.origin[blue] - missed)
                else:
                    self.close_by_lists(blue)
                blue = self.next_blue[blue]

    cdef inline void close_by_bits(self, Py_ssize_t blue, Py_ssize_t o, Py_ssize_t t) noexcept nogil:
        cdef u64* leaving = &self.leaving[t * self.row]
        cdef u64* entering = &self.entering[o * self.row]
        cdef Py_ssize_t v = first_in_both(leaving, entering, t >> 6, o >> 6), first, second
        while v != NONE:
            first, second = find_edge(self.pool, t, v), find_edge(self.pool, v, o)
            self.take(first, second, blue)
            leaving[v >> 6] ^= <u64>(self.trails.left[first] == 0) << (v & 63)
            entering[v >> 6] ^= <u64>(self.trails.left[second] == 0) << (v & 63)
            if not self.trails.left[blue]:
                return
            v = first_in_both(leaving, entering, v >> 6, o >> 6)

    cdef void close_by_lists(self, i32 blue) noexcept nogil:
        """Merge the red edges out of t with the edges into o."""
        cdef i32 o = self.pool.origin[blue], t = self.pool.termination[blue], v, w
        cdef i32 out = self.pool.first_red[t], last_out = self.pool.first[t + 1]
        cdef i32 into = self.first_in[o], last_into = self.first_in[o + 1]
        while out < last_out and into < last_into and self.trails.left[blue]:
            v, w = self.pool.termination[out], self.origins_in[into]
            if max(v, w) >= o:
                return
            if v == w:
                self.take(out, self.edges_in[into], blue)
            out = leap(&self.pool.termination[0], out + (v <= w), last_out, w)
            into = leap(self.origins_in, into + (w <= v), last_into, v)

    cdef inline void take(self, i32 first, i32 second, i32 blue) noexcept nogil:
        cdef i32[3] chain = [first, second, blue]
        cdef i32 copies = min(self.trails.left[first], self.trails.left[second], self.trails.left[blue])
        if copies:
            add_lap(self.trails, chain, 3, copies)


cdef inline i64 first_in_both(const u64* one, const u64* other, size_t word, size_t last) noexcept nogil:
    """The lowest node in two rows of bits, from this word to the last. Or NONE."""
    word += (word < last) & (not one[word] & other[word])  # the usual step, with no branch
    while not one[word] & other[word]:
        if word == last:
            return NONE
        word += 1
    return 64 * word + lowest_bit(one[word] & other[word])


cdef inline i32 leap(const i32* nodes, i32 place, i32 end, i32 wanted) noexcept nogil:
    """Skip some of the sorted nodes below the wanted one, in ever longer leaps: a hub has very many."""
    cdef i32 stride = FIRST_LEAP
    while stride < end - place and nodes[place + stride] < wanted:
        place += stride
        stride *= 2
    return place


def take_tight_singles(Trails trails not None):
    """Phase 3: tight blue arcs."""
    cdef ArcPool pool = trails.pool
    cdef i32 o, t, blue, copies
    with nogil:
        for o in range(pool.nodes):
            blue = pool.first_red[o]
            while trails.surplus[o] < 0 and blue > pool.first[o]:
                blue -= 1
                t = pool.termination[blue]
                copies = min(trails.left[blue], -trails.surplus[o], trails.surplus[t])
                if copies > 0:
                    add_chain(trails, &blue, 1, copies)
                    add_ends(trails, o, t, copies)


def take_tight_pairs(Trails trails not None):
    """Phase 4, in linear time.

    A valid pair with a blue arc ends below its origin, so the best second arc is the lowest-ending one
    of the other colour. An arc that once fails as a second arc fails for good, so each node keeps a
    cursor into its blue edges and one into its red.
    """
    cdef ArcPool pool = trails.pool
    cdef Arena arena = Arena()
    cdef i32* next_blue = arena.ints(pool.nodes)
    cdef i32* next_red = arena.ints(pool.nodes)
    cdef i32 node, edge
    with nogil:
        for node in range(pool.nodes):
            next_blue[node], next_red[node] = pool.first[node], pool.first_red[node]
        for node in range(pool.nodes):
            edge = pool.first[node]
            while trails.surplus[node] < 0 and edge < pool.first[node + 1]:
                if not (trails.left[edge] and take_pair(trails, edge, next_blue, next_red)):
                    edge += 1


cdef inline bint take_pair(Trails trails, i32 edge, i32* next_blue, i32* next_red) noexcept nogil:
    cdef i32 o = trails.pool.origin[edge], middle = trails.pool.termination[edge], t, copies
    cdef bint wants_red = middle < o
    cdef i32* cursor = (next_red if wants_red else next_blue) + middle
    cdef i32 stop = trails.pool.first[middle + 1] if wants_red else trails.pool.first_red[middle]
    cdef i32[2] chain
    while cursor[0] < stop and trails.pool.termination[cursor[0]] < o:
        t = trails.pool.termination[cursor[0]]
        copies = min(trails.left[edge], trails.left[cursor[0]], -trails.surplus[o], trails.surplus[t])
        if copies > 0:
            chain[0], chain[1] = edge, cursor[0]
            add_chain(trails, chain, 2, copies)
            add_ends(trails, o, t, copies)
            return True
        cursor[0] += 1
    return False
