"""Reinforced belief propagation: from prices to a packing in whole columns.

Picture all packings, each weighted by exp(sharpness * its value). Belief propagation estimates the odds
that a column is in one. Every sweep then nudges the likely columns to be likelier still, until the
beliefs freeze into a single packing. The prices only rescale the weights, so that they start near
their fixed point and stay in the range of a double.

A *choice* is one copy of a column. Its *claim* on a row is its odds were that row not there, and the
row's *rivalry* is what the other claims divide those odds by.
"""

cimport cython
from libc.math cimport exp

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport Arena, ints, shuffled, zeros
from ringfast._support.dice cimport chance
from ringfast._support.prefetch cimport prefetch
from ringfast._support.types cimport i32, u64
from ringfast._support.vectors cimport vectorised

from .columns cimport Columns, least_room, take

import numpy as np

cdef double TINY = 1e-30, HUGE = 1e30  # products of a few weights between these stay within a double
cdef double ROUNDING = 1e-14  # a row's total is raised by this share, so that less any claim it is positive
cdef double NOISE = 0.2  # in the first odds, to tell equal choices apart
cdef double NEVER = 1e-7, SURELY = 1e6  # odds that settle a choice; at 1e-5, that begins to cost ADMs
cdef i32 LEVEL_TRIES = 8  # Newton steps for a wide row; one is the rule, as its level changes slowly
cdef double LEVEL_ERROR = 0.3, LEVEL_STRIDE = 2  # the last step's size and any step's, as logarithms
cdef double LEAST_SLOPE = 0.1, LEAST_SPREAD = 1e-6  # for a wide row whose choices have all but frozen


cdef enum:
    CHOICES_PER_LOOK = 1 << 17
    AHEAD = 48  # entries: a few rows, or about as long as a cache miss takes
    SIZES = 48  # rows of more entries are not sorted by size
    WIDE = 3  # a row with so much room is not summed exactly


cdef struct Row:
    i32 row
    i32 end  # of its entries, which begin where the last row's end
    double hole  # the weight of a unit of room left unused
    double cooling
    double level  # of a wide row: its mean rivalry, less the hole


cdef struct Ways:  # the weights of all ways to take one and two of some choices
    double one
    double two


cdef inline double clamped(double weight) noexcept nogil:
    weight = weight if weight > TINY else TINY
    return weight if weight < HUGE else HUGE


