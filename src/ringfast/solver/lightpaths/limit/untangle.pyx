"""Local search over tours (see laps.pyx) that keeps their laps within a limit.

A plan costs an ADM for each lightpath, each gap and each *tangle*: a lap that a tour has beyond its
first, and so a split. The one operation is to *cross* two lightpaths, which trade what follows them.
That makes one tour of two, or two of one. A move is a random crossing, then the best crossings that
part the tours again; it is undone if the cost rose.
"""

cimport cython

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.buckets cimport group_by
from ringfast._support.checks cimport CHECKED, expect
from ringfast._support.containers cimport Urn, copied, ints, zeros
from ringfast._support.dice cimport below
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64, u64

import numpy as np

cdef enum:
    NONE = -1
    MOST_PAIRS = 4096  # weighed in one attempt to part a tour; all pairs of a long one would be quadratic
    UNSPLIT_TANGLE = 3  # the cost of a tangle that may not be split: worth two more gaps to be rid of
    PATIENCE = 20  # moves in vain, for each lightpath worth moving, before a step up is taken
    MOST_CLIMB = 2  # tangles' worth of cost above the best plan, past which the search returns to it
    RARELY = 8  # one in so many moves may begin by opening a gap
    GAP_DRAWS = 4  # one in so many moves starts at a gap while there are tangles, which matter more

cdef enum:  # the meter's charges, in proportion to the time that each takes
    MOVE_STEPS = 4
    PART_STEPS = 8
    WALK_STEPS = 2  # for each lightpath of a tour
    ADOPT_STEPS = 8  # for each lightpath
    PAIRS_PER_STEP = 2


cdef struct Tally:
    i64 laps
    i64 gaps
    i64 tangles


def untangle(
    i32 nodes,
    const i32[:, ::1] arcs not None,
    const i32[::1] after not None,
    i32 limit,
    bint split,
    i64 enough,
    u64 seed,
    Meter meter not None,
):
    """Search until the meter stops or a plan has only `enough` ADMs. Return the best tours and their tangles.

    Without split, fewer tangles are better than any saving in gaps.
    """
    cdef Untangler untangler = Untangler(nodes, arcs, limit, split, seed, meter)
    with nogil:
        untangler.adopt(after)
        untangler.run(enough)
    return copied(untangler.after, arcs.shape[0]), untangler.tangles


