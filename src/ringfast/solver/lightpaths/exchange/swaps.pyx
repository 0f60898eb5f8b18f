"""Trail exchange: two loops that share two nodes swap the stretches between them.

It needs no prices and O(n + m) memory, and serves all four variants, as only the cost of a loop differs
between them. It starts from join_trails, which joins trails end to end until every open one is tight.
"""

cimport cython
from libc.math cimport exp
from libc.string cimport memcpy

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast.solver.lightpaths.trails.pool cimport ArcPool
from ringfast._support.buckets cimport group_by
from ringfast._support.checks cimport CHECKED, expect
from ringfast._support.containers cimport copied, filled, ints, zeros
from ringfast._support.dice cimport below, chance, roll
from ringfast._support.types cimport i32, i64, u64

from .loops cimport Cost, Loops, cheaper, minus, no_cost, plus

import numpy as np

from .loops import pieces_of


cdef double FOCUS = 0.8  # the share of moves that start from a costly loop, as only those can save
cdef double IDLE_MERGES = 0.2  # the chance of trying to merge with a loop that is not costly: it seldom pays
cdef double HOPELESS = 20  # temperatures: a greater rise is taken once in 500 million, so no die is cast

cdef enum:  # partners tried for one visit: the larger the ring, the fewer share a second node with it
    FEWEST_PARTNERS = 2
    NODES_PER_PARTNER = 16
    MOST_PARTNERS = 12

cdef enum:  # the meter's charges, in proportion to the time that each takes
    DRAW_STEPS = 10
    MARK_STEPS = 3  # for each visit of the loop drawn
    PARTNER_STEPS = 6
    COMPARE_STEPS = 2  # for each visit of a partner's loop
    PROPOSAL_STEPS = 30
    WHOLE_STEPS = 6  # for each visit of a proposal whose loops stay in one piece
    CUT_STEPS = 10  # and of one whose loops may be cut
    ADOPT_STEPS = 30
    COPIES_PER_STEP = 8  # visits saved with the best state
    SHORT_VISITS = 64  # so many visits of a proposal that is dropped unweighed are in the other charges
    LONG_MOVE_STEPS = 500_000  # past this a move tries no more partners, so that the meter can look


