"""Joining trails that meet end to end, until every open one is tight."""

cimport cython
from libc.math cimport exp
from libc.string cimport memcpy

from ringfast._engine.budget cimport Meter, charge
from ringfast._lightpaths.trails.pool cimport ArcPool
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport copied, filled, ints, zeros
from ringfast._support.dice cimport below, chance, roll
from ringfast._support.types cimport i32, i64, u64
from .loops cimport Circuits, Cost, cheaper

import numpy as np
from .loops import pieces_of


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


# Trail exchange: two circuits that share two nodes swap the stretches between them.
#
# It needs no prices and O(n + m) memory, and serves all four variants, as only the cost of a circuit
# differs between them.

cdef double FOCUS = 0.8  # the share of moves that start from a costly circuit
cdef double IDLE_MERGES = 0.2  # the chance of trying to merge with a circuit that is not costly


@cython.final
cdef class Exchange:
    cdef Circuits circuits
    cdef u64 dice
    cdef bint free, breakable
    cdef double temperature, link_weight
    cdef i64 steps
    cdef i32 partners  # tried for one visit: on a large ring, few share a second node with it
    cdef i32[::1] first_at, visits_at  # the visits to each node
    cdef i32[::1] one, other, mixed  # the two circuits in hand, each from its visit to a shared node
    cdef i32 one_size, other_size
    cdef i32[::1] place  # of each node in one, or 0
    cdef Cost best
    cdef i32[::1] best_after, best_head
    cdef bint saved  # the best is in those arrays; else it is the current state

    def __init__(self, i32 nodes, i32[::1] node, const i32[::1] bounds, bint split, bint free, u64 seed):
        cdef i32 visits = node.shape[0]
        self.circuits, self.dice = Circuits(nodes, node, bounds, split, free), seed
        self.free, self.breakable, self.best = free, free or not split, self.circuits.total
        self.partners = min(12, 2 + nodes // 16)
        self.first_at, self.visits_at, self.place = ints(nodes + 3), ints(visits), filled(nodes + 1, 0)
        self.one, self.other, self.mixed = ints(visits), ints(visits), ints(visits)
        self.best_after, self.best_head = ints(visits), ints(visits)
        if visits:
            group_by(&node[0], NULL, visits, nodes + 1, &self.first_at[0], &self.visits_at[0])

    @property
    def cost(self):
        """The best state's ADMs, beyond one for each arc."""
        return self.best.adms

    def pieces(self):
        """The best state as trails: each arc's origin and termination, and where each trail starts."""
        if self.saved:
            return pieces_of(self.circuits, self.best_after, self.best_head)
        return pieces_of(self.circuits, self.circuits.after, self.circuits.head)

    def run(self, Meter meter not None, i32 target, double temperature=0, double lap_weight=0):
        """Search until the cost is down to the target, or the meter stops.

        A move is judged by its ADMs, plus lap_weight for each lap of route. One that adds d is
        taken with chance exp(-d / temperature).
        """
        self.temperature, self.link_weight = temperature, lap_weight / self.circuits.hub
        with nogil:
            while self.best.adms > target and self.circuits.visits and not charge(meter, self.steps):
                self.steps = 10
                self.try_visit(self.draw_visit())

    cdef i32 draw_visit(self) noexcept nogil:
        """Mostly from a circuit that could gain. The others move too, so that its surroundings change."""
        if self.circuits.costly.size and chance(&self.dice) < FOCUS:
            return self.circuits.costly.members[below(&self.dice, self.circuits.costly.size)]
        return below(&self.dice, self.circuits.visits)

    cdef void try_visit(self, i32 visit) noexcept nogil:
        cdef i32 node = self.circuits.node[visit], begin = self.first_at[node], k, partner, _
        cdef i32 count = self.first_at[node + 1] - begin
        if node == self.circuits.hub or count == 1:
            return
        self.one_size = self.circuits.follow(visit, &self.one[0])
        for k in range(1, self.one_size):
            self.place[self.circuits.node[self.one[k]]] = k
        self.steps += 3 * self.one_size
        for _ in range(min(self.partners, count - 1)):
            partner = self.visits_at[begin + below(&self.dice, count)]
            if partner != visit and self.try_partner(partner):
                break
        for k in range(1, self.one_size):
            self.place[self.circuits.node[self.one[k]]] = 0

    cdef bint try_partner(self, i32 partner) noexcept nogil:
        """Return whether a move was made."""
        cdef i32 shared = 0, here = 0, there = 0, k, mirror, place
        if self.circuits.head[partner] == self.circuits.head[self.one[0]]:
            return self.try_parting(partner)
        self.other_size = self.circuits.follow(partner, &self.other[0])
        self.steps += 6 + 2 * self.other_size
        if self.free and roll(&self.dice) & 1:
            for k in range(1, (self.other_size + 1) // 2):
                mirror = self.other_size - k
                self.other[k], self.other[mirror] = self.other[mirror], self.other[k]
        for k in range(1, self.other_size):
            place = self.place[self.circuits.node[self.other[k]]]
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
        return self.circuits.costly.place[partner] >= 0 or chance(&self.dice) < IDLE_MERGES

    cdef bint try_swap(self, i32 here, i32 there, bint simple) noexcept nogil:
        """Cross over at one[here] and other[there]. Crossing at the very ends merges the two."""
        cdef i32 size = here + self.other_size - there, total = self.one_size + self.other_size
        memcpy(&self.mixed[0], &self.one[0], here * sizeof(i32))
        memcpy(&self.mixed[here], &self.other[there], (size - here) * sizeof(i32))
        memcpy(&self.mixed[size], &self.other[0], there * sizeof(i32))
        memcpy(&self.mixed[size + there], &self.one[here], (self.one_size - here) * sizeof(i32))
        self.circuits.draft(&self.mixed[0], size, simple)
        if size < total:
            self.circuits.draft(&self.mixed[size], total - size, simple)
        if self.breakable and simple and self.circuits.draft_count == 2:
            self.circuits.draft_count = 0  # nothing repeats, so the second try is the same
            return False
        cdef Cost old = self.cost_at(self.one[0]), more = self.cost_at(self.other[0])
        self.steps += 30 + (10 if self.breakable else 6) * total
        return self.decide(Cost(old.adms + more.adms, old.links + more.links))

    cdef bint try_parting(self, i32 partner) noexcept nogil:
        """Split a circuit between two of its visits to one node, or turn that loop round."""
        cdef i32 size = 1, k
        while self.one[size] != partner:
            size += 1
        if self.free and roll(&self.dice) & 1:
            for k in range(self.one_size):
                self.mixed[k] = self.one[size - k if 0 < k < size else k]
            self.circuits.draft_one(&self.mixed[0], self.one_size)
        else:
            self.circuits.draft_one(&self.one[0], size)
            self.circuits.draft_one(&self.one[size], self.one_size - size)
        self.steps += 30 + 10 * self.one_size
        return self.decide(self.cost_at(partner))

    cdef inline Cost cost_at(self, i32 visit) noexcept nogil:
        return self.circuits.cost[self.circuits.head[visit]]

    cdef bint decide(self, Cost old) noexcept nogil:
        """Adopt the proposal in place of circuits of this cost, or drop it."""
        cdef Cost new = self.circuits.drafted()
        cdef double rise = new.adms - old.adms + self.link_weight * (new.links - old.links)
        if rise > 0 and (rise > 20 * self.temperature or chance(&self.dice) >= exp(-rise / self.temperature)):
            self.circuits.draft_count = 0
            return False
        if not self.saved and cheaper(old, new):
            self.save_best()
        self.circuits.total.adms -= old.adms
        self.circuits.total.links -= old.links
        self.circuits.adopt()
        self.steps += 30
        if cheaper(self.circuits.total, self.best):
            self.best, self.saved = self.circuits.total, False
        return True

    cdef void save_best(self) noexcept nogil:
        memcpy(&self.best_after[0], &self.circuits.after[0], self.circuits.visits * sizeof(i32))
        memcpy(&self.best_head[0], &self.circuits.head[0], self.circuits.visits * sizeof(i32))
        self.saved = True
        self.steps += self.circuits.visits // 8
