"""The cheapest way for each site to share its chunks among ADMs, by dynamic programming."""

from libc.stdint cimport INT64_MAX

from ringfast._support.types cimport i64

import numpy as np

cdef i64 MOST_LOAD = 1 << 30  # that one ADM is charged for, so that costs fit 64 bits


def group_chunks(const i64[::1] first, const i64[::1] sums, const i64[::1] most, const i64[::1] fees,
                 const i64[::1] rates):
    """Return each site's cost, the ADMs of each class, and each chunk's class.

    Site v has the chunks first[v]:first[v + 1], the heaviest first, and sums[k] is the load of those before
    chunk k. An ADM of class c takes the next most[c] chunks, and costs fees[c] and rates[c] times their load.
    """
    cdef Py_ssize_t sites = first.shape[0] - 1, site, chunk, stop, each, after
    cdef i64[::1] costs = np.empty(sites, np.int64), adms = np.zeros(len(most), np.int64)
    cdef i64[::1] classes = np.empty(len(sums) - 1, np.int64)
    cdef i64[::1] rest = np.empty(len(sums), np.int64)  # the least cost of a site's chunks from this one on
    cdef i64 cost, least
    with nogil:
        for site in range(sites):
            stop = first[site + 1]
            rest[stop] = 0
            for chunk in range(stop - 1, first[site] - 1, -1):
                least = INT64_MAX
                for each in range(most.shape[0]):
                    after = min(chunk + most[each], stop)
                    cost = fees[each] + rates[each] * min(sums[after] - sums[chunk], MOST_LOAD) + rest[after]
                    if cost < least:
                        least, classes[chunk] = cost, each
                rest[chunk] = least
            costs[site], after = rest[first[site]], first[site]
            for chunk in range(first[site], stop):
                if chunk == after:
                    each = classes[chunk]
                    after += most[each]
                    adms[each] += 1
                classes[chunk] = each
    return np.asarray(costs), np.asarray(adms), np.asarray(classes)
