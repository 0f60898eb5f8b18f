"""Phases 4.1 to 4.3: chains of any length, the least first.

The least chain from a root only grows as arcs are taken. So each root waits in the bucket of its last
known measure, and is searched again only when no lower bucket is left.
"""

cimport cython

from ringfast._engine.budget cimport Meter, charge
from ringfast._lightpaths.trails.pool cimport ArcPool, Trails, find_edge
from ringfast._support.containers cimport filled, ints, zeros
from ringfast._support.types cimport i32


cdef enum Goal:
    VALID_CLOSED
    TIGHT_DESCENDING
    TIGHT
    LEAST_BLUE


def take_valid_closed(Trails trails not None, Meter meter not None):
    """Phase 4.1: valid closed chains, fewest arcs first."""
    ChainFinder(trails, meter, VALID_CLOSED).take_all()


def take_tight_valid(Trails trails not None, Meter meter not None):
    """Phase 4.2: tight valid chains. Those with a blue arc go first, since only they save an ADM."""
    ChainFinder(trails, meter, TIGHT_DESCENDING).take_all()
    ChainFinder(trails, meter, TIGHT).take_all()


def take_least_blue(Trails trails not None, Meter meter not None):
    """Phase 4.3: closed chains, least blue number first."""
    ChainFinder(trails, meter, LEAST_BLUE).take_all()


@cython.final
cdef class ChainFinder:
    """Breadth-first search from a root. A closed chain is sought only from its lowest node."""

    cdef Trails trails
    cdef ArcPool pool
    cdef Meter meter
    cdef Goal goal
    cdef i32[::1] live, heads, first, first_red  # the pool's edges and their ends, without the spent ones
    cdef i32[::1] seen  # for each node, the last search to reach it
    cdef i32[::1] queue, parent, via  # nodes reached, with the entry and the edge that led to each
    cdef i32[::1] chain
    cdef i32 search, reached, scanned, level, next_level
    cdef bint took

    def __init__(self, Trails trails, Meter meter, Goal goal):
        self.trails, self.pool, self.meter, self.goal = trails, trails.pool, meter, goal
        cdef i32 nodes = self.pool.nodes
        self.live, self.heads = ints(self.pool.edges), ints(self.pool.edges)
        self.first, self.first_red, self.seen = ints(nodes + 1), ints(nodes), zeros(nodes)
        self.queue, self.parent, self.via, self.chain = ints(nodes), ints(nodes), ints(nodes), ints(nodes)

    cdef int take_all(self) except -1:
        cdef i32 nodes = self.pool.nodes, level, root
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
                    self.search_from(root, level)
                    if not self.took:
                        bucket[level] = below[root]
                        if self.next_level >= 0:
                            below[root], bucket[self.next_level] = bucket[self.next_level], root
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

    cdef void search_from(self, i32 root, i32 level) noexcept nogil:
        """Take chains whose measure is the level, until one of a greater measure turns up."""
        self.search += 1
        self.queue[0], self.seen[root], self.reached, self.scanned = root, self.search, 1, 1
        self.level, self.next_level, self.took = level, -1, False
        if self.goal == VALID_CLOSED:
            self.close_by_red(root, 0, 0)
        elif self.goal == LEAST_BLUE:
            self.close_lap_by_lap(root)
        else:
            self.reach_surplus(root)

    cdef bint close_by_red(self, i32 root, i32 entry, i32 blue) noexcept nogil:
        """Follow red edges from the queue's entries, looking for edges back to the root."""
        cdef i32 node, back, checked = entry
        while entry < self.reached:
            while checked < self.reached:
                back = find_edge(self.pool, self.queue[checked], root)
                if back >= 0 and self.trails.left[back] and self.ends_search(checked, back, blue):
                    return True
                checked += 1
            node = self.queue[entry]
            self.visit(entry, self.first_red[node], self.first[node + 1], 0, self.pool.nodes)
            entry += 1
        return False

    cdef void close_lap_by_lap(self, i32 root) noexcept nogil:
        cdef i32 begin = 0, end, entry, node, blue = 1
        while begin < self.reached and not self.close_by_red(root, begin, blue):
            if self.took:
                return
            end = self.reached
            for entry in range(begin, end):
                node = self.queue[entry]
                self.visit(entry, self.first[node], self.first_red[node], root, node)
            begin, blue = end, blue + 1

    cdef void reach_surplus(self, i32 root) noexcept nogil:
        """Follow edges that stop short of the root, looking for nodes with a surplus."""
        cdef i32 entry = 0, checked = 0, node, nodes = self.pool.nodes
        while entry < self.reached and self.trails.surplus[root] < 0:
            while checked < self.reached:
                node = self.queue[checked]
                if self.trails.surplus[node] > 0 and (node < root or self.goal == TIGHT):
                    if self.ends_search(checked, -1, 0):
                        return
                checked += 1
            node = self.queue[entry]
            self.visit(entry, self.first_red[node], self.first[node + 1], 0, root if node < root else nodes)
            if node >= root:
                self.visit(entry, self.first[node], self.first_red[node], 0, root)
            entry += 1

    cdef bint ends_search(self, i32 last, i32 back, i32 blue) noexcept nogil:
        """Deal with the chain to an entry and on by any edge back. Its measure is blue, or else its arcs."""
        cdef i32 length = self.trace(last), measure, copies
        self.chain[length] = back
        length += back >= 0
        measure = blue if blue else length
        if measure > self.level:
            self.next_level = measure
            return True
        copies = self.trails.most_copies(&self.chain[0], length)  # none, if this search has spent an edge
        if copies > 0:
            self.trails.add(&self.chain[0], length, copies)
            self.took = True
        self.scanned += 4 * length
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

    cdef i32 trace(self, i32 last) noexcept nogil:
        """Put the edges from the root to an entry in self.chain, and return how many."""
        cdef i32 entry = last, length = 0, k
        while entry:
            entry, length = self.parent[entry], length + 1
        for k in range(length - 1, -1, -1):
            self.chain[k], last = self.via[last], self.parent[last]
        return length
