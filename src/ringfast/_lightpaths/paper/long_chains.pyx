"""Phases 4.1 to 4.3: chains of any length, those of least *measure* (arcs, or blue arcs) first.

Each chain has a *root*: its origin if it is tight, its lowest node if it is closed. The least measure at a
root only grows as arcs are taken. So each root waits at a *level*, a lower bound on that measure, and the
levels are worked off in order. A search from a root takes all its chains of that level, or raises its bound.

No near-linear way to find even one shortest cycle is known, so a meter may stop these phases. Each returns
whether it ran to its end. What it took until then is what it would have taken first anyway.
"""

cimport cython
from libc.stdint cimport INT32_MAX

from ringfast._engine.budget cimport Meter, charge
from ringfast._lightpaths.trails.pool cimport ArcPool, Trails
from ringfast._support.containers cimport Arena, OrderedSet, filled, ints, zeros
from ringfast._support.types cimport i32, i64


cdef enum:
    NONE = -1
    NEVER = 1 << 30  # the measure where there is no chain, with room to add to it
    ROOT = 1  # the first entry of a front; 0 marks a node with no entry

cdef enum Colour:
    RED
    BLUE

cdef enum:
    # Past its level, a search goes on until its work has grown so many times. Stopping at once would
    # walk a long path once for each of its arcs; never stopping would put off the short chains.
    LOOK_AHEAD = 3
    # Where there are good bounds on the rest of a chain, a search leaves out the nodes that put it past
    # its level by more than one part in so many. With no margin, long chains would rise an arc a search.
    MARGIN = 8
    SHORT_SHARE = 4  # spans give such bounds if none is over one part in so many of the ring
    FEW_SPANS = 16  # with no more distinct spans, all their sums cost about as much as setting up
    # A search first follows only so many edges from each node, then ever more. A chain through a hub
    # thus seldom costs all the hub's edges.
    FIRST_WIDTH = 64
    WIDENING = 8
    SURVEY_PERIOD = 8  # Phase 4.2 renews its bounds after searches that cost so many times as much

cdef enum:  # the meter's charges, in proportion to the time that each takes; an edge looked at costs 1
    SEARCH_STEPS = 20
    NODE_STEPS = 6
    SPREAD_STEPS = 4 * NODE_STEPS  # a guess at what red edges will reach from a node
    WAY_STEPS = 2
    TRACE_STEPS = 4  # for each edge of a chain
    DROP_STEPS = 8
    SET_UP_STEPS = 6  # for each node and edge
    CACHED_NODES = 30_000  # on a larger ring most steps miss the cache, and all count double


def take_valid_closed(Trails trails not None, Meter meter not None):
    """Phase 4.1: valid closed chains, fewest arcs first."""
    return not stops_at_set_up(trails, meter) and ValidClosedFinder(trails, meter).take_by_level()


def take_tight_valid(Trails trails not None, Meter meter not None):
    """Phase 4.2: tight valid chains, fewest arcs first. But descending ones lead: only they save an ADM."""
    for descending in (True, False):
        if stops_at_set_up(trails, meter) or not TightFinder(trails, meter, descending).take_by_level():
            return False
    return True


def take_least_blue(Trails trails not None, Meter meter not None):
    """Phase 4.3: closed chains, least blue number first. The valid ones are those with one blue arc."""
    if not trails.no_valid_closed:
        if stops_at_set_up(trails, meter) or not ValidClosedFinder(trails, meter).take_in_any_order():
            return False
    return not stops_at_set_up(trails, meter) and LeastBlueFinder(trails, meter).take_by_level()


cdef inline i64 step_weight(ArcPool pool) noexcept nogil:
    return 1 + (pool.nodes > CACHED_NODES)


cdef bint stops_at_set_up(Trails trails, Meter meter) except -1:
    cdef ArcPool pool = trails.pool
    return charge(meter, step_weight(pool) * SET_UP_STEPS * (pool.nodes + pool.edges))


# The edges that are left.

cdef struct Slots:
    i32 begin
    i32 end


cdef struct Fan:  # a node's edges in one direction
    Slots[2] by_colour


