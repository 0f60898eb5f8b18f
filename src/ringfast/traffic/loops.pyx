"""The loops over rows of traffic: bin packing in logarithmic time for each item, and joining ids."""

from ringfast._support.types cimport i64

import numpy as np


def first_fit(const i64[::1] bundles, const i64[::1] sizes, i64 room):
    """Each item's bin. A run of equal bundles has bins of its own, and every size is 1 to room."""
    cdef Py_ssize_t count = sizes.shape[0], start = 0, end
    bins = np.empty(count, np.int64)
    cdef i64[::1] bin_of = bins, most = np.empty(4 * count + 2, np.int64)
    with nogil:
        while start < count:
            end = start + 1
            while end < count and bundles[end] == bundles[start]:
                end += 1
            fit_run(&sizes[start], end - start, room, &most[0], &bin_of[start], start)
            start = end
    return bins


cdef void fit_run(const i64* sizes, i64 count, i64 room, i64* most, i64* bins, i64 first) noexcept nogil:
    # A binary tree over the bins, with its root at 1: most[node] is the most room left in a bin below it.
    cdef i64 leaves = 1, node, item
    while leaves < count:
        leaves *= 2
    for node in range(2 * leaves):
        most[node] = room
    for item in range(count):
        node = 1
        while node < leaves:
            node = 2 * node + (most[2 * node] < sizes[item])
        bins[item] = first + node - leaves
        most[node] -= sizes[item]
        while node > 1:
            node //= 2
            most[node] = max(most[2 * node], most[2 * node + 1])


def join_ids(list ids not None, const i64[::1] lightpaths, const i64[::1] rows):
    """For each run of equal lightpaths, the id of its row, or those of its rows joined by "+"."""
    cdef list labels = [], parts = []
    cdef Py_ssize_t at, size = rows.shape[0]
    for at in range(size):
        if not parts or ids[rows[at]] != parts[len(parts) - 1]:
            parts.append(ids[rows[at]])
        if at + 1 == size or lightpaths[at + 1] != lightpaths[at]:
            labels.append(parts[0] if len(parts) == 1 else "+".join([str(part) for part in parts]))
            parts = []
    return np.fromiter(labels, object, len(labels))
