"""Phases 4.1 and 4.3: closed chains, sought from both sides of their root at once."""

cimport cython

from ringfast.solver.engine.budget cimport Meter
from ringfast.solver.lightpaths.trails.pool cimport Trails
from ringfast._support.containers cimport filled, ints, zeros
from ringfast._support.types cimport i32, i64

from .levels cimport NEVER, NODE_STEPS, TRACE_STEPS, ChainFinder, Front, slots_to_follow, stops_at_set_up
from .remainder cimport BLUE, NONE, RED, Colour, Slots


cdef enum:
    SHORT_SHARE = 4  # spans bound the rest of a chain well if none is over one part in so many of the ring
    FEW_SPANS = 16  # with no more distinct spans, all their sums cost about as much as setting up
    SPREAD_STEPS = 4 * NODE_STEPS  # a guess at what red edges will reach from a node


def take_valid_closed(Trails trails not None, Meter meter not None):
    """Phase 4.1: valid closed chains, fewest arcs first."""
    return not stops_at_set_up(trails, meter) and ValidClosedFinder(trails, meter).take_by_level()


def take_least_blue(Trails trails not None, Meter meter not None):
    """Phase 4.3: closed chains, least blue number first. The valid ones are those with one blue arc."""
    if not trails.no_valid_closed:
        if stops_at_set_up(trails, meter) or not ValidClosedFinder(trails, meter).take_in_any_order():
            return False
    return not stops_at_set_up(trails, meter) and LeastBlueFinder(trails, meter).take_by_level()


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
        cdef Slots slots = slots_to_follow(self, front, front.entries[entry].node, colour)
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