@cython.final
cdef class EdgeLists:
    """Edges listed at one of their ends, the *near* one, and by colour. Any can be removed at once."""

    cdef Fan* fans
    cdef i32[::1] far_end, edge  # in each slot
    cdef i32[::1] slot  # of each edge, or NONE
    cdef const i32[::1] near, far  # the ends of each edge

    cdef inline Slots slots(self, i32 node, Colour colour) noexcept nogil:
        return self.fans[node].by_colour[<i32>colour]

    cdef inline i32 degree(self, i32 node, Colour colour) noexcept nogil:
        return self.slots(node, colour).end - self.slots(node, colour).begin

    cdef inline bint is_bare(self, i32 node) noexcept nogil:
        return not (self.degree(node, RED) or self.degree(node, BLUE))

    cdef inline void append(self, i32 edge, Colour colour) noexcept nogil:
        cdef Slots* slots = &self.fans[self.near[edge]].by_colour[<i32>colour]
        self.edge[slots.end], self.far_end[slots.end], self.slot[edge] = edge, self.far[edge], slots.end
        slots.end += 1

    cdef inline void remove(self, i32 edge, Colour colour) noexcept nogil:
        cdef Slots* slots = &self.fans[self.near[edge]].by_colour[<i32>colour]
        cdef i32 hole = self.slot[edge], moved = self.edge[slots.begin]
        self.edge[hole], self.far_end[hole], self.slot[moved] = moved, self.far_end[slots.begin], hole
        self.slot[edge] = NONE
        slots.begin += 1


cdef EdgeLists list_edges(Trails trails, Arena arena, bint backward, bint with_blue):
    cdef ArcPool pool = trails.pool
    cdef EdgeLists lists = EdgeLists()
    cdef i32 node, edge, colour, size, count = 0
    cdef Slots* slots
    lists.near = pool.termination if backward else pool.origin
    lists.far = pool.origin if backward else pool.termination
    lists.far_end, lists.edge, lists.slot = ints(pool.edges), ints(pool.edges), filled(pool.edges, NONE)
    lists.fans = <Fan*>arena.take(pool.nodes, sizeof(Fan))
    with nogil:
        for node in range(pool.nodes):
            lists.fans[node].by_colour[<i32>RED].end = lists.fans[node].by_colour[<i32>BLUE].end = 0
        for edge in range(pool.edges):
            lists.fans[lists.near[edge]].by_colour[<i32>colour_of(pool, edge)].end += trails.left[edge] > 0
        for node in range(pool.nodes):
            for colour in range(2):
                slots = &lists.fans[node].by_colour[colour]
                size, slots.begin, slots.end = slots.end, count, count
                count += size
        for edge in range(pool.edges):
            if trails.left[edge] and (with_blue or colour_of(pool, edge) == RED):
                lists.append(edge, colour_of(pool, edge))
    return lists


cdef inline Colour colour_of(ArcPool pool, i32 edge) noexcept nogil:
    return <Colour>(pool.termination[edge] < pool.origin[edge])