@cython.final
cdef class Beliefs:
    """Beliefs in choices within the room. Choices that are settled leave, and use up the room if taken."""

    cdef Columns columns
    cdef u64 dice
    cdef i32[::1] room, taken
    cdef readonly i32 choice_count, row_count, entry_count  # those still in play
    cdef Arena arena
    cdef Row* rows
    cdef i32* column  # of each choice
    cdef double* cooling  # what one sweep's rise in sharpness multiplies each choice's odds by
    cdef i32[::1] choice  # of each entry
    cdef double[::1] rivalry  # of each entry
    cdef double[::1] odds  # of each choice
    cdef double[::1] claim, share  # for the row in hand
    cdef Ways* before

    def __init__(
        self, Columns columns, const i32[::1] chosen, room, price, double sharpness, double rise, u64 seed,
        Meter meter not None,
    ):
        """Sharpness goes up by rise in each sweep that cools."""
        self.columns, self.room, self.taken, self.dice = columns, room, zeros(columns.count), seed
        self.choice_count, self.row_count = chosen.shape[0], columns.rows
        self.arena = Arena()
        self.column = self.arena.ints(self.choice_count)
        self.cooling = <double*>self.arena.take(self.choice_count, sizeof(double))
        self.rows = <Row*>self.arena.take(self.row_count, sizeof(Row))
        self.odds = np.empty(self.choice_count + 1)
        self.weigh_choices(chosen, columns.reduced_costs(price), sharpness, rise)
        cdef i32[::1] sizes = self.row_sizes()
        self.weigh_rows(sizes, price, sharpness, rise)
        meter.leave_if_halted()
        self.index_by_row(sizes, meter)

    cdef int weigh_choices(self, const i32[::1] chosen, costs, double sharpness, double rise) except -1:
        cdef const double[::1] cost = costs
        cdef i32 k
        with nogil:
            for k in range(self.choice_count):
                self.column[k], self.cooling[k] = chosen[k], exp(-rise * cost[chosen[k]])
                self.odds[k] = clamped(exp(-sharpness * cost[chosen[k]]))
                self.odds[k] *= 1 + NOISE * (chance(&self.dice) - 0.5)
        return 0

    cdef i32[::1] row_sizes(self):
        cdef const i32[::1] first = self.columns.first, entries = self.columns.entries
        cdef i32[::1] sizes = zeros(self.row_count)
        cdef i32 k, entry
        with nogil:
            for k in range(self.choice_count):
                for entry in range(first[self.column[k]], first[self.column[k] + 1]):
                    sizes[entries[entry]] += 1
        return sizes

    cdef i32[::1] sweeping_order(self, const i32[::1] sizes):
        """Shuffled, or errors would travel round the ring as waves and never settle.

        Then rows of one room and size are put together, which spares mispredictions.
        """
        cdef i32[::1] drawn = shuffled(self.row_count, &self.dice), order = ints(self.row_count)
        cdef i32[::1] shape = ints(self.row_count), group = ints((WIDE + 1) * SIZES + 2)
        cdef i32 row
        for row in range(self.row_count):
            shape[row] = min(self.room[row], WIDE) * SIZES + min(sizes[row], SIZES - 1)
        group_by(&shape[0], &drawn[0], self.row_count, (WIDE + 1) * SIZES, &group[0], &order[0])
        return order

    cdef int weigh_rows(
        self, const i32[::1] sizes, const double[::1] price, double sharpness, double rise
    ) except -1:
        cdef const i32[::1] order = self.sweeping_order(sizes)
        cdef double hole, cooling
        cdef i32 k, row
        with nogil:
            for k in range(self.row_count):
                row = order[k]
                hole, cooling = clamped(exp(-sharpness * price[row])), exp(-rise * price[row])
                self.entry_count += sizes[row]
                self.rows[k] = Row(row=row, end=self.entry_count, hole=hole, cooling=cooling, level=1)
        return 0

    cdef int index_by_row(self, i32[::1] sizes, Meter meter) except -1:
        cdef const i32[::1] first = self.columns.first, entries = self.columns.entries
        cdef i32[::1] cursor = ints(self.row_count)
        cdef i32 k, entry, row, longest = 0
        for k in range(self.row_count):
            row = self.rows[k].row
            cursor[row], longest = self.rows[k].end - sizes[row], max(longest, sizes[row])
        self.choice, self.rivalry = zeros(self.entry_count + AHEAD), np.ones(self.entry_count + 1)
        self.claim, self.share = np.empty((2, longest + 1))
        self.before = <Ways*>self.arena.take(longest, sizeof(Ways))
        with nogil:
            for k in range(self.choice_count):
                if k % CHOICES_PER_LOOK == 0:
                    with gil:
                        meter.leave_if_halted()
                for entry in range(first[self.column[k]], first[self.column[k] + 1]):
                    self.choice[cursor[entries[entry]]] = k
                    cursor[entries[entry]] += 1
        return 0

    def propagate(self, i32 sweeps, double reinforcement, bint cool, Meter meter not None):
        with nogil:
            while sweeps and not charge(meter, self.entry_count + 8 * self.row_count + self.choice_count):
                self.sweep()
                reinforce(&self.odds[0], self.choice_count, reinforcement)
                if cool:
                    cool_down(self)
                sweeps -= 1

    def shake(self, double noise):
        """Multiply each choice's odds by a random factor, of up to exp(noise) either way."""
        cdef i32 k
        with nogil:
            for k in range(self.choice_count):
                self.odds[k] *= exp(noise * (2 * chance(&self.dice) - 1))

    def settle(self):
        """Take the sure choices, and drop the hopeless ones."""
        cdef i32[::1] renamed = ints(self.choice_count)
        with nogil:
            self.take_choices()
            self.drop_choices(&renamed[0])
            self.drop_entries(&renamed[0])

    def doubts(self, double margin):
        """How many choices have a chance that is further than this from both 0 and 1."""
        cdef double low = margin / (1 - margin)
        cdef i32 k, count = 0
        for k in range(self.choice_count):
            count += (low < self.odds[k]) & (self.odds[k] * low < 1)
        return count

    def packing(self):
        """Take what is in play greedily, the likeliest first, and return the copies taken of each column."""
        cdef const Py_ssize_t[::1] order = np.argsort(-self.odds.base[:self.choice_count], kind="stable")
        cdef i32 k, column
        with nogil:
            for k in range(self.choice_count):
                column = self.column[order[k]]
                self.taken[column] += take(self.columns, column, 1, &self.room[0])
        return np.array(self.taken[:self.columns.count])

    cdef void sweep(self) noexcept nogil:
        cdef i32 k, begin = 0, room
        cdef Row* row
        for k in range(self.row_count):
            row = &self.rows[k]
            room = self.room[row.row]
            if room == 1:
                self.share_one(row, &self.choice[begin], &self.rivalry[begin], row.end - begin)
            elif room == 2:
                self.share_two(row, &self.choice[begin], &self.rivalry[begin], row.end - begin)
            elif room:
                self.share_many(row, &self.choice[begin], &self.rivalry[begin], row.end - begin)
            begin = row.end

    cdef inline void share_one(self, Row* row, const i32* choice, double* rivalry, i32 size) noexcept nogil:
        """With room for one, a choice's rivalry is the hole and the other claims."""
        cdef double* claim = &self.claim[0]
        cdef double* odds = &self.odds[0]
        cdef double total = row.hole
        cdef i32 k
        for k in range(size):
            prefetch(&odds[choice[k + AHEAD]])
            claim[k] = odds[choice[k]] * rivalry[k]
            total += claim[k]
        total += total * ROUNDING
        for k in range(size):
            rivalry[k] = total - claim[k]
            odds[choice[k]] = claim[k] / rivalry[k]

    cdef inline void share_two(self, Row* row, const i32* choice, double* rivalry, i32 size) noexcept nogil:
        """The rivalry is the weight of the ways to fill the room without the choice, over those with it."""
        cdef double* claim = &self.claim[0]
        cdef double* odds = &self.odds[0]
        cdef Ways ways = Ways(one=0, two=0)  # of the choices before k, and then of the holes and those after
        cdef const Ways* before
        cdef i32 k
        for k in range(size):
            claim[k], self.before[k] = clamped(odds[choice[k]] * rivalry[k]), ways
            ways = Ways(one=ways.one + claim[k], two=ways.two + ways.one * claim[k])
        ways = Ways(one=row.hole, two=row.hole * row.hole)
        for k in range(size - 1, -1, -1):
            before = &self.before[k]
            rivalry[k] = (before.two + before.one * ways.one + ways.two) / (before.one + ways.one)
            odds[choice[k]] = claim[k] / rivalry[k]
            ways = Ways(one=ways.one + claim[k], two=ways.two + ways.one * claim[k])

    cdef inline void share_many(self, Row* row, const i32* choice, double* rivalry, i32 size) noexcept nogil:
        """Exact sums would cost room x size. So take the row's load to be normal, about a mean that fills it.

        A choice that is likely itself then leaves the others less to claim, and meets less rivalry.
        """
        cdef double* claim = &self.claim[0]
        cdef double* odds = &self.odds[0]
        cdef double spread, others, share
        cdef i32 k
        for k in range(size):
            claim[k] = odds[choice[k]] * rivalry[k]
        spread = self.find_level(row, size)
        for k in range(size):
            share = self.share[k]
            others = 2 * max(0.0, spread - share * (1 - share)) + LEAST_SPREAD
            rivalry[k] = (row.level + row.hole) * (others + 1 - share) / (others + share)
            odds[choice[k]] = claim[k] / rivalry[k]

    cdef inline double find_level(self, Row* row, i32 size) noexcept nogil:
        """Move the level to where shares and holes add up to the room. Return the variance of that sum."""
        cdef const double* claim = &self.claim[0]
        cdef double* share = &self.share[0]
        cdef double mean, spread = 0, step, rival
        cdef i32 k, _
        for _ in range(LEVEL_TRIES):
            mean, rival = row.hole / row.level, row.level + row.hole
            spread = mean * (1 + mean)
            for k in range(size):
                share[k] = claim[k] / (claim[k] + rival)
                mean += share[k]
                spread += share[k] * (1 - share[k])
            step = (mean - self.room[row.row]) / (spread * row.level / rival + LEAST_SLOPE)
            row.level = clamped(row.level * exp(max(-LEVEL_STRIDE, min(LEVEL_STRIDE, step))))
            if abs(step) < LEVEL_ERROR:
                break
        return spread

    cdef void take_choices(self) noexcept nogil:
        cdef i32 k, column
        for k in range(self.choice_count):
            if self.odds[k] > SURELY:
                column, self.odds[k] = self.column[k], 0
                self.taken[column] += take(self.columns, column, 1, &self.room[0])

    cdef void drop_choices(self, i32* renamed) noexcept nogil:
        cdef i32 k, count = 0
        for k in range(self.choice_count):
            renamed[k] = -1
            if self.odds[k] > NEVER and least_room(self.columns, self.column[k], &self.room[0]):
                self.column[count], self.cooling[count] = self.column[k], self.cooling[k]
                renamed[k], self.odds[count] = count, self.odds[k]
                count += 1
        self.choice_count = count

    cdef void drop_entries(self, const i32* renamed) noexcept nogil:
        cdef i32 k, entry, begin = 0, kept = 0, rows = 0, kept_before
        for k in range(self.row_count):
            kept_before = kept
            for entry in range(begin, self.rows[k].end):
                self.choice[kept], self.rivalry[kept] = renamed[self.choice[entry]], self.rivalry[entry]
                kept += self.choice[kept] >= 0
            begin, self.rows[rows] = self.rows[k].end, self.rows[k]
            self.rows[rows].end = kept
            rows += kept > kept_before
        self.row_count, self.entry_count = rows, kept


cdef vectorised reinforce(double* odds, i32 count, double rate) noexcept nogil:
    """By the fourth power of the chance, so that a long shot is left alone."""
    cdef double belief
    cdef i32 k
    for k in range(count):
        odds[k] = odds[k] if odds[k] < HUGE else HUGE
    for k in range(count):
        belief = odds[k] / (1 + odds[k])
        belief *= belief
        odds[k] *= 1 + rate * belief * belief


cdef vectorised cool_down(Beliefs beliefs) noexcept nogil:
    cdef double* odds = &beliefs.odds[0]
    cdef const double* cooling = beliefs.cooling
    cdef i32 k
    for k in range(beliefs.choice_count):
        odds[k] *= cooling[k]
    for k in range(beliefs.row_count):
        beliefs.rows[k].hole = clamped(beliefs.rows[k].hole * beliefs.rows[k].cooling)
