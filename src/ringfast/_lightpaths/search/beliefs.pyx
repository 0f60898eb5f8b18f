"""Reinforced belief propagation: from prices to a packing in whole columns.

Picture all packings, each weighted by exp(sharpness * its value). Belief propagation estimates the odds
that a column is in one. Every sweep then nudges the likely columns to be likelier still, until the
beliefs freeze into a single packing. The prices only rescale the weights, so that they start near
their fixed point and stay in the range of a double.
"""

cimport cython
from libc.math cimport exp

from ringfast._engine.budget cimport Meter, charge
from ringfast._lightpaths.bounds.columns cimport Columns
from ringfast._support.dice cimport chance
from .packing cimport Incidence
from ringfast._support.containers cimport shuffled
from ringfast._support.types cimport i32, i64, u64

import numpy as np


cdef enum:
    WIDEST = 8  # a row with more room counts as having this much

WIDEST_ROW = WIDEST

# A row's sums multiply up to WIDEST weights, which these limits keep within a double.
cdef double TINY = 1e-30, HUGE = 1e30
cdef double CERTAIN = 1e100


cdef inline double clamped(double weight) noexcept nogil:
    weight = weight if weight > TINY else TINY
    return weight if weight < HUGE else HUGE


@cython.final
cdef class Beliefs:
    """Beliefs in choices, each a column that may be taken once, within the given room."""

    cdef Incidence rows
    cdef i64 steps  # in one sweep
    cdef i32[::1] room, order  # in ring order, errors would travel round as waves and never settle
    cdef double[::1] odds  # of each choice
    cdef double[::1] hole  # for each row, the weight of a unit of room left unused
    cdef double[::1] rivalry  # for each entry, what its row divides the choice's odds by
    cdef double[::1] claim, before  # for the row in hand: each choice's odds without it, and running sums

    def __init__(self, Columns columns, choices, room, price, double sharpness, u64 seed):
        self.rows, self.room = Incidence(columns, choices), np.minimum(room, WIDEST)
        self.odds, self.hole = columns.reduced_costs(price)[choices], np.array(price)
        self.rivalry, self.claim = np.ones(self.rows.size + 1), np.empty(self.rows.longest + 1)
        self.before = np.empty((self.rows.longest + 1) * (WIDEST + 1))
        self.order = shuffled(self.room.shape[0], &seed)
        cdef i32 k
        for k in range(self.rows.count):  # the noise tells equal choices apart
            self.odds[k] = exp(-sharpness * self.odds[k]) * (0.9 + 0.2 * chance(&seed))
        for k in range(self.room.shape[0]):
            self.hole[k] = clamped(exp(-sharpness * self.hole[k]))
            self.steps += 8 + (1 + self.room[k]) * (self.rows.first[k + 1] - self.rows.first[k]) // 2
        self.steps += self.rows.count

    def propagate(self, i32 sweeps, double reinforcement, Meter meter not None):
        """Sweep on, and return the chance of each choice."""
        with nogil:
            while sweeps and not charge(meter, self.steps):
                self.sweep()
                self.reinforce(reinforcement)
                sweeps -= 1
        odds = np.asarray(self.odds)
        return odds / (1 + odds)

    cdef void sweep(self) noexcept nogil:
        cdef i32 k, row
        for k in range(self.room.shape[0]):
            row = self.order[k]
            # A constant room lets the compiler unroll the sums and keep them in registers.
            if self.room[row] == 1:
                self.share_one(row)
            elif self.room[row] == 2:
                self.share(row, 2)
            elif self.room[row] == 3:
                self.share(row, 3)
            elif self.room[row] == 4:
                self.share(row, 4)
            elif self.room[row]:
                self.share(row, self.room[row])

    cdef inline void share_one(self, i32 row) noexcept nogil:
        """With room for one, a choice's rivalry is the sum of the other claims.

        It is summed from both sides, as total - own would lose a small sum beside a large claim.
        """
        cdef i32 begin = self.rows.first[row], size = self.rows.first[row + 1] - begin, k
        cdef const i32* choice = &self.rows.choice[begin]
        cdef double* rivalry = &self.rivalry[begin]
        cdef double total = self.hole[row]
        for k in range(size):
            self.claim[k], rivalry[k] = self.odds[choice[k]] * rivalry[k], total
            total += self.claim[k]
        total = 0
        for k in range(size - 1, -1, -1):
            rivalry[k] = min(rivalry[k] + total, HUGE)
            total += self.claim[k]
            self.odds[choice[k]] = self.claim[k] / rivalry[k]

    cdef inline void share(self, i32 row, i32 room) noexcept nogil:
        """The rivalry is the weight of the ways to fill the room without the choice, over those with it."""
        cdef i32 begin = self.rows.first[row], size = self.rows.first[row + 1] - begin, k, used
        cdef double[WIDEST + 1] ways  # to take so many units: of the choices before k, then of those after
        cdef double* before
        cdef double claim, without, with_it
        for used in range(room + 1):
            ways[used] = used == 0
        for k in range(size):
            self.claim[k] = self.odds[self.rows.choice[begin + k]] * self.rivalry[begin + k]
            claim = clamped(self.claim[k])
            before = &self.before[k * (room + 1)]
            for used in range(room, 0, -1):
                before[used] = ways[used]
                ways[used] += ways[used - 1] * claim
            before[0] = 1
        for used in range(1, room + 1):
            ways[used] = ways[used - 1] * self.hole[row]
        for k in range(size - 1, -1, -1):
            before, claim, with_it = &self.before[k * (room + 1)], clamped(self.claim[k]), 0
            without = before[room]
            for used in range(room, 0, -1):
                without += before[room - used] * ways[used]
                with_it += before[room - used] * ways[used - 1]
                ways[used] += ways[used - 1] * claim
            self.rivalry[begin + k] = clamped(without / with_it)
            self.odds[self.rows.choice[begin + k]] = self.claim[k] / self.rivalry[begin + k]

    cdef void reinforce(self, double rate) noexcept nogil:
        cdef i32 k
        cdef double odds, belief
        for k in range(self.rows.count):
            odds = min(self.odds[k], CERTAIN)
            belief = odds / (1 + odds)
            belief *= belief
            self.odds[k] = odds * (1 + rate * belief * belief)
