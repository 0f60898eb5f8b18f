"""The cheapest way to cut each site's list of loads into runs, one for each ADM.

The judge shares no code with a solver, so this imports none of the other kernels.
"""

from libc.stdint cimport INT64_MAX, int64_t

import numpy as np

cdef int64_t MOST_LOAD = 1 << 30  # a run pays for no more, so that its cost fits 64 bits


def cheapest_runs(const int64_t[::1] counts, const int64_t[::1] before, const int64_t[:, ::1] classes):
    """The sum over sites. Each has the next counts[v] loads, and before[k] adds up all loads before the kth.

    A class is a row of the length of a run, its fee, and its rate for load. A site's last run may be short.
    """
    cdef int64_t[::1] cost = np.empty(before.shape[0], np.int64)  # of the runs that end at each place
    cdef Py_ssize_t site, row, place, end, start, stop = 0
    cdef int64_t load
    total = 0
    for site in range(counts.shape[0]):
        start, stop = stop, stop + counts[site]
        for place in range(start, stop + 1):
            cost[place] = 0 if place == start else INT64_MAX
        for place in range(start, stop):
            if cost[place] == INT64_MAX:
                continue
            for row in range(classes.shape[0]):
                end = min(place + classes[row, 0], stop)
                load = min(before[end] - before[place], MOST_LOAD)
                cost[end] = min(cost[end], cost[place] + classes[row, 1] + classes[row, 2] * load)
        total += cost[stop]
    return total