@cython.final
cdef class Remainder:
    """The edges that may yet lie on a chain: not spent, and not into a dead end or out of one."""

    cdef Trails trails
    cdef EdgeLists out, into
    cdef bint tight  # chains may start at a negative surplus and end at a positive one
    cdef i32[::1] is_dead, dying  # of each node; and a stack of the dead that still have edges
    cdef i32 dying_count
    cdef i64 steps

    def __init__(self, Trails trails, Arena arena, bint tight, bint with_blue):
        cdef i32 node
        self.trails, self.tight = trails, tight
        self.out = list_edges(trails, arena, backward=False, with_blue=with_blue)
        self.into = list_edges(trails, arena, backward=True, with_blue=with_blue)
        self.is_dead, self.dying = zeros(trails.pool.nodes), ints(trails.pool.nodes)
        with nogil:
            for node in range(trails.pool.nodes):
                self.examine(node)
            self.prune()

    cdef void drop_spent(self, i32 since) noexcept nogil:
        """Catch up with the trails from this one on."""
        cdef i32 step, edge
        for step in range(self.trails.first[since], self.trails.first[self.trails.count]):
            edge = self.trails.steps[step]
            if not self.trails.left[edge] and self.out.slot[edge] != NONE:
                self.drop(edge)
            elif self.tight:  # a surplus may be spent
                self.examine(self.out.near[edge])
                self.examine(self.out.far[edge])
        self.prune()

    cdef void drop(self, i32 edge) noexcept nogil:
        self.out.remove(edge, colour_of(self.trails.pool, edge))
        self.into.remove(edge, colour_of(self.trails.pool, edge))
        self.examine(self.out.near[edge])
        self.examine(self.out.far[edge])
        self.steps += DROP_STEPS

    cdef inline void examine(self, i32 node) noexcept nogil:
        cdef i32 surplus = self.trails.surplus[node] if self.tight else 0
        if (surplus <= 0 and self.out.is_bare(node)) or (surplus >= 0 and self.into.is_bare(node)):
            if not self.is_dead[node]:
                self.is_dead[node], self.dying[self.dying_count] = True, node
                self.dying_count += 1

    cdef void prune(self) noexcept nogil:
        cdef i32 node, colour
        while self.dying_count:
            self.dying_count -= 1
            node = self.dying[self.dying_count]
            for colour in range(2):
                self.drop_all(self.out, &self.out.fans[node].by_colour[colour])
                self.drop_all(self.into, &self.into.fans[node].by_colour[colour])

    cdef inline void drop_all(self, EdgeLists lists, const Slots* slots) noexcept nogil:
        while slots.begin < slots.end:
            self.drop(lists.edge[slots.begin])


# What a search has reached.

cdef struct Entry:
    i32 node
    i32 arcs  # to the root, by its first way
    i32 way  # the first of its ways that may still lead to the root, or NONE


cdef struct Way:  # an edge by which an entry is reached at its least measure
    i32 slot
    i32 source  # the entry at the edge's near end
    i32 next


@cython.final
cdef class Front:
    """The nodes reached from a root in one direction, a *layer* for each measure.

    It keeps every least way to each, so that one search can take all the chains of a level.
    """

    cdef Trails trails
    cdef EdgeLists lists
    cdef i32[::1] marks  # for each node: its entry times the sign of the front that has it, or 0
    cdef i32 sign
    cdef Entry* entries
    cdef Way* ways
    cdef i32 layer, reached, way_count  # the last layer is entries[layer:reached]
    cdef i32 lowest, highest  # of its nodes
    cdef i64 steps, next_steps  # so far, and for the edges out of that layer
    cdef i32[::1] path, passed  # the edges and entries of the last trace

    def __init__(self, Trails trails, Arena arena, EdgeLists lists, i32[::1] marks, i32 sign):
        self.trails, self.lists, self.marks, self.sign = trails, lists, marks, sign
        self.entries = <Entry*>arena.take(ROOT + trails.pool.nodes, sizeof(Entry))
        self.ways = <Way*>arena.take(trails.pool.edges, sizeof(Way))
        self.path, self.passed = ints(trails.pool.nodes), ints(trails.pool.nodes)

    cdef inline void start(self, i32 root) noexcept nogil:
        self.entries[ROOT] = Entry(node=root, arcs=0, way=0)
        self.layer, self.reached, self.way_count, self.steps = ROOT, ROOT + 1, 0, 0

    cdef inline void unmark(self) noexcept nogil:
        cdef i32 entry
        for entry in range(ROOT + 1, self.reached):
            self.marks[self.entries[entry].node] = 0

    cdef inline bint reach(self, i32 source, i32 slot, i32 node) noexcept nogil:
        """Follow an edge into the last layer. Return False if it leads to a node of the other front."""
        cdef i32 entry = self.marks[node] * self.sign, way = self.way_count, first
        if not entry:
            self.marks[node] = self.reached * self.sign
            self.entries[self.reached] = Entry(node=node, arcs=self.entries[source].arcs + 1, way=way)
            self.ways[way] = Way(slot=slot, source=source, next=NONE)
            self.reached += 1
            self.way_count += 1
        elif entry >= self.layer:
            first = self.entries[entry].way  # stays first, since it has the fewest arcs
            self.ways[way] = Way(slot=slot, source=source, next=self.ways[first].next)
            self.ways[first].next = way
            self.way_count += 1
        return entry >= 0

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

    cdef inline i32 first_open_way(self, i32 entry) noexcept nogil:
        cdef i32 way = self.entries[entry].way
        while way != NONE:
            if self.entries[self.ways[way].source].way != NONE:
                if self.trails.left[self.lists.edge[self.ways[way].slot]]:
                    break
            way = self.ways[way].next
        self.entries[entry].way = way
        return way


