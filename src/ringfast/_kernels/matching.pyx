"""Pair open chains that meet and fit on one wavelength, to share the most ADMs.

Two chains that close each other share two ADMs, and it never hurts to pair them first. The rest is a
maximum matching in a general graph, found by Edmonds' blossom search with Gabow's labels.

The graph can have m^2 / n edges, so it is never built. Chain c has two *ends*: 2c at its origin and
2c + 1 at its termination. Ends wait in *rows*, shortest chain first: row 2v holds the departures from
node v, row 2v + 1 the arrivals. An end's neighbours are then a prefix of the facing row, and one cursor
for each row lets a whole phase of searches run in nearly linear time.
"""

cimport cython

from .buckets cimport group_by
from .budget cimport Meter, charge
from .memory cimport copied, filled, ints
from .ring cimport span
from .types cimport i32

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
    cdef i32[::1] scanned, unmatched  # cursors: all before them are in a tree; are in a tree or matched
    cdef i32[::1] shortest_even  # the end in each row, if its chain is in the tree being grown
    cdef i32[::1] mate, tree  # of each chain; a tree is named by its root
    cdef i32[::1] base  # union-find over the blossoms of even chains; NONE for all others
    # The way from an even chain to the root: on from its mate to `back`, or, if it turned even in a
    # blossom, over the bridge (back, across) that closed the blossom.
    cdef i32[::1] back, across
    cdef i32[::1] roots, stack, mark
    cdef i32 root_count, root, depth, blossoms, side

    def __init__(self, i32 nodes, const i32[:, ::1] chains, Meter meter):
        cdef i32 count = chains.shape[0], rows = 2 * nodes
        self.nodes, self.chains, self.count, self.meter = nodes, chains, count, meter
        self.length, self.row, self.by_length = ints(2 * count), ints(2 * count), ints(2 * count)
        self.first, self.waiting = ints(rows + 2), ints(2 * count)
        self.scanned, self.unmatched, self.shortest_even = ints(rows), ints(rows), ints(rows)
        self.mate, self.tree, self.base = filled(count, NONE), filled(count, NONE), ints(count)
        self.back, self.across, self.mark = ints(count), ints(count), ints(count)
        self.roots, self.stack = ints(count), ints(2 * count)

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
        """Grow disjoint trees from the unmatched chains. Return whether any gained."""
        cdef i32 k, chain, kept = 0, before = self.shared
        self.blossoms = 0
        for k in range(2 * self.nodes):
            self.scanned[k] = self.unmatched[k] = self.first[k]
            self.shortest_even[k] = NONE
        for chain in range(self.count):
            self.tree[chain] = min(self.tree[chain], NONE)
            self.base[chain] = self.mark[chain] = NONE
        for k in range(self.root_count):
            chain = self.roots[k]
            if self.mate[chain] == NONE and not self.meter.stopped:
                self.search(chain)
                self.roots[kept] = chain
                kept += self.mate[chain] == NONE
        self.root_count = kept
        # Ends are tried in the other order next time, or the same trees would block each other again.
        self.side ^= 1
        return self.shared > before

    cdef int search(self, i32 root) except -1 nogil:
        """Depth first, so that a tree which finds a path early leaves the most chains to later ones."""
        cdef i32 chain, other
        self.root, self.depth = root, 0
        self.turn_even(root, root, NONE, NONE)
        while self.depth and not charge(self.meter, STEP):
            chain = self.stack[self.depth - 1]
            if chain < 0:  # not yet visited
                chain = self.stack[self.depth - 1] = ~chain
                if self.visit(2 * chain + 1) or self.visit(2 * chain):
                    break
                continue
            other = self.next_neighbour(2 * chain + self.side)
            if other == NONE:
                other = self.next_neighbour(2 * chain + 1 - self.side)
            if other == NONE:
                self.depth -= 1
            elif self.tree[other] == NONE:
                self.tree[other] = root
                self.turn_even(self.mate[other], self.mate[other], chain, NONE)
            elif self.tree[other] == root and self.base[other] != NONE:
                self.contract(chain, other)
        return 0

    cdef inline void turn_even(self, i32 chain, i32 base, i32 back, i32 across) noexcept nogil:
        self.tree[chain], self.base[chain] = self.root, base
        self.back[chain], self.across[chain] = back, across
        self.stack[self.depth] = ~chain
        self.depth += 1

    cdef bint visit(self, i32 end) noexcept nogil:
        """Augment if this end of an even chain has an unmatched neighbour, and say so.

        If not, make up for the even neighbours that the cursor has passed. Whatever meets and fits one
        of them does so with the shortest, so one edge to that brings them all into the blossom.
        """
        cdef i32 row = self.row[end], other = self.unmatched_neighbour(end)
        if other != NONE:
            self.augment(end >> 1, other)
            return True
        other = self.shortest_even[row ^ 1]
        if self.in_tree(other) and self.fit(end, other):
            self.contract(end >> 1, other >> 1)
        other = self.shortest_even[row]
        if not self.in_tree(other) or self.length[end] < self.length[other]:
            self.shortest_even[row] = end
        return False

    cdef inline bint in_tree(self, i32 end) noexcept nogil:
        return end != NONE and self.tree[end >> 1] == self.root

    cdef inline bint fit(self, i32 end, i32 other) noexcept nogil:
        return self.length[end] + self.length[other] <= self.nodes

    cdef inline i32 next_neighbour(self, i32 end) noexcept nogil:
        cdef i32 row = self.row[end] ^ 1, place = self.scanned[row]
        if place == self.first[row + 1] or not self.fit(end, self.waiting[place]):
            return NONE
        self.scanned[row] += 1
        return self.waiting[place] >> 1

    cdef inline i32 unmatched_neighbour(self, i32 end) noexcept nogil:
        cdef i32 row = self.row[end] ^ 1, other
        while self.unmatched[row] < self.first[row + 1]:
            other = self.waiting[self.unmatched[row]]
            if self.mate[other >> 1] == NONE and self.tree[other >> 1] == NONE:
                return other >> 1 if self.fit(end, other) else NONE
            self.unmatched[row] += 1
        return NONE

    cdef inline i32 base_of(self, i32 chain) noexcept nogil:
        while self.base[chain] != chain:
            self.base[chain] = self.base[self.base[chain]]
            chain = self.base[chain]
        return chain

    cdef void contract(self, i32 one, i32 other) noexcept nogil:
        """Shrink the blossom that the edge between two even chains closes."""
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
                left = NONE if left == self.root else self.base_of(self.back[left])
            left, right = right, left
        return left

    cdef void absorb(self, i32 base, i32 tip, i32 near, i32 far) noexcept nogil:
        while base != tip:
            self.base[base] = tip
            self.turn_even(self.mate[base], tip, near, far)
            base = self.base_of(self.back[base])

    cdef void augment(self, i32 chain, i32 partner) noexcept nogil:
        """Flip the path from an even chain to the root. The search is over, so its stack is reused."""
        cdef i32 former, pending = 0
        self.mate[partner], self.tree[partner] = chain, self.root
        self.shared += 1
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