@cython.final
cdef class Exchange:
    cdef Loops loops
    cdef u64 dice
    cdef bint free, breakable
    cdef double temperature, link_weight
    cdef i64 steps
    cdef i32 partners
    cdef i32[::1] first_at, visits_at  # the visits to each node
    cdef i32[::1] one, other, mixed  # the two loops in hand, each from its visit to a shared node
    cdef i32 one_size, other_size
    cdef i32[::1] place  # of each node in one, or 0
    cdef Cost best
    cdef i32[::1] best_after, best_head
    cdef bint saved  # the best is in those arrays; else it is the current state

    def __init__(self, i32 nodes, i32[::1] node, const i32[::1] bounds, bint split, bint free, u64 seed):
        cdef i32 visits = node.shape[0]
        self.loops, self.dice = Loops(nodes, node, bounds, split, free), seed
        self.free, self.breakable, self.best = free, free or not split, self.loops.total
        self.partners = min(<i32>MOST_PARTNERS, FEWEST_PARTNERS + nodes // NODES_PER_PARTNER)
        self.first_at, self.visits_at, self.place = ints(nodes + 3), ints(visits), filled(nodes + 1, 0)
        self.one, self.other, self.mixed = ints(visits), ints(visits), ints(visits)
        self.best_after, self.best_head = ints(visits), ints(visits)
        if visits:
            group_by(&node[0], NULL, visits, nodes + 1, &self.first_at[0], &self.visits_at[0])

    def pieces(self):
        """The best state as trails: each arc's origin and termination, and where each trail starts."""
        if self.saved:
            return pieces_of(self.loops, self.best_after, self.best_head)
        return pieces_of(self.loops, self.loops.after, self.loops.head)

    def run(self, Meter meter not None, i32 target, double temperature=0, double lap_weight=0):
        """Search until the cost is down to the target, or the meter stops.

        A move is judged by its ADMs, plus lap_weight for each lap of route. One that adds d is
        taken with chance exp(-d / temperature).
        """
        self.temperature, self.link_weight = temperature, lap_weight / self.loops.hub
        cdef bint stopped = charge(meter, 0)
        with nogil:
            while self.best.adms > target and self.loops.visits and not stopped:
                self.steps = DRAW_STEPS
                self.try_visit(self.draw_visit())
                stopped = charge(meter, self.steps)
            if CHECKED:
                self.recount_all()

    cdef i32 draw_visit(self) noexcept nogil:
        """Mostly from a loop that could gain. The others move too, so that its surroundings change."""
        if self.loops.costly.size and chance(&self.dice) < FOCUS:
            return self.loops.costly.members[below(&self.dice, self.loops.costly.size)]
        return below(&self.dice, self.loops.visits)

    cdef void try_visit(self, i32 visit) noexcept nogil:
        cdef i32 node = self.loops.node[visit], begin = self.first_at[node], k, partner, _
        cdef i32 count = self.first_at[node + 1] - begin
        if node == self.loops.hub or count == 1:
            return
        self.one_size = self.loops.follow(visit, &self.one[0])
        for k in range(1, self.one_size):
            self.place[self.loops.node[self.one[k]]] = k
        self.steps += MARK_STEPS * self.one_size
        for _ in range(min(self.partners, count - 1)):
            partner = self.visits_at[begin + below(&self.dice, count)]
            if (partner != visit and self.try_partner(partner)) or self.steps > LONG_MOVE_STEPS:
                break
        for k in range(1, self.one_size):
            self.place[self.loops.node[self.one[k]]] = 0

    cdef bint try_partner(self, i32 partner) noexcept nogil:
        """Return whether a move was made."""
        cdef i32 shared = 0, here = 0, there = 0, k, mirror, place
        if self.loops.head[partner] == self.loops.head[self.one[0]]:
            return self.try_parting(partner)
        self.other_size = self.loops.follow(partner, &self.other[0])
        self.steps += PARTNER_STEPS + COMPARE_STEPS * self.other_size
        if self.free and roll(&self.dice) & 1:
            for k in range(1, (self.other_size + 1) // 2):
                mirror = self.other_size - k
                self.other[k], self.other[mirror] = self.other[mirror], self.other[k]
        for k in range(1, self.other_size):
            place = self.place[self.loops.node[self.other[k]]]
            if place:
                shared += 1
                if shared == 1 or below(&self.dice, shared) == 0:
                    here, there = place, k
        if shared:
            return self.try_swap(here, there, True) or (self.breakable and self.try_swap(here, there, False))
        if self.breakable and self.is_worth_merging(partner):
            return self.try_swap(self.one_size, 0, False)
        return False

    cdef inline bint is_worth_merging(self, i32 partner) noexcept nogil:
        return self.loops.costly.place[partner] >= 0 or chance(&self.dice) < IDLE_MERGES

    cdef bint try_swap(self, i32 here, i32 there, bint simple) noexcept nogil:
        """Cross over at one[here] and other[there]. Crossing at the very ends merges the two."""
        cdef i32 size = here + self.other_size - there, total = self.one_size + self.other_size
        memcpy(&self.mixed[0], &self.one[0], here * sizeof(i32))
        memcpy(&self.mixed[here], &self.other[there], (size - here) * sizeof(i32))
        memcpy(&self.mixed[size], &self.other[0], there * sizeof(i32))
        memcpy(&self.mixed[size + there], &self.one[here], (self.one_size - here) * sizeof(i32))
        self.loops.draft(&self.mixed[0], size, simple)
        if size < total:
            self.loops.draft(&self.mixed[size], total - size, simple)
        if self.breakable and simple and self.loops.draft_count == 2:
            self.loops.draft_count = 0  # nothing repeats, so the second try is the same
            self.steps += CUT_STEPS * max(0, total - SHORT_VISITS)
            return False
        self.steps += PROPOSAL_STEPS + (CUT_STEPS if self.breakable else WHOLE_STEPS) * total
        return self.decide(self.loops.head[self.one[0]], self.loops.head[self.other[0]])

    cdef bint try_parting(self, i32 partner) noexcept nogil:
        """Split a loop between two of its visits to one node, or turn that stretch round."""
        cdef i32 size = 1, k
        while self.one[size] != partner:
            size += 1
        if self.free and roll(&self.dice) & 1:
            for k in range(self.one_size):
                self.mixed[k] = self.one[size - k if 0 < k < size else k]
            self.loops.draft_one(&self.mixed[0], self.one_size)
        else:
            self.loops.draft_one(&self.one[0], size)
            self.loops.draft_one(&self.one[size], self.one_size - size)
        self.steps += PROPOSAL_STEPS + CUT_STEPS * self.one_size
        return self.decide(self.loops.head[partner], self.loops.head[partner])

    cdef bint decide(self, i32 head, i32 other_head) noexcept nogil:
        """Adopt the proposal in place of the loops with these heads, which may be one. Or drop it."""
        cdef Cost old = self.loops.cost[head], new = self.loops.drafted()
        if other_head != head:
            old = plus(old, self.loops.cost[other_head])
        if not self.accepts(new.adms - old.adms + self.link_weight * (new.links - old.links)):
            self.loops.draft_count = 0
            return False
        if not self.saved and cheaper(old, new):
            self.save_best()
        self.loops.total = minus(self.loops.total, old)
        if CHECKED:
            self.adopt_and_recount(head, other_head, minus(old, new))
        else:
            self.loops.adopt()
        self.steps += ADOPT_STEPS
        if cheaper(self.loops.total, self.best):
            self.best, self.saved = self.loops.total, False
        return True

    cdef inline bint accepts(self, double rise) noexcept nogil:
        if rise <= 0:
            return True
        return rise <= HOPELESS * self.temperature and chance(&self.dice) < exp(-rise / self.temperature)

    cdef void save_best(self) noexcept nogil:
        memcpy(&self.best_after[0], &self.loops.after[0], self.loops.visits * sizeof(i32))
        memcpy(&self.best_head[0], &self.loops.head[0], self.loops.visits * sizeof(i32))
        self.saved = True
        self.steps += self.loops.visits // COPIES_PER_STEP

    cdef void adopt_and_recount(self, i32 head, i32 other_head, Cost predicted) noexcept nogil:
        cdef Cost gain = self.loops.recount(head)
        cdef i32 count = self.loops.draft_count, k
        if other_head != head:
            gain = plus(gain, self.loops.recount(other_head))
        self.loops.adopt()
        for k in range(count):
            gain = minus(gain, self.loops.recount(self.loops.drafts[self.loops.first[k]]))
        expect("the ADMs that an exchange saves", predicted.adms, gain.adms)
        expect("the links that an exchange saves", predicted.links, gain.links)

    cdef void recount_all(self) noexcept nogil:
        cdef Cost total = no_cost()
        cdef i32 visit
        for visit in range(self.loops.visits):
            if self.loops.head[visit] == visit:
                total = plus(total, self.loops.recount(visit))
        expect("the ADMs of all loops", self.loops.total.adms, total.adms)
        expect("the links of all loops", self.loops.total.links, total.links)


def join_trails(ArcPool pool not None, steps, first, copies, bint free):
    """Return the nodes that the joined trails visit, and where each starts. An open one starts at node n."""
    which = np.repeat(np.arange(copies.shape[0], dtype=np.int32), copies)
    cdef Joiner joiner = Joiner(pool, steps, first, which, np.diff(first)[which].sum())
    cdef i32 end
    with nogil:
        joiner.pair_ends(free)
        for end in range(joiner.ends):
            if joiner.partner[end] < 0 and (free or end % 2 == 0):
                joiner.walk(end)
        for end in range(0, joiner.ends, 2):
            joiner.walk(end)
    return copied(joiner.node, joiner.size), copied(joiner.bounds, joiner.count + 1)


@cython.final
cdef class Joiner:
    """Trail copy k has end 2k at its origin and end 2k + 1 at its termination."""

    cdef ArcPool pool
    cdef const i32[::1] steps, first, which
    cdef i32[::1] partner, walked, waiting, below, node, bounds
    cdef i32 ends, size, count

    def __init__(self, ArcPool pool, steps, first, which, i32 arcs):
        self.pool, self.steps, self.first, self.which = pool, steps, first, which
        self.ends = 2 * len(which)
        self.partner, self.below, self.walked = filled(self.ends, -1), ints(self.ends), zeros(len(which))
        self.waiting = filled(pool.nodes, -1)
        self.node, self.bounds = ints(arcs + self.ends), zeros(self.ends)

    cdef inline i32 node_at(self, i32 end) noexcept nogil:
        cdef i32 trail = self.which[end >> 1]
        if end & 1:
            return self.pool.termination[self.steps[self.first[trail + 1] - 1]]
        return self.pool.origin[self.steps[self.first[trail]]]

    cdef void pair_ends(self, bint free) noexcept nogil:
        cdef i32 end, node, other
        for end in range(self.ends):
            node = self.node_at(end)
            other = self.waiting[node]
            if node == self.node_at(end ^ 1):
                self.partner[end] = end ^ 1
            elif other >= 0 and (free or (other ^ end) & 1):
                self.partner[end], self.partner[other], self.waiting[node] = other, end, self.below[other]
            else:
                self.below[end], self.waiting[node] = other, end

    cdef void walk(self, i32 end) noexcept nogil:
        """Enter trail after trail, by the end that the last one's exit is paired with."""
        if self.walked[end >> 1]:
            return
        if self.partner[end] < 0:
            self.visit(self.pool.nodes)
        while end >= 0 and not self.walked[end >> 1]:
            self.cross(end)
            if self.partner[end ^ 1] < 0:
                self.visit(self.node_at(end ^ 1))
            end = self.partner[end ^ 1]
        self.count += 1
        self.bounds[self.count] = self.size

    cdef void cross(self, i32 end) noexcept nogil:
        cdef i32 trail = self.which[end >> 1], begin = self.first[trail], stop = self.first[trail + 1], k
        self.walked[end >> 1] = True
        for k in range(stop - begin):
            if end & 1:
                self.visit(self.pool.termination[self.steps[stop - 1 - k]])
            else:
                self.visit(self.pool.origin[self.steps[begin + k]])

    cdef inline void visit(self, i32 node) noexcept nogil:
        self.node[self.size] = node
        self.size += 1