# The levels.

cdef class ChainFinder:
    """Works off the levels. A subclass says how to search."""

    cdef Trails trails
    cdef Meter meter
    cdef Arena arena
    cdef Remainder remainder
    cdef Front forward, backward
    cdef i32 nodes
    cdef i32[::1] chain
    cdef i64 steps  # not yet charged

    # The search under way.
    cdef i32 root, level, measure, width
    cdef bint met  # a chain of this measure turned up
    cdef bint narrowed  # the width left out some edge, so the search proves nothing
    cdef i64 allowance  # of steps, once it is past its level
    cdef i32 horizon, beyond  # it may leave out chains past the horizon; those measure at least beyond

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

    cdef inline Slots slots_to_follow(self, Front front, i32 node, Colour colour) noexcept nogil:
        cdef Slots slots = front.lists.slots(node, colour)
        if slots.end - slots.begin > self.width:
            slots.end, self.narrowed = slots.begin + self.width, True
        front.steps += NODE_STEPS + slots.end - slots.begin
        return slots

    cdef inline bint may_go_on(self, i64 next_steps) noexcept nogil:
        """Whether to look for chains of self.measure, at this cost."""
        cdef i64 steps = SEARCH_STEPS + self.forward.steps + self.backward.steps
        if self.measure <= self.level:
            return True
        if self.measure >= self.beyond:
            return False
        self.allowance = self.allowance or LOOK_AHEAD * steps
        return not self.narrowed and steps + next_steps <= self.allowance

    cdef inline i32 bound_once_met(self) noexcept nogil:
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


# Phases 4.1 and 4.3.

cdef struct Meeting:  # an edge from the forward front to the backward one
    i32 before
    i32 edge
    i32 after
    i32 next


cdef class ClosedFinder(ChainFinder):
    """A closed chain leaves its root by a red edge and returns by a blue one. It is sought from both."""

    cdef Meeting* meetings
    cdef i32[::1] first_meeting, last_meeting  # a queue for each number of arcs
    cdef i32 meeting_count, most_arcs

    def __init__(self, Trails trails, Meter meter):
        ChainFinder.__init__(self, trails, meter)
        self.meetings = <Meeting*>self.arena.take(trails.pool.edges, sizeof(Meeting))
        self.first_meeting, self.last_meeting = filled(self.nodes, NONE), ints(self.nodes)

    cdef inline bint may_be_root(self, i32 node) noexcept nogil:
        return self.remainder.out.degree(node, RED) and self.remainder.into.degree(node, BLUE)

    cdef inline bint forward_is_cheaper(self) noexcept nogil:
        return self.forward.steps + self.forward.next_steps <= self.backward.steps + self.backward.next_steps

    cdef void add_layer(self, Front front, Colour colour, i32 low, i32 high) noexcept nogil:
        """Follow the last layer's edges of one colour, to the nodes strictly between low and high."""
        cdef i32 entry, begin = front.layer
        front.layer = front.reached
        for entry in range(begin, front.layer):
            self.follow(front, entry, colour, low, high)
            if self.met and self.measure > self.level:
                return

    cdef inline void follow(self, Front front, i32 entry, Colour colour, i32 low, i32 high) noexcept nogil:
        cdef Slots slots = self.slots_to_follow(front, front.entries[entry].node, colour)
        cdef i32 slot, node
        for slot in range(slots.begin, slots.end):
            node = front.lists.far_end[slot]
            if (low < node) & (node < high) and not front.reach(entry, slot, node):
                self.meet(front, entry, front.lists.edge[slot], -front.sign * front.marks[node])

    cdef void meet(self, Front front, i32 entry, i32 edge, i32 other_entry) noexcept nogil:
        self.met = True
        if self.measure > self.level:
            return
        cdef i32 before = entry if front.sign > 0 else other_entry
        cdef i32 after = other_entry if front.sign > 0 else entry
        cdef i32 arcs = self.forward.entries[before].arcs + self.backward.entries[after].arcs
        self.meetings[self.meeting_count] = Meeting(before=before, edge=edge, after=after, next=NONE)
        if self.first_meeting[arcs] == NONE:
            self.first_meeting[arcs] = self.meeting_count
        else:
            self.meetings[self.last_meeting[arcs]].next = self.meeting_count
        self.last_meeting[arcs], self.most_arcs = self.meeting_count, max(self.most_arcs, arcs)
        self.meeting_count += 1

    cdef i32 take_meetings(self) noexcept nogil:
        """End a search that met. Chains of fewer arcs go first, as they leave more for the others."""
        cdef i32 arcs
        cdef Meeting meeting
        for arcs in range(self.most_arcs + 1):
            while self.first_meeting[arcs] != NONE:
                meeting = self.meetings[self.first_meeting[arcs]]
                self.first_meeting[arcs] = meeting.next
                self.take_through(meeting.before, meeting.edge, meeting.after)
        self.steps += TRACE_STEPS * <i64>self.meeting_count
        self.meeting_count = self.most_arcs = 0
        return self.bound_once_met()


