"""Working off the roots level by level, and taking the chains that a search has found."""

cimport cython
from libc.stdint cimport INT32_MAX

from ringfast.solver.engine.budget cimport charge
from ringfast._support.containers cimport OrderedSet, filled, ints, zeros


cdef enum:
    # Past its level, a search goes on until its work has grown so many times. Stopping at once would
    # walk a long path once for each of its arcs; never stopping would put off the short chains.
    LOOK_AHEAD = 3
    # Where there are good bounds on the rest of a chain, a search leaves out the nodes that put it past
    # its level by more than one part in so many. With no margin, long chains would rise an arc a search.
    MARGIN = 8
    # A search first follows only so many edges from each node, then ever more. A chain through a hub
    # thus seldom costs all the hub's edges.
    FIRST_WIDTH = 64
    WIDENING = 8


cdef bint stops_at_set_up(Trails trails, Meter meter) except -1:
    cdef ArcPool pool = trails.pool
    return charge(meter, step_weight(pool) * SET_UP_STEPS * (pool.nodes + pool.edges))


@cython.final
cdef class Front:
    """The nodes reached from a root in one direction, a *layer* for each measure.

    It keeps every least way to each, so that one search can take all the chains of a level.
    """

    def __init__(self, Trails trails, Arena arena, EdgeLists lists, i32[::1] marks, i32 sign):
        self.trails, self.lists, self.marks, self.sign = trails, lists, marks, sign
        self.entries = <Entry*>arena.take(ROOT + trails.pool.nodes, sizeof(Entry))
        self.ways = <Way*>arena.take(trails.pool.edges, sizeof(Way))
        self.path, self.passed = ints(trails.pool.nodes), ints(trails.pool.nodes)

    cdef void start(self, i32 root) noexcept nogil:
        self.entries[ROOT] = Entry(node=root, arcs=0, way=0)
        self.layer, self.reached, self.way_count, self.steps = ROOT, ROOT + 1, 0, 0

    cdef void unmark(self) noexcept nogil:
        cdef i32 entry
        for entry in range(ROOT + 1, self.reached):
            self.marks[self.entries[entry].node] = 0

    cdef void weigh(self, Colour colour, i32 width) noexcept nogil:
        """Find the last layer's extent, and what following its edges of one colour would cost."""
        cdef i32 entry, node, lowest = INT32_MAX, highest = NONE
        cdef i64 steps = 0
        for entry in range(self.layer, self.reached):
            node = self.entries[entry].node
            lowest, highest = min(lowest, node), max(highest, node)
            steps += NODE_STEPS + min(width, self.lists.degree(node, colour))
        self.lowest, self.highest, self.next_steps = lowest, highest, steps

    cdef i32 trace(self, i32 entry) noexcept nogil:
        """List unspent edges from an entry to the root in self.path. Return how many, or NONE."""
        cdef i32 length = 0, way
        while entry != ROOT:
            way = self.first_open_way(entry)
            self.steps += TRACE_STEPS
            if way != NONE:
                self.path[length], self.passed[length] = self.lists.edge[self.ways[way].slot], entry
                entry, length = self.ways[way].source, length + 1
            elif length:
                length -= 1
                entry = self.passed[length]
            else:
                return NONE
        return length

    cdef i32 first_open_way(self, i32 entry) noexcept nogil:
        cdef i32 way = self.entries[entry].way
        while way != NONE:
            if self.entries[self.ways[way].source].way != NONE:
                if self.trails.left[self.lists.edge[self.ways[way].slot]]:
                    break
            way = self.ways[way].next
        self.entries[entry].way = way
        return way


