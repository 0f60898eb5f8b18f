"""Sets of columns, and packings of them. See columns.pxd for the terms."""

cimport cython
from libc.string cimport memcpy, memset

from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport copied, int_rows, ints, zeros
from ringfast._support.dice cimport below, scramble
from ringfast._support.prefetch cimport prefetch, preload

import numpy as np

cdef enum:
    LONGEST_CLASS = 16  # longer columns are not sorted by size

cdef i32 AHEAD = 8  # columns: about as long as a cache miss takes
cdef double LEAST_AMOUNT = 1e-4  # a column with less is unused


@cython.final
cdef class Columns:
    def __init__(self, capacity, i64 columns=0, i64 entries=0):
        """An empty set, with room to append so many."""
        self.capacity, self.rows = capacity, len(capacity)
        self.entries, self.first, self.value = ints(entries), ints(columns), ints(columns)
        self.amount, self.first[0] = np.empty(columns + 1), 0

    @property
    def size(self):
        """The entries of all columns."""
        return self.first[self.count]

    def arrays(self):
        """The entries, first and value arrays."""
        return copied(self.entries, self.size), copied(self.first, self.count + 1), self.values()

    def values(self):
        return copied(self.value, self.count)

    def amounts(self):
        return np.array(self.amount[:self.count])

    def load(self):
        """What the amounts put on all rows together."""
        cdef double total = 0
        cdef i32 column
        for column in range(self.count):
            total += self.amount[column] * (self.first[column + 1] - self.first[column])
        return total

    def reduced_costs(self, const double[::1] price not None):
        """For each column, the price of its rows less its value."""
        costs = np.empty(self.count)
        cdef double[::1] cost = costs
        cdef i32 column, k
        with nogil:
            for column in range(self.count):
                cost[column] = -self.value[column]
                for k in range(self.first[column], self.first[column + 1]):
                    cost[column] += price[self.entries[k]]
        return costs

    def extend(self, const i32[::1] entries, const i32[::1] first, const i32[::1] value):
        """Add columns given in the form of arrays()."""
        cdef i32 k
        self.make_room(value.shape[0], entries.shape[0])
        for k in range(value.shape[0]):
            self.add(&entries[first[k]], first[k + 1] - first[k], value[k], 0)

    def chosen(self, const i32[::1] which not None, capacity=None):
        """A new set of these columns in this order, with the same capacities or others."""
        cdef Columns fresh = self.with_room(capacity)
        with nogil:
            append_from(fresh, self, &which[0] if which.shape[0] else NULL, which.shape[0])
        return fresh

    def in_use(self, const double[::1] price not None, double dearest, u64 seed, capacity=None):
        """A new set, in sweeping order, of those that are used or cheap, and that fit any new capacities."""
        cdef const i32[::1] room = self.capacity if capacity is None else capacity
        cdef bint all_fit = capacity is None  # a column on a row of no capacity is what sets that row's price
        cdef Columns fresh = self.with_room(capacity)
        cdef i32[:, ::1] lists = int_rows(3, self.count)
        cdef i32* kept = &lists[0, 0]
        cdef i32 column, k, count = 0, least
        cdef double cost
        with nogil:
            for column in range(self.count):
                cost, least = -self.value[column], 1
                for k in range(self.first[column], self.first[column + 1]):
                    cost, least = cost + price[self.entries[k]], min(least, room[self.entries[k]])
                kept[count] = column
                count += (least | all_fit) & ((cost <= dearest) | (self.amount[column] > LEAST_AMOUNT))
            order_for_sweeping(self, kept, count, seed, &lists[1, 0], &lists[2, 0])
            append_from(fresh, self, kept, count)
        return fresh

    def with_room(self, capacity):
        """An empty set, with room for all of these and to grow."""
        return Columns(self.capacity if capacity is None else capacity, 3 * self.count, 3 * self.size)

    def pack(self, const i32[::1] order not None, const i32[::1] wanted not None, i32[::1] room not None):
        """Take up to wanted[k] copies of each column order[k] out of the room. Return the copies of each."""
        cdef i32[::1] taken = zeros(self.count)
        cdef Py_ssize_t turn
        with nogil:
            for turn in range(order.shape[0]):
                taken[order[turn]] += take(self, order[turn], wanted[turn], &room[0])
        return copied(taken, self.count)

    def fitting(self, const i32[::1] room not None):
        """No more copies of each column than this would fit in the room, were it alone."""
        cdef i32[::1] copies = ints(self.count)
        cdef i32 column
        with nogil:
            for column in range(self.count):
                copies[column] = least_room(self, column, &room[0])
        return copied(copies, self.count)

    def room_left(self, const i32[::1] packing not None):
        """The capacities, less what a packing of the first columns uses."""
        left = self.capacity.copy()
        cdef i32[::1] room = left
        cdef i32 column
        with nogil:
            for column in range(packing.shape[0]):
                if packing[column]:
                    use_room(self, column, packing[column], &room[0])
        return left

    def packed_rows(self, const i32[::1] packing not None, i32 below_row):
        """The packed columns' rows under a given one, each in reverse; their bounds; their copies."""
        cdef i32[::1] rows = ints(self.size), first = ints(self.count), copies = ints(self.count)
        cdef i32 column, k, count = 0, size = 0
        with nogil:
            for column in range(packing.shape[0]):
                if packing[column]:
                    first[count], copies[count] = size, packing[column]
                    count += 1
                    for k in range(self.first[column + 1] - 1, self.first[column] - 1, -1):
                        rows[size] = self.entries[k]
                        size += self.entries[k] < below_row
            first[count] = size
        return copied(rows, size), copied(first, count + 1), copied(copies, count)

    cdef int make_room(self, i64 columns, i64 entries) except -1:
        """See that so many more can be added. Memory that is never used costs nothing, so there is plenty."""
        columns, entries = columns + self.count, entries + self.size
        if entries >= self.entries.shape[0]:
            self.entries = enlarged(self.entries, self.size, 2 * entries)
        if columns >= self.value.shape[0]:
            self.first = enlarged(self.first, self.count + 1, 2 * columns)
            self.value = enlarged(self.value, self.count, 2 * columns)
            self.amount = enlarged(self.amount, self.count, 2 * columns)
        if columns + columns // 4 >= <i64>self.mask:
            self.mask = (1 << int(columns + columns // 2 + 1).bit_length()) - 1
            self.known = np.empty(self.mask + 1, np.uint64)
            with nogil:
                self.index()
        return 0

    cdef void index(self) noexcept nogil:
        cdef i32 column, soon
        cdef u64 digest, slot
        memset(&self.known[0], 0, (self.mask + 1) * sizeof(u64))  # fresh zero pages would fault twice
        for column in range(self.count):
            soon = min(column + 2 * AHEAD, self.count - 1)
            self.await_column(&self.entries[self.first[soon]], self.first[soon + 1] - self.first[soon])
            digest = digest_of(&self.entries[self.first[column]], self.first[column + 1] - self.first[column])
            slot = digest & self.mask
            while self.known[slot]:
                slot = (slot + 1) & self.mask
            self.known[slot] = digest >> 32 << 32 | (column + 1)

    cdef void await_column(self, const i32* rows, i32 size) noexcept nogil:
        """Fetch its slot of the hash table into the cache."""
        prefetch(&self.known[digest_of(rows, size) & self.mask])

    cdef bint add(self, const i32* rows, i32 size, i32 value, double amount) noexcept nogil:
        """Add a column, for which there must be room. Return whether it was new."""
        cdef u64 digest = digest_of(rows, size), slot = self.find(rows, size, value, digest)
        if self.known[slot]:
            return False
        self.append(rows, size, value, amount)
        self.known[slot] = digest >> 32 << 32 | self.count
        return True

    cdef void append(self, const i32* rows, i32 size, i32 value, double amount) noexcept nogil:
        memcpy(&self.entries[self.first[self.count]], rows, size * sizeof(i32))
        self.value[self.count], self.amount[self.count] = value, amount
        self.first[self.count + 1] = self.first[self.count] + size
        self.count += 1

    cdef u64 find(self, const i32* rows, i32 size, i32 value, u64 digest) noexcept nogil:
        """The column's slot in the hash table, or the empty one that it would take."""
        cdef u64 slot = digest & self.mask
        cdef i32 column
        while self.known[slot]:
            column = <i32>self.known[slot] - 1
            if self.known[slot] >> 32 == digest >> 32 and self.same(column, rows, size, value):
                break
            slot = (slot + 1) & self.mask
        return slot

    cdef bint same(self, i32 column, const i32* rows, i32 size, i32 value) noexcept nogil:
        """Hashes alone will not do: a proof of optimality rests on losing no column."""
        cdef i32 k, start = self.first[column]
        if self.first[column + 1] - start != size or self.value[column] != value:
            return False
        for k in range(size):
            if not is_among(rows[k], &self.entries[start], size, k):
                return False
        return True


cdef inline bint is_among(i32 row, const i32* rows, i32 size, i32 likely) noexcept nogil:
    cdef i32 k
    if rows[likely] == row:
        return True
    for k in range(size):
        if rows[k] == row:
            return True
    return False


cdef inline u64 digest_of(const i32* rows, i32 size) noexcept nogil:
    """The same for any order of the rows."""
    cdef u64 digest = 0
    cdef i32 k
    for k in range(size):
        digest += scramble(rows[k] + 1)
    return digest


cdef void order_for_sweeping(
    Columns columns, i32* which, i32 count, u64 seed, i32* drawn, i32* size
) noexcept nogil:
    """Shuffled, which steadies the LP, within classes of one size, which spares mispredictions."""
    cdef i32[LONGEST_CLASS + 3] group
    cdef i32 column, k, other
    for k in range(count):
        column, other = which[k], below(&seed, k + 1)
        size[column] = min(<i32>LONGEST_CLASS, columns.first[column + 1] - columns.first[column])
        drawn[k] = column
        drawn[k], drawn[other] = drawn[other], column
    group_by(size, drawn, count, LONGEST_CLASS + 1, group, which)


cdef void append_from(Columns fresh, Columns old, const i32* which, i32 count) noexcept nogil:
    cdef i32 k, column, start, size, later
    for k in range(count):
        later = which[min(k + 2 * AHEAD, count - 1)]
        preload(&old.first[later])
        preload(&old.value[later])
        preload(&old.amount[later])
        preload(&old.entries[old.first[which[min(k + AHEAD, count - 1)]]])
        column, start = which[k], old.first[which[k]]
        size = old.first[column + 1] - start
        fresh.append(&old.entries[start], size, old.value[column], old.amount[column])


cdef object enlarged(values, i64 used, i64 count):
    new = np.empty(count + 1, values.base.dtype)
    new[:used] = values.base[:used]
    return new