@cython.final
cdef class ValidClosedFinder(ClosedFinder):
    """All edges but the last are red, so the nodes rise. A layer is one arc."""

    cdef i32[::1] fewest_arcs  # a lower bound for each root
    cdef i32 longest  # span of a red edge

    def __init__(self, Trails trails, Meter meter):
        ClosedFinder.__init__(self, trails, meter)
        self.fewest_arcs = ints(self.nodes)
        cdef i32[::1] to_cover = zeros(self.nodes)
        with nogil:
            self.bound_by_paths()
            self.count_spans(to_cover)
            self.bound_by_spans(to_cover)

    cdef void bound_by_paths(self) noexcept nogil:
        """A chain is no shorter than the way to any blue edge."""
        cdef i32 node, slot, least
        cdef Slots red
        for node in range(self.nodes - 1, -1, -1):
            least = 0 if self.remainder.out.degree(node, BLUE) else NEVER
            red = self.remainder.out.slots(node, RED)
            for slot in range(red.begin, red.end):
                least = min(least, self.fewest_arcs[self.remainder.out.far_end[slot]])
            self.fewest_arcs[node] = least + 1

    cdef void count_spans(self, i32[::1] to_cover) noexcept nogil:
        """Bound the red edges whose spans add up to each number of links."""
        cdef i32[FEW_SPANS] spans
        cdef i32 edge, links, k, count = 0
        for edge in range(self.trails.pool.edges):
            links = self.remainder.out.far[edge] - self.remainder.out.near[edge]
            if links > 0 and self.remainder.out.slot[edge] != NONE and not to_cover[links]:
                to_cover[links], spans[count % FEW_SPANS] = 1, links
                count, self.longest = count + 1, max(self.longest, links)
        for links in range(1, self.nodes):
            to_cover[links] = NEVER if count <= FEW_SPANS else (links - 1) // self.longest + 1
            for k in range(count if count <= FEW_SPANS else 0):
                if spans[k] <= links:
                    to_cover[links] = min(to_cover[links], to_cover[links - spans[k]] + 1)

    cdef void bound_by_spans(self, const i32[::1] to_cover) noexcept nogil:
        """The red edges must cover what the blue one leaves. Where all nodes send alike, this is exact."""
        cdef i32 root, slot, least
        cdef Slots blue
        for root in range(self.nodes):
            least, blue = NEVER, self.remainder.into.slots(root, BLUE)
            for slot in range(blue.begin, blue.end):
                least = min(least, to_cover[self.remainder.into.far_end[slot] - root])
            self.fewest_arcs[root] = max(self.fewest_arcs[root], least + 1)

    cdef bint take_by_level(self) except -1:
        self.trails.no_valid_closed = ChainFinder.take_by_level(self)
        return self.trails.no_valid_closed

    cdef bint take_in_any_order(self) except -1:
        cdef i32 root
        with nogil:
            for root in range(self.nodes - 1, -1, -1):
                while self.raise_bound(root, self.nodes) <= self.nodes:
                    if self.must_stop():
                        return False
                if self.must_stop() and root:
                    return False
        self.trails.no_valid_closed = True
        return True

    cdef i32 least_measure(self, i32 root) noexcept nogil:
        return self.fewest_arcs[root] if self.may_be_root(root) else NEVER

    cdef i32 search(self) noexcept nogil:
        self.measure = 2
        self.add_layer(self.backward, BLUE, self.root, self.nodes)
        self.backward.weigh(RED, self.width)
        self.add_layer(self.forward, RED, self.root, self.backward.highest + 1)
        self.forward.weigh(RED, self.width)
        while not self.met:
            if self.forward.lowest >= self.backward.highest:
                return NEVER
            self.measure += 1
            if not (self.grow(self.forward) if self.forward_is_cheaper() else self.grow(self.backward)):
                return self.measure
        return self.take_meetings()

    cdef inline bint grow(self, Front front) noexcept nogil:
        """What is missing of a chain lies between the two last layers."""
        cdef i64 low = self.forward.lowest, high = self.backward.highest
        cdef i64 reach = <i64>self.longest * (self.horizon - self.measure)  # of the arcs yet to spare
        if not self.may_go_on(front.next_steps):
            return False
        if SHORT_SHARE * self.longest <= self.nodes and reach >= 0:
            if front.sign > 0 and self.backward.lowest - reach > low:
                low, self.beyond = self.backward.lowest - reach, self.horizon + 1
            elif front.sign < 0 and self.forward.highest + reach < high:
                high, self.beyond = self.forward.highest + reach, self.horizon + 1
        self.add_layer(front, RED, low - 1, high + 1)
        front.weigh(RED, self.width)
        return True