cdef class ChainFinder:
    """Works off the levels. A subclass says how to search."""

    def __init__(self, Trails trails, Meter meter, bint tight=False, bint with_blue=True):
        self.trails, self.meter, self.nodes, self.arena = trails, meter, trails.pool.nodes, Arena()
        self.remainder, self.chain = Remainder(trails, self.arena, tight, with_blue), ints(self.nodes)
        marks = zeros(self.nodes)
        self.forward = Front(trails, self.arena, self.remainder.out, marks, 1)
        self.backward = Front(trails, self.arena, self.remainder.into, marks, -1)

    cdef i32 least_measure(self, i32 root) noexcept nogil:
        """A lower bound that costs no search."""
        return NEVER

    cdef i32 search(self) noexcept nogil:
        """Take the root's chains of its level, and return a lower bound on the measure of the rest."""
        return NEVER

    cdef bint take_by_level(self) except -1:
        """Within a level the highest root goes first. It has the fewest nodes to choose from."""
        cdef i32[::1] waiting = filled(self.nodes + 1, NONE), below = ints(self.nodes)  # a stack a level
        cdef OrderedSet due = OrderedSet(self.nodes)
        cdef i32 level, root, bound
        with nogil:
            for root in range(self.nodes):
                below[root], waiting[0] = waiting[0], root
            for level in range(self.nodes + 1):
                while waiting[level] != NONE:
                    due.add(waiting[level])
                    waiting[level] = below[waiting[level]]
                while due.last() != NONE:
                    if self.must_stop():
                        return False
                    root = due.last()
                    due.remove(root)
                    bound = self.raise_bound(root, level)
                    if bound <= self.nodes:
                        below[root], waiting[bound] = waiting[bound], root
            self.must_stop()
        return True

    cdef int must_stop(self) except -1 nogil:
        cdef i64 steps = self.steps + self.remainder.steps
        self.steps = self.remainder.steps = 0
        return charge(self.meter, step_weight(self.trails.pool) * steps)

    cdef i32 raise_bound(self, i32 root, i32 level) noexcept nogil:
        """Search ever wider, until the root has no chain of this level."""
        cdef i32 bound, taken
        self.root, self.level, self.width = root, level, FIRST_WIDTH
        while True:
            bound, taken = self.least_measure(root), self.trails.count
            if bound > level:
                return bound
            self.met, self.narrowed, self.allowance = False, False, 0
            self.horizon, self.beyond = level + level // MARGIN, NEVER
            self.forward.start(root)
            self.backward.start(root)
            bound = self.search()
            bound = min(bound, self.beyond)
            self.forward.unmark()
            self.backward.unmark()
            self.steps += SEARCH_STEPS + self.forward.steps + self.backward.steps
            self.steps += WAY_STEPS * (<i64>self.forward.way_count + self.backward.way_count)
            self.remainder.drop_spent(taken)
            if not self.narrowed:
                return bound
            self.width = min(<i64>self.width * WIDENING, self.nodes)

    cdef bint may_go_on(self, i64 next_steps) noexcept nogil:
        """Whether to look for chains of self.measure, at this cost."""
        cdef i64 steps = SEARCH_STEPS + self.forward.steps + self.backward.steps
        if self.measure <= self.level:
            return True
        if self.measure >= self.beyond:
            return False
        self.allowance = self.allowance or LOOK_AHEAD * steps
        return not self.narrowed and steps + next_steps <= self.allowance

    cdef i32 bound_once_met(self) noexcept nogil:
        return self.measure + (self.measure <= self.level)

    cdef void take_through(self, i32 before, i32 edge, i32 after) noexcept nogil:
        """Take chains by way of a forward entry, an edge and a backward entry, while there are any."""
        cdef i32 head, tail, k, copies
        while self.trails.left[edge] and self.backward.entries[after].way != NONE:
            head = self.forward.trace(before)
            tail = NONE if head == NONE else self.backward.trace(after)
            if tail == NONE:
                return
            for k in range(head):
                self.chain[k] = self.forward.path[head - 1 - k]
            self.chain[head] = edge
            for k in range(tail):
                self.chain[head + 1 + k] = self.backward.path[k]
            copies = self.trails.most_copies(&self.chain[0], head + 1 + tail)
            if copies <= 0:  # a surplus is spent
                return
            self.trails.add(&self.chain[0], head + 1 + tail, copies)
