"""Pair open chains that meet and fit on one wavelength, to share the most ADMs.

Two chains that close each other share two ADMs, and it never hurts to pair them first. The rest is a
maximum matching in a general graph, found by Edmonds' blossom search with Gabow's labels.

The graph can have m^2 / n edges, so it is never built. Chain c has two *ends*: 2c at its origin and
2c + 1 at its termination. Ends wait in *rows*, shortest chain first: row 2v holds the departures from
node v, row 2v + 1 the arrivals. An end's neighbours are then a prefix of the facing row, and one cursor
for each row lets a whole phase of searches run in nearly linear time.
"""

cimport cython

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport copied, filled, ints
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64

cdef enum:
    NONE = -1
    CLOSED = -2  # in place of a tree: the chain is half of a closed pair, and out of the graph
    STEP = 4  # the meter's charge for one turn of a search


def match_chains(i32 nodes, const i32[:, ::1] chains not None, Meter meter not None):
    """Return each (origin, termination)'s partner or -1, and the ADMs that the pairs share.

    If the meter stops, the pairs are valid but may be too few.
    """
    cdef Matcher matcher = Matcher(nodes, chains, meter)
    with nogil:
        matcher.form_rows()
        matcher.pair_closing()
        matcher.list_roots()
        while matcher.phase() and not meter.stopped:
            pass
    return copied(matcher.mate, matcher.count), matcher.shared