@cython.final
cdef class LeastBlueFinder(ClosedFinder):
    """A layer is one blue arc and any red ones beyond it. No valid closed chain may be left."""

    cdef i32 least_measure(self, i32 root) noexcept nogil:
        return 2 if self.may_be_root(root) else NEVER

    cdef i32 search(self) noexcept nogil:
        """Fronts can meet only across a blue edge. So a layer's red part waits until the next is needed."""
        cdef bint forward_grew = False
        self.measure = 1
        self.add_layer(self.backward, BLUE, self.root, self.nodes)
        self.spread_by_red(self.forward)
        while not self.met:
            self.measure += 1
            if not (self.complete(self.forward) if forward_grew else self.complete(self.backward)):
                return self.measure
            if not (self.met or (self.forward.next_steps and self.backward.next_steps)):
                return NEVER
            forward_grew = self.forward_is_cheaper()
            if not self.met and not (self.grow(self.forward) if forward_grew else self.grow(self.backward)):
                return self.measure
        return self.take_meetings()

    cdef inline bint complete(self, Front front) noexcept nogil:
        if not self.may_go_on(SPREAD_STEPS * <i64>(front.reached - front.layer)):
            return False
        self.spread_by_red(front)
        return True

    cdef inline bint grow(self, Front front) noexcept nogil:
        if not self.may_go_on(front.next_steps):
            return False
        self.add_layer(front, BLUE, self.root, self.nodes)
        return True

    cdef void spread_by_red(self, Front front) noexcept nogil:
        cdef i32 entry = front.layer
        while entry < front.reached:
            self.follow(front, entry, RED, self.root, self.nodes)
            entry += 1
        front.weigh(BLUE, self.width)


# Phase 4.2.

cdef struct Outlook:  # of the valid chains from a node to any positive surplus: lower bounds on
    i32 end  # their termination
    i32 arcs


cdef inline Outlook best_of(Outlook best, Outlook beyond_an_edge) noexcept nogil:
    return Outlook(end=min(best.end, beyond_an_edge.end), arcs=min(best.arcs, beyond_an_edge.arcs + 1))