@cython.final
cdef class Untangler:
    cdef Meter meter
    cdef u64 dice
    cdef i32 nodes, count, limit, tangle_cost
    cdef bint split
    cdef i32[::1] origin, termination, after, before
    cdef i32[::1] first, ends  # by node: 2k for the origin of lightpath k, 2k + 1 for its termination
    cdef i32 laps, gaps, tangles
    cdef Urn gapped, tangled  # the lightpaths before a gap, and those in a tour of several laps
    cdef i32[::1] crossed  # the pairs of the present move
    cdef i32 crossings
    cdef i32[::1] tour, gap_start, gap_end  # of the tour last walked
    cdef i32 length
    cdef i32[::1] best, seen
    cdef bint saved  # whether best holds the best tours; if not, the present ones are as good
    cdef i32[::1] recounted  # in the checked build: the last of the recounts to pass each lightpath
    cdef i32 recounts

    def __init__(self, i32 nodes, const i32[:, ::1] arcs, i32 limit, bint split, u64 seed, Meter meter):
        cdef i32 count = arcs.shape[0]
        self.nodes, self.count, self.limit, self.dice, self.meter = nodes, count, limit, seed, meter
        self.split, self.tangle_cost = split, 1 if split else UNSPLIT_TANGLE
        self.origin, self.termination = np.array(arcs[:, 0]), np.array(arcs[:, 1])
        self.first, self.ends = ints(nodes + 2), ints(2 * count)
        group_by(&arcs[0, 0], NULL, 2 * count, nodes, &self.first[0], &self.ends[0])
        self.after, self.before, self.best, self.seen = ints(count), ints(count), ints(count), zeros(count)
        self.tour, self.gap_start, self.gap_end = ints(count), ints(count), ints(count)
        self.gapped, self.tangled, self.crossed = Urn(count), Urn(count), ints(2 * count + 2)
        if CHECKED:
            self.recounted = zeros(count)

    cdef void adopt(self, const i32[::1] after) noexcept nogil:
        cdef i32 k, j, laps
        for k in range(self.count):
            self.after[k], self.before[after[k]], self.seen[k] = after[k], k, False
        self.laps = self.gaps = self.tangles = 0
        for k in range(self.count):
            if not self.seen[k]:
                laps = self.refile(k)
                self.laps += laps
                self.tangles += laps - 1
                for j in range(self.length):
                    self.seen[self.tour[j]] = True
        self.gaps = self.gapped.size

    cdef inline i64 cost(self) noexcept nogil:
        return self.gaps + <i64>self.tangle_cost * self.tangles

    cdef inline i64 rank(self) noexcept nogil:
        """The ADMs beyond one a lightpath; or more than any plan's, for tangles that may not be split."""
        return self.gaps + <i64>self.tangles * (1 if self.split else 2 * self.count + 1)

    cdef int run(self, i64 enough) except -1 nogil:
        """Drift over plans of equal cost, and take a step up when that has long brought nothing."""
        cdef i64 best_rank = self.rank(), best_cost = self.cost(), cost, in_vain = 0
        cdef bint climb
        while self.count + best_rank > enough and self.cost() and not charge(self.meter, MOVE_STEPS):
            cost = self.cost()
            climb = in_vain > <i64>PATIENCE * (self.gapped.size + self.tangled.size)
            if climb and not self.saved:
                self.best[:] = self.after
                self.saved = True
            self.move(cost + climb * self.tangle_cost)
            in_vain = in_vain + 1 if self.cost() == cost else 0
            if self.rank() < best_rank:
                best_rank, best_cost, self.saved = self.rank(), self.cost(), False
            elif self.cost() > best_cost + MOST_CLIMB * self.tangle_cost:
                self.adopt(self.best)
                charge(self.meter, ADOPT_STEPS * <i64>self.count)
        if self.rank() > best_rank:
            self.adopt(self.best)
        return 0

    cdef int move(self, i64 most_cost) except -1 nogil:
        cdef i32 one = self.draw(), other = self.partner(one), k, tangles = self.tangles
        if one == other or self.laps + self.more_laps(one, other) > self.limit:
            return 0
        if self.more_gaps(one, other) > (below(&self.dice, RARELY) == 0):
            return 0
        cdef i64 rank = self.rank()
        cdef Tally rest = self.tally_without(one, other) if CHECKED else self.tally()
        self.cross_and_part(one, other)
        if CHECKED:
            self.check_move(rest)
        if self.cost() <= most_cost and (self.saved or self.rank() <= rank):
            for k in range(self.crossings):
                self.refile(self.crossed[k])
                charge(self.meter, WALK_STEPS * self.length)
        else:
            for k in range(self.crossings - 2, -1, -2):
                self.trade(self.crossed[k], self.crossed[k + 1])
            self.tangles = tangles
            if CHECKED:
                self.check_move(rest)
        return 0

    cdef int cross_and_part(self, i32 one, i32 other) except -1 nogil:
        cdef bint together = self.together(one, other)
        cdef i32 k = 0 if together else 1  # two tours to look into, or one
        self.crossings = 0
        self.cross(one, other, together)
        while k < self.crossings and not self.part(self.crossed[k]):
            k += 1
        return 0

    cdef inline i32 draw(self) noexcept nogil:
        """A lightpath at which something might be saved."""
        if self.tangled.size and (not self.gapped.size or below(&self.dice, GAP_DRAWS)):
            return self.tangled.members[below(&self.dice, self.tangled.size)]
        return self.gapped.members[below(&self.dice, self.gapped.size)]

    cdef inline i32 partner(self, i32 one) noexcept nogil:
        """A lightpath whose gap is likely to touch this one's, so that crossing them adds no lap."""
        cdef i32 start = self.termination[one], end = self.origin[self.after[one]], node, chosen
        if self.gapped.size and not below(&self.dice, 2 if start != end else RARELY):
            return self.gapped.members[below(&self.dice, self.gapped.size)]
        node = start if below(&self.dice, 2) else end
        chosen = self.ends[self.first[node] + below(&self.dice, self.first[node + 1] - self.first[node])]
        return chosen >> 1 if chosen & 1 else self.before[chosen >> 1]

    cdef inline i32 more_laps(self, i32 one, i32 other) noexcept nogil:
        return added_laps(
            self.termination[one], self.origin[self.after[one]],
            self.termination[other], self.origin[self.after[other]],
        )

    cdef inline i32 more_gaps(self, i32 one, i32 other) noexcept nogil:
        return added_gaps(
            self.termination[one], self.origin[self.after[one]],
            self.termination[other], self.origin[self.after[other]],
        )

    cdef inline void trade(self, i32 one, i32 other) noexcept nogil:
        self.laps += self.more_laps(one, other)
        self.gaps += self.more_gaps(one, other)
        self.after[one], self.after[other] = self.after[other], self.after[one]
        self.before[self.after[one]], self.before[self.after[other]] = one, other

    cdef inline void cross(self, i32 one, i32 other, bint together) noexcept nogil:
        self.tangles += self.more_laps(one, other) + (-1 if together else 1)
        self.trade(one, other)
        self.crossed[self.crossings], self.crossed[self.crossings + 1] = one, other
        self.crossings += 2

    cdef inline bint together(self, i32 one, i32 other) noexcept nogil:
        cdef i32 k = self.after[one]
        while k != one and k != other:
            k = self.after[k]
        return k == other

    cdef inline i32 walk(self, i32 start) noexcept nogil:
        """List the tour through a lightpath, and return its laps."""
        cdef i32 k = start, length = 0, laps = 0
        while True:
            self.tour[length], self.gap_start[length] = k, self.termination[k]
            laps += self.termination[k] < self.origin[k]
            k = self.after[k]
            self.gap_end[length] = self.origin[k]
            laps += self.gap_end[length] < self.gap_start[length]
            length += 1
            if k == start:
                self.length = length
                return laps

    cdef i32 refile(self, i32 start) noexcept nogil:
        """Bring the urns up to date for one tour, and return its laps."""
        cdef i32 k, laps = self.walk(start)
        for k in range(self.length):
            self.tangled.put(self.tour[k], laps > 1)
            self.gapped.put(self.tour[k], self.gap_start[k] != self.gap_end[k])
        return laps

    cdef int part(self, i32 start) except -1 nogil:
        """Make the crossing within a tour that saves most, if any saves; but not the move's first again.

        Return whether the meter has stopped.
        """
        cdef i32 laps = self.walk(start), length = self.length, spare = self.limit - self.laps
        cdef i32 row, i, j, more, change, least = 0, ties = 0, one = NONE, other = NONE
        cdef i32 rows = 0 if laps == 1 else min(length, 1 + MOST_PAIRS // length)
        for row in range(rows):
            i = row if rows == length else below(&self.dice, length)
            for j in range(i if rows == length else length):
                more = added_laps(self.gap_start[i], self.gap_end[i], self.gap_start[j], self.gap_end[j])
                change = added_gaps(self.gap_start[i], self.gap_end[i], self.gap_start[j], self.gap_end[j])
                change += self.tangle_cost * (more - 1)
                if change <= min(least, -1) and more <= spare and self.is_new(self.tour[i], self.tour[j]):
                    ties = ties + 1 if change == least else 1
                    if not below(&self.dice, ties):
                        least, one, other = change, self.tour[i], self.tour[j]
        if one != NONE:
            self.cross(one, other, True)
        return charge(self.meter, PART_STEPS + length * (WALK_STEPS + rows // PAIRS_PER_STEP))

    cdef inline bint is_new(self, i32 one, i32 other) noexcept nogil:
        cdef i32 a = self.crossed[0], b = self.crossed[1]
        return one != other and not (one == a and other == b or one == b and other == a)

    # For the checked build. A move changes only the tours of its first two lightpaths.

    cdef inline Tally tally(self) noexcept nogil:
        return Tally(laps=self.laps, gaps=self.gaps, tangles=self.tangles)

    cdef Tally tally_without(self, i32 one, i32 other) noexcept nogil:
        cdef i32[2] starts = [one, other]
        cdef Tally part = self.recount(starts, 2)
        return Tally(
            laps=self.laps - part.laps, gaps=self.gaps - part.gaps, tangles=self.tangles - part.tangles
        )

    cdef void check_move(self, Tally rest) noexcept nogil:
        cdef Tally part = self.recount(&self.crossed[0], self.crossings)
        expect("the laps after a move", self.laps, rest.laps + part.laps)
        expect("the gaps after a move", self.gaps, rest.gaps + part.gaps)
        expect("the tangles after a move", self.tangles, rest.tangles + part.tangles)

    cdef Tally recount(self, const i32* starts, i32 count) noexcept nogil:
        """Measure the tours through these lightpaths, link by link."""
        cdef Tally tally = Tally(laps=0, gaps=0, tangles=0)
        cdef i32 k, here, gap
        cdef i64 links
        self.recounts += 1
        for k in range(count):
            here, links = starts[k], 0
            while self.recounted[here] != self.recounts:
                self.recounted[here] = self.recounts
                gap = span(self.termination[here], self.origin[self.after[here]], self.nodes)
                links += span(self.origin[here], self.termination[here], self.nodes) + gap
                tally.gaps += gap > 0
                here = self.after[here]
            tally.laps += links // self.nodes
            tally.tangles += links // self.nodes - (links > 0)
        return tally


cdef inline i32 added_laps(i32 start, i32 end, i32 other_start, i32 other_end) noexcept nogil:
    """The change in laps, which are counted on the last link, when two gaps trade their ends."""
    return (other_end < start) + (end < other_start) - (end < start) - (other_end < other_start)


cdef inline i32 added_gaps(i32 start, i32 end, i32 other_start, i32 other_end) noexcept nogil:
    return (start == end) + (other_start == other_end) - (start == other_end) - (other_start == end)
