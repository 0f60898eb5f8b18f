"""Phases 4.1 to 4.3: chains of any length, the least first.

The least chain from a root only grows as arcs are taken. So each root waits in the bucket of its last
known measure, and is searched again only when no lower bucket is left.
"""

cimport cython

from .budget cimport Meter, charge
from .memory cimport filled, ints, zeros
from .pool cimport ArcPool, find_edge
from .trails cimport Trails
from .types cimport i32


cdef enum Goal:
    VALID_CLOSED
    TIGHT_DESCENDING
    TIGHT
    LEAST_BLUE


def take_valid_closed(Trails trails not None, Meter meter not None):
    """Phase 4.1: valid closed chains, fewest arcs first."""
    ChainSearch(trails, meter).take_all(VALID_CLOSED)


def take_tight_valid(Trails trails not None, Meter meter not None):
    """Phase 4.2: tight valid chains. Those with a blue arc go first, since only they save an ADM."""
    ChainSearch(trails, meter).take_all(TIGHT_DESCENDING)
    ChainSearch(trails, meter).take_all(TIGHT)


def take_least_blue(Trails trails not None, Meter meter not None):
    """Phase 4.3: closed chains, least blue number first."""
    ChainSearch(trails, meter).take_all(LEAST_BLUE)


@cython.final
cdef class ChainSearch:
    """Breadth-first search from a root. A closed chain is sought only from its lowest node."""

    cdef Trails trails
    cdef ArcPool pool
    cdef Meter meter
    cdef i32[::1] live, heads, first, first_red  # the pool's edges and their ends, without the spent ones
    cdef i32[::1] seen  # for each node, the last search to reach it
    cdef i32[::1] queue, parent, via  # nodes reached, with the entry and the edge that led to each
    cdef i32[::1] chain
    cdef i32 search, reached, scanned, length

    def __init__(self, Trails trails, Meter meter):
        self.trails, self.pool, self.meter = trails, trails.pool, meter
        cdef i32 nodes = self.pool.nodes
        self.live, self.heads = ints(self.pool.edges), ints(self.pool.edges)
        self.first, self.first_red, self.seen = ints(nodes + 1), ints(nodes), zeros(nodes)
        self.queue, self.parent, self.via, self.chain = ints(nodes), ints(nodes), ints(nodes), ints(nodes)

    cdef int take_all(self, Goal goal) except -1:
        cdef i32 nodes = self.pool.nodes, level, root, measure
        cdef i32[::1] bucket = filled(nodes + 1, -1), below = ints(nodes)
        with nogil:
            for root in range(nodes):
                below[root], bucket[0] = bucket[0], root
            for level in range(nodes + 1):
                if bucket[level] >= 0:
                    self.drop_spent_edges()
                while bucket[level] >= 0:
                    if charge(self.meter, self.scanned):
                        return 0
                    root = bucket[level]
                    measure = self.least_from(root, goal)
                    if measure == level:
                        self.take_chain()
                        continue
                    bucket[level] = below[root]
                    if measure >= 0:
                        below[root], bucket[measure] = bucket[measure], root
        return 0

    cdef void drop_spent_edges(self) noexcept nogil:
        cdef i32 node, edge, count = 0, blue
        for node in range(self.pool.nodes):
            self.first[node], blue = count, 0
            for edge in range(self.pool.first[node], self.pool.first[node + 1]):
                self.live[count], self.heads[count] = edge, self.pool.termination[edge]
                blue += (self.trails.left[edge] > 0) & (self.heads[count] < node)
                count += self.trails.left[edge] > 0
            self.first_red[node] = self.first[node] + blue
        self.first[self.pool.nodes] = count
        self.scanned += self.pool.edges

    cdef i32 least_from(self, i32 root, Goal goal) noexcept nogil:
        """Put the root's least chain in self.chain and return its measure, or -1 if it has none."""
        self.search += 1
        self.queue[0], self.seen[root], self.reached, self.scanned = root, self.search, 1, 1
        if goal == VALID_CLOSED:
            return self.length if self.close_by_red(root, 0) else -1
        if goal == LEAST_BLUE:
            return self.least_blue(root)
        return self.length if self.reach_surplus(root, goal == TIGHT_DESCENDING) else -1

    cdef bint close_by_red(self, i32 root, i32 entry) noexcept nogil:
        """Follow red edges from the queue's entries until some node has an edge back to the root."""
        cdef i32 node, back, checked = entry
        while entry < self.reached:
            while checked < self.reached:
                back = find_edge(self.pool, self.queue[checked], root)
                if back >= 0 and self.trails.left[back]:
                    self.trace(checked)
                    self.chain[self.length] = back
                    self.length += 1
                    return True
                checked += 1
            node = self.queue[entry]
            self.visit(entry, self.first_red[node], self.first[node + 1], 0, self.pool.nodes)
            entry += 1
        return False

    cdef i32 least_blue(self, i32 root) noexcept nogil:
        cdef i32 begin = 0, end, entry, node, blue = 1
        while begin < self.reached:
            if self.close_by_red(root, begin):
                return blue
            end = self.reached
            for entry in range(begin, end):
                node = self.queue[entry]
                self.visit(entry, self.first[node], self.first_red[node], root, node)
            begin, blue = end, blue + 1
        return -1

    cdef bint reach_surplus(self, i32 root, bint descending) noexcept nogil:
        """Follow edges that stop short of the root until some node has a surplus."""
        cdef i32 entry = 0, node, nodes = self.pool.nodes
        while entry < self.reached and self.trails.surplus[root] < 0:
            node = self.queue[entry]
            if self.trails.surplus[node] > 0 and (node < root or not descending):
                self.trace(entry)
                return True
            self.visit(entry, self.first_red[node], self.first[node + 1], 0, root if node < root else nodes)
            if node >= root:
                self.visit(entry, self.first[node], self.first_red[node], 0, root)
            entry += 1
        return False

    cdef inline void visit(self, i32 entry, i32 begin, i32 end, i32 low, i32 high) noexcept nogil:
        """Queue the new nodes in low:high that these live edges lead to."""
        cdef i32 k, head, reached = self.reached, search = self.search
        for k in range(begin, end):
            head = self.heads[k]
            if (self.seen[head] != search) & (low <= head) & (head < high) and self.trails.left[self.live[k]]:
                self.queue[reached], self.parent[reached], self.via[reached] = head, entry, self.live[k]
                self.seen[head] = search
                reached += 1
        self.reached = reached
        self.scanned += end - begin + 4

    cdef void trace(self, i32 last) noexcept nogil:
        cdef i32 entry = last, k
        self.length = 0
        while entry:
            entry, self.length = self.parent[entry], self.length + 1
        for k in range(self.length - 1, -1, -1):
            self.chain[k], last = self.via[last], self.parent[last]

    cdef void take_chain(self) noexcept nogil:
        self.trails.add(&self.chain[0], self.length, self.trails.most_copies(&self.chain[0], self.length))
