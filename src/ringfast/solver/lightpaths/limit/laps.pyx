"""Plans as tours, the form in which a wavelength limit is easiest to meet.

`after[k]` is the lightpath that follows lightpath k clockwise, at once or after an idle *gap*. The cycles
of this permutation are *tours*. A tour of j laps needs j wavelengths and at most j - 1 splits.
"""

cimport cython

from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport OrderedSet, copied, filled, ints, zeros
from ringfast._support.ring cimport passes_over, span
from ringfast._support.types cimport i32, i64

import numpy as np


def undo_splits(const i32[::1] lightpath not None, const i32[::1] following not None):
    """From the segment that follows each on its wavelength, to tours that cost no more in ADMs or laps."""
    cdef i32 count = lightpath.shape[0], k, lightpaths = lightpath[count - 1] + 1
    cdef i32[::1] onward = np.array(following), before = ints(count), after = ints(lightpaths)
    with nogil:
        for k in range(count):
            before[onward[k]] = k
        for k in range(count):
            if k + 1 < count and lightpath[k] == lightpath[k + 1]:  # cross the two wavelengths over
                onward[before[k + 1]], before[onward[k]] = onward[k], before[k + 1]
                onward[k], before[k + 1] = k + 1, k
        for k in range(count):
            after[lightpath[k]] = lightpath[onward[k]]
    return copied(after, lightpaths)


def trail_ends(const i32[::1] after not None, const i32[::1] heads not None):
    """Break the tours before each of these lightpaths. Return the last of the trail that each then heads."""
    cdef i32[::1] tails = ints(heads.shape[0]), is_head = zeros(after.shape[0])
    cdef i32 k, last
    with nogil:
        for k in range(heads.shape[0]):
            is_head[heads[k]] = True
        for k in range(heads.shape[0]):
            last = heads[k]
            while not is_head[after[last]]:
                last = after[last]
            tails[k] = last
    return copied(tails, heads.shape[0])


def in_trails(const i32[:, ::1] arcs not None, const i32[::1] after not None):
    """Break the tours at their gaps. Return the lightpaths in order, and where each trail starts."""
    cdef i32 count = after.shape[0], size = 0, trails = 0, head, here, k, closed
    cdef i32[::1] order = ints(count), first = ints(count), seen = zeros(count)
    with nogil:
        for closed in range(2):
            for k in range(count):
                head = after[k]
                if seen[head] or (arcs[k, 1] == arcs[head, 0] and not closed):
                    continue
                first[trails], trails = size, trails + 1
                here = arcs[head, 0]
                while not seen[head] and arcs[head, 0] == here:
                    order[size], seen[head] = head, True
                    size, here, head = size + 1, arcs[head, 1], after[head]
        first[trails] = size
    return copied(order, count), copied(first, trails + 1)


def lay_out(i32 nodes, const i32[:, ::1] arcs not None, const i32[::1] after not None):
    """Cut each tour into laps, at the origin of one of its lightpaths.

    Return the wavelength on which each lightpath starts, the node at which it changes to the next
    wavelength or else -1, and the number of wavelengths.
    """
    cdef i32 count = arcs.shape[0], first, k, root
    cdef i32[::1] wavelength = filled(count, -1), cut = ints(count)
    cdef i64 travelled = 0
    with nogil:
        for first in range(count):
            k, root = first, arcs[first, 0]
            while wavelength[k] < 0:
                wavelength[k] = travelled // nodes
                cut[k] = root if passes_over(arcs[k, 0], arcs[k, 1], root) else -1
                travelled += span(arcs[k, 0], arcs[k, 1], nodes) + span(arcs[k, 1], arcs[after[k], 0], nodes)
                k = after[k]
    return copied(wavelength, count), copied(cut, count), travelled // nodes


def thread_trails(i32 points, const i32[::1] start not None, const i32[::1] end not None):
    """Link trails into tours with one sweep, in no more laps than there are trails with end < start.

    Those cross the opening of the ring, and must be as many as are ever under way at once.
    Return the trail after each, and the number of tours.
    """
    cdef Threader threader = Threader(points, start, end)
    with nogil:
        threader.sweep()
    return copied(threader.after, start.shape[0]), threader.tours


@cython.final
cdef class Threader:
    """Each crossing trail heads a *strand*, which closes as a tour if it is idle when that trail starts.

    So a trail goes on the idle strand with the earliest such deadline that is late enough, as in
    colouring. Where none is, it takes the latest, and the strand's head will have to go on another.
    """

    cdef i32 points, count, tours
    cdef const i32[::1] start, end
    cdef i32[::1] first_starting, by_start, first_ending, by_end
    cdef i32[::1] after, strand  # of each trail; a strand is named by the place of its head in by_start
    cdef i32[::1] tail  # of each strand
    cdef OrderedSet idle

    def __init__(self, i32 points, const i32[::1] start, const i32[::1] end):
        cdef i32 count = start.shape[0]
        self.points, self.count, self.start, self.end = points, count, start, end
        self.first_starting, self.first_ending = ints(points + 2), ints(points + 2)
        self.by_start, self.by_end = ints(count), ints(count)
        self.after, self.strand, self.tail = ints(count), ints(count), ints(count)
        self.idle = OrderedSet(count)

    cdef void sweep(self) noexcept nogil:
        cdef i32 point, k
        group_by(&self.start[0], NULL, self.count, self.points, &self.first_starting[0], &self.by_start[0])
        group_by(&self.end[0], NULL, self.count, self.points, &self.first_ending[0], &self.by_end[0])
        for k in range(self.count):  # every trail begins as a strand of its own
            self.strand[self.by_start[k]], self.tail[k] = k, self.by_start[k]
        for point in range(self.points):
            for k in range(self.first_ending[point], self.first_ending[point + 1]):
                self.idle.add(self.strand[self.by_end[k]])
            for k in range(self.first_starting[point], self.first_starting[point + 1]):
                self.begin(k)

    cdef inline void begin(self, i32 own) noexcept nogil:
        cdef i32 last = self.tail[own], chosen = self.idle.first_from(own)
        if chosen == own:
            self.tours += 1
        else:
            chosen = self.idle.first_from(self.first_starting[self.end[last]])
            if chosen < 0:
                chosen = self.idle.last()
        self.idle.remove(chosen)
        self.after[self.tail[chosen]] = self.by_start[own]
        self.tail[chosen], self.strand[last] = last, chosen
