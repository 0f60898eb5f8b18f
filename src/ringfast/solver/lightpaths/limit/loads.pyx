"""Link loads of duplex lightpaths: how heavy they must be, and which way to send each within a limit.

A *chord* is a lightpath with no direction yet. Chord k joins the nodes low[k] < high[k].
"""

cimport cython
from libc.math cimport exp
from libc.stdlib cimport abs
from libc.string cimport memcpy

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast.solver.lightpaths.trails.pool cimport ArcPool
from ringfast._support.buckets cimport group_by
from ringfast._support.checks cimport CHECKED, expect
from ringfast._support.containers cimport OrderedSet, copied, ints, zeros
from ringfast._support.dice cimport below, chance, roll
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64, u64, u8

import numpy as np

# The annealing of even_out.
cdef double TEMPERATURE = 0.25  # in ADMs: a turn that costs one is taken once in 55 tries
cdef double FINE_RISE = 1.1  # fast, so that an overload is soon dearer than an ADM
cdef double FINE_FALL = 0.999  # slow, so that a link stays dear long enough for its load to go elsewhere
cdef double LEAST_FINES = 0.01  # in ADMs, over all links; from zero a fine could not rise
cdef double MOST_FINE = 100  # in ADMs: past all that a turn can save, yet able to fall again

cdef enum:
    MOVES_BETWEEN_FINES = 200  # time for a second turn to relieve what a first overloaded
    SHORT_SHARE = 3  # an arc is short if it spans less than one part in so many of the ring
    SHORT_TRIES = 8  # one in so many short arcs is tried: turning it loads most of the ring, and seldom pays

cdef enum:  # the meter's charges, in proportion to the time that each takes
    DRAW_STEPS = 8
    LINKS_PER_STEP = 2
    COPIES_PER_STEP = 8  # edges saved with the best routing

cdef enum:
    ROOT = 1  # of a binary tree in which vertex v has the children 2v and 2v + 1


def heaviest_run(i32 nodes, const i32[::1] low not None, const i32[::1] high not None):
    """Return the most chords that leave a run of nodes, and its first and last node. Needs a chord."""
    cdef i32[::1] first = ints(nodes + 2), order = ints(low.shape[0])
    cdef const i64[::1] degree = np.bincount(np.concatenate([low, high]), minlength=nodes)
    cdef PrefixSums leaving = PrefixSums(nodes)  # summed up to a node: the chords out of the run to it
    cdef i32 node, k, most = 0, run_first = 0, run_last = 0
    with nogil:
        group_by(&low[0], NULL, low.shape[0], nodes, &first[0], &order[0])
        for node in range(nodes - 1, 0, -1):
            leaving.add(node, degree[node])
            for k in range(first[node], first[node + 1]):
                leaving.add(high[order[k]], -2)
            if leaving.peak[ROOT] > most:
                most, run_first, run_last = leaving.peak[ROOT], node, leaving.place_of_peak()
    return most, run_first, run_last


def cover(const i32[::1] low not None, const i32[::1] needed not None):
    """Choose chords so that at least needed[v] have low <= v, always the last chord that would do.

    Every low is below len(needed). Where the chords do not suffice, all that could help are chosen.
    """
    cdef i32 count = low.shape[0], nodes = needed.shape[0], node, k, chord, taken = 0
    cdef i32[::1] first = ints(nodes + 2), order = ints(count)
    cdef OrderedSet waiting = OrderedSet(count)
    chosen = np.zeros(count, bool)
    cdef u8[::1] is_chosen = chosen.view(np.uint8)
    with nogil:
        group_by(&low[0], NULL, count, nodes, &first[0], &order[0])
        for node in range(nodes):
            for k in range(first[node], first[node + 1]):
                waiting.add(order[k])
            while taken < min(needed[node], first[node + 1]):
                chord = waiting.last()
                waiting.remove(chord)
                is_chosen[chord] = True
                taken += 1
    return chosen


@cython.final
cdef class PrefixSums:
    """A binary tree over numbers. Each vertex has the total of its leaves, and their greatest prefix sum."""

    cdef i32 leaves
    cdef i32[::1] total, peak

    def __init__(self, count):
        self.leaves = 1 << count.bit_length()
        self.total, self.peak = zeros(2 * self.leaves), zeros(2 * self.leaves)

    cdef void add(self, i32 place, i32 change) noexcept nogil:
        cdef i32 vertex = self.leaves + place
        self.total[vertex] += change
        self.peak[vertex] = self.total[vertex]
        while vertex > ROOT:
            vertex >>= 1
            self.total[vertex] += change
            self.peak[vertex] = max(self.peak[2 * vertex], self.total[2 * vertex] + self.peak[2 * vertex + 1])

    cdef i32 place_of_peak(self) noexcept nogil:
        cdef i32 vertex = ROOT
        while vertex < self.leaves:
            vertex = 2 * vertex + (self.peak[vertex] != self.peak[2 * vertex])
        return vertex - self.leaves


