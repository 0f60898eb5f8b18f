"""The state of a dive: the trails that it has fixed, and the room that they leave in each row."""

cimport cython

from ringfast.solver.lightpaths.packing.columns cimport Columns, take, use_room
from ringfast._support.containers cimport copied, filled, ints, zeros
from ringfast._support.dice cimport chance
from ringfast._support.types cimport i32, u64

import numpy as np

cdef double SLIGHT = 0.03  # an amount this near to 0 or 1 is not in doubt
# What is added to a column's amount, to rank it.
cdef double NOISE = 0.05  # at most, so that dives differ
cdef double PER_EDGE = 0.035  # short columns are the easier to find late in a dive, ...
cdef double OPEN = -0.15  # ... and so are open ones
cdef double LOYALTY = 0.2  # for lying within one trail of an earlier plan


cdef class Fixing:
    """It uses up the problem's capacities, so the problem must be a copy.

    ``trail_of`` is each edge's trail in an earlier plan, if there is one.
    """

    cdef const i32[::1] trail_of
    cdef i32[::1] room
    cdef i32[::1] steps, first, copies  # of the fixed trails
    cdef i32 count, edges
    cdef bint loyal
    cdef readonly i32 left  # the edges that still have a copy
    cdef u64 dice

    def __init__(self, problem, trail_of, u64 seed):
        self.room, self.dice = problem.capacity, seed
        self.trail_of, self.loyal = trail_of, trail_of is not None
        self.left = self.edges = problem.edges
        cdef i32 lightpaths = problem.capacity[:self.edges].sum()
        self.steps, self.first, self.copies = ints(lightpaths), zeros(lightpaths), ints(lightpaths)

    def trails(self):
        """The steps, first and copies arrays of the fixed trails. A step is a row."""
        steps = copied(self.steps, self.first[self.count])
        return steps, copied(self.first, self.count + 1), copied(self.copies, self.count)

    def fix_trails(self, const i32[::1] steps, const i32[::1] first, const i32[::1] copies):
        cdef i32 k
        for k in range(copies.shape[0]):
            if copies[k]:
                self.fix(&steps[first[k]], first[k + 1] - first[k], copies[k])

    def fix_surest(self, Columns columns not None, double share, double least):
        """Fix this share of the LP's amount, or ``least`` columns if that is more. Return how many were.

        Whatever the LP is sure of costs nothing, so it is not counted.
        """
        cdef i32[::1] used = ints(columns.count)
        cdef double[::1] rank = np.empty(columns.count + 1)
        cdef i32 count = 0, before = self.count, column, copies, k
        cdef double wanted = 0
        with nogil:
            for column in range(columns.count):
                if columns.amount[column] > SLIGHT:
                    used[count], rank[count] = column, -self.rank(columns, column)
                    count, wanted = count + 1, wanted + share * columns.amount[column]
        cdef const Py_ssize_t[::1] order = rank.base[:count].argsort()
        wanted = max(wanted, least)
        with nogil:
            for k in range(count):
                column = used[order[k]]
                copies = take(columns, column, max(1, <i32>columns.amount[column]), &self.room[0])
                use_room(columns, column, -copies, &self.room[0])
                if copies:
                    wanted -= columns.amount[column] < 1 - SLIGHT
                    if wanted < 0:
                        break
                    self.fix(&columns.entries[columns.first[column]], size_of(columns, column), copies)
        return self.count - before

    cdef double rank(self, Columns columns, i32 column) noexcept nogil:
        cdef const i32* rows = &columns.entries[columns.first[column]]
        cdef i32 size = size_of(columns, column), edges = 0, trail = -1, trails = 0, k
        for k in range(size):
            edges += rows[k] < self.edges
            if self.loyal and rows[k] < self.edges:
                trails, trail = trails + (self.trail_of[rows[k]] != trail), self.trail_of[rows[k]]
        cdef double favour = PER_EDGE * edges + OPEN * (edges < size) + LOYALTY * (trails == 1 and edges > 1)
        return columns.amount[column] + favour + NOISE * chance(&self.dice)

    cdef void fix(self, const i32* rows, i32 size, i32 copies) noexcept nogil:
        """A column lists its rows from its last edge to its first."""
        cdef i32 end = self.first[self.count], k
        for k in range(size - 1, -1, -1):
            self.use(rows[k], copies)
            if rows[k] < self.edges:
                self.steps[end], end = rows[k], end + 1
                self.left -= not self.room[rows[k]]
        self.copies[self.count], self.first[self.count + 1] = copies, end
        self.count += 1

    cdef void use(self, i32 row, i32 copies) noexcept nogil:
        self.room[row] -= copies


@cython.final
cdef class DuplexFixing(Fixing):
    """The other rows follow from the chords that are left: a node has a token while its degree is odd."""

    cdef const i32[:, ::1] chords
    cdef i32[::1] token, pair_row

    def __init__(self, problem, trail_of, u64 seed):
        Fixing.__init__(self, problem, trail_of, seed)
        self.chords, self.token, self.pair_row = problem.chords, problem.token, filled(self.edges, -1)
        self.pair_row.base[problem.twins] = problem.pair_rows

    cdef void use(self, i32 chord, i32 copies) noexcept nogil:
        cdef i32 side, row
        if chord >= self.edges:
            return
        self.room[chord] -= copies
        if self.pair_row[chord] >= 0:
            self.room[self.pair_row[chord]] = self.room[chord] // 2
        for side in range(2):
            row = self.edges + self.chords[chord, side]
            self.room[row] ^= copies & 1
            self.token[row - self.edges] = row if self.room[row] else -1


cdef inline i32 size_of(Columns columns, i32 column) noexcept nogil:
    return columns.first[column + 1] - columns.first[column]