@cython.final
cdef class Matcher:
    cdef Meter meter
    cdef i32 nodes, count, shared
    cdef const i32[:, ::1] chains
    cdef i32[::1] length, row, by_length  # of each end; and the ends in order of length
    cdef i32[::1] first, waiting  # row r is waiting[first[r]:first[r + 1]]
    cdef i32[::1] scanned  # a cursor for each row: all before it are in a tree
    cdef i32[::1] shortest_even  # an end in each row
    cdef i32[::1] mate, tree  # of each chain; a tree is named by its root
    cdef i32[::1] base  # union-find over the blossoms of even chains; NONE for all others
    # The way from an even chain to the root: on from its mate to `back`, or, if it turned even in a
    # blossom, over the bridge (back, across) that closed the blossom.
    cdef i32[::1] back, across
    cdef i32[::1] queue  # of even chains with edges left to follow, as ~chain before their first turn
    cdef i32[::1] roots, stack, mark
    cdef i32 head, tail, root_count, blossoms

    def __init__(self, i32 nodes, const i32[:, ::1] chains, Meter meter):
        cdef i32 count = chains.shape[0], rows = 2 * nodes
        self.nodes, self.chains, self.count, self.meter = nodes, chains, count, meter
        self.length, self.row, self.by_length = ints(2 * count), ints(2 * count), ints(2 * count)
        self.first, self.waiting = ints(rows + 2), ints(2 * count)
        self.scanned, self.shortest_even = ints(rows), ints(rows)
        self.mate, self.tree, self.base = filled(count, NONE), filled(count, NONE), ints(count)
        self.back, self.across, self.mark = ints(count), ints(count), ints(count)
        self.queue, self.roots, self.stack = ints(count + 1), ints(count), ints(2 * count)

    cdef void form_rows(self) noexcept nogil:
        cdef i32 end, ends = 2 * self.count
        for end in range(ends):
            self.length[end] = span(self.chains[end >> 1, 0], self.chains[end >> 1, 1], self.nodes)
            self.row[end] = 2 * self.chains[end >> 1, end & 1] + (end & 1)
        group_by(&self.length[0], NULL, ends, self.nodes, &self.first[0], &self.by_length[0])
        group_by(&self.row[0], &self.by_length[0], ends, 2 * self.nodes, &self.first[0], &self.waiting[0])

    cdef void pair_closing(self) noexcept nogil:
        """A closed pair meets at two nodes, and is taken at the lower."""
        cdef i32 node, up, down, excess
        for node in range(self.nodes):
            up, down = self.first[2 * node], self.first[2 * node + 2] - 1
            while up < self.first[2 * node + 1] <= down:
                excess = self.length[self.waiting[up]] + self.length[self.waiting[down]] - self.nodes
                if excess == 0 and node < self.chains[self.waiting[up] >> 1, 1]:
                    self.close(self.waiting[up] >> 1, self.waiting[down] >> 1)
                up += excess <= 0
                down -= excess >= 0

    cdef inline void close(self, i32 one, i32 other) noexcept nogil:
        self.mate[one], self.mate[other] = other, one
        self.tree[one] = self.tree[other] = CLOSED
        self.shared += 2

    cdef void list_roots(self) noexcept nogil:
        """The chains with any neighbour, longest first: those are the hardest to match."""
        cdef i32 k, end
        for k in range(2 * self.count - 1, 0, -2):
            end = self.by_length[k]
            self.roots[self.root_count] = end >> 1
            self.root_count += self.has_neighbour(end) or self.has_neighbour(end ^ 1)

    cdef inline bint has_neighbour(self, i32 end) noexcept nogil:
        cdef i32 row = self.row[end] ^ 1
        return self.first[row] < self.first[row + 1] and self.fit(end, self.waiting[self.first[row]])

    cdef int phase(self) except -1 nogil:
        """Grow a tree from every unmatched chain, a step each by turns. Return whether any two met."""
        cdef i32 chain, before = self.shared
        self.plant()
        while self.head != self.tail and not charge(self.meter, STEP):
            chain = self.queue[self.head]
            self.head = self.head + 1 if self.head < self.count else 0
            if chain < 0:
                chain = ~chain
                self.enter(2 * chain + 1)
                self.enter(2 * chain)
            if self.is_live(chain) and self.grow(chain):
                self.push(chain)
        charge(self.meter, <i64>self.count + self.nodes)  # for planting
        return self.shared > before

    cdef void plant(self) noexcept nogil:
        cdef i32 k, chain, roots = self.root_count
        for k in range(2 * self.nodes):
            self.scanned[k], self.shortest_even[k] = self.first[k], NONE
        for chain in range(self.count):
            self.tree[chain] = min(self.tree[chain], NONE)
            self.base[chain] = self.mark[chain] = NONE
        self.root_count = self.head = self.tail = self.blossoms = 0
        for k in range(roots):
            chain = self.roots[k]
            if self.mate[chain] == NONE:
                self.roots[self.root_count] = self.tree[chain] = chain
                self.root_count += 1
                self.turn_even(chain, chain, NONE, NONE)

    cdef inline void push(self, i32 entry) noexcept nogil:
        self.queue[self.tail] = entry
        self.tail = self.tail + 1 if self.tail < self.count else 0

    cdef inline void turn_even(self, i32 chain, i32 base, i32 back, i32 across) noexcept nogil:
        self.base[chain], self.back[chain], self.across[chain] = base, back, across
        self.push(~chain)

    cdef inline bint is_live(self, i32 chain) noexcept nogil:
        """Whether a chain's tree is still in use. One that has met another rests until the next phase."""
        return self.mate[self.tree[chain]] == NONE

    cdef inline void enter(self, i32 end) noexcept nogil:
        """Make up for the even neighbours that the cursor passed before this end's chain turned even.

        Whatever meets and fits one of them does so with the shortest, so one edge to that joins them all.
        """
        cdef i32 row = self.row[end], other = self.shortest_even[row ^ 1]
        if other != NONE and self.fit(end, other):
            self.connect(end >> 1, other >> 1)
        other = self.shortest_even[row]
        if self.is_live(end >> 1):
            if other == NONE or self.length[end] < self.length[other] or not self.is_live(other >> 1):
                self.shortest_even[row] = end

    cdef inline bint grow(self, i32 chain) noexcept nogil:
        """Follow one more edge from an even chain. Return whether it had one."""
        cdef i32 other = self.next_neighbour(2 * chain + 1)
        if other == NONE:
            other = self.next_neighbour(2 * chain)
        if other == NONE:
            return False
        if self.tree[other] == NONE:
            self.tree[other] = self.tree[self.mate[other]] = self.tree[chain]
            self.turn_even(self.mate[other], self.mate[other], chain, NONE)
        elif self.base[other] != NONE:
            self.connect(chain, other)
        return True

    cdef inline void connect(self, i32 one, i32 other) noexcept nogil:
        """Take an edge between even chains: it closes a blossom, or completes a path between two roots."""
        if not (self.is_live(one) and self.is_live(other)):
            return
        if self.tree[one] == self.tree[other]:
            self.contract(one, other)
        else:
            self.flip(one, other)
            self.flip(other, one)
            self.shared += 1

    cdef inline bint fit(self, i32 end, i32 other) noexcept nogil:
        return self.length[end] + self.length[other] <= self.nodes

    cdef inline i32 next_neighbour(self, i32 end) noexcept nogil:
        cdef i32 row = self.row[end] ^ 1, place = self.scanned[row]
        if place == self.first[row + 1] or not self.fit(end, self.waiting[place]):
            return NONE
        self.scanned[row] += 1
        return self.waiting[place] >> 1

    cdef inline i32 base_of(self, i32 chain) noexcept nogil:
        while self.base[chain] != chain:
            self.base[chain] = self.base[self.base[chain]]
            chain = self.base[chain]
        return chain

    cdef void contract(self, i32 one, i32 other) noexcept nogil:
        cdef i32 left = self.base_of(one), right = self.base_of(other), tip
        if left != right:
            tip = self.common_base(left, right)
            self.absorb(left, tip, one, other)
            self.absorb(right, tip, other, one)

    cdef i32 common_base(self, i32 left, i32 right) noexcept nogil:
        """Climb both paths by turns, so that the work is bounded by the size of the new blossom."""
        self.blossoms += 1
        while left == NONE or self.mark[left] != self.blossoms:
            if left != NONE:
                self.mark[left] = self.blossoms
                left = NONE if left == self.tree[left] else self.base_of(self.back[left])
            left, right = right, left
        return left

    cdef void absorb(self, i32 base, i32 tip, i32 near, i32 far) noexcept nogil:
        while base != tip:
            self.base[base] = tip
            self.turn_even(self.mate[base], tip, near, far)
            base = self.base_of(self.back[base])

    cdef void flip(self, i32 chain, i32 partner) noexcept nogil:
        """Give an even chain a new partner, and match the rest of its path to the root the other way."""
        cdef i32 former, pending = 0
        while True:
            former, self.mate[chain] = self.mate[chain], partner
            if former == NONE or self.mate[former] != chain:
                if not pending:
                    return
                pending -= 2
                chain, partner = self.stack[pending], self.stack[pending + 1]
            elif self.across[chain] == NONE:
                self.mate[former] = self.back[chain]
                chain, partner = self.back[chain], former
            else:
                self.stack[pending], self.stack[pending + 1] = self.across[chain], self.back[chain]
                pending += 2
                chain, partner = self.back[chain], self.across[chain]