def even_out(ArcPool pool not None, spare, u64 seed, Meter meter not None):
    """The copies of each edge to turn for the least deficiency found, with no link past its spare load.

    This anneals. Near the limit one turn overloads some links, and only a second relieves them. So overload
    is allowed at a fine, which each link raises while it is overloaded and lowers while it is not.
    """
    cdef Routing routing = Routing(pool, spare, seed)
    cdef i32 _
    with nogil:
        while not charge(meter, routing.steps):
            routing.steps = pool.nodes
            for _ in range(MOVES_BETWEEN_FINES):
                routing.try_turn()
            routing.adjust_fines()
    return copied(routing.best, pool.edges)


@cython.final
cdef class Routing:
    cdef ArcPool pool
    cdef u64 dice
    cdef i64 steps, imbalance, least_imbalance  # twice the deficiency
    cdef i32[::1] turned, best, surplus, spare
    cdef double[::1] fine
    cdef i32[::1] first_spare, recounted  # in the checked build

    def __init__(self, ArcPool pool, spare, u64 seed):
        self.pool, self.dice, self.spare = pool, seed, np.array(spare, np.int32)
        self.turned, self.best = zeros(pool.edges), zeros(pool.edges)
        self.surplus = copied(pool.surplus, pool.nodes)
        self.fine = np.full(pool.nodes, 1.0 / pool.nodes)
        self.imbalance = self.least_imbalance = 2 * <i64>pool.deficiency
        if CHECKED:
            self.first_spare, self.recounted = copied(self.spare, pool.nodes), ints(pool.nodes)

    cdef void try_turn(self) noexcept nogil:
        cdef i32 edge = below(&self.dice, self.pool.edges), nodes = self.pool.nodes
        cdef i32 o = self.pool.origin[edge], t = self.pool.termination[edge]
        cdef bint back = below(&self.dice, self.pool.capacity[edge]) < self.turned[edge]
        if back:
            o, t = t, o
        cdef i32 rise = abs(self.surplus[o] + 2) - abs(self.surplus[o])
        rise += abs(self.surplus[t] - 2) - abs(self.surplus[t])
        self.steps += DRAW_STEPS
        if SHORT_SHARE * span(o, t, nodes) < nodes and roll(&self.dice) % SHORT_TRIES:
            return
        cdef double cost = rise / 2.0 + self.fines_for(o, t)
        if cost <= 0 or chance(&self.dice) < exp(-cost / TEMPERATURE):
            self.turned[edge] += -1 if back else 1
            self.imbalance += rise
            self.turn(o, t)
            if CHECKED:
                self.recount()

    cdef double fines_for(self, i32 o, i32 t) noexcept nogil:
        cdef i32 low = min(o, t), high = max(o, t), inside = 1 if o < t else -1
        self.steps += self.pool.nodes // LINKS_PER_STEP
        cdef double outside = self.fines_on(0, low, -inside) + self.fines_on(high, self.pool.nodes, -inside)
        return outside + self.fines_on(low, high, inside)

    cdef inline double fines_on(self, i32 begin, i32 end, i32 relief) noexcept nogil:
        """The change in fines if these links each gain one spare place, or lose one."""
        cdef double total = 0
        cdef i32 link
        for link in range(begin, end):
            total += self.fine[link] * (self.spare[link] < (relief < 0))
        return -relief * total

    cdef void turn(self, i32 o, i32 t) noexcept nogil:
        cdef i32 nodes = self.pool.nodes, links = span(o, t, nodes), overloaded = 0, link
        self.surplus[o] += 2
        self.surplus[t] -= 2
        for link in range(nodes):
            self.spare[link] += 1 if span(o, link, nodes) < links else -1
            overloaded += self.spare[link] < 0
        self.steps += nodes // LINKS_PER_STEP
        if not overloaded and self.imbalance <= self.least_imbalance:
            self.least_imbalance = self.imbalance
            memcpy(&self.best[0], &self.turned[0], self.pool.edges * sizeof(i32))
            self.steps += self.pool.edges // COPIES_PER_STEP

    cdef void adjust_fines(self) noexcept nogil:
        cdef i32 link
        for link in range(self.pool.nodes):
            self.fine[link] *= FINE_RISE if self.spare[link] < 0 else FINE_FALL
            self.fine[link] = min(max(self.fine[link], LEAST_FINES / self.pool.nodes), MOST_FINE)

    cdef void recount(self) noexcept nogil:
        """For the checked build: the imbalance and the spare loads, from the turned copies alone."""
        cdef i32 edge, node, o, t, added = 0  # to the load, on the last link and then on each in turn
        cdef i64 imbalance = 0
        for node in range(self.pool.nodes):
            self.recounted[node] = 0  # the turned copies that now arrive, less those that now depart
        for edge in range(self.pool.edges):
            o, t = self.pool.origin[edge], self.pool.termination[edge]
            self.recounted[o] += self.turned[edge]
            self.recounted[t] -= self.turned[edge]
            added += self.turned[edge] if o < t else -self.turned[edge]
        for node in range(self.pool.nodes):
            imbalance += abs(self.pool.surplus[node] + 2 * self.recounted[node])
            added -= 2 * self.recounted[node]
            expect("a link's spare load after a turn", self.spare[node], self.first_spare[node] - added)
        expect("the imbalance after a turn", self.imbalance, imbalance)