@cython.final
cdef class TightFinder(ChainFinder):
    """Searches forward only, a layer an arc. Descending chains have one blue edge, and the others none."""

    cdef bint descending
    cdef Outlook* by_red
    cdef Outlook* by_one_blue
    cdef i64 next_survey  # on the meter

    def __init__(self, Trails trails, Meter meter, bint descending):
        ChainFinder.__init__(self, trails, meter, tight=True, with_blue=descending)
        self.descending = descending
        self.by_red = <Outlook*>self.arena.take(self.nodes, sizeof(Outlook))
        self.by_one_blue = <Outlook*>self.arena.take(self.nodes, sizeof(Outlook))

    cdef void survey(self) noexcept nogil:
        """Make the outlooks exact. They stay lower bounds as arcs are taken."""
        cdef Outlook none = Outlook(end=NEVER, arcs=NEVER), here
        cdef i64 steps = self.steps
        cdef i32 node
        for node in range(self.nodes - 1, -1, -1):
            here = Outlook(end=node, arcs=0)
            if self.trails.surplus[node] <= 0:
                here = self.look_beyond(node, RED, self.by_red, none)
            self.by_red[node] = here
        for node in range(self.nodes - 1 if self.descending else -1, -1, -1):
            here = self.look_beyond(node, BLUE, self.by_red, none)
            self.by_one_blue[node] = self.look_beyond(node, RED, self.by_one_blue, here)
        steps = step_weight(self.trails.pool) * (self.steps - steps + self.nodes)
        self.next_survey = self.meter.steps + (1 + SURVEY_PERIOD) * steps

    cdef inline Outlook look_beyond(
        self, i32 node, Colour colour, const Outlook* outlooks, Outlook best
    ) noexcept nogil:
        cdef Slots slots = self.remainder.out.slots(node, colour)
        cdef i32 slot
        for slot in range(slots.begin, slots.end):
            best = best_of(best, outlooks[self.remainder.out.far_end[slot]])
        self.steps += 1 + slots.end - slots.begin
        return best

    cdef inline i32 ceiling(self, i32 root) noexcept nogil:
        """The root's chains end below this node."""
        return root if self.descending else self.nodes

    cdef inline Outlook outlook(self, i32 root, i32 node) noexcept nogil:
        return self.by_one_blue[node] if node >= self.ceiling(root) else self.by_red[node]

    cdef i32 least_measure(self, i32 root) noexcept nogil:
        if self.trails.surplus[root] >= 0:
            return NEVER
        if self.meter.steps >= self.next_survey:
            self.survey()
        cdef Outlook outlook = self.outlook(root, root)
        return outlook.arcs if outlook.end < self.ceiling(root) else NEVER

    cdef i32 search(self) noexcept nogil:
        self.measure = 0
        while not self.met:
            if self.forward.layer == self.forward.reached:
                return NEVER
            self.measure += 1
            if not self.may_go_on(NODE_STEPS * <i64>(self.forward.reached - self.forward.layer)):
                return self.measure
            self.add_layer()
        return self.bound_once_met()

    cdef void add_layer(self) noexcept nogil:
        cdef i32 entry, node, begin = self.forward.layer, ceiling = self.ceiling(self.root)
        self.forward.layer = self.forward.reached
        for entry in range(begin, self.forward.layer):
            node = self.forward.entries[entry].node
            if node >= ceiling and self.follow(entry, BLUE, ceiling):
                return
            if self.follow(entry, RED, self.nodes if node >= ceiling else ceiling):
                return

    cdef inline bint is_promising(self, i32 node) noexcept nogil:
        cdef Outlook outlook = self.outlook(self.root, node)
        if outlook.end >= self.ceiling(self.root):
            return False
        if self.measure + outlook.arcs > self.horizon:
            self.beyond = min(self.beyond, self.measure + outlook.arcs)
            return False
        return True

    cdef inline bint follow(self, i32 entry, Colour colour, i32 high) noexcept nogil:
        """Follow an entry's edges of one colour to nodes below high. Return whether the search is over."""
        cdef Slots slots = self.slots_to_follow(self.forward, self.forward.entries[entry].node, colour)
        cdef i32 slot, node, ceiling = self.ceiling(self.root)
        for slot in range(slots.begin, slots.end):
            node = self.remainder.out.far_end[slot]
            if node >= high or not self.is_promising(node):
                continue
            if node >= ceiling or self.trails.surplus[node] <= 0:
                self.forward.reach(entry, slot, node)
                continue
            self.met = True
            if self.measure <= self.level:
                self.take_through(entry, self.remainder.out.edge[slot], ROOT)
            if self.measure > self.level or not self.trails.surplus[self.root]:
                return True
        return False
