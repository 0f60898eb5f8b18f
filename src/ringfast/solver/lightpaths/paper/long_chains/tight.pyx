"""Phase 4.2: tight chains, sought forward from their origin."""

cimport cython

from ringfast.solver.engine.budget cimport Meter
from ringfast.solver.lightpaths.trails.pool cimport Trails
from ringfast._support.types cimport i32, i64

from .levels cimport NEVER, NODE_STEPS, ROOT, ChainFinder, slots_to_follow, step_weight, stops_at_set_up
from .remainder cimport BLUE, RED, Colour, Slots

cdef i64 SURVEY_PERIOD = 8  # the outlooks are renewed after searches that cost so many times as much


def take_tight_valid(Trails trails not None, Meter meter not None):
    """Phase 4.2: tight valid chains, fewest arcs first. But descending ones lead: only they save an ADM."""
    for descending in (True, False):
        if stops_at_set_up(trails, meter) or not TightFinder(trails, meter, descending).take_by_level():
            return False
    return True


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

    cdef void job(self) noexcept nogil:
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
            self.job()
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
        cdef Slots slots = slots_to_follow(self, self.forward, self.forward.entries[entry].node, colour)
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
