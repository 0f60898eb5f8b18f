"""How heavily chords must load a ring. Chord k joins the nodes low[k] < high[k]."""

cimport cython

from .buckets cimport group_by
from .memory cimport ints, zeros
from .sets cimport OrderedSet
from .types cimport i32, i64, u8

import numpy as np


def heaviest_cut(i32 nodes, const i32[::1] low not None, const i32[::1] high not None):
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
            if leaving.peak[1] > most:
                most, run_first, run_last = leaving.peak[1], node, leaving.place_of_peak()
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
        while vertex > 1:
            vertex >>= 1
            self.total[vertex] += change
            self.peak[vertex] = max(self.peak[2 * vertex], self.total[2 * vertex] + self.peak[2 * vertex + 1])

    cdef i32 place_of_peak(self) noexcept nogil:
        cdef i32 vertex = 1
        while vertex < self.leaves:
            vertex = 2 * vertex + (self.peak[vertex] != self.peak[2 * vertex])
        return vertex - self.leaves
